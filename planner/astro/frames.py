"""Rotations between GCRF, EME2000, TEME, true of date and ITRF (IERS 2010, without the sub-daily tides)."""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal, cast, get_args

import erfa
import numpy as np

from planner.astro.constants import DAY_S, EARTH_ROTATION_RAD_S
from planner.astro.orientation import daily_orientation
from planner.astro.time import J2000_JD, J2000_LABEL_S, julian_date
from planner.base.arrays import Floats, Ints, rotate
from planner.base.errors import InputError

Frame = Literal["gcrf", "eme2000", "teme", "tod", "itrf"]

_CHUNK_NODES = 16
_NUTATION_STEP_S = DAY_S / 2
_FRAME_BIAS: Floats = erfa.bp06(J2000_JD, 0.0)[0]


def parse_frame(name: str) -> Frame:
    if name.lower() not in get_args(Frame):
        raise InputError(f"there is no frame {name!r}; choose from {', '.join(get_args(Frame))}")
    return cast(Frame, name.lower())


def _chunk_nodes(chunk: int) -> Ints:
    return chunk * _CHUNK_NODES + np.arange(-1, _CHUNK_NODES + 2)


@lru_cache(maxsize=1024)
def _orientation_chunk(chunk: int) -> Floats:
    return daily_orientation(_chunk_nodes(chunk))


@lru_cache(maxsize=1024)
def _nutation_chunk(chunk: int) -> Floats:
    """ERFA's series cost 60 µs a point, so all satellites share them on a half-day grid."""
    date = julian_date(_chunk_nodes(chunk).astype(np.float64) * _NUTATION_STEP_S)
    matrices = erfa.pnm06a(*date)
    x, y = erfa.bpn2xy(matrices)
    s = erfa.s06(*date, x, y)
    return np.column_stack([x, y, s, erfa.eors(matrices, s)])


def _interpolate(table: Callable[[int], Floats], position: Floats) -> Floats:
    """A Catmull-Rom spline through a table that is made in chunks: no kinks for a fitted path to chase."""
    node = np.floor(position).astype(np.int64)
    chunks, which = np.unique(node // _CHUNK_NODES, return_inverse=True)
    rows = np.concatenate([table(int(chunk)) for chunk in chunks] or [table(0)])
    first = which * (_CHUNK_NODES + 3) + node % _CHUNK_NODES
    before, left, right, after = (rows[first + offset] for offset in range(4))
    f = (position - node)[:, None]
    cubic = 3 * (left - right) + after - before
    values: Floats = left + f / 2 * (right - before + f * (2 * before - 5 * left + 4 * right - after + f * cubic))
    return values


def _orientation(times_s: Floats) -> tuple[Floats, Floats, Floats]:
    """Pole x, pole y, and UT1 as days since J2000."""
    # The table's days are of UTC; the minute by which TT differs changes UT1 by a microsecond.
    x, y, ut1_minus_tt_s = _interpolate(_orientation_chunk, (times_s + J2000_LABEL_S) / DAY_S).T
    return x, y, (times_s + ut1_minus_tt_s) / DAY_S


def earth_rotation(times_s: Floats) -> tuple[Floats, Floats, Floats]:
    """The three factors of GCRF to ITRF: precession and nutation, the rotation angle, and polar motion."""
    pole_x, pole_y, ut1_days = _orientation(times_s)
    x, y, s, _ = _interpolate(_nutation_chunk, times_s / _NUTATION_STEP_S).T
    return erfa.c2ixys(x, y, s), erfa.era00(J2000_JD, ut1_days), erfa.pom00(pole_x, pole_y, 0.0)


def sidereal_time_rad(times_s: Floats) -> Floats:
    """Greenwich apparent sidereal time, 0 to 2π."""
    equation_of_origins = _interpolate(_nutation_chunk, times_s / _NUTATION_STEP_S)[:, 3]
    angle: Floats = (erfa.era00(J2000_JD, _orientation(times_s)[2]) - equation_of_origins) % (2 * np.pi)
    return angle


def to_itrf_matrices(frame: Frame, times_s: Floats) -> Floats:
    """One matrix a time, which turns a vector of `frame` into ITRF."""
    if frame == "itrf":
        return np.tile(np.eye(3), (len(times_s), 1, 1))
    if frame in ("gcrf", "eme2000"):
        matrices: Floats = erfa.c2tcio(*earth_rotation(times_s))
        return matrices if frame == "gcrf" else matrices @ _FRAME_BIAS.T
    pole_x, pole_y, ut1_days = _orientation(times_s)
    angle = erfa.gmst82(J2000_JD, ut1_days) if frame == "teme" else sidereal_time_rad(times_s)
    return np.asarray(erfa.c2tcio(np.eye(3), angle, erfa.pom00(pole_x, pole_y, 0.0)))


def convert_states(states: Floats, times_s: Floats, source: Frame, target: Frame) -> Floats:
    """Positions and velocities (n x 6) in another frame. The slow turning of the frames of date is ignored."""
    if source == target:
        return states
    matrices = to_itrf_matrices(source, times_s)
    position = rotate(matrices, states[:, :3])
    velocity = rotate(matrices, states[:, 3:])
    if "itrf" in (source, target):
        pole_x, pole_y, _ = _orientation(times_s)
        spin = EARTH_ROTATION_RAD_S * np.column_stack([pole_x, -pole_y, np.ones_like(pole_x)])
        velocity = velocity + np.cross(spin, position) * (1 if source == "itrf" else -1)
    if target != "itrf":
        matrices = to_itrf_matrices(target, times_s).transpose(0, 2, 1)
        position, velocity = rotate(matrices, position), rotate(matrices, velocity)
    return np.hstack([position, velocity])


def convert_state(state: Floats, time_s: float, source: Frame, target: Frame) -> Floats:
    converted: Floats = convert_states(state[None], np.array([time_s]), source, target)[0]
    return converted
