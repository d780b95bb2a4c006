"""Where a new station would be worth most."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from planner.astro.constants import DAY_S
from planner.base.arrays import Floats
from planner.base.errors import InputError
from planner.base.progress import Progress, silent
from planner.events import intervals
from planner.events.passes import Site, horizon
from planner.events.paths import Paths
from planner.plan import Plan


@dataclass(frozen=True, eq=False)
class SitingMap:
    """Minutes a day at the centre of each cell; rows run from south to north."""

    latitudes_deg: Floats
    longitudes_deg: Floats
    minutes_a_day: Floats

    @property
    def best(self) -> tuple[float, float, float]:
        """The latitude, longitude and minutes a day of the best cell."""
        row, column = np.unravel_index(np.argmax(self.minutes_a_day), self.minutes_a_day.shape)
        return (
            float(self.latitudes_deg[row]),
            float(self.longitudes_deg[column]),
            float(self.minutes_a_day[row, column]),
        )


def siting_map(
    plan: Plan,
    satellites: Sequence[str],
    stations: Sequence[str] = (),
    *,
    apart: bool = False,
    min_elevation_deg: float = 5,
    cell_deg: float = 3,
    progress: Progress = silent,
) -> SitingMap:
    """For a new station at sea level in each cell, the time that it would share with all the given stations.

    With none given, that is its own contact time. With `apart`, it is the time that it would add: that in which none
    of the stations sees the satellite. Times are summed over the satellites, and each cell is a full search.
    """
    if not 0.25 <= cell_deg <= 90:
        raise InputError(f"a cell should be 0.25° to 90° wide, not {cell_deg:g}°")
    paths = Paths([plan.trajectory(name).fit_itrf() for name in satellites])
    wanted = []
    for arc, start_s, stop_s in paths.whole.tolist():
        whole = intervals.of([(start_s, stop_s)])
        seen = [plan.windows(satellites[paths.owners[int(arc)]], name) for name in stations]
        wanted.append(
            intervals.difference(whole, intervals.union(*seen)) if apart else intervals.intersection(whole, *seen)
        )
    within = np.concatenate(
        [np.empty((0, 3)), *(np.column_stack([np.full(len(times), arc), times]) for arc, times in enumerate(wanted))]
    )

    latitudes_deg, longitudes_deg = (np.arange(-edge + cell_deg / 2, edge, cell_deg) for edge in (90, 180))
    seconds = np.zeros((len(latitudes_deg), len(longitudes_deg)))
    ellipsoid = plan.project.earth.ellipsoid
    for row, latitude_deg in enumerate(latitudes_deg.tolist()):
        progress(row / len(latitudes_deg), "Siting map")
        for column, longitude_deg in enumerate(longitudes_deg.tolist()):
            site = Site(latitude_deg, longitude_deg, 0.0, min_elevation_deg, (), ellipsoid)
            seconds[row, column] = intervals.total_s(paths.search(horizon(site), within)[:, 1:])
    return SitingMap(latitudes_deg, longitudes_deg, seconds / 60 * DAY_S / plan.project.span.duration_s)
