"""When a station sees a satellite: above its least elevation, above its skyline, and not behind the Moon."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planner.astro.bodies import path_itrf
from planner.astro.ellipsoid import Ellipsoid, horizon_axes
from planner.base.arrays import Floats
from planner.events.intervals import Intervals, search_keys
from planner.events.margins import CONE, PAST_THE_MOON, SKYLINE, SPHERE, Margin
from planner.events.paths import Paths
from planner.model import Station
from planner.model.station import Skyline

SATELLITE, AOS, LOS, CUT, TCA, MAX_ELEVATION, AOS_AZIMUTH, LOS_AZIMUTH, MIN_RANGE, PASS_WIDTH = range(10)
_NEAREST_MOON_KM = 345_000.0


class Site(NamedTuple):
    """All that the passes of a station depend on, so it is also the key under which they are cached."""

    latitude_deg: float
    longitude_deg: float
    height_m: float
    min_elevation_deg: float
    mask: Skyline
    ellipsoid: Ellipsoid

    @classmethod
    def of(cls, station: Station, ellipsoid: Ellipsoid) -> "Site":
        place = station.latitude_deg, station.longitude_deg, station.height_m
        return cls(*place, station.min_elevation_deg, station.mask, ellipsoid)


@lru_cache(maxsize=1024)
def horizon(site: Site) -> Margin:
    """The margin of being above the lowest elevation at which the site sees anything."""
    latitude = math.radians(site.latitude_deg)
    longitude = math.radians(site.longitude_deg)
    origin = site.ellipsoid.position_km(latitude, longitude, site.height_m / 1e3).tolist()
    _, north, up = horizon_axes(latitude, longitude).tolist()
    lowest_deg = max(site.min_elevation_deg, min((elevation for _, elevation in site.mask), default=-90))
    return Margin(CONE, math.sin(math.radians(lowest_deg)), tuple(origin), tuple(up), tuple(north))


def skyline_deg(mask: Skyline) -> Floats:
    """A mask as two rows, azimuths and elevations, continued past north at both ends."""
    return np.array(
        [(mask[-1][0] - 360, mask[-1][1]), *mask, (mask[0][0] + 360, mask[0][1]), (721, mask[0][1])]
    ).T.copy()


def lowest_elevation_deg(station: Station, azimuth_deg: Floats) -> Floats:
    masked = np.interp(azimuth_deg, *skyline_deg(station.mask)) if station.mask else np.full_like(azimuth_deg, -90.0)
    return np.maximum(masked, station.min_elevation_deg)


def find_passes(paths: Paths, site: Site) -> Floats:
    """One row a pass, with the columns named above, by satellite and then by time."""
    rows = in_view(paths, site)
    return np.hstack([paths.by_satellite(rows), paths.describe_passes(horizon(site), rows)])


def in_view(paths: Paths, site: Site, within: Floats | None = None) -> Floats:
    """Rows of (arc, start, stop)."""
    margin = horizon(site)
    rows = paths.search(margin, within)
    if len(rows) and any(elevation > site.min_elevation_deg for _, elevation in site.mask):
        pieces = _split_at_corners(paths, margin, site.mask, rows)
        rows = paths.search(margin._replace(kind=SKYLINE), pieces, skyline=np.radians(skyline_deg(site.mask)))
    if len(rows) and paths.farthest_km > _NEAREST_MOON_KM:
        moon = path_itrf("moon", paths.whole[:, 1].min(), paths.whole[:, 2].max())
        rows = paths.search(margin._replace(kind=PAST_THE_MOON), rows, body=moon)
    return rows


def above(paths: Paths, site: Site, elevation_deg: float, within: Intervals) -> Intervals:
    """The parts of a lone satellite's intervals in which it is above an elevation."""
    margin = horizon(site)._replace(level=math.sin(math.radians(elevation_deg)))
    return paths.search(margin, paths.rows_of(within))[:, 1:]


def nearer(paths: Paths, site: Site, range_km: float, within: Intervals) -> Intervals:
    """The parts of a lone satellite's intervals in which it is within a range."""
    return paths.search(horizon(site)._replace(kind=SPHERE, level=float(range_km)), paths.rows_of(within))[:, 1:]


def _split_at_corners(paths: Paths, site: Margin, mask: Skyline, rows: Floats) -> Floats:
    """Cut rows wherever the satellite crosses the vertical plane through a point of the mask."""
    north, east = np.array(site.north), np.cross(site.north, site.up)
    edges = [rows]
    for azimuth in {math.radians(azimuth_deg % 180) for azimuth_deg, _ in mask}:
        normal = tuple((east * math.cos(azimuth) - north * math.sin(azimuth)).tolist())
        edges.append(paths.search(site._replace(level=0.0, up=normal), rows))
    found = np.concatenate(edges)
    keys = np.unique(search_keys(found[:, :1], found[:, 1:]))
    inside = ~np.isin(keys[:-1], search_keys(rows[:, 0], rows[:, 2]))
    return np.column_stack([keys.real[:-1], keys.imag[:-1], keys.imag[1:]])[inside]
