"""What is wrong with a booking, in words, and how to put it right."""

from collections.abc import Iterator

from planner.events import intervals
from planner.model import Booking, Experiment, Project
from planner.schedule.rules import Rules
from planner.schedule.timetable import Slot, Timetable, milliseconds

_SLACK_S = 0.002


def own_faults(rules: Rules, slot: Slot) -> Iterator[str]:
    """What is wrong with a booking even if it were the only one."""
    experiment = rules.project.experiment(slot.experiment)
    start_s, stop_s = (slot.start_ms / 1e3, slot.stop_ms / 1e3)
    if not intervals.holds(intervals.of([rules.project.span.times_s]), start_s, stop_s, _SLACK_S):
        yield "it is outside the span"
        return
    if stop_s - start_s < experiment.duration_s - _SLACK_S:
        yield f"it lasts {stop_s - start_s:.0f} s of the {experiment.duration_s:g} s needed"
    if slot.satellite not in experiment.satellites:
        yield f"{slot.satellite} is not one of the experiment's satellites"
    if strangers := [name for name in slot.stations if name not in experiment.stations]:
        yield f"{', '.join(strangers)} is not among the experiment's stations"
    elif len(set(slot.stations)) < max(experiment.stations_needed, 1):
        yield f"it has {len(set(slot.stations))} of the {experiment.stations_needed} stations needed"
    if off := [name for name in slot.stations if name not in rules.stations_on] + [slot.satellite] * (
        slot.satellite not in rules.satellites_on
    ):
        yield f"{', '.join(off)} is switched off"
        return
    if blind := [
        name
        for name in slot.stations
        if not intervals.holds(rules.visible(slot.satellite, name), start_s, stop_s, _SLACK_S)
    ]:
        yield f"{' and '.join(blind)} {'does' if len(blind) == 1 else 'do'} not see {slot.satellite} throughout"
        return
    for restriction in rules.restrictions(experiment):
        if restriction.station in (None, *slot.stations) and not intervals.holds(
            restriction.allowed(slot.satellite), start_s, stop_s, _SLACK_S
        ):
            yield restriction.fault


def clash_faults(others: Timetable, slot: Slot) -> Iterator[str]:
    for (kind, name), rest_ms, other in others.clashes(slot):
        if kind == "experiment":
            yield f"it is within {rest_ms / 1e3:g} s of another booking of {name}"
        elif other.start_ms < slot.stop_ms and slot.start_ms < other.stop_ms:
            yield f"{name} is busy with {other.experiment}"
        else:
            yield f"{name} needs {rest_ms / 1e3:g} s of turnaround between this and {other.experiment}"


def timetable_of(project: Project, without: int | None = None) -> Timetable:
    """The bookings of enabled experiments, leaving out the one with this index."""
    on = {each.name for each in project.experiments if each.enabled}
    return Timetable(
        project,
        (Slot.of(each) for index, each in enumerate(project.bookings) if each.experiment in on and index != without),
    )


def all_faults(rules: Rules) -> list[list[str]]:
    """For each of the project's bookings, all that is wrong with it. Those of disabled experiments are left alone."""
    project, faults = rules.project, []
    timetable, seen = timetable_of(project), dict[str, int]()
    for booking in project.bookings:
        experiment, slot = project.experiment(booking.experiment), Slot.of(booking)
        faults.append(found := list[str]())
        if experiment.enabled:
            timetable.remove(slot)
            found += dict.fromkeys([*own_faults(rules, slot), *clash_faults(timetable, slot)])
            timetable.add(slot)
            seen[experiment.name] = seen.get(experiment.name, 0) + 1
            if seen[experiment.name] > experiment.repeats:
                found.append(f"it is beyond the {experiment.repeats} wanted")
    return faults


def windows_of(rules: Rules, experiment: Experiment) -> list[Slot]:
    return [Slot.window(experiment.name, opportunity) for opportunity in rules.opportunities(experiment)]


def repair(rules: Rules) -> tuple[Project, list[Booking]]:
    """Move each faulty booking to the nearest place where it is sound. Those with nowhere to go stay, and are
    listed.
    """
    project, stuck = rules.project, []
    bookings, timetable = list(project.bookings), timetable_of(project)
    faulty = [index for index, faults in enumerate(all_faults(rules)) if faults]
    for index in sorted(
        faulty, key=lambda each: (bookings[each].pinned, project.experiment(bookings[each].experiment).priority)
    ):
        old = Slot.of(bookings[index])
        experiment = project.experiment(bookings[index].experiment)
        timetable.remove(old)
        new: Slot | None = old
        if any(own_faults(rules, old)) or any(timetable.clashes(old)):
            new = timetable.nearest_fit(
                windows_of(rules, experiment), milliseconds(experiment.duration_s), old.start_ms
            )
        timetable.add(new or old)
        if new is None or timetable.counts[experiment.name] > experiment.repeats:
            stuck.append(bookings[index])
        if new not in (None, old):
            assert new
            bookings[index] = new.booking(pinned=bookings[index].pinned, number=bookings[index].number)
    return project.replace(bookings=bookings), stuck
