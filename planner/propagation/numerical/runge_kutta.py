"""Dormand and Prince's eighth-order Runge-Kutta pair with its seventh-order dense output (DOP853)."""

import numpy as np

import resources
from planner.base.arrays import Floats
from planner.base.compiled import inner
from planner.propagation.numerical.equations import VARIABLES

with np.load(resources.FOLDER / "integrators" / "dop853.npz") as _file:
    _A, NODES, _FIFTH, _THIRD, _DENSE = (np.ascontiguousarray(_file[name]) for name in ("a", "c", "e5", "e3", "d"))
STAGES = 16  # stage 12 is the step's end; the last three serve the dense output
END_STAGE = 12


@inner
def stage_point(stages: Floats, stage: int, step_s: float, y: Floats, point: Floats) -> None:
    for variable in range(VARIABLES):
        change = 0.0
        for earlier in range(stage):
            change += _A[stage, earlier] * stages[earlier, variable]
        point[variable] = y[variable] + step_s * change


@inner
def estimate_error(stages: Floats, step_s: float, error: Floats) -> None:
    """Blend the fifth- and third-order estimates into one that shrinks as the eighth-order error does."""
    fifth_squared = third_squared = 0.0
    for variable in range(VARIABLES - 1):
        fifth = third = 0.0
        for stage in range(END_STAGE + 1):
            fifth += _FIFTH[stage] * stages[stage, variable]
            third += _THIRD[stage] * stages[stage, variable]
        error[variable] = step_s * fifth
        fifth_squared, third_squared = fifth_squared + fifth * fifth, third_squared + third * third
    for variable in range(VARIABLES - 1):
        error[variable] *= np.sqrt(fifth_squared / (fifth_squared + 0.01 * third_squared + 1e-300))


@inner
def dense_point(stages: Floats, step_s: float, y: Floats, end: Floats, fraction: float, point: Floats) -> None:
    for variable in range(VARIABLES):
        value, change = 0.0, end[variable] - y[variable]
        for row in range(3, -1, -1):
            for stage in range(STAGES):
                value += step_s * _DENSE[row, stage] * stages[stage, variable]
            value *= fraction if row % 2 else 1 - fraction
        value = (value + 2 * change - step_s * (stages[END_STAGE, variable] + stages[0, variable])) * fraction
        value = (value + step_s * stages[0, variable] - change) * (1 - fraction)
        point[variable] = y[variable] + (value + change) * fraction
