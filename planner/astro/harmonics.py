"""The gradient of a spherical-harmonic potential, for gravity and the geomagnetic field.

Pines's formulation (AIAA Journal 11, 1973) with full normalisation: it has no singularity at the poles.
"""

import numpy as np

from planner.base.arrays import Floats
from planner.base.compiled import inner
from planner.base.vectors import Vec, norm


def harmonic_table(cosine: Floats, sine: Floats) -> Floats:
    """Arrange fully normalised coefficients [degree, order] as [order, degree, (a, b, C, S)].

    `a` and `b` are the factors of the recursion in degree; on the diagonal `a` is the starting value.
    """
    degrees, orders = cosine.shape
    table = np.zeros((orders, degrees, 4))
    table[:, :, 2], table[:, :, 3] = cosine.T, sine.T
    diagonal = 1.0
    for m in range(orders):
        diagonal *= 1.0 if m == 0 else np.sqrt(3) if m == 1 else np.sqrt((2 * m + 1) / (2 * m))
        n = np.arange(m + 1, degrees)
        table[m, m, 0] = diagonal
        table[m, n, 0] = np.sqrt((4 * n**2 - 1) / (n**2 - m**2))
        table[m, n, 1] = np.sqrt((2 * n + 1) * ((n - 1) ** 2 - m**2) / (np.abs(2 * n - 3) * (n**2 - m**2)))
    return table


@inner
def gradient(table: Floats, radius: float, position: Vec) -> Vec:
    """The gradient of Σ (radius/r)ⁿ·Pnm·(C cos mλ + S sin mλ) / r."""
    r = norm(position)
    s, t, u, ratio = position[0] / r, position[1] / r, position[2] / r, radius / r
    real, imaginary, real_before, imaginary_before, ratio_to_m = 1.0, 0.0, 0.0, 0.0, 1.0  # powers of s + it
    by_s = by_t = by_u = radial = 0.0
    for m in range(table.shape[0]):
        # The powers of the ratio ride inside the recursion, and the slope has a recursion of its own.
        value, slope, older, older_slope = table[m, m, 0] * ratio_to_m, 0.0, 0.0, 0.0
        c_sum, s_sum = value * table[m, m, 2], value * table[m, m, 3]
        c_radial, s_radial, c_slope, s_slope = (m + 1) * c_sum, (m + 1) * s_sum, 0.0, 0.0
        weight = m + 1.0
        for unsigned in range(np.uint64(m + 1), np.uint64(table.shape[1])):  # unsigned: no test for a negative index
            a, b = table[m, unsigned, 0] * ratio, table[m, unsigned, 1] * (ratio * ratio)
            slope, older_slope = (a * u) * slope + (a * value - b * older_slope), slope
            value, older = (a * u) * value - b * older, value
            cosine, sine = table[m, unsigned, 2], table[m, unsigned, 3]
            weight += 1.0
            c_sum, s_sum = c_sum + value * cosine, s_sum + value * sine
            c_radial, s_radial = c_radial + (weight * value) * cosine, s_radial + (weight * value) * sine
            c_slope, s_slope = c_slope + slope * cosine, s_slope + slope * sine
        by_s += m * (c_sum * real_before + s_sum * imaginary_before)
        by_t += m * (s_sum * real_before - c_sum * imaginary_before)
        by_u += c_slope * real + s_slope * imaginary
        radial += c_radial * real + s_radial * imaginary
        real_before, imaginary_before = real, imaginary
        real, imaginary = s * real - t * imaginary, s * imaginary + t * real
        ratio_to_m *= ratio
    radial += s * by_s + t * by_t + u * by_u
    return (by_s - s * radial) / (r * r), (by_t - t * radial) / (r * r), (by_u - u * radial) / (r * r)
