"""The share of the Sun's disc that a satellite sees past a spherical Earth."""

import math

from planner.astro.constants import SUN_RADIUS_KM
from planner.base.compiled import inner
from planner.base.vectors import Vec, cross, dot, minus, norm, unit

SHADOWS = ("none", "unshadowed", "cylindrical", "conical")
CYLINDRICAL = SHADOWS.index("cylindrical")
LIT, PENUMBRA, UMBRA = 0, 1, 2
PRESSURE_AT_1_AU_N_M2 = 4.56e-6


@inner
def _discs(position_km: Vec, sun_km: Vec, radius_km: float) -> tuple[float, float, float]:
    """The angular radii of the Sun and the Earth, and the angle between their centres."""
    to_sun = minus(sun_km, position_km)
    apart = math.atan2(norm(cross(to_sun, position_km)), -dot(to_sun, position_km))
    return math.asin(min(SUN_RADIUS_KM / norm(to_sun), 1.0)), math.asin(min(radius_km / norm(position_km), 1.0)), apart


@inner
def lighting(shadow: int, position_km: Vec, sun_km: Vec, radius_km: float) -> int:
    if shadow < CYLINDRICAL:
        return LIT
    if shadow == CYLINDRICAL:
        behind = dot(position_km, sun_km) < 0 and norm(cross(position_km, unit(sun_km))) < radius_km
        return UMBRA if behind else LIT
    sun, earth, apart = _discs(position_km, sun_km, radius_km)
    return LIT if apart >= earth + sun else UMBRA if apart <= earth - sun else PENUMBRA


@inner
def lit_fraction(position_km: Vec, sun_km: Vec, radius_km: float) -> float:
    """From the overlap of two flat, uniform discs."""
    sun, earth, apart = _discs(position_km, sun_km, radius_km)
    if apart >= earth + sun:
        return 1.0
    if apart <= abs(earth - sun):
        return max(1 - (earth / sun) ** 2, 0.0)
    chord = (apart * apart + sun * sun - earth * earth) / (2 * apart)
    half = math.sqrt(max(sun * sun - chord * chord, 0.0))
    overlap = sun * sun * math.atan2(half, chord) + earth * earth * math.atan2(half, apart - chord) - apart * half
    return 1 - overlap / (math.pi * sun * sun)
