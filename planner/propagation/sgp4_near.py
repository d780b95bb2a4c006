"""SGP4 for periods under 225 minutes (Vallado et al., AIAA 2006-6753), arranged to run in vector registers.

It evaluates many times at once, without the interpreter's lock. The tests hold it to the `sgp4` package.
Names of intermediate values follow the paper.
"""

import math

import numpy as np

from planner.base.arrays import Floats
from planner.base.compiled import inner, kernel

RADIUS_KM, MU_KM3_S2 = 6378.135, 398_600.8  # WGS 72, with which element sets are made
_J2, _J3, _J4 = 0.001082616, -0.00000253881, -0.00000165597
_KE = 60 / math.sqrt(RADIUS_KM**3 / MU_KM3_S2)
_SINE_SERIES = tuple((-1) ** term / math.factorial(2 * term + 1) for term in range(9, -1, -1))
_COSINE_SERIES = tuple((-1) ** term / math.factorial(2 * term) for term in range(9, -1, -1))

# What `initialise` returns.
(
    _N, _A, _E, _INCLINATION, _NODE, _PERIGEE, _M, _M_RATE, _PERIGEE_RATE, _NODE_RATE, _NODE_DRAG, _C1, _B_C4, _B_C5,
    _D2, _D3, _D4, _T2, _T3, _T4, _T5, _PERIGEE_DRAG, _M_DRAG, _ETA, _L_J3, _AY_J3,
) = range(26)  # fmt: skip


@kernel
def initialise(bstar: float, i: float, node: float, e: float, perigee: float, m: float, kozai_n: float) -> Floats:
    """The constants of one element set; angles in radians, the mean motion in radians a minute."""
    beta2, cos_i, sin_i = 1 - e * e, math.cos(i), math.sin(i)
    beta, cos2 = math.sqrt(beta2), cos_i * cos_i
    a = (_KE / kozai_n) ** (2 / 3)
    d1 = 0.75 * _J2 * (3 * cos2 - 1) / (beta * beta2)
    delta = d1 / (a * a)
    a *= 1 - delta * delta - delta * (1 / 3 + 134 * delta * delta / 81)
    n = kozai_n / (1 + d1 / (a * a))
    a = (_KE / n) ** (2 / 3)
    perigee_km = (a * (1 - e) - 1) * RADIUS_KM
    s_km = 78.0 if perigee_km >= 156 else 20.0 if perigee_km < 98 else perigee_km - 78
    s = s_km / RADIUS_KM + 1
    xi = 1 / (a - s)
    eta = a * e * xi
    eta2, e_eta, psi2 = eta * eta, e * eta, abs(1 - eta * eta)
    coef = ((120 - s_km) / RADIUS_KM * xi) ** 4
    coef1 = coef / psi2**3.5
    c1 = a * (1 + 1.5 * eta2 + e_eta * (4 + eta2)) + 0.375 * _J2 * xi / psi2 * (3 * cos2 - 1) * (
        8 + 3 * eta2 * (8 + eta2)
    )
    c1 *= bstar * coef1 * n
    c4 = -3 * (3 * cos2 - 1) * (1 - 2 * e_eta + eta2 * (1.5 - 0.5 * e_eta))
    c4 += 0.75 * (1 - cos2) * (2 * eta2 - e_eta * (1 + eta2)) * math.cos(2 * perigee)
    c4 = 2 * n * coef1 * a * beta2 * (eta * (2 + 0.5 * eta2) + e * (0.5 + 2 * eta2) - _J2 * xi / (a * psi2) * c4)
    inverse_p2 = 1 / (a * beta2) ** 2
    first = 1.5 * _J2 * inverse_p2 * n
    second, fourth = 0.5 * first * _J2 * inverse_p2, -0.46875 * _J4 * inverse_p2**2 * n

    k = np.zeros(26)
    k[_N], k[_A], k[_E], k[_INCLINATION], k[_NODE], k[_PERIGEE], k[_M], k[_ETA] = n, a, e, i, node, perigee, m, eta
    k[_M_RATE] = n + 0.5 * first * beta * (3 * cos2 - 1) + 0.0625 * second * beta * (13 - 78 * cos2 + 137 * cos2**2)
    k[_PERIGEE_RATE] = -0.5 * first * (1 - 5 * cos2) + 0.0625 * second * (7 - 114 * cos2 + 395 * cos2**2)
    k[_PERIGEE_RATE] += fourth * (3 - 36 * cos2 + 49 * cos2**2)
    k[_NODE_RATE] = (-first + 0.5 * second * (4 - 19 * cos2) + 2 * fourth * (3 - 7 * cos2)) * cos_i
    k[_NODE_DRAG], k[_C1], k[_B_C4], k[_T2] = -3.5 * beta2 * first * cos_i * c1, c1, bstar * c4, 1.5 * c1
    k[_L_J3] = -0.25 * _J3 / _J2 * sin_i * (3 + 5 * cos_i) / max(1 + cos_i, 1.5e-12)
    k[_AY_J3] = -0.5 * _J3 / _J2 * sin_i
    if perigee_km >= 220:  # lower orbits drop the higher terms of drag
        if e > 1e-4:
            k[_PERIGEE_DRAG] = bstar * -2 * coef * xi * _J3 / _J2 * n * sin_i / e * math.cos(perigee)
            k[_M_DRAG] = -2 / 3 * coef * bstar / e_eta
        k[_B_C5] = bstar * 2 * coef1 * a * beta2 * (1 + 2.75 * (eta2 + e_eta) + e_eta * eta2)
        d2 = 4 * a * xi * c1 * c1
        d3, d4 = (17 * a + s) * d2 * xi * c1 / 3, d2 * xi * c1 / 6 * a * xi * (221 * a + 31 * s) * c1
        k[_D2], k[_D3], k[_D4], k[_T3] = d2, d3, d4, d2 + 2 * c1 * c1
        k[_T4] = 0.25 * (3 * d3 + c1 * (12 * d2 + 10 * c1 * c1))
        k[_T5] = 0.2 * (3 * d4 + 12 * c1 * d3 + 6 * d2 * d2 + 15 * c1 * c1 * (2 * d2 + c1 * c1))
    return k


def is_deep_space(constants: Floats) -> bool:
    return bool(2 * math.pi / constants[_N] >= 225)


def latitude_advance_rad(k: Floats, minutes: float) -> float:
    """How far the mean argument of latitude has moved since the epoch."""
    drag = minutes**2 * (k[_T2] + minutes * (k[_T3] + minutes * (k[_T4] + minutes * k[_T5])))
    return float((k[_M_RATE] + k[_PERIGEE_RATE]) * minutes + k[_N] * drag)


@inner
def _sincos(angle: float) -> tuple[float, float]:
    """By series on half the angle. Unlike the C library's it has no branches, so loops over it vectorise."""
    half = 0.5 * (angle - 2 * math.pi * np.rint(angle * (0.5 / math.pi)))
    x, s, c = half * half, _SINE_SERIES, _COSINE_SERIES
    sine = ((((s[0] * x + s[1]) * x + s[2]) * x + s[3]) * x + s[4]) * x + s[5]
    cosine = ((((c[0] * x + c[1]) * x + c[2]) * x + c[3]) * x + c[4]) * x + c[5]
    sine = ((((sine * x + s[6]) * x + s[7]) * x + s[8]) * x + s[9]) * half
    cosine = (((cosine * x + c[6]) * x + c[7]) * x + c[8]) * x + c[9]
    return 2 * sine * cosine, 1 - 2 * sine * sine


@kernel
def propagate(k: Floats, epoch_s: float, times_s: Floats) -> Floats:
    """TEME states as six rows; NaN where the model has broken down. Each loop is simple enough to vectorise."""
    count = len(times_s)
    a = np.empty(count)
    node = np.empty(count)
    ax = np.empty(count)
    ay = np.empty(count)
    mean = np.empty(count)
    anomaly = np.empty(count)
    n0, a0, e0, node0, perigee0, m0, eta = k[_N], k[_A], k[_E], k[_NODE], k[_PERIGEE], k[_M], k[_ETA]
    m_rate, perigee_rate, node_rate, node_drag = k[_M_RATE], k[_PERIGEE_RATE], k[_NODE_RATE], k[_NODE_DRAG]
    c1, b_c4, b_c5, d2, d3, d4, t2, t3 = k[_C1], k[_B_C4], k[_B_C5], k[_D2], k[_D3], k[_D4], k[_T2], k[_T3]
    t4, t5, perigee_drag, m_drag, l_j3, ay_j3 = k[_T4], k[_T5], k[_PERIGEE_DRAG], k[_M_DRAG], k[_L_J3], k[_AY_J3]
    sin_m0, cube0 = math.sin(m0), (1 + eta * math.cos(m0)) ** 3
    for row in range(count):
        t = (times_s[row] - epoch_s) / 60
        secular_m = m0 + m_rate * t
        root = 1 + eta * _sincos(secular_m)[1]
        shift = perigee_drag * t + m_drag * (root * root * root - cube0)
        m, perigee = secular_m + shift, perigee0 + perigee_rate * t - shift
        shrink = 1 - t * (c1 + t * (d2 + t * (d3 + t * d4)))
        e = e0 - b_c4 * t - b_c5 * (_sincos(m)[0] - sin_m0)
        # Past zero the square would bring a decayed satellite back; past 1.5 the series has run away.
        sound = (e < 1) & (e >= -0.001) & (shrink > 0) & (shrink < 1.5)
        axis, e = a0 * shrink * shrink if sound else np.nan, e if e > 1e-6 else 1e-6
        sine, cosine = _sincos(perigee)
        inverse_p = 1 / (axis * (1 - e * e))
        a[row], node[row] = axis, node0 + t * (node_rate + t * node_drag)
        ax[row], ay[row] = e * cosine, e * sine + inverse_p * ay_j3
        longitude = m + perigee + n0 * t * t * (t2 + t * (t3 + t * (t4 + t * t5))) + inverse_p * l_j3 * e * cosine
        mean[row] = anomaly[row] = longitude - 2 * math.pi * np.rint(longitude * (0.5 / math.pi))

    for _ in range(2 if e0 < 0.008 else 3 if e0 < 0.1 else 6):  # Newton's method squares the error each time
        for row in range(count):
            sine, cosine = _sincos(anomaly[row])
            anomaly[row] += (mean[row] - ay[row] * cosine + ax[row] * sine - anomaly[row]) / (
                1 - cosine * ax[row] - sine * ay[row]
            )

    states = np.empty((6, count))
    x, y, z, vx, vy, vz = states[0], states[1], states[2], states[3], states[4], states[5]
    i0 = k[_INCLINATION]
    sin_i0 = math.sin(k[_INCLINATION])
    cos_i0 = math.cos(k[_INCLINATION])
    cos2 = cos_i0 * cos_i0
    for row in range(count):
        sine, cosine = _sincos(anomaly[row])
        axis, ex, ey = a[row], ax[row], ay[row]
        e_sin, beta2 = ex * sine - ey * cosine, 1 - ex * ex - ey * ey
        p = axis * beta2
        r = axis * (1 - ex * cosine - ey * sine)
        beta = np.sqrt(beta2)
        root_a = np.sqrt(axis)
        sin_u = axis / r * (sine - ey - ex * e_sin / (1 + beta))
        cos_u = axis / r * (cosine - ex + ey * e_sin / (1 + beta))
        sin_2u, cos_2u = 2 * sin_u * cos_u, 1 - 2 * sin_u * sin_u
        first = 0.5 * _J2 / p
        second, wobble = first / p, first / (axis * root_a)
        radius = r * (1 - 1.5 * second * beta * (3 * cos2 - 1)) + 0.5 * first * (1 - cos2) * cos_2u
        outward = (root_a * e_sin / r - wobble * (1 - cos2) * sin_2u) * (RADIUS_KM * _KE / 60)
        onward = (root_a * beta / r + wobble * ((1 - cos2) * cos_2u + 1.5 * (3 * cos2 - 1))) * (RADIUS_KM * _KE / 60)
        radius_km = radius * RADIUS_KM if radius >= 1 else np.nan
        sine, cosine = _sincos(-0.25 * second * (7 * cos2 - 1) * sin_2u)
        sin_u, cos_u = sin_u * cosine + cos_u * sine, cos_u * cosine - sin_u * sine
        sin_node, cos_node = _sincos(node[row] + 1.5 * second * cos_i0 * sin_2u)
        sin_i, cos_i = _sincos(i0 + 1.5 * second * cos_i0 * sin_i0 * cos_2u)
        ux = cos_node * cos_u - sin_node * cos_i * sin_u
        uy = sin_node * cos_u + cos_node * cos_i * sin_u
        uz = sin_i * sin_u
        x[row], y[row], z[row] = radius_km * ux, radius_km * uy, radius_km * uz
        vx[row] = outward * ux - onward * (sin_node * cos_i * cos_u + cos_node * sin_u)
        vy[row] = outward * uy + onward * (cos_node * cos_i * cos_u - sin_node * sin_u)
        vz[row] = outward * uz + onward * sin_i * cos_u
    return states


@kernel
def first_low(components: Floats, height_km: float) -> int:
    """The first of some states (as six rows) that is NaN or has its perigee below a height; -1 if none does."""
    for row in range(components.shape[1]):
        x = components[0, row]
        y = components[1, row]
        z = components[2, row]
        vx = components[3, row]
        vy = components[4, row]
        vz = components[5, row]
        r2, v2 = x * x + y * y + z * z, vx * vx + vy * vy + vz * vz
        p = (r2 * v2 - (x * vx + y * vy + z * vz) ** 2) / MU_KM3_S2
        e = math.sqrt(abs(1 - p * (2 / math.sqrt(r2) - v2 / MU_KM3_S2)))
        if not p / (1 + e) > RADIUS_KM + height_km:
            return row
    return -1
