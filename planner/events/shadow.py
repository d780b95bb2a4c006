"""Eclipses by the oblate Earth, without its atmosphere."""

import numpy as np

from planner.astro.ellipsoid import Ellipsoid
from planner.base.arrays import Floats
from planner.base.piecewise import Piecewise
from planner.events.intervals import search_keys
from planner.events.margins import PENUMBRA, UMBRA, Margin
from planner.events.paths import Paths

PENUMBRA_ENTRY, PENUMBRA_EXIT, UMBRA_ENTRY, UMBRA_EXIT, ECLIPSE_WIDTH = 1, 2, 4, 5, 6


def find_eclipses(paths: Paths, ellipsoid: Ellipsoid, sun: Piecewise) -> Floats:
    """Rows of (satellite, penumbra entry and exit, cut, umbra entry and exit); the last two are NaN for a graze."""
    margin = Margin(PENUMBRA, float(ellipsoid.radius_km), up=(0.0, 0.0, 1 / (1 - ellipsoid.flattening)))
    penumbra = paths.search(margin, body=sun)
    umbra = paths.search(margin._replace(kind=UMBRA), penumbra, body=sun)
    entries = search_keys(penumbra[:, 0], penumbra[:, 1])
    holder = np.searchsorted(entries, search_keys(umbra[:, 0], umbra[:, 1]), side="right") - 1
    darkest = np.full((len(penumbra), 2), np.nan)
    darkest[holder[::-1], 0], darkest[holder, 1] = umbra[::-1, 1], umbra[:, 2]
    return np.hstack([paths.by_satellite(penumbra), darkest])
