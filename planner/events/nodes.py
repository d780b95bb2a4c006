"""Ascending nodes, and the revolutions that they count."""

from collections.abc import Sequence

import numpy as np

from planner.astro.elements import argument_of_latitude, is_equatorial
from planner.base.arrays import Floats
from planner.events import intervals
from planner.events.conditions import where_positive
from planner.events.margins import CONE, Margin
from planner.events.paths import Paths
from planner.propagation import Trajectory

_NORTH = Margin(CONE)


def find_nodes(paths: Paths, trajectories: Sequence[Trajectory]) -> list[Floats]:
    """Each satellite's times of crossing the equator northwards. For an equatorial orbit, of crossing the x axis."""
    north = paths.by_satellite(paths.search(_NORTH))
    north = north[north[:, 3] % 2 == 0]
    nodes = np.split(north[:, 1].copy(), np.searchsorted(north[:, 0], np.arange(1, len(trajectories))))
    for index in paths.owners[~paths.leaves_the_equator()].tolist():
        trajectory = trajectories[index]
        state = trajectory.states(np.array(trajectory.coverage_s[0][:1]), "teme")[0]
        if is_equatorial(state):
            nodes[index] = _x_axis_crossings(trajectory, np.sign(state[0] * state[4] - state[1] * state[3]))
    return nodes


def revolutions_before(trajectory: Trajectory, nodes_s: Floats) -> int:
    """How many nodes lie between the epoch and the start of the coverage; negative if the epoch is later."""
    if not trajectory.coverage_s:
        return 0
    if len(nodes_s):
        turns = trajectory.turns(float(nodes_s[0])) - 1
    else:
        start_s = trajectory.coverage_s[0][0]
        angle = float(argument_of_latitude(trajectory.states(np.array([start_s]), "teme")[0]))
        turns = trajectory.turns(start_s) - angle / (2 * np.pi) % 1
    return round(turns) if np.isfinite(turns) else 0


def _x_axis_crossings(trajectory: Trajectory, direction: float) -> Floats:
    coverage = intervals.of(trajectory.coverage_s)
    ahead = where_positive(
        lambda times_s: direction * trajectory.states(times_s, "teme")[:, 1], coverage, trajectory.period_s / 4
    )
    return ahead[~np.isin(ahead[:, 0], coverage[:, 0]), 0]
