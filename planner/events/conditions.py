"""The event search for any function of time: it is fitted with polynomials, which are searched like a path."""

from collections.abc import Callable

import numpy as np

from planner.base.arrays import Bools, Floats, expand_ranges
from planner.base.piecewise import Piecewise, even_breaks, fit_pieces
from planner.events.intervals import Intervals, durations_s
from planner.events.margins import CONE, Margin
from planner.events.paths import Paths

Function = Callable[[Floats], Floats]
_TIME_TOLERANCE_S = 1e-3


def where_positive(
    margin: Function, within: Intervals, piece_s: float = 600.0, steps_s: Floats | None = None
) -> Intervals:
    """The parts of `within` in which a function is above zero. It may jump or be NaN, which counts as below.

    `steps_s` are times near which it is known to change too briefly for sampling to notice.
    """
    if not len(within):
        return within
    breaks_s = np.concatenate([even_breaks(start_s, stop_s, piece_s) for start_s, stop_s in within.tolist()])
    if steps_s is not None:
        breaks_s = np.union1d(breaks_s, steps_s[(steps_s > breaks_s[0]) & (steps_s < breaks_s[-1])])
    pieces = np.column_stack([breaks_s[:-1], breaks_s[1:]])
    pieces = pieces[np.searchsorted(within.ravel(), pieces.mean(axis=1)) % 2 == 1]

    def sample(times_s: Floats) -> Floats:
        values = np.nan_to_num(margin(times_s), nan=-1.0, posinf=1.0, neginf=-1.0)
        return np.column_stack([np.zeros((len(times_s), 2)), values])

    starts_s, coefficients = fit_pieces(sample, pieces[:, 0], pieces[:, 1], _decides_the_sign)
    cuts = np.searchsorted(starts_s, within[:, 0]).tolist()
    runs = [
        Piecewise(np.append(starts_s[first:stop], stop_s), coefficients[first:stop])
        for first, stop, stop_s in zip(cuts, [*cuts[1:], len(starts_s)], within[:, 1].tolist(), strict=True)
    ]
    return Paths([runs]).search(Margin(CONE))[:, 1:]


def _decides_the_sign(error: Floats, samples: Floats, duration_s: Floats) -> Bools:
    lowest, highest = samples[:, :, 2].min(axis=1), samples[:, :, 2].max(axis=1)
    clearance = np.maximum(np.maximum(lowest, -highest), 0)
    return np.asarray(
        error <= np.maximum(0.02 * clearance, (highest - lowest) * np.minimum(_TIME_TOLERANCE_S / duration_s, 1e-3))
    )


def maxima(function: Function, within: Intervals, step_s: float = 60.0) -> tuple[Floats, Floats]:
    """The time and the value of a function's greatest value in each interval; NaN if it has none."""
    if not len(within):
        return np.empty(0), np.empty(0)
    counts = np.maximum(np.ceil(durations_s(within) / step_s), 16).astype(np.int64)
    owners, steps = expand_ranges(np.zeros_like(counts), counts + 1)
    spacing_s = durations_s(within) / counts
    times_s = np.minimum(within[owners, 0] + steps * spacing_s[owners], within[owners, 1])
    order = np.lexsort((np.nan_to_num(function(times_s), nan=-np.inf), owners))
    best_s = times_s[order[np.cumsum(counts + 1) - 1]]
    for _ in range(8):  # each round looks four times closer
        tries_s = np.clip(best_s[:, None] + spacing_s[:, None] * np.linspace(-1, 1, 9), within[:, :1], within[:, 1:])
        values = np.nan_to_num(function(tries_s.ravel()), nan=-np.inf).reshape(tries_s.shape)
        best_s = tries_s[np.arange(len(within)), values.argmax(axis=1)]
        spacing_s = spacing_s / 4
    return best_s, function(best_s)
