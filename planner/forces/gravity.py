"""The Earth's gravity field, and the rotation into the frame in which it is given."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import resources
from planner.astro.constants import EARTH_ROTATION_RAD_S
from planner.astro.frames import earth_rotation
from planner.astro.harmonics import harmonic_table
from planner.base.arrays import Floats
from planner.base.compiled import inner
from planner.base.vectors import Vec, plus, scaled, vec
from planner.model import Earth, Gravity

_ROTATION_STEP_S = 3600.0
Axes = tuple[Vec, Vec, Vec]


class Field(NamedTuple):
    mu_km3_s2: float
    radius_km: float
    harmonics: Floats  # without the central term


@lru_cache(maxsize=16)
def gravity_field(gravity: Gravity, earth: Earth) -> Field:
    if gravity.field == "zonal":
        degree = len(earth.zonals) + 1 if gravity.degree is None else gravity.degree
        cosine = -np.array([0, 0, *earth.zonals])[: degree + 1, None] / np.sqrt(2 * np.arange(degree + 1) + 1)[:, None]
        return Field(earth.mu_km3_s2, earth.equatorial_radius_km, harmonic_table(cosine, 0 * cosine))
    degree = 8 if gravity.degree is None else gravity.degree
    wanted = np.s_[: degree + 1, : (degree if gravity.order is None else gravity.order) + 1]
    with np.load(resources.FOLDER / "gravity" / f"{gravity.field}.npz") as file:
        cosine = file["cosine"][wanted]
        cosine[0, 0] = 0
        return Field(float(file["mu_km3_s2"]), float(file["radius_km"]), harmonic_table(cosine, file["sine"][wanted]))


@lru_cache(maxsize=8)
def rotation_table(start_s: float, stop_s: float) -> Floats:
    """Hourly rows: time, the rotation angle less its steady growth, pole x and y, and precession and nutation."""
    times_s = start_s + _ROTATION_STEP_S * np.arange(-1, (stop_s - start_s) // _ROTATION_STEP_S + 3)
    celestial, angle, polar = earth_rotation(times_s)
    slow_angle = np.unwrap(angle - EARTH_ROTATION_RAD_S * (times_s - times_s[0]))
    return np.column_stack([times_s, slow_angle, polar[:, 0, 2], polar[:, 1, 2], celestial.reshape(-1, 9)])


@inner
def _between(before: Floats, after: Floats, fraction: float, first: int) -> Vec:
    return plus(scaled(1 - fraction, vec(before, first)), fraction, vec(after, first))


@inner
def earth_axes(table: Floats, time_s: float) -> Axes:
    """The axes of ITRF in GCRF."""
    position = (time_s - table[0, 0]) / _ROTATION_STEP_S
    row = min(max(int(position), 0), len(table) - 2)
    before, after, fraction = table[row], table[row + 1], position - row
    angle, tilt_x, tilt_y = _between(before, after, fraction, 1)
    angle += EARTH_ROTATION_RAD_S * (time_s - table[0, 0])
    first = _between(before, after, fraction, 4)
    second = _between(before, after, fraction, 7)
    pole = _between(before, after, fraction, 10)
    cosine = math.cos(angle)
    sine = math.sin(angle)
    x = plus(scaled(cosine, first), sine, second)
    y = plus(scaled(cosine, second), -sine, first)
    return plus(x, tilt_x, pole), plus(y, tilt_y, pole), plus(plus(pole, -tilt_x, x), -tilt_y, y)
