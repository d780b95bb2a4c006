"""Two-body motion, on an ellipse or a hyperbola that is fixed in space."""

import numpy as np

from planner.astro.bodies import BODIES, state_gcrf
from planner.astro.elements import elements_from_states, states_from_elements
from planner.astro.frames import convert_state
from planner.base.arrays import Floats, length
from planner.model import Elements
from planner.propagation.analytic import AnalyticTrajectory, is_a_conic
from planner.propagation.case import Case
from planner.propagation.initial import center_of, initial_state, mu_of, stated_state, turns_at_epoch


class KeplerTrajectory(AnalyticTrajectory):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        orbit, self._center = case.orbit, center_of(case.orbit)
        self._mu_km3_s2 = mu_of(self._center, case.earth)
        # Without perturbations there is nothing to tell mean elements from osculating ones.
        if isinstance(orbit, Elements):
            state = stated_state(orbit, case.earth, "gcrf")
        else:
            state = initial_state(orbit, case.earth, "gcrf")
        self._elements = elements_from_states(state, self._mu_km3_s2)
        if not is_a_conic(state) or abs(self._elements.eccentricity - 1) < 1e-9:
            self.fail("its orbit is a parabola or a straight line, which only the numerical propagator can follow")
            return
        self._rate_rad_s = float(self._elements.mean_motion_rad_s(self._mu_km3_s2))
        self._turns_at_epoch = turns_at_epoch(convert_state(state, self.epoch_s, "gcrf", "teme"), self._mu_km3_s2)
        self.period_s = 2 * np.pi / self._rate_rad_s if self._elements.eccentricity < 1 else 1e7
        self.end_at_the_surface(self._elements, BODIES[self._center].radius_km)

    def native_states(self, times_s: Floats) -> Floats:
        states = self._about_center(times_s)
        return states if self._center == "earth" else states + state_gcrf(self._center, times_s)

    def turns(self, time_s: float) -> float:
        if self._elements.eccentricity > 1 or self._center != "earth":
            return np.nan
        return self._turns_at_epoch + (time_s - self.epoch_s) / self.period_s

    def heights_km(self, times_s: Floats) -> Floats:
        if self._center == "earth":
            return super().heights_km(times_s)
        return length(self._about_center(times_s)[:, :3]) - BODIES[self._center].radius_km

    def _about_center(self, times_s: Floats) -> Floats:
        anomaly = self._elements.mean_anomaly + self._rate_rad_s * (times_s - self.epoch_s)
        return states_from_elements(self._elements._replace(mean_anomaly=anomaly), self._mu_km3_s2)
