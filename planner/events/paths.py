"""Many satellites' Earth-fixed paths in a few arrays, so that one compiled call searches them all."""

from collections.abc import Sequence

import numpy as np

from planner.base.arrays import Bools, Floats
from planner.base.piecewise import TERMS, Piecewise
from planner.events import search
from planner.events.intervals import Intervals
from planner.events.margins import Margin, Scene

_NO_BODY = Piecewise(np.array([0.0, 1.0]), np.zeros((1, TERMS, 3)))
_NO_SKYLINE = np.zeros((2, 1))


class Paths:
    """An *arc* is one unbroken run of one satellite. Searches take and return rows of (arc, start, stop)."""

    def __init__(self, runs_by_satellite: Sequence[Sequence[Piecewise]]) -> None:
        runs = [run for runs in runs_by_satellite for run in runs]
        self.owners = np.repeat(np.arange(len(runs_by_satellite)), [len(runs) for runs in runs_by_satellite])
        stops = np.cumsum([0, *(len(run.coefficients) for run in runs)], dtype=np.int64)
        self._arcs = np.column_stack([stops[:-1], stops[1:]])
        self._breaks_s = np.concatenate([np.empty(0), *(run.breaks_s for run in runs)])
        self._coefficients = np.concatenate([np.empty((0, TERMS, 3)), *(run.coefficients for run in runs)])
        self._kept_grid: Floats | None = None
        self.whole = np.array([(arc, run.breaks_s[0], run.breaks_s[-1]) for arc, run in enumerate(runs)]).reshape(-1, 3)
        self.farthest_km = float(np.abs(self._grid[1:4, :: search.STEPS]).max(initial=0)) * 3**0.5  # an upper bound

    @property
    def nbytes(self) -> int:
        return self._coefficients.nbytes + (0 if (grid := self._kept_grid) is None else grid.nbytes)

    @property
    def _grid(self) -> Floats:
        if (grid := self._kept_grid) is None:
            grid = self._kept_grid = search.sample_grid(self._arcs, self._breaks_s, self._coefficients)
        return grid

    def forget_grid(self) -> None:
        """Give up more than half of the memory; the next search takes a little longer."""
        self._kept_grid = None

    def search(
        self, margin: Margin, within: Floats | None = None, body: Piecewise = _NO_BODY, skyline: Floats = _NO_SKYLINE
    ) -> Floats:
        rows = self.whole if within is None else np.ascontiguousarray(within)
        return search.search(margin, self._scene(body, skyline), self._arcs, self._grid, rows)

    def describe_passes(self, site: Margin, rows: Floats) -> Floats:
        return search.describe_passes(site, self._scene(), self._arcs, self._grid, rows)

    def positions_km(self, time_s: float) -> Floats:
        return search.positions_at(self._scene(), self._arcs, float(time_s))

    def track_km(self, times_s: Floats) -> Floats:
        """A lone satellite's positions; NaN outside its arcs."""
        positions_km = np.full((len(times_s), 3), np.nan)
        for arc, (first, stop) in enumerate(self._arcs.tolist()):
            run = Piecewise(self._breaks_s[first + arc : stop + arc + 1], self._coefficients[first:stop])
            inside = (times_s >= run.breaks_s[0] - 1e-6) & (times_s <= run.breaks_s[-1] + 1e-6)
            positions_km[inside] = run(times_s[inside])[:, :3]
        return positions_km

    def leaves_the_equator(self) -> Bools:
        """For each arc, a quick proof that it is inclined: its first piece gets 100 km from the equator's plane."""
        first_columns = search.STEPS * self._arcs[:, 0] + np.arange(len(self._arcs))
        return np.asarray(np.abs(self._grid[3, first_columns[:, None] + np.arange(search.STEPS)]).max(axis=1) > 100)

    def rows_of(self, times: Intervals) -> Floats:
        """Rows for intervals of a lone satellite."""
        return np.column_stack([np.searchsorted(self.whole[:, 1], times[:, 0], side="right") - 1, times])

    def by_satellite(self, rows: Floats) -> Floats:
        """Rows of (satellite, start, stop, cut); `cut` is 1 for starting with the arc, plus 2 for ending with it."""
        arcs = rows[:, 0].astype(np.int64)
        cut = (rows[:, 1] <= self.whole[arcs, 1]) + 2 * (rows[:, 2] >= self.whole[arcs, 2])
        return np.column_stack([self.owners[arcs], rows[:, 1:3], cut])

    def _scene(self, body: Piecewise = _NO_BODY, skyline: Floats = _NO_SKYLINE) -> Scene:
        return Scene(self._breaks_s, self._coefficients, body.breaks_s, body.coefficients, skyline)
