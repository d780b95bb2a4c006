"""From inputs and options to one project."""

import re
import warnings
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from pathlib import PurePath

from planner.astro import time as clock
from planner.base import limits
from planner.base.errors import InputError, InputWarning, suggestion
from planner.formats import merge
from planner.formats.atomic import PathLike
from planner.formats.merge import Warn
from planner.formats.recognise import read_input
from planner.formats.source import Contents, number
from planner.model import Project, Satellite, Span, Station, Tabulated, edits, two_line
from planner.model.coordinates import is_locator, parse_angle, parse_place
from planner.propagation.sgp4 import STALE_DAYS

When = datetime | date | str


def _python_warning(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=3)


def load(
    *inputs: PathLike,
    start: When | None = None,
    stop: When | None = None,
    days: float | None = None,
    at: Sequence[When] = (),
    satellites: Sequence[str | int] = (),
    stations: Sequence[str] = (),
    sites: Sequence[str] = (),
    min_elevation_deg: float | None = None,
    min_peak_deg: float | None = None,
    masks: Mapping[str, PathLike] | None = None,
    time_zone: str | None = None,
    encoding: str | None = None,
    warn: Warn = _python_warning,
) -> Project:
    """Merge project, element, ephemeris, station and space-weather files, or `example:NAME`, into one project.

    The arguments are those of the command line. The span is widened to hold the times `at`; `satellites` and
    `stations` keep only those named; each of `sites` is `NAME,LAT,LON[,HEIGHT_M]` or `NAME,LOCATOR`. Times without
    an offset are in `time_zone` if that is given, else UTC. Bad input raises `InputError`; what is skipped or
    assumed goes to `warn`, by default as an `InputWarning`.
    """
    found = [read_input(source, encoding) for source in inputs]
    skylines = {name: read_input(source, encoding, as_mask=True) for name, source in (masks or {}).items()}
    for each in (*found, *skylines.values()):
        for text in (*each.warnings, *(f"{text}; skipped" for text in each.skipped)):
            warn(text)
    for each in found:
        if each.mask:
            raise each.error(f"is a mask; give it to a station with --mask STATION={each.name}")
    projects = [each.project for each in found if each.project]
    loose = [satellite for each in found for satellite in each.satellites]
    zone = clock.time_zone(time_zone or "UTC")
    own_span = next((each.span for each in projects if "span" in each.model_fields_set), None)
    everyone = [*loose, *(satellite for each in projects for satellite in each.satellites)]
    span = _span(
        own_span,
        everyone,
        _instant(start, zone),
        _instant(stop, zone),
        days,
        [_required(each, zone) for each in at],
        warn,
    )

    project = _joined(projects, found, span, warn)
    project = merge.with_stations(
        project, [*(station for each in found for station in each.stations), *map(parse_site, sites)], warn
    )
    project = merge.with_weather(project, (day for each in found for day in each.weather))
    project = merge.with_satellites(
        project, merge.distinct(loose, span, warn), warn
    )  # last: each change checks them all
    for name, each in skylines.items():
        station = project.station(station_names(project, [name])[0])
        project = edits.update(project, station.name, station.replace(mask=each.mask))
    if min_elevation_deg is not None:
        project = project.replace(
            stations=[each.replace(min_elevation_deg=min_elevation_deg) for each in project.stations]
        )
    if min_peak_deg is not None:
        project = project.replace(visibility=project.visibility.replace(min_peak_deg=min_peak_deg))
    if satellites:
        project = keep_only(project, "satellites", satellite_names(project, satellites))
    if stations:
        project = keep_only(project, "stations", station_names(project, stations))
    return project.replace(time_zone=time_zone) if time_zone else project


def _joined(projects: list[Project], found: list[Contents], span: Span, warn: Warn) -> Project:
    """The first project gives the settings; later ones add their parts."""
    if not projects:
        named = [PurePath(each.name).stem[:200] for each in found if each.satellites]
        return Project.of(span=span, **({"name": named[0]} if named and named[0].strip() else {}))
    project = projects[0].replace(span=span)
    for other in projects[1:]:
        if (other.earth, other.forces) != (project.earth, project.forces):
            warn(f"{other.name} has its own Earth or forces; those of {project.name} are used")
        for kind in ("satellites", "stations", "experiments"):
            mine = {each.name: each for each in getattr(project, kind)}
            for part in getattr(other, kind):
                if mine.get(part.name, part) != part:
                    name = edits.free_name(part.name, {*mine, *(each.name for each in getattr(other, kind))})
                    warn(f"two different {kind} are named {part.name!r}; the second is now {name!r}")
                    current = next(each for each in getattr(other, kind) if each.name == part.name)
                    other = edits.update(other, part.name, current.replace(name=name))
        lists = ("satellites", "stations", "experiments", "bookings", "space_weather")
        project = project.replace(
            **{kind: tuple(dict.fromkeys(getattr(project, kind) + getattr(other, kind))) for kind in lists}
        )
    return project


def _required(when: When, zone: tzinfo) -> datetime:
    if isinstance(when, str):
        return clock.parse_instant(when, zone)
    instant = when if isinstance(when, datetime) else datetime.combine(when, time())
    return instant if instant.tzinfo else instant.replace(tzinfo=zone)


def _instant(when: When | None, zone: tzinfo) -> datetime | None:
    return None if when is None else _required(when, zone).astimezone(UTC)


def _span(
    own: Span | None,
    satellites: list[Satellite],
    start: datetime | None,
    stop: datetime | None,
    days: float | None,
    at: list[datetime],
    warn: Warn,
) -> Span:
    if days is not None and (start and stop):
        raise InputError("give two of start, stop and days, not all three")
    if days is not None and not 0 < days <= limits.SPAN_DAYS:
        raise InputError(f"days should be above 0 and at most the limit of {limits.SPAN_DAYS}, not {days:g}")
    for instant in (start, stop, *at):
        if instant and not 1900 <= instant.year < 2200:
            raise InputError(f"the year {instant.year} is outside 1900 to 2199")
    length = timedelta(days=days) if days else own.stop - own.start if own else timedelta(days=1)
    if at and not (own or start or stop or days):
        start, stop = min(at), max(at) + timedelta(seconds=1)
    if start is None:
        start = stop - length if stop and days else own.start if own else default_start(satellites, warn)
        start = stop - length if stop and stop <= start else start
    if stop is None:
        stop = own.stop if own and not days and own.start <= start < own.stop else start + length
    span = Span.of(start=start, stop=stop)
    return Span.of(start=min(span.start, *at), stop=max(span.stop, *at)) if at else span


def default_start(satellites: Sequence[Satellite], warn: Warn) -> datetime:
    """Now, unless the orbits say nothing about now."""
    now = datetime.now(UTC).replace(second=0, microsecond=0)
    newest = max((each.orbit for each in satellites), key=lambda orbit: orbit.epoch, default=None)
    if newest is None:
        return now
    if isinstance(newest, Tabulated):
        last = newest.segments[-1]
        if newest.epoch <= now < last.epoch + timedelta(seconds=last.rows[-1][0]):
            return now
    elif abs(newest.epoch - now) <= timedelta(days=STALE_DAYS):
        return now
    start = newest.epoch if isinstance(newest, Tabulated) else newest.epoch.replace(microsecond=0)
    warn(f"the orbits are not of today, so the span starts at the newest epoch, {start:%Y-%m-%d %H:%M:%S} UTC")
    return start


def parse_site(text: str) -> Station:
    name, *rest = (part.strip() for part in text.split(","))
    try:
        if rest and is_locator(rest[0]) and len(rest) <= 2:
            (latitude, longitude), height = parse_place(rest[0]), rest[1:]
        elif len(rest) in (2, 3):
            latitude = parse_angle(rest[0], "latitude")
            longitude = parse_angle(rest[1], "longitude")
            height = rest[2:]
        else:
            raise InputError("write NAME,LAT,LON[,HEIGHT_M] or NAME,LOCATOR[,HEIGHT_M]")
        return Station.of(
            name=name,
            latitude_deg=latitude,
            longitude_deg=longitude,
            height_m=number(height[0], "the height") if height else 0,
        )
    except InputError as error:
        raise InputError(f"the site {text!r}: {error}") from None


def satellite_names(project: Project, wanted: Sequence[str | int]) -> list[str]:
    """A satellite answers to its name, in any case, with or without an appended number, and to its catalogue number."""
    names = []
    for text in map(str, wanted):
        number_wanted = (
            int(text)
            if text.isdecimal() and len(text) < 12
            else two_line.catalogue_number(f"1 {text}")
            if re.fullmatch(r"[A-HJ-NP-Z]\d{4}", text)
            else -1
        )
        matches = [each.name for each in project.satellites if each.name == text] or [
            each.name
            for each in project.satellites
            if each.catalogue_number == number_wanted
            or text.casefold()
            in (each.name.casefold(), each.name.removesuffix(f" ({each.catalogue_number})").casefold())
        ]
        if not matches:
            raise InputError(
                f"there is no satellite {text!r}{suggestion(text, (each.name for each in project.satellites))}"
            )
        names += matches
    return names


def station_names(project: Project, wanted: Sequence[str]) -> list[str]:
    by_case = {each.name.casefold(): each.name for each in project.stations} | {
        each.name: each.name for each in project.stations
    }
    return [by_case.get(name) or by_case.get(name.casefold()) or project.station(name).name for name in wanted]


def keep_only(project: Project, kind: edits.Kind, names: Sequence[str]) -> Project:
    """Drop the other parts of a kind. Those that the schedule refers to are switched off instead, so no
    experiment changes its meaning.
    """
    kept = set(names)
    referred = {name for each in project.experiments for name in getattr(each, kind)}
    referred |= {name for each in project.bookings for name in (each.satellite, *each.stations)}
    referred |= {
        name
        for each in project.experiments
        for rule in each.conditions
        for name in (rule.station or "", rule.quantity.partition(":")[2])
    }
    wanted = kept | referred
    parts = [
        each.replace(enabled=each.name in kept) if each.name in wanted else each for each in getattr(project, kind)
    ]
    return edits.remove(
        project.replace(**{kind: parts}), kind, [each.name for each in parts if each.name not in wanted]
    )
