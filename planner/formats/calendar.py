"""Tables of intervals as iCalendar (RFC 5545)."""

import uuid
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from planner.astro.time import to_datetime
from planner.base.errors import InputError
from planner.plan import Table
from planner.plan.table import TIME
from planner.quantities.registry import label_and_unit

MOST_EVENTS = 100_000
_NAMESPACE = uuid.UUID("8f0b3c62-5d0e-4b0a-9a55-51c4f1a7d0e3")
_EDGES = (("aos", "los"), ("start", "stop"), ("penumbra_entry", "penumbra_exit"))


def calendar_chunks(tables: Iterable[Table], project_name: str) -> Iterator[str]:
    """One event a row. Its identifier outlasts small moves, so importing again updates it instead of adding another.

    A booking is known by its experiment and number, a pass by its satellite, station and orbit, and any other window
    by its place among those of its satellite on its day.
    """
    from icalendar import Calendar, Event

    calendar, now = Calendar(), datetime.now(UTC).replace(microsecond=0)
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Sightline//Sightline//EN")
    head, tail = calendar.to_ical().decode().split("END:VCALENDAR")
    yield head
    seen: Counter[tuple[str, ...]] = Counter()
    for table in tables:
        edges = next((pair for pair in _EDGES if set(pair) <= set(table)), None)
        if edges is None:
            raise InputError(
                "a calendar needs rows with a start and a stop: passes, mutual windows, eclipses, events or bookings"
            )
        if seen.total() + len(table) > MOST_EVENTS:
            raise InputError(
                f"a calendar may hold at most {MOST_EVENTS:,} events; choose fewer satellites or a shorter span"
            )
        cells = {name: column.texts() for name, column in table.columns.items()}
        details = [
            name for name, column in table.columns.items() if column.spec != TIME and name not in ("number", "pinned")
        ]
        for index, (start_s, stop_s) in enumerate(zip(*(table.raw(name).tolist() for name in edges), strict=True)):
            row, event = {name: texts[index] for name, texts in cells.items()}, Event()
            place = row.get("station") or row.get("stations", "")
            if "number" in row:
                key = (project_name, row["experiment"], row["number"])
                summary = f"{row['experiment']}: {row['satellite']}"
            elif "orbit" in row:
                key = (row["satellite"], place, row["orbit"])
                summary = f"{row['satellite']} over {place}, {float(row['max_elevation_deg']):.0f}°"
            else:
                key = (table.title, row["satellite"], place + row[edges[0]][:10])
                summary = f"{table.title}: {row['satellite']}"
            seen[key] += 1
            event.add("uid", str(uuid.uuid5(_NAMESPACE, repr((key, seen[key])))))
            event.add("dtstamp", now)
            event.add(
                "sequence", int(now.timestamp()) - 1_700_000_000
            )  # calendars take an update only if this has grown
            event.add("dtstart", to_datetime(start_s + 0.5).replace(microsecond=0))
            event.add("dtend", to_datetime(max(stop_s, start_s + 1) + 0.5).replace(microsecond=0))
            event.add("summary", summary)
            if place:
                event.add("location", place)
            event.add(
                "description",
                "\n".join(
                    "{0}: {2} {1}".format(*label_and_unit(name), row[name]).strip() for name in details if row[name]
                ),
            )
            yield event.to_ical().decode()
    yield "END:VCALENDAR" + tail
