"""The event search: every interval in which a margin is positive.

The margin and its rate are sampled on a grid. A change of sign is refined by Newton's method. Where the rate
changes sign instead, the extremum is refined, so a pass or a gap that lies between two samples is not lost.
"""

import math

import numpy as np

from planner.base.arrays import Floats, Ints
from planner.base.compiled import inlined, inner, kernel
from planner.base.piecewise import evaluate, piece_at
from planner.base.vectors import minus, norm, store
from planner.events.margins import (
    CONE,
    ELEVATION,
    SKYLINE,
    SPHERE,
    Margin,
    Scene,
    azimuth_elevation,
    cone,
    margin_at,
    margin_of_state,
)

STEPS = 8  # of the grid, in each piece of a path
_CORNER_INSET_S = 1e-3  # a skyline is searched between its corners, where its rate is taken from just inside
Sample = tuple[float, float, float]  # time, margin, rate


@kernel
def sample_grid(arcs: Ints, breaks_s: Floats, coefficients: Floats) -> Floats:
    """Rows of time, position and velocity. All stations share it, and each scans it in vector registers."""
    grid = np.empty((7, STEPS * len(coefficients) + len(arcs)))
    for arc in range(len(arcs)):
        first, stop = arcs[arc, 0], arcs[arc, 1]
        for piece in range(first, stop):
            ends_s, terms = breaks_s[piece + arc : piece + arc + 2], coefficients[piece : piece + 1]
            for step in range(STEPS + (piece == stop - 1)):
                column = STEPS * piece + arc + step
                grid[0, column] = ends_s[0] + (ends_s[1] - ends_s[0]) * step / STEPS if step < STEPS else ends_s[1]
                state = evaluate(ends_s, terms, grid[0, column])
                for row in range(6):
                    grid[row + 1, column] = state[row]
    return grid


@inner
def _root(margin: Margin, scene: Scene, left: Sample, right: Sample) -> float:
    (low_s, f0, d0), (high_s, f1, d1) = left, right
    # The cubic through both samples gives a first guess that is usually within 0.1 s.
    h = high_s - low_s
    c1, c2, c3 = h * d0, 3 * (f1 - f0) - h * (2 * d0 + d1), 2 * (f0 - f1) + h * (d0 + d1)
    x = f0 / (f0 - f1)
    for _ in range(3):
        better = x - (f0 + x * (c1 + x * (c2 + x * c3))) / (c1 + x * (2 * c2 + 3 * x * c3))
        x = better if 0 < better < 1 else x
    time_s = low_s + x * h
    for _ in range(80):
        value, rate = margin_at(margin, scene, time_s)
        if (value > 0) == (f0 > 0):
            low_s = time_s
        else:
            high_s = time_s
        step_s = -value / rate
        if not low_s <= time_s + step_s <= high_s:
            step_s = (low_s + high_s) / 2 - time_s
            if high_s - low_s < 2e-5:
                return time_s + step_s
        elif abs(step_s) < 2e-3:  # Newton's method squares the error, so this last step ends within microseconds
            return time_s + step_s
        time_s += step_s
    return time_s


@inlined
def _extremum(margin: Margin, scene: Scene, left: Sample, right: Sample) -> Sample:
    """The zero of the rate between two samples, by false position with Anderson and Björck's weights."""
    (kept_s, _, kept_rate), (last_s, value, last_rate) = left, right
    for attempt in range(60):
        time_s = last_s - last_rate * (last_s - kept_s) / (last_rate - kept_rate)
        if attempt > 0 and not abs(time_s - last_s) > 2e-4:
            break
        value, rate = margin_at(margin, scene, time_s)
        if (rate > 0) == (last_rate > 0):
            weight = 1 - rate / last_rate
            kept_rate *= weight if weight > 0 else 0.5
        else:
            kept_s, kept_rate = last_s, last_rate
        last_s, last_rate = time_s, rate
    return last_s, value, 0.0


@inlined
def _may_turn_twice(left: Sample, right: Sample) -> bool:
    """Whether the cubic through two samples whose rates agree in sign has a bump between them."""
    d0, d1, mean = left[2], right[2], (right[1] - left[1]) / (right[0] - left[0])
    return d0 * d1 > 0 and (3 * mean - d0 - d1) * math.copysign(1.0, d0) < -0.5 * math.sqrt(d0 * d1)


@inlined
def _may_reach_zero(left: Sample, right: Sample) -> bool:
    """Whether an extremum between two samples could cross zero; the tangents at both bound it."""
    (t0, f0, d0), (t1, f1, d1) = left, right
    meet_s = (f1 - f0 - d1 * (t1 - t0)) / (d0 - d1)
    if not 0 <= meet_s <= t1 - t0:
        return True
    return (f0 + d0 * meet_s) * math.copysign(1.0, f0) < 0.1 * (t1 - t0) * max(abs(d0), abs(d1))


@inlined
def _may_cross(left: Sample, right: Sample) -> bool:
    positive = left[1] > 0
    if positive != (right[1] > 0) or _may_turn_twice(left, right):
        return True
    return left[2] * right[2] < 0 and (left[2] < 0) == positive and _may_reach_zero(left, right)


@inner
def _crossings(margin: Margin, scene: Scene, left: Sample, right: Sample, found_s: Floats, count: int) -> int:
    """Append the zeros within one step of the grid."""
    start_s, stop = left[0], right
    parts = 6 if margin.kind == SKYLINE or _may_turn_twice(left, right) else 1
    for part in range(1, parts + 1):
        right = stop
        if part < parts:
            time_s = start_s + (stop[0] - start_s) * part / parts
            value, rate = margin_at(margin, scene, time_s)
            right = time_s, value, rate
        positive = left[1] > 0
        if positive != (right[1] > 0):
            found_s[count] = _root(margin, scene, left, right)
            count += 1
        elif (
            left[2] * right[2] < 0
            and (left[2] < 0) == positive
            and (margin.kind == SKYLINE or _may_reach_zero(left, right))
        ):
            turn = _extremum(margin, scene, left, right)
            if (turn[1] > 0) != positive:
                found_s[count] = _root(margin, scene, left, turn)
                found_s[count + 1] = _root(margin, scene, turn, right)
                count += 2
        left = right
    return count


@inlined
def _scene_of(arcs: Ints, arc: int, whole: Scene) -> Scene:
    first, stop = arcs[arc, 0], arcs[arc, 1]
    breaks_s, coefficients = whole.breaks_s[first + arc : stop + arc + 1], whole.coefficients[first:stop]
    return Scene(breaks_s, coefficients, whole.body_breaks_s, whole.body_coefficients, whole.skyline)


@inlined
def _columns_inside(arcs: Ints, arc: int, scene: Scene, grid: Floats, start_s: float, stop_s: float) -> tuple[int, int]:
    """The range of the grid's columns that lie strictly between two times."""
    offset = STEPS * arcs[arc, 0] + arc
    first = offset + STEPS * piece_at(scene.breaks_s, start_s)
    stop = offset + STEPS * (piece_at(scene.breaks_s, stop_s) + 1)
    clear_s = 2 * _CORNER_INSET_S if scene.skyline.shape[1] > 1 else 0.0
    while first < stop and grid[0, first] <= start_s + clear_s:
        first += 1
    while stop > first and grid[0, stop - 1] >= stop_s - clear_s:
        stop -= 1
    return first, stop


@inner
def _sample_columns(
    margin: Margin, scene: Scene, grid: Floats, first: int, stop: int, values: Floats, rates: Floats
) -> None:
    t, x, y, z = grid[0, first:stop], grid[1, first:stop], grid[2, first:stop], grid[3, first:stop]
    vx, vy, vz = grid[4, first:stop], grid[5, first:stop], grid[6, first:stop]
    if margin.kind == CONE:  # a loop of its own, free of calls, which the compiler vectorises
        for i in range(stop - first):
            values[i], rates[i] = cone(margin, (x[i], y[i], z[i]), (vx[i], vy[i], vz[i]))
    else:
        for i in range(stop - first):
            values[i], rates[i] = margin_of_state(margin, scene, t[i], (x[i], y[i], z[i]), (vx[i], vy[i], vz[i]))


@inner
def _search_one(
    margin: Margin, whole: Scene, arcs: Ints, grid: Floats, row: Floats, work: Floats, found_s: Floats
) -> int:
    """Fill `found_s` with starts and stops in turn; return how many there are."""
    scene = _scene_of(arcs, int(row[0]), whole)
    ends_s = (row[1], row[2])
    values = work[0]
    rates = work[1]
    first, stop = _columns_inside(arcs, int(row[0]), scene, grid, row[1], row[2])
    _sample_columns(margin, scene, grid, first, stop, values, rates)
    times_s = grid[0, first:stop]
    inset_s = min(_CORNER_INSET_S, (ends_s[1] - ends_s[0]) / 4) if margin.kind == SKYLINE else 0.0
    t0, end_s = ends_s[0] + inset_s, ends_s[1] - inset_s
    f0, d0 = margin_at(margin, scene, t0)
    found_s[0], count = ends_s[0], int(f0 > 0)
    for index in range(len(times_s) + 1):
        if index < len(times_s):
            t1, f1, d1 = times_s[index], values[index], rates[index]
        else:
            t1, (f1, d1) = end_s, margin_at(margin, scene, end_s)
        far = f0 * f1 > 0 and min(abs(f0), abs(f1)) > (t1 - t0) * max(abs(d0), abs(d1))
        if margin.kind == SKYLINE or (not far and _may_cross((t0, f0, d0), (t1, f1, d1))):
            count = _crossings(margin, scene, (t0, f0, d0), (t1, f1, d1), found_s, count)
        t0, f0, d0 = t1, f1, d1
    found_s[count] = ends_s[1]
    return count + count % 2


@kernel
def search(margin: Margin, whole: Scene, arcs: Ints, grid: Floats, within: Floats) -> Floats:
    """Rows of (arc, start, stop) inside the rows `within` in which the margin is positive; those that touch join."""
    longest = 0
    for arc in range(len(arcs)):
        longest = max(longest, STEPS * (arcs[arc, 1] - arcs[arc, 0]) + 1)
    work, found_s = np.empty((2, longest)), np.empty(12 * longest + 16)
    rows, count = np.empty((len(within) + 256, 3)), 0
    for index in range(len(within)):
        arc = int(within[index, 0])
        found = _search_one(margin, whole, arcs, grid, within[index], work, found_s)
        if count + found > len(rows):
            larger = np.empty((2 * (count + found), 3))
            for row in range(count):
                larger[row, 0], larger[row, 1], larger[row, 2] = rows[row, 0], rows[row, 1], rows[row, 2]
            rows = larger
        for edge in range(0, found, 2):
            if count and rows[count - 1, 0] == arc and found_s[edge] - rows[count - 1, 2] < 1e-6:
                rows[count - 1, 2] = found_s[edge + 1]
            elif found_s[edge + 1] > found_s[edge]:
                rows[count, 0], rows[count, 1], rows[count, 2] = arc, found_s[edge], found_s[edge + 1]
                count += 1
    return rows[:count].copy()


@inlined
def _maximum_s(margin: Margin, scene: Scene, grid: Floats, first: int, stop: int, start: Sample, end: Sample) -> float:
    """When a margin is greatest between two samples; the grid's columns from `first` to `stop` lie between them."""
    left, best = start, start if start[1] >= end[1] else end
    for i in range(first, stop + 1):
        right = end
        if i < stop:
            position, velocity = (grid[1, i], grid[2, i], grid[3, i]), (grid[4, i], grid[5, i], grid[6, i])
            value, rate = margin_of_state(margin, scene, grid[0, i], position, velocity)
            right = grid[0, i], value, rate
        if left[2] > 0 >= right[2]:
            turn = _extremum(margin, scene, left, right)
            best = turn if turn[1] > best[1] else best
        left = right
    return best[0]


@inner
def _describe(site: Margin, whole: Scene, arcs: Ints, grid: Floats, rows: Floats, result: Floats) -> None:
    highest = Margin(ELEVATION, 0.0, site.origin, site.up, site.north)
    nearest = Margin(SPHERE, 0.0, site.origin, site.up, site.north)
    for index in range(len(rows)):
        arc, start_s, stop_s = int(rows[index, 0]), rows[index, 1], rows[index, 2]
        scene = _scene_of(arcs, arc, whole)
        first, stop = _columns_inside(arcs, arc, scene, grid, start_s, stop_s)
        rise = evaluate(scene.breaks_s, scene.coefficients, start_s)
        fall = evaluate(scene.breaks_s, scene.coefficients, stop_s)
        result[index, 2] = math.degrees(azimuth_elevation(site, rise[:3])[0])
        result[index, 3] = math.degrees(azimuth_elevation(site, fall[:3])[0])
        for margin in (highest, nearest):
            f0, d0 = margin_of_state(margin, scene, start_s, rise[:3], rise[3:])
            f1, d1 = margin_of_state(margin, scene, stop_s, fall[:3], fall[3:])
            time_s = _maximum_s(margin, scene, grid, first, stop, (start_s, f0, d0), (stop_s, f1, d1))
            position = evaluate(scene.breaks_s, scene.coefficients, time_s)[:3]
            if margin.kind == ELEVATION:
                result[index, 0] = time_s
                result[index, 1] = math.degrees(azimuth_elevation(site, position)[1])
            else:
                result[index, 4] = norm(minus(position, site.origin))


@kernel
def describe_passes(site: Margin, whole: Scene, arcs: Ints, grid: Floats, rows: Floats) -> Floats:
    """For each row: the time and degrees of highest elevation, the azimuths at both ends, and the least range."""
    result = np.empty((len(rows), 5))
    _describe(site, whole, arcs, grid, rows, result)
    return result


@kernel
def positions_at(whole: Scene, arcs: Ints, time_s: float) -> Floats:
    """Each arc's position at one time; NaN for an arc that does not hold it."""
    result = np.full((len(arcs), 3), np.nan)
    for arc in range(len(arcs)):
        breaks_s = whole.breaks_s[arcs[arc, 0] + arc : arcs[arc, 1] + arc + 1]
        if breaks_s[0] <= time_s <= breaks_s[-1]:
            store(result[arc], 0, evaluate(breaks_s, whole.coefficients[arcs[arc, 0] :], time_s)[:3])
    return result
