"""The satellite as a station sees it: geometric, without refraction or light time."""

import numpy as np

from planner.astro.ellipsoid import vertical
from planner.astro.frames import to_itrf_matrices
from planner.astro.time import to_tt
from planner.base.arrays import Floats, angle_between_deg, dot, length, rotate, unit
from planner.model import Launch, Tabulated
from planner.propagation.initial import initial_state
from planner.quantities.registry import define, quantity
from planner.quantities.situation import Situation


def elevation_of(where: Situation, vectors_itrf: Floats) -> Floats:
    east, north, up = where.locally(vectors_itrf)
    return np.asarray(np.degrees(np.arctan2(up, np.hypot(east, north))))


@quantity(per_station=True)
def azimuth_deg(where: Situation) -> Floats:
    """From north through east, 0 to 360."""
    east, north, _ = where.locally(where.sight_km)
    return np.asarray(np.degrees(np.arctan2(east, north)) % 360)


@quantity(per_station=True)
def elevation_deg(where: Situation) -> Floats:
    """Above the station's geodetic horizon."""
    return elevation_of(where, where.sight_km)


@quantity(per_station=True)
def range_km(where: Situation) -> Floats:
    """From the station to the satellite."""
    return length(where.sight_km)


@quantity(".7f", per_station=True)
def range_rate_km_s(where: Situation) -> Floats:
    """Positive while the satellite recedes."""
    return dot(unit(where.sight_km), where.itrf[:, 3:])


@quantity(per_station=True)
def look_angle_deg(where: Situation) -> Floats:
    """Between the spin axis and the direction from the station to the satellite."""
    axis, orbit, trajectory = where.satellite.spin_axis, where.satellite.orbit, where.trajectory
    if axis:
        direction = vertical(*np.radians([axis.declination_deg, axis.right_ascension_deg]))
    elif isinstance(orbit, Launch | Tabulated):
        first_s = trajectory.coverage_s[0][0] if trajectory.coverage_s else to_tt(orbit.epoch)
        direction = trajectory.states(np.array([first_s]))[0, 3:]
    else:
        direction = initial_state(orbit, where.world.project.earth, "gcrf")[3:]
    to_itrf = to_itrf_matrices(axis.frame if axis else "gcrf", where.times_s)
    return angle_between_deg(rotate(to_itrf, direction), where.sight_km)


@quantity(per_station=True)
def separation_deg(where: Situation) -> Floats:
    """Between this satellite and another, seen from the station; write separation_deg:SATELLITE."""
    other_km = where.world.trajectory(where.other).states(where.times_s, "itrf")[:, :3]
    return angle_between_deg(where.sight_km, other_km - where.position_of(where.station))


def _define_station_frame(direction: str, row: int) -> None:
    meaning = f"The satellite's {direction} coordinate in the station's frame."
    define(f"station_{direction}_km", meaning, lambda where: where.locally(where.sight_km)[row], per_station=True)


_define_station_frame("north", 1)
_define_station_frame("up", 2)
_define_station_frame("east", 0)
