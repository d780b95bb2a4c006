"""Where an experiment may be booked, whatever else is booked."""

import weakref
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from planner.astro.time import to_tt
from planner.base.errors import InputError
from planner.events import intervals
from planner.events.intervals import Intervals
from planner.model import Condition, Experiment
from planner.quantities import World, find_quantity
from planner.schedule.staffing import staffed_times

MOST_STATION_SETS = 500  # for one experiment and satellite


class Opportunity(NamedTuple):
    """A window in which one set of stations can serve an experiment."""

    satellite: str
    stations: tuple[str, ...]
    start_s: float
    stop_s: float


@dataclass(frozen=True)
class Restriction:
    """One reason beyond visibility for which times are ruled out."""

    name: str  # a noun phrase, for "… removes them all"
    fault: str  # a sentence about a booking that breaks it
    allowed: Callable[[str], Intervals]  # of a satellite
    station: str | None = None  # it matters only when this station is booked


class Rules:
    def __init__(self, world: World, cache: dict[Any, Intervals], earlier: dict[Any, Intervals]) -> None:
        """Slow results go into `cache` by value, and are taken from an earlier plan's where that has them."""
        self._world: World = weakref.proxy(world)  # the plan owns its rules
        self._cache, self._earlier, self.project = cache, earlier, world.project
        self._opportunities: dict[Experiment, list[Opportunity]] = {}
        self.satellites_on = {each.name for each in self.project.satellites if each.enabled}
        self.stations_on = {each.name: each for each in self.project.stations if each.enabled}
        self.simplified: set[Experiment] = set()  # those with more sets of stations than were tried

    def visible(self, satellite: str, station: str) -> Intervals:
        if satellite in self.satellites_on and station in self.stations_on:
            return self._world.windows(satellite, station)
        return intervals.of()

    def opportunities(self, experiment: Experiment) -> list[Opportunity]:
        """Every window long enough for the experiment, in order of time."""
        if experiment not in self._opportunities:
            found = self.windows(experiment, self.restrictions(experiment), experiment.duration_s)
            self._opportunities[experiment] = sorted(found, key=lambda each: each.start_s)
        return self._opportunities[experiment]

    def windows(
        self, experiment: Experiment, restrictions: Sequence[Restriction], shortest_s: float
    ) -> Iterator[Opportunity]:
        for satellite in experiment.satellites if experiment.stations else ():
            usable = {}
            for station in experiment.stations:
                times = self.visible(satellite, station)
                for restriction in restrictions:
                    if len(times) and restriction.station in (None, station):
                        times = intervals.intersection(times, restriction.allowed(satellite))
                usable[station] = times
            for count, (stations, times) in enumerate(_station_sets(usable, experiment.stations_needed, shortest_s)):
                if count == MOST_STATION_SETS:
                    self.simplified.add(experiment)
                    break
                yield from (Opportunity(satellite, stations, start_s, stop_s) for start_s, stop_s in times.tolist())

    def restrictions(self, experiment: Experiment) -> list[Restriction]:
        found = []
        if experiment.earliest or experiment.latest:
            first_s = to_tt(experiment.earliest) if experiment.earliest else -np.inf
            last_s = to_tt(experiment.latest) if experiment.latest else np.inf
            fault = "it is outside the experiment's earliest and latest time"
            found.append(Restriction("its allowed period", fault, _always(np.array([[first_s, last_s]]))))
        if experiment.needs_control:
            fault = "no control station sees the satellite throughout"
            found.append(Restriction("the need for a control station", fault, self._commanded))
        for name in experiment.stations:
            found += self.downtime(name)
        for condition in experiment.conditions:
            found += self._restrictions_of(condition, experiment)
        return found

    def downtime(self, name: str) -> Iterator[Restriction]:
        """A station's outages and staffed hours."""
        if not (station := self.stations_on.get(name)):
            return
        if station.outages:
            up = intervals.complement(intervals.of((to_tt(each.start), to_tt(each.stop)) for each in station.outages))
            yield Restriction(f"the outage of {name}", f"{name} has an outage then", _always(up), name)
        if station.staffed:
            search = partial(staffed_times, station, self.project.span)
            hours = self._cached((station.staffed, station.time_zone), search)
            yield Restriction(f"the staffing of {name}", f"{name} is not staffed then", _always(hours), name)

    def _restrictions_of(self, condition: Condition, experiment: Experiment) -> list[Restriction]:
        name, fault = f"the condition {condition}", f"the condition {condition} does not hold"
        try:
            per_station = find_quantity(condition.quantity).per_station
        except InputError as error:
            return [Restriction(f"{name} ({error})", str(error), _always(intervals.of()))]
        if per_station and not condition.station:
            return [
                Restriction(
                    name, f"{fault} at {station}", partial(self._holding, condition, station, (station,)), station
                )
                for station in experiment.stations
            ]
        return [Restriction(name, fault, partial(self._holding, condition, condition.station, experiment.stations))]

    def _holding(
        self, condition: Condition, station: str | None, seen_from: tuple[str, ...], satellite: str
    ) -> Intervals:
        def search() -> Intervals:
            within = intervals.union(*(self.visible(satellite, each) for each in seen_from))
            try:
                return find_quantity(condition.quantity).between(
                    self._world, satellite, station, condition.min, condition.max, within
                )
            except InputError:  # it names a satellite or station that is switched off
                return intervals.of()

        other = condition.quantity.partition(":")[2].strip()
        parts = (
            *(self.stations_on.get(name or "") for name in (station, other, *seen_from)),
            *(self._world.satellite(name) if name in self.satellites_on else None for name in (satellite, other)),
        )
        return self._cached((condition, *parts), search)

    def _commanded(self, satellite: str) -> Intervals:
        return intervals.union(
            *(self.visible(satellite, each.name) for each in self.stations_on.values() if each.control)
        )

    def _cached(self, key: Any, compute: Callable[[], Intervals]) -> Intervals:
        if key not in self._cache:
            self._cache[key] = self._earlier[key] if key in self._earlier else compute()
        return self._cache[key]


def _always(times: Intervals) -> Callable[[str], Intervals]:
    return lambda _satellite: times


def _station_sets(
    usable: dict[str, Intervals],
    needed: int,
    shortest_s: float,
    chosen: tuple[str, ...] = (),
    common: Intervals | None = None,
) -> Iterator[tuple[tuple[str, ...], Intervals]]:
    """Each set of `needed` stations that shares some long enough time, with those times."""
    names = list(usable)
    for index in range(len(names) - needed + 1):
        times = usable[names[index]] if common is None else intervals.intersection(common, usable[names[index]])
        times = times[intervals.durations_s(times) >= shortest_s]
        if len(times) and needed == 1:
            yield (*chosen, names[index]), times
        elif len(times):
            rest = {name: usable[name] for name in names[index + 1 :]}
            yield from _station_sets(rest, needed - 1, shortest_s, (*chosen, names[index]), times)
