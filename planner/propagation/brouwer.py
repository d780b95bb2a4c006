"""The trajectory of Brouwer's theory, in the frame of the Earth's equator of date."""

import numpy as np

from planner.astro.constants import DAY_S
from planner.astro.elements import Keplerian, elements_from_states, states_from_elements
from planner.base.arrays import Floats
from planner.model import Elements
from planner.propagation import brouwer_theory
from planner.propagation.analytic import AnalyticTrajectory, is_a_conic
from planner.propagation.case import Case
from planner.propagation.initial import initial_state, stated_state, turns_at_epoch


class BrouwerTrajectory(AnalyticTrajectory):
    frame = "teme"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        orbit, earth, state = case.orbit, case.earth, None
        if isinstance(orbit, Elements) and orbit.mean:
            mean: Floats | None = stated_state(orbit, earth, "teme")
        else:
            state = initial_state(orbit, earth, "teme")
            mean = brouwer_theory.mean_state(state, earth) if is_a_conic(state) else None
        if mean is not None:
            self._mean = elements_from_states(mean, earth.mu_km3_s2)
        if mean is None or not _is_within_the_theory(self._mean):
            self.fail("Brouwer's theory does not converge on this orbit; use the numerical propagator")
            return
        if abs(brouwer_theory.zonals(earth)[0]) < 1e-9 and any(earth.zonals):
            self.notes.append("without J2, Brouwer's theory has no periodic terms for the other zonals")
        paced = self._mean
        if state is not None:
            paced = paced._replace(semi_major_axis_km=np.array(brouwer_theory.axis_from_energy_km(state, paced, earth)))
        self.rates_rad_s = brouwer_theory.secular_rates_rad_s(paced, earth)
        self.period_s = 2 * np.pi / self.rates_rad_s[2]
        self._drag_rad_s2 = np.radians(case.drag_term_deg_day2) / DAY_S**2
        self._turns_at_epoch = turns_at_epoch(mean, earth.mu_km3_s2)
        self.end_at_the_surface(self._mean, earth.equatorial_radius_km)

    def native_states(self, times_s: Floats) -> Floats:
        elapsed_s, mean, (node_rate, perigee_rate, anomaly_rate) = times_s - self.epoch_s, self._mean, self.rates_rad_s
        moved = mean._replace(
            ascending_node=mean.ascending_node + node_rate * elapsed_s,
            argument_of_perigee=mean.argument_of_perigee + perigee_rate * elapsed_s,
            mean_anomaly=mean.mean_anomaly + (anomaly_rate + self._drag_rad_s2 * elapsed_s) * elapsed_s,
        )
        return brouwer_theory.osculating(states_from_elements(moved, self.case.earth.mu_km3_s2), self.case.earth)

    def turns(self, time_s: float) -> float:
        elapsed_s, (node_rate, perigee_rate, anomaly_rate) = time_s - self.epoch_s, self.rates_rad_s
        rate = perigee_rate + anomaly_rate + self._drag_rad_s2 * elapsed_s
        if np.sin(self._mean.inclination) < 1e-4:  # revolutions are then counted from the x axis
            rate += node_rate * np.cos(self._mean.inclination)
        return float(self._turns_at_epoch + rate * elapsed_s / (2 * np.pi))


def _is_within_the_theory(mean: Keplerian) -> bool:
    return bool(mean.semi_major_axis_km * (1 - mean.eccentricity) > 3000 and mean.eccentricity <= 0.99)
