"""Vectors and table look-ups for compiled code. The vectors are tuples, which stay in registers."""

import math

from planner.base.arrays import Floats
from planner.base.compiled import inner

Vec = tuple[float, float, float]


@inner
def vec(values: Floats, first: int) -> Vec:
    return values[first], values[first + 1], values[first + 2]


@inner
def store(values: Floats, first: int, vector: Vec) -> None:
    values[first], values[first + 1], values[first + 2] = vector


@inner
def plus(a: Vec, factor: float, b: Vec) -> Vec:
    """a + factor·b"""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inner
def minus(a: Vec, b: Vec) -> Vec:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inner
def scaled(factor: float, a: Vec) -> Vec:
    return factor * a[0], factor * a[1], factor * a[2]


@inner
def dot(a: Vec, b: Vec) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def cross(a: Vec, b: Vec) -> Vec:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inner
def norm(a: Vec) -> float:
    return math.sqrt(dot(a, a))


@inner
def unit(a: Vec) -> Vec:
    """The direction of a vector; zero for zero."""
    return scaled(1.0 / max(norm(a), 1e-150), a)


@inner
def row_below(keys: Floats, key: float) -> int:
    """The last index whose key is at most `key`, in rising keys; -1 if there is none."""
    low, high = -1, len(keys) - 1
    while low < high:
        middle = (low + high + 1) // 2
        if keys[middle] <= key:
            low = middle
        else:
            high = middle - 1
    return low


@inner
def bracket(keys: Floats, key: float) -> tuple[int, float]:
    """The row and the fraction for linear interpolation; beyond the ends, the end."""
    row = min(max(row_below(keys, key), 0), len(keys) - 2)
    return row, min(max((key - keys[row]) / (keys[row + 1] - keys[row]), 0.0), 1.0)


@inner
def spline(values: Floats, position: float) -> float:
    """A Catmull-Rom spline through evenly spaced values, at a fractional index."""
    last = len(values) - 1
    position = min(max(position, 0.0), float(last))
    row = int(position)
    f = position - row
    before, left = values[max(row - 1, 0)], values[row]
    right, after = values[min(row + 1, last)], values[min(row + 2, last)]
    cubic = 3 * (left - right) + after - before
    value: float = left + f / 2 * (right - before + f * (2 * before - 5 * left + 4 * right - after + f * cubic))
    return value


@inner
def height_km(position_itrf_km: Vec, radius_km: float, flattening: float) -> float:
    """Height above the ellipsoid by one step of Bowring's method: good to a millimetre."""
    x, y, z = position_itrf_km
    across = math.sqrt(x * x + y * y)
    squashed = 1 - flattening
    e2 = flattening * (2 - flattening)
    cosine, sine, _ = unit((across * squashed, z, 0.0))
    cosine, sine, _ = unit((across - e2 * radius_km * cosine**3, z + e2 * radius_km / squashed * sine**3, 0.0))
    return across * cosine + z * sine - radius_km * math.sqrt(1 - e2 * sine * sine)
