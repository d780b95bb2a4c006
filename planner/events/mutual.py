"""When several stations see a satellite together."""

from typing import NamedTuple

import numpy as np

from planner.base.arrays import Bools, Floats, Ints, expand_ranges
from planner.events.intervals import Intervals, covered, search_keys
from planner.events.passes import AOS, CUT, LOS, SATELLITE


class MutualWindows(NamedTuple):
    satellites: Ints
    times: Intervals
    cut: Ints
    members: Bools  # window x chosen station: whether it sees the satellite at some time in the window


def mutual_windows(chosen: list[Floats], at_least: int, control: list[Floats] | None = None) -> MutualWindows:
    """From each chosen station's passes, the windows in which at least so many see the same satellite.

    With the control stations' passes, a window is kept only if a control station sees some of the same pass over
    the network: the unbroken stretch in which any of these stations sees the satellite.
    """
    passes = _joined(chosen)
    satellites, times = covered(_owners(passes), passes[:, AOS : LOS + 1], at_least)
    if control is not None:
        commanding, network = _joined(control), _joined(chosen + control)
        owners, stretches = covered(_owners(network), network[:, AOS : LOS + 1], 1)
        starts = search_keys(owners, stretches[:, 0])
        commanded = np.searchsorted(starts, search_keys(commanding[:, SATELLITE], commanding[:, AOS]), side="right")
        keep = np.isin(np.searchsorted(starts, search_keys(satellites, times[:, 0]), side="right"), commanded)
        satellites, times = satellites[keep], times[keep]

    rises, sets = (search_keys(passes[:, SATELLITE], passes[:, edge]) for edge in (AOS, LOS))
    first = np.searchsorted(search_keys(satellites, times[:, 1]), rises, side="right")
    stop = np.searchsorted(search_keys(satellites, times[:, 0]), sets)
    row, window = expand_ranges(first, stop)
    members = np.zeros((len(times), len(chosen)), dtype=bool)
    cut = np.zeros(len(times), dtype=np.int64)
    members[window, np.repeat(np.arange(len(chosen)), [len(each) for each in chosen])[row]] = True
    pass_cut = passes[row, CUT].astype(np.int64)
    cut[window[(pass_cut & 1 > 0) & (passes[row, AOS] == times[window, 0])]] |= 1
    cut[window[(pass_cut & 2 > 0) & (passes[row, LOS] == times[window, 1])]] |= 2
    return MutualWindows(satellites, times, cut, members)


def _joined(passes: list[Floats]) -> Floats:
    return np.concatenate([np.empty((0, CUT + 1)), *(each[:, : CUT + 1] for each in passes)])


def _owners(passes: Floats) -> Ints:
    return passes[:, SATELLITE].astype(np.int64)
