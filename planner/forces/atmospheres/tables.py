"""The coefficient files of the atmospheres."""

import numpy as np

import resources
from planner.base.arrays import Floats


def read(name: str, first_column: int = 0) -> Floats:
    lines = (resources.FOLDER / "atmospheres" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return np.array([line.split(",")[first_column:] for line in lines[1:]], dtype=float)
