"""Who is busy when. Times here are whole milliseconds of TT, so that bookings which touch do so exactly."""

import math
from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from planner.astro.time import to_datetime, to_tt
from planner.model import Booking, Project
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

    def nearest_fit(self, windows: Iterable[Slot], length_ms: int, wanted_ms: int) -> Slot | None:
        """The free slot whose start is nearest a wanted one; on a whole second of UTC if there is room."""
        fits = []
        for part in (part for window in windows for part in self.free_parts(window, length_ms)):
            start_ms = min(max(wanted_ms, part.start_ms), part.stop_ms - length_ms)
            past_ms = round(to_datetime(start_ms / 1e3).microsecond / 1e3) % 1000
            seconds_ms = sorted((start_ms - past_ms, start_ms - past_ms + 1000), key=lambda each: abs(each - start_ms))
            start_ms = next(
                (each for each in seconds_ms if part.start_ms <= each <= part.stop_ms - length_ms), start_ms
            )
            fits.append(part.at(start_ms, length_ms))
        return min(fits, key=lambda slot: abs(slot.start_ms - wanted_ms), default=None)
