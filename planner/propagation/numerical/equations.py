"""The equations of motion, in Cartesian variables or in modified equinoctial elements (Walker et al., 1985).

A *node* is one row of the result: time, position, velocity, acceleration and mass, about the origin body.
"""

import math

from planner.base.arrays import Floats
from planner.base.compiled import inner
from planner.base.vectors import Vec, cross, dot, minus, norm, plus, scaled, store, unit, vec
from planner.forces.dynamics import MU, Dynamics, acceleration

TIME, POSITION, VELOCITY, ACCELERATION, MASS, NODE_WIDTH = 0, 1, 4, 7, 10, 11
VARIABLES = 7  # six of the orbit, then the mass
# The other values of `form` are 1 and -1. For -1 the frame is turned over, since the elements are singular at 180°.
CARTESIAN = 0.0


@inner
def _turned(vector: Vec, form: float) -> Vec:
    return vector[0], form * vector[1], form * vector[2]


@inner
def _equinoctial_axes(h: float, k: float) -> tuple[Vec, Vec]:
    scale = 1 / (1 + h * h + k * k)
    return scaled(scale, (1 + h * h - k * k, 2 * h * k, -2 * k)), scaled(scale, (2 * h * k, 1 - h * h + k * k, 2 * h))


@inner
def set_variables(dynamics: Dynamics, form: float, node: Floats, y: Floats) -> None:
    position, velocity, y[6] = vec(node, POSITION), vec(node, VELOCITY), node[MASS]
    if form == CARTESIAN:
        store(y, 0, position)
        store(y, 3, velocity)
        return
    position = _turned(position, form)
    velocity = _turned(velocity, form)
    mu = dynamics.bodies[dynamics.origin, MU]
    momentum = cross(position, velocity)
    x_normal, y_normal, z_normal = unit(momentum)
    h, k = -y_normal / (1 + z_normal), x_normal / (1 + z_normal)
    first, second = _equinoctial_axes(h, k)
    eccentricity = minus(scaled(1 / mu, cross(velocity, momentum)), unit(position))
    store(y, 0, (dot(momentum, momentum) / mu, dot(eccentricity, first), dot(eccentricity, second)))
    store(y, 3, (h, k, math.atan2(dot(position, second), dot(position, first))))


@inner
def derivative(
    dynamics: Dynamics, form: float, time_s: float, y: Floats, rates: Floats, node: Floats, terms: Floats
) -> None:
    """Fill `rates` with the derivatives of `y`, and `node` with the Cartesian picture of it."""
    position, velocity = vec(y, 0), vec(y, 3)
    (p, f, g), (h, k, longitude), mu = position, velocity, dynamics.bodies[dynamics.origin, MU]
    sine = cosine = w = 0.0
    if form != CARTESIAN:
        sine, cosine = math.sin(longitude), math.cos(longitude)
        w, (first, second) = 1 + f * cosine + g * sine, _equinoctial_axes(h, k)
        position = _turned(scaled(p / w, plus(scaled(cosine, first), sine, second)), form)
        velocity = _turned(scaled(math.sqrt(mu / p), plus(scaled(-sine - g, first), cosine + f, second)), form)
    total = acceleration(dynamics, time_s, position, velocity, y[6], terms)
    node[TIME], node[MASS], rates[6] = time_s, y[6], -dynamics.engine.flow_kg_s
    store(node, POSITION, position)
    store(node, VELOCITY, velocity)
    store(node, ACCELERATION, total)
    if form == CARTESIAN:
        store(rates, 0, velocity)
        store(rates, 3, total)
        return
    outward, normal = unit(position), unit(cross(position, velocity))
    push = scaled(math.sqrt(p / mu), minus(total, vec(terms, 0)))
    radial = dot(push, outward)
    along = dot(push, cross(normal, outward)) / w
    across = dot(push, normal) / w
    tilt, twist = (1 + h * h + k * k) * across / 2, (h * sine - k * cosine) * across
    rates[0] = 2 * p * along
    rates[1] = radial * sine + ((w + 1) * cosine + f) * along - g * twist
    rates[2] = -radial * cosine + ((w + 1) * sine + g) * along + f * twist
    store(rates, 3, (tilt * cosine, tilt * sine, math.sqrt(mu * p) * (w / p) ** 2 + twist))


@inner
def relative_size(form: float, y: Floats, change: Floats) -> float:
    """The size of a change of the variables, as a fraction of the orbit's."""
    if form == CARTESIAN:
        return max(norm(vec(change, 0)) / norm(vec(y, 0)), norm(vec(change, 3)) / max(norm(vec(y, 3)), 0.01))
    return norm((change[0] / y[0], change[1], change[2])) + norm(vec(change, 3))


@inner
def between(before: Floats, after: Floats, time_s: float) -> tuple[Vec, Vec]:
    """Position and velocity between two nodes, by Hermite's quintic."""
    h = after[TIME] - before[TIME]
    s = (time_s - before[TIME]) / h
    v0 = vec(before, VELOCITY)
    v1 = vec(after, VELOCITY)
    a0 = vec(before, ACCELERATION)
    a1 = vec(after, ACCELERATION)
    moved = minus(vec(after, POSITION), vec(before, POSITION))
    if abs(h) < 0.1:  # over so short a step, the difference of positions is mostly rounding
        moved = plus(scaled(h / 2, plus(v0, 1.0, v1)), h * h / 12, minus(a0, a1))
    # What the parabola from the first node misses at the second: in position, velocity and acceleration.
    miss = plus(plus(moved, -h, v0), -h * h / 2, a0)
    miss_rate = scaled(h, plus(minus(v1, v0), -h, a0))
    miss_bend = scaled(h * h, minus(a1, a0))
    c3 = plus(plus(scaled(10.0, miss), -4.0, miss_rate), 0.5, miss_bend)
    c4 = plus(plus(scaled(-15.0, miss), 7.0, miss_rate), -1.0, miss_bend)
    c5 = plus(plus(scaled(6.0, miss), -3.0, miss_rate), 0.5, miss_bend)
    parabola = plus(plus(vec(before, POSITION), s * h, v0), (s * h) ** 2 / 2, a0)
    slope = plus(plus(scaled(3.0, c3), 4 * s, c4), 5 * s * s, c5)
    return plus(parabola, s**3, plus(plus(c3, s, c4), s * s, c5)), plus(plus(v0, s * h, a0), s * s / h, slope)
