"""The dynamic model of 1976 (NASA TM-75684), which holds from 160 to 600 km."""

import math

from planner.astro.constants import STANDARD_GRAVITY_M_S2
from planner.base.compiled import inner
from planner.forces.atmospheres import tables
from planner.forces.atmospheres.gost import seasonal

_LEVELS = tables.read("dynamic-1976")
_SEASON = tables.read("dynamic-1976-semiannual")
BOTTOM_KM, TOP_KM = 160.0, 600.0
MAIN_BULGE, SECOND_BULGE, SEMIANNUAL, ACTIVITY = 1, 2, 4, 8  # bits of `terms`


@inner
def density(
    height_km: float,
    latitude: float,
    hour_angle: float,
    declination: float,
    day: float,
    flux: float,
    mean_flux: float,
    ap: float,
    terms: int,
) -> float:
    h, row = height_km, _LEVELS[min(max(math.ceil((mean_flux - 87.5) / 25), 0), 3)]
    value = STANDARD_GRAVITY_M_S2 * math.exp(row[1] - row[2] * math.sqrt(h - row[3]))
    if terms & MAIN_BULGE:
        sines = math.sin(latitude) * math.sin(declination)
        cosines = math.cos(latitude) * math.cos(declination)
        bulge = max((1 + sines + cosines * math.cos(hour_angle - math.radians(row[14]))) / 2, 0.0) ** (row[12] / 2)
        if terms & SECOND_BULGE:
            second = max((1 - sines + cosines * math.cos(hour_angle - math.radians(row[15]))) / 2, 0.0)
            bulge += row[11] * second ** (row[13] / 2)
        value *= 1 + (row[6] + row[7] * h + row[8] * math.exp(-(((h + row[9]) / row[10]) ** 2))) * bulge
    if terms & SEMIANNUAL:
        value *= 1 + (row[16] + row[17] * h) * seasonal(_SEASON, day)
    if terms & ACTIVITY:
        value *= max(1 + (row[4] + row[5] * h) * (flux - row[0]) / row[0], 0.0)
        if ap >= 0.5:
            value *= max(1 + (row[18] + row[19] * h) * math.log(ap / row[20]), 0.0)
    return value
