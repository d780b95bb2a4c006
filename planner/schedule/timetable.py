"""Who is busy when. Times here are whole milliseconds of TT, so that bookings which touch do so exactly."""

import math
from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from planner.astro.time import to_datetime, to_tt
from planner.model import Booking, Experiment, Project
from planner.schedule.rules import Opportunity

Resource = tuple[str, str]  # "satellite", "station" or "experiment" (for its spacing), and a name


class Slot(NamedTuple):
    """A booking, or a window for one."""

    start_ms: int
    stop_ms: int
    experiment: str
    satellite: str
    stations: tuple[str, ...]

    @classmethod
    def of(cls, booking: Booking) -> "Slot":
        start_ms, stop_ms = (round(1e3 * to_tt(instant)) for instant in (booking.start, booking.stop))
        return cls(start_ms, stop_ms, booking.experiment, booking.satellite, booking.stations)

    @classmethod
    def window(cls, experiment: str, opportunity: Opportunity) -> "Slot":
        start_ms = math.ceil(1e3 * opportunity.start_s - 0.01)
        stop_ms = math.floor(1e3 * opportunity.stop_s + 0.01)
        return cls(start_ms, stop_ms, experiment, opportunity.satellite, opportunity.stations)

    def at(self, start_ms: int, length_ms: int) -> "Slot":
        return self._replace(start_ms=start_ms, stop_ms=start_ms + length_ms)

    @property
    def length_ms(self) -> int:
        return self.stop_ms - self.start_ms

    @property
    def team(self) -> tuple[str, str, tuple[str, ...]]:
        """Who takes part, whenever that is."""
        return self.experiment, self.satellite, self.stations

    def overlaps(self, other: "Slot") -> bool:
        return self.start_ms < other.stop_ms and other.start_ms < self.stop_ms

    def booking(self, **fields: object) -> Booking:
        start, stop = (_to_the_millisecond(time_ms) for time_ms in (self.start_ms, self.stop_ms))
        return Booking.of(
            experiment=self.experiment,
            satellite=self.satellite,
            stations=self.stations,
            start=start,
            stop=stop,
            **fields,
        )


def _to_the_millisecond(time_ms: int) -> datetime:
    instant = to_datetime(time_ms / 1e3)
    return instant + timedelta(microseconds=round(instant.microsecond, -3) - instant.microsecond)


def milliseconds(seconds: float) -> int:
    return math.ceil(1e3 * seconds - 1e-6)


class Timetable:
    def __init__(self, project: Project, slots: Iterable[Slot] = ()) -> None:
        self._rests_ms = {("station", each.name): milliseconds(each.turnaround_s) for each in project.stations}
        self._rests_ms |= {
            ("experiment", each.name): milliseconds(each.min_spacing_s)
            for each in project.experiments
            if each.min_spacing_s
        }
        self._busy: defaultdict[Resource, list[Slot]] = defaultdict(list)
        self._longest_ms: defaultdict[Resource, int] = defaultdict(int)
        self.counts: Counter[str] = Counter()
        for slot in slots:
            self.add(slot)

    def resources(self, slot: Slot) -> list[tuple[Resource, int]]:
        """What a slot holds, each with the rest that it needs afterwards."""
        held = [("satellite", slot.satellite), *(("station", name) for name in slot.stations)]
        if ("experiment", slot.experiment) in self._rests_ms:
            held.append(("experiment", slot.experiment))
        return [(resource, self._rests_ms.get(resource, 0)) for resource in held]

    def add(self, slot: Slot) -> None:
        self.counts[slot.experiment] += 1
        for resource, _ in self.resources(slot):
            insort(self._busy[resource], slot)
            self._longest_ms[resource] = max(self._longest_ms[resource], slot.length_ms)

    def remove(self, slot: Slot) -> None:
        self.counts[slot.experiment] -= 1
        for resource, _ in self.resources(slot):
            del self._busy[resource][bisect_left(self._busy[resource], slot)]

    def is_short(self, experiment: Experiment) -> bool:
        return self.counts[experiment.name] < experiment.repeats

    def clashes(self, slot: Slot) -> Iterator[tuple[Resource, int, Slot]]:
        """Each booked slot that comes too near this one, with the resource that they share and its rest."""
        for resource, rest_ms in self.resources(slot):
            busy = self._busy[resource]
            first = bisect_left(busy, (slot.start_ms - rest_ms - self._longest_ms[resource],))
            for other in busy[first : bisect_left(busy, (slot.stop_ms + rest_ms,))]:
                if other.stop_ms + rest_ms > slot.start_ms:
                    yield resource, rest_ms, other

    def free_parts(self, window: Slot, length_ms: int) -> list[Slot]:
        """The parts of a window in which a booking of this length clashes with nothing."""
        taken = sorted(
            (other.start_ms - rest_ms, other.stop_ms + rest_ms) for _, rest_ms, other in self.clashes(window)
        )
        parts, from_ms = [], window.start_ms
        for start_ms, stop_ms in (*taken, (window.stop_ms, window.stop_ms)):
            if start_ms - from_ms >= length_ms:
                parts.append(window.at(from_ms, start_ms - from_ms))
            from_ms = max(from_ms, stop_ms)
        return parts

    def earliest_fit(self, window: Slot, length_ms: int) -> Slot | None:
        parts = self.free_parts(window, length_ms)
        return window.at(parts[0].start_ms, length_ms) if parts else None

    def book_earliest(self, experiment: Experiment, windows: Iterable[Slot]) -> list[Slot]:
        """Fill the windows in turn until the experiment has all its repeats; return what was added."""
        slots, length_ms = [], milliseconds(experiment.duration_s)
        for window in windows:
            while self.is_short(experiment) and (slot := self.earliest_fit(window, length_ms)):
                self.add(slot)
                slots.append(slot)
        return slots

    def nearest_fit(self, windows: Sequence[Slot], length_ms: int, wanted_ms: int) -> Slot | None:
        """The free slot whose start is nearest a wanted one; of equals, that in the earlier listed window."""
        reaches_ms = [max(each.start_ms - wanted_ms, wanted_ms + length_ms - each.stop_ms, 0) for each in windows]
        best: tuple[int, int, Slot] | None = None
        for index in sorted(range(len(windows)), key=reaches_ms.__getitem__):
            if best and reaches_ms[index] > best[0]:
                break
            for part in self.free_parts(windows[index], length_ms):
                slot = _nearest_in(part, length_ms, wanted_ms)
                found = abs(slot.start_ms - wanted_ms), index, slot
                best = min(best or found, found)
        return best[2] if best else None


def _nearest_in(part: Slot, length_ms: int, wanted_ms: int) -> Slot:
    """On a whole second of UTC if there is room."""
    last_ms = part.stop_ms - length_ms
    start_ms = min(max(wanted_ms, part.start_ms), last_ms)
    whole_ms = start_ms - round(to_datetime(start_ms / 1e3).microsecond / 1e3) % 1000
    seconds_ms = [each for each in (whole_ms, whole_ms + 1000) if part.start_ms <= each <= last_ms]
    return part.at(min(seconds_ms, key=lambda each: abs(each - start_ms), default=start_ms), length_ms)
