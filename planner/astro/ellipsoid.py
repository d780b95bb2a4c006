"""Geodetic coordinates and the local horizon."""

from dataclasses import dataclass

import erfa
import numpy as np

from planner.base.arrays import Floats


@dataclass(frozen=True)
class Ellipsoid:
    radius_km: float
    flattening: float

    def position_km(self, latitude: Floats | float, longitude: Floats | float, height_km: Floats | float) -> Floats:
        position: Floats = erfa.gd2gce(self.radius_km, self.flattening, longitude, latitude, height_km)
        return position

    def geodetic(self, position_itrf_km: Floats) -> tuple[Floats, Floats, Floats]:
        """Latitude and longitude in radians and height in km; NaN where the position is."""
        missing = np.where(np.isnan(position_itrf_km[..., 0]), np.nan, 0.0)
        longitude, latitude, height_km = erfa.gc2gde(self.radius_km, self.flattening, np.nan_to_num(position_itrf_km))
        return latitude + missing, longitude + missing, height_km + missing


def vertical(latitude: Floats | float, longitude: Floats | float) -> Floats:
    """The ellipsoid's outward normal."""
    return np.stack([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)], -1)


def horizon_axes(latitude: Floats | float, longitude: Floats | float) -> Floats:
    """The unit vectors east, north and up, as the rows of a matrix."""
    sine = np.sin(latitude)
    cosine = np.cos(latitude)
    x = np.cos(longitude)
    y = np.sin(longitude)
    axes = np.array([[-y, x, 0 * x], [-sine * x, -sine * y, cosine], [cosine * x, cosine * y, sine]])
    return axes if axes.ndim == 2 else np.moveaxis(axes, (0, 1), (-2, -1))
