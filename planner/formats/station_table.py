"""Stations as rows of a CSV file or a workbook."""

import math
import re
from collections.abc import Iterable
from typing import Any

from planner.base.errors import InputError
from planner.formats.sheet import Heading, Sheet, csv_text, unguard_formula, yes_or_no
from planner.formats.source import Contents, number
from planner.model import Station
from planner.model.coordinates import Axis, parse_angle, parse_place

_WORDS = {
    "name": "name stationname sitename groundstationname nom nombre nome naam название имя",
    "station": "station site groundstation gs facility станция standort",
    "label": "callsign call location place label city",
    "id": "id stationid siteid code",
    "latitude": "latitude lat breite breitengrad latitud latitudine широта stationlatitude sitelatitude stationlat",
    "longitude": (
        "longitude lon long lng lange langengrad longitud longitudine долгота stationlongitude sitelongitude stationlon"
    ),
    "place": "locator qthlocator grid gridsquare gridlocator maidenhead qth coordinates latlon latlong position",
    "height": (
        "height alt altitude hohe hoehe altitud altura hauteur "
        "высота ellipsoidalheight ellipsoidheight stationheight "
        "heightaboveellipsoid heightabovesealevel altitudeabovesealevel"
    ),
    "elevation": "elevation elev",
    "min_elevation": (
        "minelevation minimumelevation minelev minel elevationmin "
        "elevmin elmin elevationmask elevmask mask maskangle "
        "minhorizon horizon cutoff minelevationangle minimumelevationangle elevationlimit horizonmask"
    ),
    "control": "control controlstation",
    "enabled": "enabled",
    "turnaround": "turnaround turnaroundtime turnaroundmin",
    "time_zone": "timezone tz",
}
_MEANINGS = {word: name for name, words in _WORDS.items() for word in words.split()}
_METRES = {"": 1, "m": 1, "km": 1000, "ft": 0.3048, "feet": 0.3048}
_SUMMARY_ROWS = ("total", "totals", "grand total", "sum", "summe", "average", "итого")
PLACES = {"latitude", "longitude", "place"}
WRITTEN_FIELDS = (
    "name", "latitude_deg", "longitude_deg", "height_m", "min_elevation_deg", "control", "enabled", "turnaround_s",
    "time_zone",
)  # fmt: skip


def meaning(column: Heading) -> str | None:
    name = _MEANINGS.get(column.key)
    if name == "elevation" and column.unit:
        return "min_elevation" if column.unit in ("deg", "rad") else "height"
    return name


def read_sheet(sheet: Sheet, found: Contents) -> None:
    columns, header = sheet.headings, f"line {sheet.header_line}"
    for axis in ("latitude", "longitude"):
        if axis not in columns and "place" not in columns:
            raise found.error(f"there is no {axis} column", header)
    records = list(sheet.records(found))
    if "elevation" in columns:
        _check_bare_elevation(sheet, [cells["elevation"] for _, cells in records], found)
    coordinates = " ".join(cells.get(axis, "") for _, cells in records for axis in ("latitude", "longitude"))
    marks = set(re.findall(r"(?<=\d)[.,](?=\d)", coordinates))
    for place, cells in records:
        with found.record(place):
            name = name_in(cells) or f"Station {len(found.stations) + 1}"
            if name.casefold().rstrip(":") in _SUMMARY_ROWS:
                raise InputError(f"{name!r} looks like a spreadsheet's summary row, not a station")
            fields = optional_fields(cells, columns, "".join(marks))
            found.stations.append(Station.of(name=unguard_formula(name), **_place(cells, columns), **fields))


def _check_bare_elevation(sheet: Sheet, cells: list[str], found: Contents) -> None:
    """Without a unit, an elevation may be a height or an angle."""
    heading, place = repr(sheet.headings["elevation"].text), f"line {sheet.header_line}"
    if "height" in sheet.headings:
        cause = f"{heading} could be a height or a least elevation; call it min_elevation_deg or remove it"
        raise found.error(cause, place)
    could_be_angles = all(re.fullmatch(r"[1-8]?\d([.,]\d*)?|", cell) for cell in cells)
    if could_be_angles and "min_elevation" not in sheet.headings:
        found.warn(f"{heading} is read as height in metres; for an angle, call it min_elevation_deg", place)


def name_in(cells: dict[str, str]) -> str:
    return next((cells[key] for key in ("name", "station", "label", "id") if cells.get(key)), "")


def _place(cells: dict[str, str], columns: dict[str, Heading]) -> dict[str, float]:
    if cells.get("place") and not (cells.get("latitude") or cells.get("longitude")):
        return dict(zip(("latitude_deg", "longitude_deg"), parse_place(cells["place"]), strict=True))

    def angle(axis: Axis) -> float:
        if not (text := cells.get(axis, "").lstrip("'")):
            raise InputError(f"the {axis} is missing")
        degrees, unit = parse_angle(text, axis), columns[axis].unit
        turned = unit in ("west", "south", "s") and not re.search("[NSEW]", text.upper())
        if unit == "rad":
            return math.degrees(degrees)
        return -degrees if turned else degrees

    return {"latitude_deg": angle("latitude"), "longitude_deg": angle("longitude")}


def optional_fields(cells: dict[str, str], columns: dict[str, Heading], decimal_mark: str = ".") -> dict[str, Any]:
    """A station's fields other than its name and place, from cells by meaning."""
    fields: dict[str, Any] = {}
    for key in ("height", "elevation"):
        if cells.get(key):
            fields.setdefault("height_m", _height_m(cells[key], columns[key].unit, decimal_mark))
    if text := cells.get("min_elevation"):
        angle = number(re.sub(r"\s*(°|º|deg)$", "", text), "the least elevation")
        fields["min_elevation_deg"] = math.degrees(angle) if columns["min_elevation"].unit == "rad" else angle
    if text := cells.get("turnaround"):
        in_minutes = "min" in columns["turnaround"].text.lower()
        fields["turnaround_s"] = number(text.removesuffix("s"), "the turnaround") * (60 if in_minutes else 1)
    fields |= {key: yes_or_no(cells[key], key) for key in ("control", "enabled") if cells.get(key)}
    return fields | ({"time_zone": cells["time_zone"]} if cells.get("time_zone") else {})


def _height_m(text: str, column_unit: str, decimal_mark: str) -> float:
    match = re.fullmatch(r"(.*?)\s*(km|m|ft|feet|)", text.lower(), re.DOTALL)
    assert match
    digits = re.sub(r"(?<=\d)[ '’](?=\d{3})", "", match[1])
    unit = match[2] or column_unit
    if unit not in _METRES:
        raise InputError(f"a height is in m, km or ft, not {unit}")
    if both := re.fullmatch(r"[-+]?\d{1,3}([.,])\d{3}(?!\1)[.,]\d+", digits):
        digits = digits.replace(both[1], "")
    elif (one := re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", digits)) and unit != "km" and one[1] != decimal_mark:
        if len(decimal_mark) != 1:
            raise InputError(f"the height {text!r} can be read in two ways; write it without a thousands separator")
        digits = digits.replace(one[1], "")  # the coordinates show that the other mark is the decimal one
    return number(digits, "the height") * _METRES[unit]


def stations_csv(stations: Iterable[Station]) -> str:
    return csv_text([WRITTEN_FIELDS, *([getattr(station, field) for field in WRITTEN_FIELDS] for station in stations)])
