"""Geomagnetic and auroral coordinates (after Prokhorenko), the IGRF field, and McIlwain's B and L."""

from collections.abc import Callable

import numpy as np

from planner.astro.constants import DAY_S
from planner.astro.ellipsoid import horizon_axes
from planner.base.arrays import Floats, dot, length, rotate, unit
from planner.base.progress import checkpoint
from planner.quantities import igrf
from planner.quantities.lighting import hours_from_midnight
from planner.quantities.registry import define, quantity
from planner.quantities.situation import Situation

POLE_OF_1965 = np.array([0.071447078, -0.186126001, 0.979924705])  # 78.5° N, 69° W
_AURORAL_OFFSET = np.array([0.062724, -0.022319, -0.010589])
_AURORAL_AXES = np.array([[0.930414, -0.331082, -0.157062], [-0.353629, -0.923585, -0.14796]])


def dipole_longitude(direction: Floats, pole: Floats) -> Floats:
    east = pole[..., 0] * direction[..., 1] - pole[..., 1] * direction[..., 0]
    south = pole[..., 2] * dot(direction, pole) - direction[..., 2]
    return np.where(np.hypot(east, south) < 1e-9, np.nan, np.arctan2(east, south) % (2 * np.pi))


def auroral_longitude(direction: Floats) -> Floats:
    """About an off-centre axis through 80° N, 79° W and 74.5° S, 126.4° E."""
    a, b = _AURORAL_AXES @ (direction + _AURORAL_OFFSET).T
    return np.asarray((np.arctan2(a, b) - np.radians(56.61)) % (2 * np.pi))


def _by_day(where: Situation, compute: Callable[[float, Floats], Floats]) -> Floats:
    """Evaluate with each day's field; within a day it changes by 0.3 nT at most."""
    days = np.floor(where.times_s / DAY_S + 0.5)
    result = None
    for day in np.unique(days) if len(days) else [0.0]:
        todays = np.flatnonzero(days == day)
        for rows in np.array_split(todays, len(todays) // 2000 + 1):  # tracing that many lines can be felt
            checkpoint()
            values = compute(2000 + (day + 0.5) / 365.25, where.position_itrf_km[rows])
            result = np.empty((len(days), values.shape[1])) if result is None else result
            result[rows] = values
    assert result is not None
    return result


def _dipole(where: Situation) -> Floats:
    return _by_day(where, lambda year, positions_km: np.tile(igrf.dipole_nt(year), (len(positions_km), 1)))


def _define_dipole(prefix: str, whose: str, pole: Callable[[Situation], Floats]) -> None:
    def longitude(where: Situation) -> Floats:
        return dipole_longitude(where.vertical, pole(where))

    def time_h(where: Situation) -> Floats:
        return hours_from_midnight(longitude(where), dipole_longitude(unit(where.sun_itrf_km), pole(where)))

    meaning = f"Below the satellite, by {whose}."
    define(
        f"{prefix}_latitude_deg",
        meaning,
        lambda where: np.degrees(np.arcsin(np.clip(dot(where.vertical, pole(where)), -1, 1))),
    )
    define(f"{prefix}_longitude_deg", meaning, lambda where: np.degrees(longitude(where)))
    define(f"{prefix}_time_h", meaning, time_h)


_define_dipole("geomagnetic", "the IGRF dipole of the date", lambda where: unit(_dipole(where)))
_define_dipole("geomagnetic_1965", "Prokhorenko's fixed pole at 78.5° N, 69° W", lambda _where: POLE_OF_1965)


@quantity()
def auroral_longitude_deg(where: Situation) -> Floats:
    """About the off-centre axis of the auroral zones."""
    return np.degrees(auroral_longitude(where.vertical))


@quantity()
def auroral_time_h(where: Situation) -> Floats:
    """Local time by auroral longitude."""
    return hours_from_midnight(auroral_longitude(where.vertical), auroral_longitude(unit(where.sun_itrf_km)))


def _local_field_nt(where: Situation) -> Floats:
    return rotate(horizon_axes(*where.geodetic[:2]), _by_day(where, igrf.field_nt))


def _conjugate_point(where: Situation) -> tuple[Floats, Floats, Floats]:
    return where.world.project.earth.ellipsoid.geodetic(_by_day(where, igrf.mcilwain)[:, 3:])


define("magnetic_north_nt", "The IGRF field's northward part.", lambda where: _local_field_nt(where)[:, 1], ".1f")
define("magnetic_east_nt", "The IGRF field's eastward part.", lambda where: _local_field_nt(where)[:, 0], ".1f")
define("magnetic_down_nt", "The IGRF field's downward part.", lambda where: -_local_field_nt(where)[:, 2], ".1f")
define(
    "magnetic_field_nt", "The IGRF field's strength: McIlwain's B.", lambda where: length(_local_field_nt(where)), ".1f"
)
_CONJUGATE = "Of the conjugate point: the other place on the field line with the same B."
define("conjugate_latitude_deg", _CONJUGATE, lambda where: np.degrees(_conjugate_point(where)[0]), ".3f")
define("conjugate_longitude_deg", _CONJUGATE, lambda where: np.degrees(_conjugate_point(where)[1]), ".3f")
define("conjugate_height_km", _CONJUGATE, lambda where: _conjugate_point(where)[2], ".1f")


@quantity()
def mcilwain_l(where: Situation) -> Floats:
    """In Earth radii, with the dipole moment of the date; empty on lines that pass 100 radii."""
    return _by_day(where, igrf.mcilwain)[:, 2]


@quantity(".3f")
def invariant_latitude_deg(where: Situation) -> Floats:
    """At the foot of the field line, acos √(1/L); unsigned."""
    return np.degrees(np.arccos(np.sqrt(np.minimum(1 / mcilwain_l(where), 1))))


@quantity(".3f")
def local_invariant_latitude_deg(where: Situation) -> Floats:
    """At the satellite itself, from B and L; unsigned."""

    def compute(year: float, positions_km: Floats) -> Floats:
        strength, _, shell = igrf.mcilwain(year, positions_km).T[:3]
        return igrf.invariant_latitude_deg(strength, shell, float(length(igrf.dipole_nt(year))))[:, None]

    return _by_day(where, compute)[:, 0]
