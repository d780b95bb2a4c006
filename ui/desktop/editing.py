"""Changes that several parts of the window can ask for. Each is one step of history."""

from collections.abc import Sequence
from typing import cast

from planner.model import Booking, Experiment, Station, edits
from planner.model.edits import Kind, Part
from planner.schedule.faults import repair, timetable_of, windows_of
from planner.schedule.timetable import Slot, milliseconds
from ui.desktop.desk import Desk, Item

KINDS: tuple[Kind, ...] = ("satellites", "stations", "experiments")


def chosen_parts(desk: Desk) -> list[Part]:
    wanted = set(desk.selection)
    kinds = [kind for kind in KINDS if desk.names(kind)]
    return [part for kind in kinds for part in getattr(desk.document.project, kind) if Item(kind, part.name) in wanted]


def chosen_bookings(desk: Desk) -> list[Booking]:
    return [booking for item in desk.selection if item.kind == "bookings" and (booking := desk.booking(item))]


def _described(parts: Sequence[Part | Booking]) -> str:
    first = parts[0]
    return (
        f"{len(parts)} items"
        if len(parts) > 1
        else f"a booking of {first.experiment}"
        if isinstance(first, Booking)
        else first.name
    )


def add(desk: Desk, parts: Sequence[Part], verb: str = "Add") -> None:
    before = desk.document.project
    after = edits.add(before, parts)
    added = [part for kind in KINDS for part in getattr(after, kind)[len(getattr(before, kind)) :]]
    desk.document.edit(f"{verb} {_described(added if verb == 'Add' else parts)}", after)
    desk.select(*(Item(edits.kind_of(part), part.name) for part in added[:20]))


def new_station(latitude_deg: float = 0, longitude_deg: float = 0) -> Station:
    return Station.of(name="Station", latitude_deg=latitude_deg, longitude_deg=longitude_deg, min_elevation_deg=5)


def add_experiment(desk: Desk) -> None:
    """For the chosen satellites and stations, or those that the timelines show."""
    satellites, stations = (
        desk.names(kind) or [name] * bool(name)
        for kind, name in (("satellites", desk.satellite), ("stations", desk.station))
    )
    add(desk, [Experiment.of(name="Experiment", satellites=satellites, stations=stations, duration_s=300)])


def update(desk: Desk, what: str, part: Part, **changes: object) -> None:
    desk.document.edit(f"{what} {part.name}", edits.update(desk.document.project, part.name, part.replace(**changes)))


def duplicate(desk: Desk) -> None:
    if parts := chosen_parts(desk):
        add(desk, parts, "Duplicate")


def delete(desk: Desk) -> None:
    project = desk.document.project
    parts = chosen_parts(desk)
    bookings = chosen_bookings(desk)
    if parts or bookings:
        project = kept = project.replace(bookings=[each for each in project.bookings if each not in bookings])
        for kind in KINDS:
            if names := desk.names(kind):
                project = edits.remove(project, kind, names)
        desk.document.edit(f"Delete {_described([*parts, *bookings])}", project)
        if lost := len(kept.bookings) - len(project.bookings):
            desk.announced.emit(f"{lost} of its bookings went with it; Undo brings them back")


def switch(desk: Desk, parts: Sequence[Part]) -> None:
    """Switch all off if all are on; otherwise, all on."""
    if parts:
        on = not all(part.enabled for part in parts)
        chosen = {(edits.kind_of(part), part.name) for part in parts}
        project = desk.document.project
        lists = {
            kind: [each.replace(enabled=on) if (kind, each.name) in chosen else each for each in getattr(project, kind)]
            for kind in {kind for kind, _ in chosen}
        }
        desk.document.edit(
            f"Switch {'on' if on else 'off'} {_described(parts)}", project.replace(**cast(dict[str, object], lists))
        )


def put_booking(desk: Desk, slot: Slot, old: Booking | None = None, verb: str = "Move") -> None:
    """Book a slot, or move a booking to it."""
    project = desk.document.project
    new = slot.booking(pinned=old.pinned, number=old.number) if old else slot.booking()
    after = project.replace(
        bookings=[new if each == old else each for each in project.bookings] if old else [*project.bookings, new]
    )
    desk.document.edit(f"{verb} {_described([old])}" if old else f"Book {slot.experiment}", after)
    desk.select(Item("bookings", slot.experiment, old.number if old else after.bookings[-1].number))


def book_near(desk: Desk, name: str, time_s: float, windows: Sequence[Slot] | None = None) -> None:
    """Book the free place nearest a time."""
    if not desk.up_to_date or not desk.plan:
        desk.announced.emit("The opportunities are still being computed")
        return
    experiment = desk.document.project.experiment(name)
    length_ms = milliseconds(experiment.duration_s)
    candidates = windows or windows_of(desk.plan.rules, experiment)
    if slot := timetable_of(desk.document.project).nearest_fit(
        candidates, length_ms, round(1e3 * time_s) - length_ms // 2
    ):
        put_booking(desk, slot)
    else:
        desk.announced.emit(f"There is no free room for {name}" + " in that window" * bool(windows))


def pin(desk: Desk) -> None:
    if bookings := chosen_bookings(desk):
        pinned, project = not all(each.pinned for each in bookings), desk.document.project
        changed = [each.replace(pinned=pinned) if each in bookings else each for each in project.bookings]
        desk.document.edit(f"{'Pin' if pinned else 'Unpin'} {_described(bookings)}", project.replace(bookings=changed))


def clear_schedule(desk: Desk) -> None:
    project = desk.document.project
    desk.document.edit(
        "Clear the unpinned bookings", project.replace(bookings=[each for each in project.bookings if each.pinned])
    )


def repair_bookings(desk: Desk) -> None:
    if not desk.up_to_date or not desk.plan:
        desk.announced.emit("The plan is still being computed")
        return
    before = desk.document.project
    after, stuck = repair(desk.plan.rules)
    desk.document.edit("Repair the bookings", after)
    moved = sum(old != new for old, new in zip(before.bookings, after.bookings, strict=True))
    desk.announced.emit(
        f"{moved} moved" + (f"; {len(stuck)} with nowhere to go still flagged" if stuck else "; all bookings are sound")
    )
