"""The International Geomagnetic Reference Field, and McIlwain's coordinates from its field lines.

Lengths are in units of 6371.2 km and fields in nT.
"""

import math
from functools import cache

import numpy as np

import resources
from planner.astro.harmonics import gradient, harmonic_table
from planner.base.arrays import Floats
from planner.base.compiled import inner, kernel
from planner.base.vectors import Vec, dot, norm, plus, scaled, store, unit, vec

RADIUS_KM = 6371.2
FIRST_YEAR, LAST_YEAR = 1900, 2035  # the last five years continue the forecast trend
_FARTHEST = 100.0  # a line that gets this far out does not close in the real magnetosphere
_MOST_STEPS, _QUADRATURE_POINTS = 400, 24


@cache
def _epochs() -> tuple[Floats, Floats]:
    """The years, and for each the Schmidt coefficients as [g or h, degree, order]."""
    lines = (resources.FOLDER / "magnetic" / "IGRF14.shc").read_text(encoding="ascii").splitlines()
    _, years, *rows = (np.array(line.split(), dtype=float) for line in lines if not line.startswith("#"))
    coefficients = np.zeros((len(years), 2, 14, 14))
    for degree, order, *values in rows:
        coefficients[:, int(order < 0), int(degree), abs(int(order))] = values
    return years, coefficients


def coefficients_nt(year: float) -> Floats:
    years, coefficients = _epochs()
    row = int(np.clip(np.searchsorted(years, year) - 1, 0, len(years) - 2))
    result: Floats = coefficients[row] + (coefficients[row + 1] - coefficients[row]) * (year - years[row]) / 5
    return result if FIRST_YEAR <= year <= LAST_YEAR else result * np.nan


def dipole_nt(year: float) -> Floats:
    """Towards the northern geomagnetic pole; its length is the moment M."""
    g, h = coefficients_nt(year)
    return -np.array([g[1, 1], h[1, 1], g[1, 0]])


def _table(year: float) -> Floats:
    g, h = -coefficients_nt(year) / np.sqrt(2 * np.arange(14) + 1)[:, None]  # the field is minus the gradient
    return harmonic_table(g, h)


def field_nt(year: float, positions_itrf_km: Floats) -> Floats:
    return _fields(_table(year), np.ascontiguousarray(positions_itrf_km / RADIUS_KM))


def mcilwain(year: float, positions_itrf_km: Floats) -> Floats:
    """Columns: B, the integral invariant I, L by Hilton's formula, and the conjugate point in km."""
    traced = _trace(_table(year), np.ascontiguousarray(positions_itrf_km / RADIUS_KM))
    strength = traced[:, 0]
    invariant = traced[:, 1]
    moment = np.linalg.norm(dipole_nt(year))
    x = invariant**3 * strength / moment
    shell = np.cbrt(moment / strength * (1 + 1.35047 * np.cbrt(x) + 0.465376 * np.cbrt(x) ** 2 + 0.0475455 * x))
    return np.column_stack([strength, invariant, shell, traced[:, 2:] * RADIUS_KM])


def invariant_latitude_deg(strength_nt: Floats, shell: Floats, moment_nt: float) -> Floats:
    """The latitude at which a pure dipole has this B and L, by Roberts's polynomial."""
    a = np.cbrt(moment_nt / strength_nt) / shell
    series = (1.259921, -0.1984259, -0.04686632, -0.01314096, -0.00308824, 0.00082777, -0.00105877, 0.00183142)
    return np.asarray(np.degrees(np.arccos(np.sqrt(np.minimum(a * np.polynomial.polynomial.polyval(a, series), 1)))))


@kernel
def _fields(table: Floats, positions: Floats) -> Floats:
    result = np.empty(positions.shape)
    for row in range(len(positions)):
        store(result[row], 0, gradient(table, 1.0, vec(positions[row], 0)))
    return result


@inner
def _along(line: Floats, steps: int, distance: float) -> Vec:
    """A point of a traced line, whose rows are distance, position and direction, by Hermite's cubic."""
    row = 0
    while row < steps - 1 and line[row + 1, 0] < distance:
        row += 1
    h = line[row + 1, 0] - line[row, 0]
    s = (distance - line[row, 0]) / h
    ends = plus(scaled(1 - s * s * (3 - 2 * s), vec(line[row], 1)), s * s * (3 - 2 * s), vec(line[row + 1], 1))
    return plus(plus(ends, h * s * (1 - s) ** 2, vec(line[row], 4)), h * s * s * (s - 1), vec(line[row + 1], 4))


@inner
def _follow(table: Floats, start: Vec, line: Floats) -> int:
    """Follow the field the way it weakens until it is as strong again; return the steps taken, or 0 if it never is."""
    field = gradient(table, 1.0, start)
    mirror, point, distance = norm(field), start, 0.0
    ahead, behind = plus(start, 1e-4, unit(field)), plus(start, -1e-4, unit(field))
    sign = 1.0 if norm(gradient(table, 1.0, ahead)) < norm(gradient(table, 1.0, behind)) else -1.0
    for step in range(_MOST_STEPS):
        k1 = scaled(sign, unit(field))
        line[step, 0] = distance
        store(line[step], 1, point)
        store(line[step], 4, k1)
        if step > 0 and norm(field) >= mirror:
            return step
        if not dot(point, point) < _FARTHEST**2:
            break
        h = 0.08 * norm(point)
        k2 = scaled(sign, unit(gradient(table, 1.0, plus(point, h / 2, k1))))
        k3 = scaled(sign, unit(gradient(table, 1.0, plus(point, h / 2, k2))))
        k4 = scaled(sign, unit(gradient(table, 1.0, plus(point, h, k3))))
        point = plus(point, h / 6, plus(plus(k1, 1.0, k4), 2.0, plus(k2, 1.0, k3)))
        distance = distance + h
        field = gradient(table, 1.0, point)
    return 0


@kernel
def _trace(table: Floats, positions: Floats) -> Floats:
    result, line = np.full((len(positions), 5), np.nan), np.empty((_MOST_STEPS, 7))
    for row in range(len(positions)):
        start = vec(positions[row], 0)
        mirror = result[row, 0] = norm(gradient(table, 1.0, start))
        steps = _follow(table, start, line) if mirror > 0 else 0
        if steps == 0:
            continue
        weaker, stronger = line[steps - 1, 0], line[steps, 0]
        for _ in range(26):
            middle = (weaker + stronger) / 2
            if norm(gradient(table, 1.0, _along(line, steps, middle))) < mirror:
                weaker = middle
            else:
                stronger = middle
        total = 0.0
        for point in range(1, _QUADRATURE_POINTS):  # s = S·(1 - cos u)/2 smooths the roots at both ends
            u = math.pi * point / _QUADRATURE_POINTS
            here = norm(gradient(table, 1.0, _along(line, steps, weaker * (1 - math.cos(u)) / 2)))
            total += math.sqrt(max(1 - here / mirror, 0.0)) * math.sin(u)
        result[row, 1] = total * weaker / 2 * math.pi / _QUADRATURE_POINTS
        store(result[row], 2, _along(line, steps, weaker))
    return result
