"""The Adams predictor and corrector in divided differences (Hairer, Nørsett and Wanner, section III.5).

Its coefficients are derived anew for each sequence of steps, so any step may differ from the last, and it starts
itself from the first order.
"""

from planner.base.arrays import Floats
from planner.base.compiled import inner
from planner.propagation.numerical.equations import VARIABLES

HIGHEST_ORDER = 11
# Rows of the work array: the differences, the same rescaled to the new step, past times, and the weights.
DIFFERENCES, RESCALED, PAST, WEIGHTS, WORK_ROWS = 0, 13, 26, 27, 28
WORK_COLUMNS = 13


@inner
def predict(work: Floats, order: int, step_s: float, y: Floats, predicted: Floats) -> tuple[float, float]:
    """Fill `predicted`; return the weights of the last difference in the corrector and in its error."""
    past, weights = work[PAST], work[WEIGHTS]
    for index in range(order + 1):
        weights[index] = 1.0 / (index + 1)
    for variable in range(VARIABLES):
        predicted[variable] = 0.0
    rescale = previous = 1.0
    for j in range(order):
        if j > 0:
            rescale *= (past[0] - past[j - 1] + step_s) / (past[0] - past[j])
        previous = weights[0]
        for variable in range(VARIABLES):
            work[RESCALED + j, variable] = rescale * work[DIFFERENCES + j, variable]
            predicted[variable] += previous * work[RESCALED + j, variable]
        ratio = step_s / (past[0] - past[j] + step_s)
        for index in range(order - j):
            weights[index] -= ratio * weights[index + 1]
    for variable in range(VARIABLES):
        predicted[variable] = y[variable] + step_s * predicted[variable]
    return step_s * weights[0], step_s * (weights[0] - previous)


@inner
def correct(work: Floats, order: int, weights: tuple[float, float], rates: Floats, y: Floats, error: Floats) -> None:
    """Correct `y` in place, given the rates at the prediction."""
    for variable in range(VARIABLES):
        difference = rates[variable]
        for j in range(order):
            difference -= work[RESCALED + j, variable]
        y[variable] += weights[0] * difference
        error[variable] = weights[1] * difference


@inner
def remember(work: Floats, order: int, time_s: float, rates: Floats) -> None:
    """Take an accepted step into the history; with order 0, begin one."""
    for j in range(order, 0, -1):
        work[PAST, j] = work[PAST, j - 1]
    work[PAST, 0] = time_s
    for variable in range(VARIABLES):
        work[DIFFERENCES, variable] = rates[variable]
        for j in range(order):
            work[DIFFERENCES + j + 1, variable] = work[DIFFERENCES + j, variable] - work[RESCALED + j, variable]
