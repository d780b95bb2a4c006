"""Element sets: SGP4 near the Earth, and the `sgp4` package's SDP4 farther out."""

import math
import threading

import numpy as np

from planner.astro.constants import DAY_S
from planner.astro.elements import argument_of_latitude
from planner.astro.time import clock_text, tt_from_label
from planner.base.arrays import Bools, Floats
from planner.model import Omm, TwoLine
from planner.propagation import sgp4_near
from planner.propagation.case import Case
from planner.propagation.trajectory import Trajectory, last_good_time

STALE_DAYS = 30
_LABEL_OF_1950_S = -7306 * DAY_S  # SGP4 counts days from 31 December 1949
# Fractions of the way from the epoch, closer together near it, where a quick decay would lie.
_PROBES = np.unique(np.concatenate([np.linspace(0, 1, 24), np.geomspace(1e-4, 1, 24)]))
_DEEP_SPACE = threading.Lock()  # SDP4 keeps the state of its resonance integrator in the satellite


class Sgp4Trajectory(Trajectory):
    frame = "teme"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        assert isinstance(case.orbit, TwoLine | Omm)
        self.elements = elements = case.orbit.general_perturbations
        self.epoch_s = tt_from_label(elements.epoch_label_s)
        self.period_s = DAY_S / elements.mean_motion_rev_day
        bstar = float(elements.bstar)
        e = float(elements.eccentricity)
        n = 120 * math.pi / self.period_s
        i = math.radians(elements.inclination_deg)
        node = math.radians(elements.ascending_node_deg)
        perigee = math.radians(elements.argument_of_perigee_deg)
        m = math.radians(elements.mean_anomaly_deg)
        self._constants = sgp4_near.initialise(bstar, i, node, e, perigee, m, n)
        self._deep_space = None
        if sgp4_near.is_deep_space(self._constants):
            from sgp4.api import WGS72, Satrec

            self._deep_space = Satrec()
            days = (elements.epoch_label_s - _LABEL_OF_1950_S) / DAY_S
            self._deep_space.sgp4init(WGS72, "i", 0, days, bstar, 0.0, 0.0, e, perigee, i, m, n, node)
        self._find_lifetime()

    def native_states(self, times_s: Floats) -> Floats:
        if self._deep_space is None:
            return sgp4_near.propagate(self._constants, self.epoch_s, times_s).T
        model = self._deep_space
        whole_days = np.full(len(times_s), model.jdsatepoch)
        with _DEEP_SPACE:
            errors, positions, velocities = model.sgp4_array(
                whole_days, model.jdsatepochF + (times_s - self.epoch_s) / DAY_S
            )
        return np.where(errors[:, None] == 0, np.hstack([positions, velocities]), np.nan)

    def turns(self, time_s: float) -> float:
        mean = (self.elements.argument_of_perigee_deg + self.elements.mean_anomaly_deg) / 360
        # An epoch is usually meant to be on the node; a hair before it still counts as the new revolution.
        true = mean + 0.002
        if self.elements.eccentricity > 0.001 or abs(true - round(true)) < 0.002:
            true = float(argument_of_latitude(self.native_states(np.array([self.epoch_s])))[0]) / (2 * math.pi) + 0.002
        advance = sgp4_near.latitude_advance_rad(self._constants, (time_s - self.epoch_s) / 60) / (2 * math.pi)
        return mean - round(mean - true % 1) + advance

    def _find_lifetime(self) -> None:
        start_s, stop_s = self.case.start_s, self.case.stop_s
        first_s = self._reach(start_s) if start_s < self.epoch_s else start_s
        last_s = self._reach(stop_s) if stop_s > self.epoch_s else stop_s
        if (first_s, last_s) != (start_s, stop_s):
            self.clip(first_s, last_s)
        if last_s < stop_s:
            self.notes.append(
                f"decays, or its elements break down, at {clock_text(last_s)}; nothing is given after that"
            )
        if first_s > start_s:
            self.notes.append(f"its elements cannot be followed back before {clock_text(first_s)}")
        if (days := max(start_s - self.epoch_s, self.epoch_s - stop_s) / DAY_S) > STALE_DAYS:
            side = "before" if self.epoch_s < start_s else "after"
            self.notes.append(f"its elements are from {days:.0f} days {side} the span, so its times may be far off")

    def _reach(self, goal_s: float) -> float:
        """How far towards a time the model holds. Its error does not stay set, so the search starts at the epoch."""
        probes_s = self.epoch_s + (goal_s - self.epoch_s) * _PROBES
        low = sgp4_near.first_low(np.ascontiguousarray(self.native_states(probes_s).T), 100.0)
        if low < 0:
            return goal_s

        def holds(times_s: Floats) -> Bools:
            return ~np.isnan(self.native_states(times_s)[:, 0])

        return last_good_time(holds, float(probes_s[max(low - 1, 0)]), goal_s, 30.0)
