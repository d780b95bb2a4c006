"""Joining the projects, satellites, stations and weather of several inputs."""

from collections import Counter
from collections.abc import Callable, Iterable
from datetime import timedelta

from planner.model import Project, Satellite, Span, Station, WeatherDay, edits

Warn = Callable[[str], None]
_PLACEHOLDERS = {0, *range(99_900, 100_000)}  # numbers that people give to satellites not yet catalogued


def identity(satellite: Satellite) -> object:
    """What two records share if they are of the same satellite."""
    number = satellite.catalogue_number
    if number is None:
        return satellite.name, satellite.orbit.kind
    return (satellite.name, number) if number in _PLACEHOLDERS else number


def distance_from(span: Span, satellite: Satellite) -> tuple[timedelta, timedelta]:
    """How far the epoch lies outside the span and then, to break ties, from its middle."""
    epoch = satellite.orbit.epoch
    middle = span.start + (span.stop - span.start) / 2
    return max(span.start - epoch, epoch - span.stop, timedelta()), abs(middle - epoch)


def distinct(satellites: Iterable[Satellite], span: Span, warn: Warn) -> list[Satellite]:
    """Each satellite once, with the elements nearest the span. Those that share a name get their numbers appended."""
    kept: dict[object, Satellite] = {}
    repeats: Counter[object] = Counter()
    for satellite in satellites:
        if (key := identity(satellite)) in kept:
            repeats[key] += 1
            satellite = min(kept[key], satellite, key=lambda each: distance_from(span, each))
        kept[key] = satellite
    for key, count in repeats.items():
        warn(_given_again(kept[key], count + 1))
    names = Counter(each.name for each in kept.values())
    return [each if names[each.name] == 1 else numbered(each) for each in kept.values()]


def numbered(satellite: Satellite) -> Satellite:
    number = satellite.catalogue_number
    return satellite if number is None else satellite.replace(name=f"{satellite.name[:180]} ({number})")


def _given_again(satellite: Satellite, count: int) -> str:
    times = "twice" if count == 2 else f"{count} times"
    return (
        f"{satellite.name} is given {times}; the elements nearest the span, "
        f"of {satellite.orbit.epoch:%Y-%m-%d %H:%M} UTC, are kept"
    )


def with_satellites(project: Project, satellites: list[Satellite], warn: Warn | None = None) -> Project:
    """Add distinct satellites. One that the project has keeps its name and settings and takes the new orbit.

    With `warn`, it takes the new orbit only if that is nearer the span, and the choice is reported.
    """
    if not project.satellites:
        return edits.add(project, satellites)
    incoming, known, updated = {identity(each): each for each in satellites}, set(), []
    for old in project.satellites:
        if new := incoming.get(identity(old)):
            known.add(identity(old))
            if not warn or distance_from(project.span, new) < distance_from(project.span, old):
                old = old.replace(orbit=new.orbit)
            if warn:
                warn(_given_again(old, 2))
        updated.append(old)
    taken = {each.name for each in updated}
    added = [numbered(each) if each.name in taken else each for key, each in incoming.items() if key not in known]
    return edits.add(project.replace(satellites=updated), added)


def with_stations(project: Project, stations: Iterable[Station], warn: Warn) -> Project:
    """Add stations. A second one of the same name is dropped if it is the same, and numbered if it is not."""
    named = {each.name: each for each in project.stations}
    for station in stations:
        if station.name not in named:
            named[station.name] = station
        elif named[station.name] != station:
            name = edits.free_name(station.name, named)
            warn(f"two different stations are named {station.name!r}; the second is now {name!r}")
            named[name] = station.replace(name=name)
    return project.replace(stations=tuple(named.values()))


def with_project(project: Project, other: Project, warn: Warn) -> Project:
    """Add another project's parts. One whose name is taken by a different part is numbered."""
    if (other.earth, other.forces) != (project.earth, project.forces):
        warn(f"{other.name} has its own Earth or forces; those of {project.name} are used")
    for kind in edits.KINDS:
        mine = {each.name: each for each in getattr(project, kind)}
        for part in getattr(other, kind):
            if mine.get(part.name, part) != part:
                name = edits.free_name(part.name, {*mine, *(each.name for each in getattr(other, kind))})
                warn(f"two different {kind} are named {part.name!r}; the second is now {name!r}")
                other = edits.update(other, part.name, part.replace(name=name))
    lists = (*edits.KINDS, "bookings", "space_weather")
    joined = {kind: tuple(dict.fromkeys(getattr(project, kind) + getattr(other, kind))) for kind in lists}
    return project.replace(**joined)


def with_weather(project: Project, days: Iterable[WeatherDay]) -> Project:
    by_day = {each.day: each for each in (*project.space_weather, *days)}
    return project.replace(space_weather=[by_day[day] for day in sorted(by_day)])
