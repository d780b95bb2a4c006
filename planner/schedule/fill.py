"""Fill the schedule: the greatest sum of priorities, keeping what is pinned."""

import math
import threading
import time
from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING

from planner.base.progress import Progress, silent
from planner.model import Booking, Experiment, Project
from planner.schedule.faults import own_faults, windows_of
from planner.schedule.rules import Rules
from planner.schedule.shortfall import shortfalls
from planner.schedule.timetable import Slot, Timetable, milliseconds

if TYPE_CHECKING:
    from planner.schedule.cp_sat import Candidate

DEFAULT_TIME_LIMIT_S = 30.0


@dataclass(frozen=True)
class Filled:
    """A filled schedule. Worths are sums of priorities."""

    project: Project
    worth: float
    bound: float  # no schedule that keeps the pinned bookings is worth more
    priority_first_worth: float  # of booking the highest priority first
    shortfalls: dict[str, str]  # by experiment, why it is short of its repeats
    removed: tuple[Booking, ...]  # earlier bookings that had to go

    @property
    def proven(self) -> bool:
        return self.worth >= self.bound - 1e-9

    def __str__(self) -> str:
        count, gap = len(self.project.bookings), 1 - self.worth / (self.bound or 1)
        verdict = "proven best" if self.proven else f"within {gap:.1%} of the bound, {self.bound:g}"
        removed = (
            f"; {len(self.removed)} earlier booking{'s' * (len(self.removed) > 1)} removed" if self.removed else ""
        )
        return f"{count} booking{'s' * (count != 1)} worth {self.worth:g}, {verdict}{removed}"


class _Problem:
    def __init__(self, rules: Rules) -> None:
        self.project = project = rules.project
        self.experiments = {each.name: each for each in project.experiments if each.enabled}
        self.pinned = [
            Slot.of(each) for each in project.bookings if each.pinned and each.experiment in self.experiments
        ]
        self.fixed = Timetable(project, self.pinned)
        self.wanted = {name: max(each.repeats - self.fixed.counts[name], 0) for name, each in self.experiments.items()}
        self.windows = {name: windows_of(rules, each) for name, each in self.experiments.items()}
        movable = (
            Slot.of(each) for each in project.bookings if not each.pinned and each.experiment in self.experiments
        )
        self.existing = {
            slot for slot in movable if not any(own_faults(rules, slot)) and not any(self.fixed.clashes(slot))
        }

    def worth(self, slots: list[Slot]) -> float:
        return round(sum(self.experiments[slot.experiment].priority for slot in slots), 6)

    def merit(self, slots: list[Slot]) -> tuple[float, int]:
        return self.worth(slots), len(self.existing.intersection(slots))

    def priority_first(self, start_from: set[Slot]) -> list[Slot]:
        timetable, slots = Timetable(self.project, self.pinned), []

        def has_need(experiment: Experiment) -> bool:
            return timetable.counts[experiment.name] < experiment.repeats

        for slot in sorted(start_from):
            if has_need(self.experiments[slot.experiment]) and not any(timetable.clashes(slot)):
                timetable.add(slot)
                slots.append(slot)
        for experiment in sorted(self.experiments.values(), key=lambda each: -each.priority):
            length_ms = milliseconds(experiment.duration_s)
            for window in self.windows[experiment.name]:
                while has_need(experiment) and (parts := timetable.free_parts(window, length_ms)):
                    slots.append(parts[0].at(parts[0].start_ms, length_ms))
                    timetable.add(slots[-1])
        return slots

    def candidates(self, first: list[Slot]) -> tuple[list["Candidate"], float]:
        """The candidates, hinted with a first schedule, and what one unit of priority is worth among them."""
        from planner.schedule.cp_sat import Candidate

        # Keeping a booking where it is earns 1, and all of those together less than the least step of priority.
        thousandths = {name: round(1e3 * each.priority) for name, each in self.experiments.items()}
        step, scale = math.gcd(*thousandths.values()), len(self.existing) + 1
        worths = {name: value // step * scale for name, value in thousandths.items()}
        found = [
            Candidate(slot, slot.length_ms, worths[slot.experiment] + 1, slot.start_ms if slot in first else None)
            for slot in sorted(self.existing)
        ]
        placed = defaultdict[tuple[object, ...], list[Slot]](list)
        for slot in sorted(set(first) - self.existing):
            placed[slot[2:]].append(slot)
        for name, experiment in self.experiments.items():
            length_ms = milliseconds(experiment.duration_s)
            for part in (part for window in self.windows[name] for part in self.fixed.free_parts(window, length_ms)):
                hints = [slot.start_ms for slot in placed[part[2:]] if part.start_ms <= slot.start_ms < part.stop_ms]
                rest_ms = max(rest_ms for _, rest_ms in self.fixed.resources(part))
                for copy in range(min(self.wanted[name], (part.length_ms + rest_ms) // (length_ms + rest_ms))):
                    found.append(
                        Candidate(part, length_ms, worths[name], hints[copy] if copy < len(hints) else None, copy > 0)
                    )
        return found, 1e3 / step * scale

    def centred(self, slots: list[Slot]) -> list[Slot]:
        """Slide each new booking towards the middle of its window, as far as its neighbours let it."""
        timetable, slots = Timetable(self.project, self.pinned + slots), sorted(slots)
        rows = [row for row, slot in enumerate(slots) if slot not in self.existing]
        homes = {
            row: next(
                w
                for w in self.windows[slots[row].experiment]
                if w[2:] == slots[row][2:] and w.start_ms <= slots[row].start_ms < w.stop_ms
            )
            for row in rows
        }
        for row in rows[::-1] + rows:  # both ways, since a booking can move only when its neighbour has
            slot, home = slots[row], homes[row]
            timetable.remove(slot)
            slots[row] = (
                timetable.nearest_fit([home], slot.length_ms, (home.start_ms + home.stop_ms - slot.length_ms) // 2)
                or slot
            )
            timetable.add(slots[row])
        return slots


def fill(
    rules: Rules,
    time_limit_s: float = DEFAULT_TIME_LIMIT_S,
    progress: Progress = silent,
    stop: threading.Event | None = None,
) -> Filled:
    began = time.monotonic()
    progress(0, "Finding opportunities")
    problem = _Problem(rules)
    greedy = problem.priority_first(set())
    best = max(greedy, problem.priority_first(problem.existing) if problem.existing else greedy, key=problem.merit)
    bound = sum(
        problem.experiments[name].priority * count
        for name, count in problem.wanted.items()
        if problem.windows[name] or name in rules.simplified
    )
    if problem.worth(best) < bound - 1e-9 or not problem.existing <= set(best):
        from planner.schedule.cp_sat import choose

        candidates, unit = problem.candidates(best)
        exact_bound = problem.worth(best)
        if candidates:
            left_s = time_limit_s - (time.monotonic() - began)
            choice = choose(
                candidates, problem.wanted, problem.fixed, max(left_s, 0.01), progress, stop or threading.Event()
            )
            best = max(best, choice.slots or [], key=problem.merit)
            scale = len(problem.existing) + 1
            exact_bound = (choice.bound + 1e-6) // scale * scale / unit if math.isfinite(choice.bound) else bound
        bound = bound if rules.simplified else min(bound, exact_bound)
    best = problem.centred(best)
    bookings, removed = _as_bookings(problem, best)
    pinned_worth = problem.worth([slot for slot in problem.pinned if not any(own_faults(rules, slot))])
    return Filled(
        project=rules.project.replace(bookings=bookings),
        worth=pinned_worth + problem.worth(best),
        bound=pinned_worth + max(round(bound, 6), problem.worth(best)),
        priority_first_worth=pinned_worth + problem.worth(greedy),
        shortfalls=shortfalls(rules, Timetable(rules.project, problem.pinned + best)),
        removed=removed,
    )


def _as_bookings(problem: _Problem, slots: list[Slot]) -> tuple[list[Booking], tuple[Booking, ...]]:
    """The new list of bookings, and those that it loses. One that moved hands on its number, so calendars follow it."""
    bookings, displaced, new = [], [], set(slots)
    for old in problem.project.bookings:
        if old.pinned or old.experiment not in problem.experiments:
            bookings.append(old)
        elif Slot.of(old) in new:
            new.remove(Slot.of(old))
            bookings.append(old)
        else:
            displaced.append(old)
    removed = []
    for old in displaced:
        start_ms = Slot.of(old).start_ms
        heirs = [(abs(slot.start_ms - start_ms), slot) for slot in new if slot.experiment == old.experiment]
        if heirs:
            new.remove(heir := min(heirs)[1])
            bookings.append(heir.booking(number=old.number))
        else:
            removed.append(old)
    return sorted([*bookings, *(slot.booking() for slot in sorted(new))], key=lambda each: each.start), tuple(removed)
