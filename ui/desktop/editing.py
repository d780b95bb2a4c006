"""Changes that several parts of the window can ask for. Each is one step of history."""

from collections.abc import Sequence

from planner.model import Booking, Experiment, Station, edits
from planner.model.edits import KINDS, Part
from planner.schedule.faults import timetable_of, windows_of
from planner.schedule.timetable import Slot, milliseconds
from ui.desktop.desk import Desk, Item


def chosen_parts(desk: Desk) -> list[Part]:
    wanted = set(desk.selection)
    kinds = [kind for kind in KINDS if desk.names(kind)]
    return [part for kind in kinds for part in getattr(desk.document.project, kind) if Item(kind, part.name) in wanted]


def chosen_bookings(desk: Desk) -> list[Booking]:
    return [booking for item in desk.selection if item.kind == "bookings" and (booking := desk.booking(item))]


def described(parts: Sequence[Part | Booking]) -> str:
    if len(parts) > 1:
        return f"{len(parts)} items"
    return f"a booking of {parts[0].experiment}" if isinstance(parts[0], Booking) else parts[0].name


def add(desk: Desk, parts: Sequence[Part], verb: str = "Add") -> None:
    before = desk.document.project
    after = edits.add(before, parts)
    added = [part for kind in KINDS for part in getattr(after, kind)[len(getattr(before, kind)) :]]
    desk.document.edit(f"{verb} {described(added if verb == 'Add' else parts)}", after)
    desk.select(*(Item(edits.kind_of(part), part.name) for part in added[:20]))


def new_station(latitude_deg: float = 0, longitude_deg: float = 0) -> Station:
    return Station.of(name="Station", latitude_deg=latitude_deg, longitude_deg=longitude_deg, min_elevation_deg=5)


def add_experiment(desk: Desk) -> None:
    """For the chosen satellites and stations, or those that the timelines show."""
    satellites = desk.names("satellites") or list(filter(None, [desk.satellite]))
    stations = desk.names("stations") or list(filter(None, [desk.station]))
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
        desk.document.edit(f"Delete {described([*parts, *bookings])}", project)
        if lost := len(kept.bookings) - len(project.bookings):
            desk.announced.emit(f"{lost} of its bookings went with it; Undo brings them back")


def switch(desk: Desk, parts: Sequence[Part]) -> None:
    """Switch all off if all are on; otherwise, all on."""
    if parts:
        on = not all(part.enabled for part in parts)
        _set_enabled(desk, f"Switch {'on' if on else 'off'} {described(parts)}", parts, chosen=on, others=None)


def switch_the_others_off(desk: Desk) -> None:
    """Of each kind in the selection, leave only the selected ones on."""
    if parts := chosen_parts(desk):
        _set_enabled(desk, f"Keep only {described(parts)} on", parts, chosen=True, others=False)


def _set_enabled(desk: Desk, step: str, parts: Sequence[Part], *, chosen: bool, others: bool | None) -> None:
    project, lists = desk.document.project, dict[str, list[Part]]()
    keys = {(edits.kind_of(part), part.name) for part in parts}
    for kind in {kind for kind, _ in keys}:
        lists[kind] = []
        for part in getattr(project, kind):
            enabled = chosen if (kind, part.name) in keys else others
            lists[kind].append(part if enabled is None else part.model_copy(update={"enabled": enabled}))
    desk.document.edit(step, project.replace(**lists))


def put_booking(desk: Desk, slot: Slot, old: Booking | None = None, verb: str = "Move") -> None:
    """Book a slot, or move a booking to it."""
    project = desk.document.project
    new = slot.booking(pinned=old.pinned, number=old.number) if old else slot.booking()
    after = project.replace(
        bookings=[new if each == old else each for each in project.bookings] if old else [*project.bookings, new]
    )
    desk.document.edit(f"{verb} {described([old])}" if old else f"Book {slot.experiment}", after)
    desk.select(Item("bookings", slot.experiment, old.number if old else after.bookings[-1].number))


def book_near(desk: Desk, name: str, time_s: float, windows: Sequence[Slot] | None = None) -> None:
    """Book the free place nearest a time."""
    if not desk.up_to_date or not desk.plan:
        desk.announced.emit("The opportunities are still being computed")
        return
    experiment = desk.document.project.experiment(name)
    length_ms = milliseconds(experiment.duration_s)
    candidates = windows or windows_of(desk.plan.rules, experiment)
    wanted_ms = round(1e3 * time_s) - length_ms // 2
    if slot := timetable_of(desk.document.project).nearest_fit(candidates, length_ms, wanted_ms):
        put_booking(desk, slot)
    else:
        desk.announced.emit(f"There is no free room for {name}{' in that window' if windows else ''}")
