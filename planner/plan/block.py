"""A batch of satellites that are propagated and searched together."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np

from planner.astro.bodies import path_itrf
from planner.astro.frames import to_itrf_matrices
from planner.base.arrays import Floats, Ints
from planner.base.progress import Progress
from planner.events.intervals import search_keys
from planner.events.nodes import find_nodes, revolutions_before
from planner.events.passes import Site, find_passes
from planner.events.paths import Paths
from planner.events.shadow import find_eclipses
from planner.propagation import Case, Trajectory, propagate

if TYPE_CHECKING:
    from planner.propagation.numerical.flight import NumericalTrajectory

_LATENESS_S = 7200.0  # how far past the span a late satellite is followed


class Orbits:
    """What a batch's satellites do, whatever the stations. Plans share it."""

    def __init__(self, cases: Sequence[Case], progress: Progress) -> None:
        self.cases = cases
        self.trajectories, runs = list[Trajectory](), []
        for count, case in enumerate(cases):
            progress(count / len(cases) / 2, "Propagating")
            self.trajectories.append(propagate(case, progress))
            runs.append(self.trajectories[-1].fit_itrf())
        self.extremes: list[Trajectory] = []  # through the thinnest and the densest air
        if cases[0].is_uncertain:
            longer = cases[0]._replace(stop_s=cases[0].stop_s + _LATENESS_S)
            self.extremes = [propagate(longer._replace(air=air), progress) for air in (-1, 1)]
        paths = Paths(runs)
        self._paths: Paths | None = paths
        self._lone_paths: dict[int, Paths] = {}
        sun = path_itrf("sun", cases[0].start_s, cases[0].stop_s)
        self.eclipses = find_eclipses(paths, cases[0].earth.ellipsoid, sun)
        self.nodes_s = find_nodes(paths, self.trajectories)

    def paths(self) -> Paths:
        return self._paths or Paths([trajectory.fit_itrf() for trajectory in self.trajectories])

    def lone_paths(self, member: int) -> Paths:
        """One member's path alone. The few that views are showing are kept."""
        if len(self.cases) == 1:
            return self.paths()
        if (paths := self._lone_paths.get(member)) is None:
            paths = Paths([self.trajectories[member].fit_itrf()])
            self._lone_paths = dict(list(self._lone_paths.items())[-23:]) | {member: paths}
        return paths

    @property
    def path_bytes(self) -> int:
        return self._paths.nbytes if self._paths else 0

    def shrink(self, *, entirely: bool) -> None:
        """Give up the search's grid, or the polynomials too, to bound memory. Both are made again when needed."""
        if self._paths:
            self._paths.forget_grid()
        if entirely:
            self._paths = None

    def positions_itrf_km(self, time_s: float) -> Floats:
        """Every satellite's position at one time; NaN for one that does not exist then."""
        positions_km, times_s = np.full((len(self.cases), 3), np.nan), np.array([time_s])
        if paths := self._paths:
            by_arc = paths.positions_km(time_s)
            present = ~np.isnan(by_arc[:, 0])
            positions_km[paths.owners[present]] = by_arc[present]
            return positions_km
        matrices = {frame: to_itrf_matrices(frame, times_s)[0] for frame in {each.frame for each in self.trajectories}}
        for row, each in enumerate(self.trajectories):
            if any(start_s <= time_s <= stop_s for start_s, stop_s in each.coverage_s):
                positions_km[row] = matrices[each.frame] @ each.native_states(times_s)[0, :3]
        return positions_km

    def revolutions(self, members: Ints, times_s: Floats) -> Ints:
        """The nodes crossed since each member's epoch, at a time for each."""
        keys, offsets = self._node_index
        return np.asarray(offsets[members] + np.searchsorted(keys, search_keys(members, times_s), side="right"))

    def timing_spread_s(self, times_s: Floats) -> Floats | None:
        if not self.extremes or not self.trajectories[0].coverage_s:
            return None
        nominal, *extremes = cast("list[NumericalTrajectory]", [self.trajectories[0], *self.extremes])
        delays_s = np.column_stack([each.times_of_turns(nominal.turns_at(times_s)) - times_s for each in extremes])
        # Dense air lowers the orbit and so makes the satellite early; before the epoch too.
        return np.maximum(delays_s[:, ::-1] * [-1, 1], 0)

    @cached_property
    def _node_index(self) -> tuple[np.typing.NDArray[np.complex128], Ints]:
        counts = np.array([len(nodes_s) for nodes_s in self.nodes_s])
        before = np.array(list(map(revolutions_before, self.trajectories, self.nodes_s)))
        keys = search_keys(np.repeat(np.arange(len(counts)), counts), np.concatenate(self.nodes_s))
        return keys, before - (np.cumsum(counts) - counts)


class Block:
    """One plan's use of a batch: which of the project's satellites its members are, and their passes by site."""

    def __init__(self, orbits: Orbits, satellites: Ints, passes: dict[Site, Floats]) -> None:
        self.orbits, self.passes = orbits, passes
        self.satellites = satellites  # for each member, its index among the plan's satellites; -1 if it has left

    def search(self, sites: Sequence[Site]) -> None:
        if missing := [site for site in sites if site not in self.passes]:
            paths = self.orbits.paths()
            for site in missing:
                self.passes[site] = find_passes(paths, site)


def rows_of_member(rows: Floats, member: int) -> Floats:
    first, stop = np.searchsorted(rows[:, 0], [member, member + 1])
    return rows[first:stop]
