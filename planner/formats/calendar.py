"""Tables of intervals as iCalendar (RFC 5545)."""

import uuid
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from planner.astro.time import to_datetime
from planner.base.errors import InputError
from planner.formats import readable
from planner.plan import Table
from planner.plan.table import TIME
from planner.quantities.registry import label_and_unit

MOST_EVENTS = 100_000
_NAMESPACE = uuid.UUID("8f0b3c62-5d0e-4b0a-9a55-51c4f1a7d0e3")
_EDGES = (("aos", "los"), ("start", "stop"), ("penumbra_entry", "penumbra_exit"))
_SEQUENCE_ORIGIN_S = 1_700_000_000

Cells = dict[str, str]


def calendar_chunks(tables: Iterable[Table], project_name: str) -> Iterator[str]:
    """One event a row. Its identifier outlasts small moves, so importing again updates it instead of adding another."""
    from icalendar import Calendar, Event

    calendar, now = Calendar(), datetime.now(UTC).replace(microsecond=0)
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Sightline//Sightline//EN")
    head, tail = calendar.to_ical().decode().split("END:VCALENDAR")
    yield head
    seen: Counter[tuple[str, ...]] = Counter()
    for table in tables:
        if seen.total() + len(table) > MOST_EVENTS:
            raise InputError(
                f"a calendar may hold at most {MOST_EVENTS:,} events; choose fewer satellites or a shorter span"
            )
        for start, stop, row in _rows(table):
            place = row.get("station") or row.get("stations", "")
            key, summary = _identity(row, place, start, table.title, project_name)
            seen[key] += 1
            event = Event()
            event.add("uid", str(uuid.uuid5(_NAMESPACE, repr((key, seen[key])))))
            event.add("dtstamp", now)
            event.add("sequence", int(now.timestamp()) - _SEQUENCE_ORIGIN_S)  # an update counts only if this grows
            event.add("dtstart", start)
            event.add("dtend", stop)
            event.add("summary", summary)
            if place:
                event.add("location", place)
            event.add("description", _description(row))
            yield event.to_ical().decode()
    yield "END:VCALENDAR" + tail


def _rows(table: Table) -> Iterator[tuple[datetime, datetime, Cells]]:
    """Each row's start and stop to the second, and its other cells."""
    edges = next((pair for pair in _EDGES if set(pair) <= set(table)), None)
    if edges is None:
        raise InputError(
            "a calendar needs rows with a start and a stop: passes, mutual windows, eclipses, events or bookings"
        )
    names = [name for name, column in table.columns.items() if column.spec != TIME]
    columns = {name: readable.cells(table, name, slice(None), UTC) for name in names}
    for index, (start_s, stop_s) in enumerate(zip(*(table.raw(name).tolist() for name in edges), strict=True)):
        start, stop = (to_datetime(each + 0.5).replace(microsecond=0) for each in (start_s, max(stop_s, start_s + 1)))
        yield start, stop, {name: cells[index] for name, cells in columns.items()}


def _identity(row: Cells, place: str, start: datetime, title: str, project_name: str) -> tuple[tuple[str, ...], str]:
    """What an event is known by, and its summary. Those with the same key are told apart by their order."""
    satellite = row.get("satellite", "")
    if "number" in row and "experiment" in row:
        return (project_name, row["experiment"], row["number"]), f"{row['experiment']}: {satellite}"
    if "orbit" in row and "max_elevation_deg" in row:
        return (satellite, place, row["orbit"]), f"{satellite} over {place}, {float(row['max_elevation_deg']):.0f}°"
    summary = f"{title}: {satellite}" if satellite else title
    return (title, satellite, f"{place}{start:%Y-%m-%d}"), summary


def _description(row: Cells) -> str:
    lines = []
    for name, cell in row.items():
        label, unit = label_and_unit(name)
        if cell and name not in ("number", "pinned"):
            lines.append(f"{label}: {cell}{unit}" if unit in ("", "°") else f"{label}: {cell} {unit}")
    return "\n".join(lines)
