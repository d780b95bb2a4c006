"""Piecewise polynomials in time with three components: how they are fitted and evaluated."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planner.base.arrays import Bools, Floats
from planner.base.compiled import inlined, kernel
from planner.base.vectors import row_below

TERMS = 14
SHORTEST_PIECE_S = 1e-3

# Chebyshev-Lobatto nodes include both ends, so that neighbouring pieces meet.
_NODES = -np.cos(np.pi * np.arange(TERMS) / (TERMS - 1))
_TO_POWERS = np.linalg.inv(np.vander(_NODES))
_FRACTIONS = (_NODES + 1) / 2
_LAST_CHEBYSHEV_TERMS = np.array([[2.0 ** (2 - TERMS)], [2.0 ** (3 - TERMS)]])

Sampler = Callable[[Floats], Floats]
Acceptance = Callable[[Floats, Floats, Floats], Bools]


@dataclass(frozen=True, eq=False)
class Piecewise:
    """Piece `i` holds from `breaks_s[i]` to `breaks_s[i + 1]`, as falling powers of a time scaled to -1..1."""

    breaks_s: Floats
    coefficients: Floats  # pieces x TERMS x 3

    def __call__(self, times_s: Floats) -> Floats:
        """The three components and their three rates at each time."""
        return _evaluate_all(self.breaks_s, self.coefficients, np.array(times_s, dtype=float, ndmin=1))


def even_breaks(start_s: float, stop_s: float, longest_s: float) -> Floats:
    count = max(1, int(np.ceil((stop_s - start_s) / longest_s)))
    breaks_s = start_s + np.arange(count + 1) * ((stop_s - start_s) / count)
    breaks_s[-1] = stop_s
    return breaks_s


def node_times(starts_s: Floats, stops_s: Floats) -> Floats:
    """The times, piece after piece, at which `fit` samples."""
    times_s: Floats = starts_s[:, None] + (stops_s - starts_s)[:, None] * _FRACTIONS
    times_s[:, -1] = stops_s
    return times_s.ravel()


def fit(sample: Sampler, breaks_s: Floats, accept: Acceptance, first_samples: Floats | None = None) -> Piecewise:
    starts_s, coefficients = fit_pieces(sample, breaks_s[:-1], breaks_s[1:], accept, first_samples)
    return Piecewise(breaks_s if len(starts_s) < len(breaks_s) else np.append(starts_s, breaks_s[-1]), coefficients)


def fit_pieces(
    sample: Sampler, starts_s: Floats, stops_s: Floats, accept: Acceptance, first_samples: Floats | None = None
) -> tuple[Floats, Floats]:
    """Fit `sample`, halving each piece until `accept(error, samples, duration_s)` holds.

    Returns the pieces' starts and coefficients. The error is the size of the last two Chebyshev terms. A jump ends up
    inside a straight piece shorter than a millisecond. Noise would be halved for ever, so halving also stops when the
    pieces grow too many.
    """
    most_pieces = 64 * len(starts_s) + 2000
    kept_starts_s, kept_coefficients = list[Floats](), list[Floats]()
    while True:
        samples = sample(node_times(starts_s, stops_s)) if first_samples is None else first_samples
        samples, first_samples = samples.reshape(-1, TERMS, 3), None
        coefficients, error = _interpolate(_TO_POWERS, _LAST_CHEBYSHEV_TERMS, np.ascontiguousarray(samples))
        good = accept(error, samples, stops_s - starts_s)
        if not kept_starts_s and good.all():
            return starts_s, coefficients
        jumps = ~good & (stops_s - starts_s < SHORTEST_PIECE_S)
        coefficients[jumps] = 0
        coefficients[jumps, -1] = (samples[jumps, -1] + samples[jumps, 0]) / 2
        coefficients[jumps, -2] = (samples[jumps, -1] - samples[jumps, 0]) / 2
        good |= jumps | (len(starts_s) > most_pieces)
        kept_starts_s.append(starts_s[good])
        kept_coefficients.append(coefficients[good])
        if good.all():
            break
        middles_s = (starts_s[~good] + stops_s[~good]) / 2
        starts_s = np.concatenate([starts_s[~good], middles_s])
        stops_s = np.concatenate([middles_s, stops_s[~good]])
    all_starts_s = np.concatenate(kept_starts_s)
    order = np.argsort(all_starts_s)
    return all_starts_s[order], np.concatenate(kept_coefficients)[order]


def fit_evenly(sample: Sampler, start_s: float, stop_s: float, longest_s: float) -> Piecewise:
    """Fit a function that is known to be smooth over `longest_s`."""
    return fit(sample, even_breaks(start_s, stop_s, longest_s), lambda error, _s, _d: np.ones(len(error), dtype=bool))


@inlined
def piece_at(breaks_s: Floats, time_s: float) -> int:
    """The piece that holds a time. The first guess is right when the pieces are equal, as they mostly are."""
    last = len(breaks_s) - 2
    piece = min(max(int((time_s - breaks_s[0]) / (breaks_s[-1] - breaks_s[0]) * (last + 1)), 0), last)
    if breaks_s[piece] <= time_s <= breaks_s[piece + 1]:
        return piece
    return min(max(row_below(breaks_s, time_s), 0), last)


@inlined
def evaluate(breaks_s: Floats, coefficients: Floats, time_s: float) -> tuple[float, float, float, float, float, float]:
    """The three components and their rates at one time, by Horner's rule."""
    piece = np.uint64(piece_at(breaks_s, time_s))  # unsigned, so that indexing needs no test for a negative
    scale = 2.0 / (breaks_s[piece + np.uint64(1)] - breaks_s[piece])
    scaled = (time_s - breaks_s[piece]) * scale - 1.0
    x = y = z = x_rate = y_rate = z_rate = 0.0
    for term in range(TERMS):
        x_rate, y_rate, z_rate = x_rate * scaled + x, y_rate * scaled + y, z_rate * scaled + z
        x = x * scaled + coefficients[piece, term, 0]
        y = y * scaled + coefficients[piece, term, 1]
        z = z * scaled + coefficients[piece, term, 2]
    return x, y, z, x_rate * scale, y_rate * scale, z_rate * scale


@kernel
def _evaluate_all(breaks_s: Floats, coefficients: Floats, times_s: Floats) -> Floats:
    result = np.empty((len(times_s), 6))
    for row in range(len(times_s)):
        values = evaluate(breaks_s, coefficients, times_s[row])
        for column in range(6):
            result[row, column] = values[column]
    return result


@kernel
def _interpolate(to_powers: Floats, last_terms: Floats, samples: Floats) -> tuple[Floats, Floats]:
    coefficients, error = np.empty(samples.shape), np.empty(len(samples))
    for piece in range(len(samples)):
        x0, y0, z0 = samples[piece, 0, 0], samples[piece, 0, 1], samples[piece, 0, 2]
        for term in range(TERMS):
            x = y = z = 0.0
            for node in range(TERMS):  # differences from the first node keep the rounding small
                x += to_powers[term, node] * (samples[piece, node, 0] - x0)
                y += to_powers[term, node] * (samples[piece, node, 1] - y0)
                z += to_powers[term, node] * (samples[piece, node, 2] - z0)
            coefficients[piece, term, 0], coefficients[piece, term, 1], coefficients[piece, term, 2] = x, y, z
        error[piece] = 0.0
        for axis in range(3):
            coefficients[piece, TERMS - 1, axis] += samples[piece, 0, axis]
            for term in range(2):
                error[piece] = max(error[piece], abs(coefficients[piece, term, axis]) * last_terms[term, 0])
    return coefficients, error
