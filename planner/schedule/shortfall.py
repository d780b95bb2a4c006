"""Why an experiment is short of its repeats, in terms that a person can act on."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from planner.model import Experiment
from planner.schedule.faults import windows_of
from planner.schedule.rules import Restriction, Rules
from planner.schedule.timetable import Slot, Timetable, milliseconds


def shortfalls(rules: Rules, timetable: Timetable) -> dict[str, str]:
    """For each enabled experiment that the timetable books fewer times than wanted, the count and the cause."""
    return {
        each.name: f"{timetable.counts[each.name]} of {each.repeats} booked: {_cause(rules, each, timetable)}"
        for each in rules.project.experiments
        if each.enabled and timetable.counts[each.name] < each.repeats
    }


def _cause(rules: Rules, experiment: Experiment, timetable: Timetable) -> str:
    if not experiment.satellites or not experiment.stations:
        return f"it has no {'stations' if experiment.satellites else 'satellites'}"
    if not any(name in rules.satellites_on for name in experiment.satellites):
        return f"{_listed(experiment.satellites)} {'is' if len(experiment.satellites) == 1 else 'are'} switched off"
    off = [name for name in experiment.stations if name not in rules.stations_on]
    if len(experiment.stations) - len(off) < experiment.stations_needed:
        return f"{_listed(off)} {'is' if len(off) == 1 else 'are'} switched off"
    windows = windows_of(rules, experiment)
    length_ms = milliseconds(experiment.duration_s)
    restrictions = rules.restrictions(experiment)
    if not windows:
        return _why_no_windows(rules, experiment, restrictions)
    if any(timetable.free_parts(window, length_ms) for window in windows):
        return "there is room for more; fill the schedule"

    causes, holders = [], defaultdict[str, Counter[str]](Counter)
    for window in windows:
        for (_, name), _, other in timetable.clashes(window):
            if other.experiment != experiment.name:
                holders[name][other.experiment] += 1
    room = _room(rules, experiment, windows)
    if room < experiment.repeats:
        spaced = f", {experiment.min_spacing_s:g} s apart" if experiment.min_spacing_s else ""
        causes.append(f"its {len(windows)} window{'s hold' if len(windows) > 1 else ' holds'} only {room}{spaced}")
        for name in dict.fromkeys(each.name for each in restrictions):
            freed = rules.windows(
                experiment, [each for each in restrictions if each.name != name], experiment.duration_s
            )
            if (more := _room(rules, experiment, [Slot.window(experiment.name, each) for each in freed])) > room:
                causes.append(f"without {name} they would hold {more}")
    if timetable.counts[experiment.name] < room or not causes:
        for name, counts in sorted(holders.items(), key=lambda each: -each[1].total())[:2]:
            rivals = [rival for rival, _ in counts.most_common()]
            causes.append(f"{_listed(rivals)} {'holds' if len(rivals) == 1 else 'hold'} {name} during its windows")
    return "; ".join(causes) or "its own bookings leave no room; move or unpin them"


def _why_no_windows(rules: Rules, experiment: Experiment, restrictions: list[Restriction]) -> str:
    def longest_s(applied: Sequence[Restriction]) -> float:
        return max((each.stop_s - each.start_s for each in rules.windows(experiment, applied, 0)), default=0)

    needed = f"of the {experiment.duration_s:g} s needed"
    if not (plain_s := longest_s([])):
        if experiment.stations_needed == 1:
            return f"{_listed(experiment.satellites, 'or')} is never visible from {_listed(experiment.stations, 'or')}"
        some = f"{experiment.at_least} of " if experiment.stations_needed < len(experiment.stations) else ""
        return (
            f"{_listed(experiment.satellites, 'or')} is never visible "
            f"from {some}{_listed(experiment.stations)} together"
        )
    if plain_s < experiment.duration_s:
        return f"the longest window is {int(plain_s)} s {needed}"
    names = list(dict.fromkeys(each.name for each in restrictions))
    for name in names:
        if (left_s := longest_s([each for each in restrictions if each.name == name])) < experiment.duration_s:
            return f"{name} removes all its windows" + (
                f"; the longest left is {int(left_s)} s {needed}" if left_s else ""
            )
    culprits = [
        name
        for name in names
        if longest_s([each for each in restrictions if each.name != name]) >= experiment.duration_s
    ]
    return f"{_listed(culprits if len(culprits) > 1 else names)} together remove all its windows"


def _room(rules: Rules, experiment: Experiment, windows: list[Slot]) -> int:
    """How many bookings the windows would hold, up to the number wanted, if no other experiment existed."""
    alone, length_ms = Timetable(rules.project), milliseconds(experiment.duration_s)
    for window in sorted(windows):
        while alone.counts[experiment.name] < experiment.repeats and (parts := alone.free_parts(window, length_ms)):
            alone.add(parts[0].at(parts[0].start_ms, length_ms))
    return alone.counts[experiment.name]


def _listed(names: Sequence[str], joiner: str = "and") -> str:
    shown = [*names[:3], f"{len(names) - 3} more"] if len(names) > 4 else list(names)
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} {joiner} {shown[-1]}"
