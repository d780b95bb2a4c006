"""What importing some files would do to a project, entry by entry, and doing it."""

from dataclasses import dataclass

from planner.astro.civil import this_minute
from planner.formats import merge
from planner.formats.source import Contents
from planner.formats.span import default_start
from planner.model import Experiment, Project, Satellite, Station, edits
from planner.model.coordinates import place_text
from planner.model.edits import Part

NEW, UPDATE, SAME = "new", "update", "already there"
_TICKED_AT_FIRST = 200  # of a larger catalogue, the user picks


@dataclass
class Entry:
    part: Part
    status: str
    detail: str
    ticked: bool = False


@dataclass
class Review:
    found: list[Contents]
    entries: list[Entry]
    messages: list[str]


def review(project: Project, found: list[Contents]) -> Review:
    messages = [text for each in found for text in each.messages]
    projects = [each.project for each in found if each.project]
    satellites = merge.distinct((part for each in found for part in each.satellites), project.span, messages.append)
    satellites += [part for each in projects for part in each.satellites]
    listed = [part for each in found for part in (each.project or each).stations]
    stations = merge.with_stations(Project.of(), listed, messages.append).stations
    entries = _satellite_entries(project, satellites) + _station_entries(project, stations)
    for experiment in (part for each in projects for part in each.experiments):
        is_new = experiment not in project.experiments
        entries.append(Entry(experiment, NEW if is_new else SAME, "without its bookings", is_new))
    for each in (each for each in found if each.weather):
        messages.append(f"{each.name}: space weather for {len(each.weather):,} days will be taken in")
    return Review(found, entries, messages)


def _satellite_entries(project: Project, satellites: list[Satellite]) -> list[Entry]:
    known, entries = {merge.identity(each): each.orbit for each in project.satellites}, []
    for satellite in satellites:
        orbit, old = satellite.orbit, known.get(merge.identity(satellite))
        detail = f"{orbit.kind}, {orbit.epoch:%Y-%m-%d %H:%M} UTC"
        if old is None:
            entries.append(Entry(satellite, NEW, detail, ticked=True))
        elif orbit.epoch < old.epoch:
            entries.append(Entry(satellite, UPDATE, f"{detail}, older than yours"))
        else:
            entries.append(Entry(satellite, SAME if orbit == old else UPDATE, detail, ticked=orbit != old))
    if sum(each.status == NEW for each in entries) > _TICKED_AT_FIRST:
        for entry in entries:
            entry.ticked &= entry.status == UPDATE
    return entries


def _station_entries(project: Project, stations: tuple[Station, ...]) -> list[Entry]:
    known, entries = {each.name: each for each in project.stations}, []
    for station in stations:
        status = NEW
        if old := known.get(station.name):
            status = SAME if _updated(old, station) == old else UPDATE
        entries.append(Entry(station, status, place_text(station.latitude_deg, station.longitude_deg), status != SAME))
    return entries


def _updated(old: Station, new: Station) -> Station:
    """What the file does not state, such as a skyline or staffed hours, is kept."""
    return old.replace(**{name: getattr(new, name) for name in new.model_fields_set})


def imported(project: Project, checked: Review, messages: list[str]) -> Project:
    parts = [each.part for each in checked.entries if each.ticked]
    satellites = [each for each in parts if isinstance(each, Satellite)]
    is_first = satellites and not project.satellites and not project.bookings
    if is_first and abs((start := default_start(satellites, messages.append)) - this_minute()).days:
        # A project's first orbits decide its span, if they say nothing about today.
        project = project.replace(span={"start": start, "stop": start + (project.span.stop - project.span.start)})
    project = merge.with_satellites(project, satellites)
    stations = {each.name: each for each in project.stations}
    for station in (each for each in parts if isinstance(each, Station)):
        stations[station.name] = _updated(stations[station.name], station) if station.name in stations else station
    project = edits.add(
        project.replace(stations=tuple(stations.values())), (each for each in parts if isinstance(each, Experiment))
    )
    return merge.with_weather(project, (day for each in checked.found for day in each.weather))
