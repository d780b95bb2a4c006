"""Skylines: a table of azimuth and elevation, GMAT's mask text, and STK's `.aem`."""

import math
import re
from itertools import pairwise

from planner.base.errors import InputError
from planner.formats.sheet import Heading, Sheet
from planner.formats.source import Contents, number
from planner.model import Station

_DATA_BEGINS = re.compile(
    r"^[ \t]*(AzimuthElevationAngles|BEGIN[ \t]+AzElMaskData)[ \t]*$", re.MULTILINE | re.IGNORECASE
)
_AZIMUTHS = ("azimuth", "az", "azim", "azimut", "bearing", "azimuthangle")
_ELEVATIONS = (
    "elevation", "el", "elev", "alt", "altitude", "mask", "horizon", "minelevation", "minel", "elevationmask",
    "elevationangle",
)  # fmt: skip
Points = list[tuple[str, float, float]]


def meaning(column: Heading) -> str | None:
    if column.key in _AZIMUTHS:
        return "azimuth"
    return "elevation" if column.key in _ELEVATIONS else None


def read_sheet(sheet: Sheet, found: Contents) -> None:
    def degrees(cells: dict[str, str], key: str) -> float:
        angle = number(cells[key].removesuffix("°"), f"the {key}")
        return math.degrees(angle) if sheet.headings[key].unit == "rad" else angle

    points: Points = []
    for place, cells in sheet.records(found):
        with found.record(place):
            points.append((place, degrees(cells, "azimuth"), degrees(cells, "elevation")))
    _finish(points, found)


def recognises_text(text: str) -> bool:
    return bool(_DATA_BEGINS.search(text))


def read_text(text: str, found: Contents) -> None:
    """GMAT's and STK's formats, and bare pairs of numbers."""
    begin = _DATA_BEGINS.search(text)
    skipped_lines = text.count("\n", 0, begin.end()) + 1 if begin else 0
    points: Points = []
    for line, row in enumerate(map(str.strip, text.split("\n")[skipped_lines:]), skipped_lines + 1):
        if row.upper().startswith("END"):
            break
        if row.strip(",;") and not row.startswith(("$", "#", "%")):
            with found.record(f"line {line}"):
                words = re.split(r"\s*;\s*|,?\s+" if re.search(r"[;\s]", row) else ",", row.rstrip(",;"))
                if len(words) != 2:
                    raise InputError(f"should hold an azimuth and an elevation, not {row!r:.40}")
                azimuth, elevation = (word.strip('"') for word in words)
                points.append((f"line {line}", number(azimuth, "the azimuth"), number(elevation, "the elevation")))
    _finish(points, found)


def _finish(points: Points, found: Contents) -> None:
    kept = []
    for place, azimuth, elevation in points:
        if -180 <= azimuth <= 360 and -90 <= elevation <= 90:
            kept.append((azimuth % 360 if azimuth < 0 else azimuth, elevation))
        else:
            found.skip(f"azimuth {azimuth:g} and elevation {elevation:g} are not within 0 to 360 and -90 to 90", place)
    if all(later[0] <= earlier[0] for earlier, later in pairwise(kept)):
        kept.reverse()  # so that the two sides of a wall keep their order
    kept.sort(key=lambda point: point[0])
    try:
        found.mask = Station.of(name="mask", latitude_deg=0, longitude_deg=0, mask=kept).mask
    except InputError as error:
        raise found.error(error) from None
