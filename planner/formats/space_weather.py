"""CelesTrak's space-weather table (`SW-All.csv`): observed flux and three-hourly ap by day."""

from collections.abc import Iterable

from planner.astro.civil import parse_instant
from planner.formats.sheet import Heading, Sheet, csv_text
from planner.formats.source import Contents, number
from planner.model import WeatherDay

_THREE_HOURLY = [f"ap{eighth}" for eighth in range(1, 9)]


def meaning(column: Heading) -> str | None:
    return column.key if column.key in ("date", "f107obs", "apavg", *_THREE_HOURLY) else None


def read_sheet(sheet: Sheet, found: Contents) -> None:
    for place, cells in sheet.records(found):
        with found.record(place):
            keys = next((keys for keys in (_THREE_HOURLY, ["apavg"]) if all(map(cells.get, keys))), [])
            day = parse_instant(cells.get("date", "")).date()
            flux = number(cells.get("f107obs"), "F10.7_OBS")
            ap = [number(cells[key], key.upper()) for key in keys]
            found.weather.append(WeatherDay.of(day=day, f107=flux, ap=ap))


def weather_csv(days: Iterable[WeatherDay]) -> str:
    header = ["DATE", "F10.7_OBS", *(key.upper() for key in _THREE_HOURLY)]
    return csv_text([header, *([each.day, each.f107, *(each.ap * 8)[:8]] for each in days)])
