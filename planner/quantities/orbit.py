"""Where the satellite is, and the orbit that it is on."""

import numpy as np

from planner.astro import bodies
from planner.astro.elements import Keplerian, elements_from_states
from planner.base.arrays import Floats, length
from planner.quantities.registry import define, quantity
from planner.quantities.situation import Situation


@quantity(".5f")
def latitude_deg(where: Situation) -> Floats:
    """Geodetic, of the point below the satellite."""
    return np.degrees(where.geodetic[0])


@quantity(".5f")
def longitude_deg(where: Situation) -> Floats:
    """East of Greenwich, -180 to 180."""
    return np.degrees(where.geodetic[1])


@quantity()
def height_km(where: Situation) -> Floats:
    """Above the ellipsoid."""
    return where.geodetic[2]


@quantity(".7f")
def speed_km_s(where: Situation) -> Floats:
    """Inertial, relative to the Earth's centre."""
    return length(where.gcrf[:, 3:])


@quantity(".6f")
def mass_kg(where: Situation) -> Floats:
    """The satellite's mass, where it has been given one."""
    masses_kg, body = where.trajectory.masses_kg(where.times_s), where.satellite.body
    return masses_kg if masses_kg is not None else np.full(len(where.times_s), (body and body.mass_kg) or np.nan)


@quantity(".3f")
def moon_distance_km(where: Situation) -> Floats:
    """To the Moon's centre."""
    return length(where.gcrf[:, :3] - bodies.position_gcrf_km("moon", where.times_s))


@quantity(".1f")
def sun_distance_km(where: Situation) -> Floats:
    """To the Sun's centre."""
    return length(where.gcrf[:, :3] - where.sun_gcrf_km)


@quantity(".6f")
def satellite_distance_km(where: Situation) -> Floats:
    """To another satellite; write satellite_distance_km:SATELLITE."""
    return length(where.gcrf[:, :3] - where.world.trajectory(where.other).states(where.times_s)[:, :3])


def _osculating(where: Situation) -> Keplerian:
    return elements_from_states(where.gcrf, where.world.project.earth.mu_km3_s2)


def _define_angle(element: str) -> None:
    define(
        f"{element}_deg", "Osculating, in GCRF.", lambda where: np.degrees(getattr(_osculating(where), element)), ".6f"
    )


define(
    "semi_major_axis_km", "Osculating; negative for a hyperbola.", lambda where: _osculating(where).semi_major_axis_km
)
define("eccentricity", "Osculating.", lambda where: _osculating(where).eccentricity, ".8f")
for _element in Keplerian._fields[2:]:
    _define_angle(_element)
