"""From a project to its plan, reusing what an earlier plan already knows."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from planner.astro.constants import DAY_S
from planner.base import limits
from planner.base.errors import Cancelled, InputError
from planner.base.progress import Progress, silent
from planner.base.words import counted
from planner.events.passes import Site
from planner.model import Project
from planner.plan.block import Block, Orbits
from planner.plan.plan import Plan
from planner.propagation import Case

PATH_BUDGET_BYTES = 400 * 2**20
_GRID_BUDGET_BYTES = 32 * 2**20
_BLOCK_SATELLITE_DAYS = 200  # a block's grid then stays in the processor's cache while all stations scan it
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

Job = Callable[[Progress], Block]


def compute(
    project: Project,
    *,
    reuse: Plan | Sequence[Plan] | None = None,
    progress: Progress = silent,
    threads: int | None = None,
) -> Plan:
    """Propagate every enabled satellite and find its passes over every enabled station, its eclipses and its nodes.

    Results are cached by value: whatever `reuse` holds for the same orbit and the same site is not computed again,
    even if the project was loaded afresh. `progress(fraction, activity)` may raise `Cancelled`.
    The work is shared among `threads`, by default one for each core.
    """
    earlier = [reuse] if isinstance(reuse, Plan) else list(reuse or ())
    times_s, ellipsoid = project.span.times_s, project.earth.ellipsoid
    cases: list[Case] = []
    for first in range(0, len(project.satellites), 256):  # in steps, so that a catalogue can be paused or cancelled
        progress(0, "Preparing")
        cases += [Case.of(project, each, times_s) for each in project.satellites[first : first + 256] if each.enabled]
    sites = [Site.of(station, ellipsoid) for station in project.stations if station.enabled]
    check_size(project)

    blocks, new = _reuse(cases, sites, earlier)
    budget = _PathBudget(sum(block.orbits.path_bytes for block in blocks))
    searches: list[Job] = [partial(_search, block, sites) for block in blocks if len(block.passes) < len(set(sites))]
    batches = _batches(cases, new, project.span.duration_s)
    makers: list[Job] = [partial(_make_block, cases, batch, sites, budget) for batch in batches]
    blocks += _run(searches + makers, threads or CORES, progress, counted(len(cases), "satellite"))[len(searches) :]
    return Plan(project, blocks, earlier[0] if earlier else None)


def check_size(project: Project) -> None:
    satellites, stations = (sum(each.enabled for each in parts) for parts in (project.satellites, project.stations))
    days = project.span.duration_s / DAY_S
    if satellites * days > limits.SATELLITE_DAYS:
        raise InputError(
            f"{satellites:,} satellites for {days:,.0f} days is past the limit of {limits.SATELLITE_DAYS:,} "
            "satellite-days; shorten the span or choose fewer satellites"
        )
    limits.check_rows(4 * satellites * stations * days)


def _reuse(cases: list[Case], sites: list[Site], earlier: list[Plan]) -> tuple[list[Block], list[int]]:
    """Blocks for the satellites that earlier plans hold, and the indices of those that they do not."""
    if not earlier:
        return [], list(range(len(cases)))
    wanted: dict[Case, list[int]] = {}
    for index, case in enumerate(cases):
        wanted.setdefault(case, []).append(index)
    known: dict[Orbits, Block] = {}
    for old in (block for plan in earlier for block in plan.blocks):
        if old.orbits not in known:
            members = [waiting.pop(0) if (waiting := wanted.get(case)) else -1 for case in old.orbits.cases]
            known[old.orbits] = Block(old.orbits, np.array(members), {})
        known[old.orbits].passes |= {site: old.passes[site] for site in sites if site in old.passes}
    blocks = [block for block in known.values() if block.satellites.max() >= 0]
    return blocks, sorted(index for waiting in wanted.values() for index in waiting)


def _batches(cases: list[Case], indices: list[int], duration_s: float) -> Iterator[list[int]]:
    """A numerical satellite is slow enough to be a batch of its own."""
    yield from ([index] for index in indices if cases[index].forces)
    quick = [index for index in indices if not cases[index].forces]
    size = int(np.clip(_BLOCK_SATELLITE_DAYS * DAY_S / duration_s, 1, 256))
    count = -(-len(quick) // size)
    count = min(-(-count // CORES) * CORES, len(quick)) if count > 1 else count  # the same share for each core
    yield from (quick[len(quick) * part // count : len(quick) * (part + 1) // count] for part in range(count))


class _PathBudget:
    """Bounds the memory of a catalogue: later blocks give up what can be made again."""

    def __init__(self, used_bytes: int) -> None:
        self._used_bytes, self._lock = used_bytes, threading.Lock()

    def admit(self, orbits: Orbits) -> None:
        with self._lock:
            wanted_bytes = self._used_bytes + orbits.path_bytes
            if wanted_bytes > min(_GRID_BUDGET_BYTES, PATH_BUDGET_BYTES) and len(orbits.cases) > 1:
                orbits.shrink(entirely=wanted_bytes > PATH_BUDGET_BYTES)
            self._used_bytes += orbits.path_bytes


def _search(block: Block, sites: list[Site], _progress: Progress) -> Block:
    before_bytes = block.orbits.path_bytes
    block.search(sites)
    if block.orbits.path_bytes > before_bytes:
        block.orbits.shrink(entirely=False)
    return block


def _make_block(
    cases: list[Case], batch: list[int], sites: list[Site], budget: _PathBudget, progress: Progress
) -> Block:
    block = Block(Orbits([cases[index] for index in batch], progress), np.array(batch), {})
    block.search(sites)
    budget.admit(block.orbits)
    return block


def _run(jobs: list[Job], threads: int, progress: Progress, subject: str) -> list[Block]:
    """Run the jobs side by side; the kernels release the interpreter's lock."""
    shares, abandoned = [0.0] * len(jobs), threading.Event()

    def run(index: int) -> Block:
        def report(fraction: float, _activity: str = "") -> None:
            if abandoned.is_set():
                raise Cancelled
            shares[index] = max(shares[index], fraction)
            if progress is not silent:
                progress(sum(shares) / len(jobs), f"Computing {subject}")

        report(0)
        block = jobs[index](report)
        report(1)
        return block

    if len(jobs) < 2 or threads < 2:
        return list(map(run, range(len(jobs))))
    with ThreadPoolExecutor(min(threads, len(jobs))) as pool:
        try:
            return list(pool.map(run, range(len(jobs))))
        finally:
            abandoned.set()
