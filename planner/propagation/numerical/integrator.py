"""Step control, and the stop at the border of a region: one compiled loop for both steppers."""

import math

import numpy as np

from planner.base.arrays import Floats
from planner.base.compiled import inner, kernel
from planner.base.vectors import minus, norm, plus, row_below, store, vec
from planner.forces.dynamics import MU, TERMS, Dynamics, pull, region
from planner.propagation.numerical import adams, runge_kutta
from planner.propagation.numerical.equations import (
    ACCELERATION,
    CARTESIAN,
    MASS,
    NODE_WIDTH,
    POSITION,
    TIME,
    VARIABLES,
    VELOCITY,
    between,
    derivative,
    relative_size,
    set_variables,
)

MOST_NODES = 20_000  # of one call, after which Python reports progress and may cancel
_TERM_NUMBERS = 3 * len(TERMS)
_RUNGE_KUTTA_NODES = 4
_LONGEST_SWEEP_RAD = 0.1  # between nodes; a quintic then errs by 2 parts in 10^11


@inner
def _copy(source: Floats, target: Floats) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inner
def _border_s(dynamics: Dynamics, before: Floats, after: Floats) -> float:
    """A time just past the point between two nodes at which the satellite leaves its region."""
    inside_s, outside_s = before[TIME], after[TIME]
    while abs(outside_s - inside_s) > 1e-4:
        middle_s = (inside_s + outside_s) / 2
        if region(dynamics, middle_s, between(before, after, middle_s)[0]) == (dynamics.origin, dynamics.lighting, -1):
            inside_s = middle_s
        else:
            outside_s = middle_s
    return float(outside_s + math.copysign(1e-3, after[TIME] - before[TIME]))


@kernel
def integrate(
    dynamics: Dynamics, first: Floats, stop_s: float, use_adams: bool, form: float, tolerance: float
) -> tuple[Floats, tuple[int, int, int], bool, Floats]:
    """Fly from a node towards a time, forwards or backwards, until then, a border, or `MOST_NODES`.

    Returns the nodes, the region at the last one, whether the step collapsed, and each force at the first node.
    """
    nodes = np.empty((MOST_NODES + _RUNGE_KUTTA_NODES, NODE_WIDTH))
    spare = np.empty(NODE_WIDTH)
    y = np.empty(VARIABLES)
    trial = np.empty(VARIABLES)
    point = np.empty(VARIABLES)
    error = np.empty(VARIABLES)
    stages = np.empty((runge_kutta.STAGES + 1, VARIABLES))
    work = np.zeros((adams.WORK_ROWS, adams.WORK_COLUMNS))
    rates = stages[runge_kutta.END_STAGE]
    terms = np.empty(_TERM_NUMBERS)
    first_terms = np.empty(_TERM_NUMBERS)
    time_s, mu = first[TIME], dynamics.bodies[dynamics.origin, MU]
    set_variables(dynamics, form, first, y)
    derivative(dynamics, form, time_s, y, stages[0], nodes[0], first_terms)
    adams.remember(work, 0, time_s, stages[0])
    count, order, failures, collapsed, at_border = 1, 1, 0, False, False
    step_s, added = 1e-3 if use_adams else 5.0, 1 if use_adams else _RUNGE_KUTTA_NODES
    here = region(dynamics, time_s, vec(first, POSITION))
    coasting = form == CARTESIAN and dynamics.engine.flow_kg_s + dynamics.engine.reference_area_m2 == 0

    while time_s != stop_s and count < MOST_NODES:
        last, end = nodes[count - 1], nodes[count + added - 1]
        radius_km = norm(vec(last, POSITION))
        sweep_rad_s = max(norm(vec(last, VELOCITY)) / radius_km, math.sqrt(norm(vec(last, ACCELERATION)) / radius_km))
        step_s = min(step_s, added * _LONGEST_SWEEP_RAD / sweep_rad_s)
        next_s = stop_s if abs(stop_s - time_s) < 1.01 * step_s else time_s + math.copysign(step_s, stop_s - time_s)
        h = next_s - time_s
        if use_adams:
            weights = adams.predict(work, order, h, y, trial)
            derivative(dynamics, form, next_s, trial, rates, end, terms)
            adams.correct(work, order, weights, rates, trial, error)
        else:
            for stage in range(1, runge_kutta.END_STAGE + 1):
                runge_kutta.stage_point(stages, stage, h, y, trial)
                derivative(dynamics, form, time_s + runge_kutta.NODES[stage] * h, trial, stages[stage], end, terms)
            runge_kutta.estimate_error(stages, h, error)
        excess = relative_size(form, y, error) / tolerance
        growth = (0.4 / max(excess, 1e-30)) ** (1 / (order + 1 if use_adams else 8))
        if not excess <= 1:
            failures += 1
            step_s = abs(h) * (max(0.9 * growth, 0.2) if growth < 1 else 0.2)
            order = max(order - 3, 1) if failures > 1 else order  # a jump in a force spoils the high differences
            if step_s < 1e-9 + 4e-16 * abs(time_s):
                collapsed = True
                break
            continue

        if not use_adams:
            for stage in range(runge_kutta.END_STAGE + 1, runge_kutta.STAGES):
                runge_kutta.stage_point(stages, stage, h, y, point)
                derivative(dynamics, form, time_s + runge_kutta.NODES[stage] * h, point, stages[stage], spare, terms)
            for part in range(1, added):
                runge_kutta.dense_point(stages, h, y, trial, part / added, point)
                derivative(dynamics, form, time_s + h * part / added, point, stages[-1], nodes[count + part - 1], terms)
        elif coasting:
            # The corrector moves the satellite by micrometres, which only the central force feels.
            total = plus(minus(vec(end, ACCELERATION), vec(terms, 0)), 1.0, pull(mu, vec(trial, 0)))
            for first_column, vector in ((POSITION, vec(trial, 0)), (VELOCITY, vec(trial, 3)), (ACCELERATION, total)):
                store(end, first_column, vector)
            store(rates, 0, vec(trial, 3))
            store(rates, 3, total)
        else:
            derivative(dynamics, form, next_s, trial, rates, end, terms)
        end[TIME], end[MASS] = next_s, trial[6]

        retake = False
        for row in range(count, count + added):
            here = region(dynamics, nodes[row, TIME], vec(nodes[row], POSITION))
            if here != (dynamics.origin, dynamics.lighting, -1) and not at_border:
                border_s, at_border = _border_s(dynamics, nodes[row - 1], nodes[row]), True
                retake = abs(border_s - time_s) < abs(h)
                stop_s = border_s if retake else next_s
        if retake:
            continue
        if use_adams:
            adams.remember(work, order, next_s, rates)
            order = min(order + 1, adams.HIGHEST_ORDER)
        _copy(trial, y)
        _copy(rates, stages[0])
        time_s, count, failures = next_s, count + added, 0
        step_s = abs(h) * min(growth, 4.0 if not use_adams else 2.0 if order < adams.HIGHEST_ORDER else 1.3)
    return nodes[:count].copy(), here, collapsed, first_terms


@kernel
def interpolate(node_times_s: Floats, nodes: Floats, times_s: Floats) -> Floats:
    """Position, velocity and mass from nodes in rising time. Where two share a time, the later one holds from then."""
    result = np.empty((len(times_s), 7))
    for row in range(len(times_s)):
        index = max(row_below(node_times_s, times_s[row]), 0)
        before = nodes[index]
        position = vec(before, POSITION)
        velocity = vec(before, VELOCITY)
        mass_kg = before[MASS]
        if index + 1 < len(nodes) and nodes[index + 1, TIME] > before[TIME]:
            after = nodes[index + 1]
            position, velocity = between(before, after, times_s[row])
            mass_kg += (after[MASS] - mass_kg) * (times_s[row] - before[TIME]) / (after[TIME] - before[TIME])
        store(result[row], 0, position)
        store(result[row], 3, velocity)
        result[row, 6] = mass_kg
    return result
