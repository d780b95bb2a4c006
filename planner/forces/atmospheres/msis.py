"""NRLMSISE-00 through pymsis, which compiled code cannot call.

The integrator sees a mean profile in height times a correction in time. The correction is evaluated in a batch
along the previous attempt at the same stretch of flight, until the two agree.
"""

import threading
from functools import cache

import numpy as np

from planner.astro.constants import DAY_S
from planner.astro.time import labels_from_tt
from planner.base.arrays import Floats

TOP_KM = 2500.0
PROFILE_STEP = 0.25  # in the square root of the height in km
CORRECTION_STEP_S = 60.0
_RUNNING = threading.Lock()  # the Fortran keeps its state in globals
_MOLAR_MASSES = np.array([28.0134, 31.9988, 15.9994, 4.0026, 1.00797, 39.948, 14.0067])


def _run(labels_s: Floats, latitude: Floats, longitude: Floats, height_km: Floats, indices: Floats) -> Floats:
    import pymsis

    dates = np.round(labels_s).astype("datetime64[s]")
    ap = np.repeat(indices[:, 2:3], 7, axis=1)
    with _RUNNING:  # given all three indices, pymsis downloads nothing
        output = pymsis.calculate(
            dates, np.degrees(longitude), np.degrees(latitude), height_km, indices[:, 0], indices[:, 1], ap, version=0
        )
    return np.asarray(output, dtype=float).reshape(len(dates), -1)


def density(
    times_s: Floats, latitude: Floats, longitude: Floats, height_km: Floats, hour_angle: Floats, indices: Floats
) -> Floats:
    """Total mass density. `indices` holds each time's flux, mean flux and daily Ap."""
    labels_s, _ = labels_from_tt(times_s)
    # pymsis takes local time from UT and longitude; moving UT by the equation of time makes it true solar time.
    ahead_s = ((hour_angle - longitude) / (2 * np.pi) * DAY_S - labels_s) % DAY_S - 43_200
    return _run(labels_s + ahead_s, latitude, longitude, np.clip(height_km, 0, TOP_KM), indices)[:, 0]


def mean_air(heights_km: Floats, flux: float) -> tuple[Floats, Floats, Floats]:
    """Density, temperature in K and molar mass at an equinox morning in middle latitudes."""
    same = np.ones(len(heights_km))
    output = _run(953_542_800 * same, 0.6 * same, 0 * same, heights_km, np.outer(same, [flux, flux, 15]))
    numbers = np.nan_to_num(output[:, 1:8])
    return output[:, 0], output[:, 10], numbers @ _MOLAR_MASSES / numbers.sum(axis=1)


@cache
def log_profile() -> Floats:
    return np.log(mean_air(np.arange(0, np.sqrt(TOP_KM) + 2 * PROFILE_STEP, PROFILE_STEP) ** 2, 150)[0])
