"""The static model of NASA TM-75684, from 100 km up. It matches very high solar activity."""

import math

from planner.astro.constants import STANDARD_GRAVITY_M_S2
from planner.base.compiled import inner
from planner.base.vectors import row_below
from planner.forces.atmospheres import tables

_LAYERS = tables.read("five-layer")
BOTTOM_KM = 100.0


@inner
def density(height_km: float) -> float:
    layer = _LAYERS[max(row_below(_LAYERS[:, 0], 1e3 * height_km), 0)]
    above_m = 1e3 * height_km - layer[0]
    return float(STANDARD_GRAVITY_M_S2 * layer[1] * math.exp(layer[2] * above_m * above_m - layer[3] * above_m))
