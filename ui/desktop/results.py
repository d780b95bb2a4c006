"""What the worker makes of a project."""

from collections.abc import Collection
from dataclasses import dataclass, field

from planner.base.progress import Progress
from planner.model import Booking, Project
from planner.plan import Plan, Table, compute
from planner.plan.compute import CORES
from planner.results.schedule import bookings
from planner.schedule.faults import timetable_of
from planner.schedule.shortfall import shortfalls

CATALOGUE = 200  # with more satellites than this, the chosen ones are computed first, and alone during a drag

_THREADS = max(CORES - 1, 1)  # one core is the window's


@dataclass(frozen=True)
class Results:
    plan: Plan
    faults: dict[Booking, list[str]]
    shortfalls: dict[str, str] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)  # empty for a preview


def preview(project: Project, chosen: Collection[str], reuse: list[Plan], progress: Progress) -> Results:
    """Enough for the timelines and the map."""
    if len(project.satellites) > CATALOGUE:
        needed = {
            *chosen,
            *(name for each in project.experiments for name in each.satellites),
            *(each.satellite for each in project.bookings),
        }
        project = project.model_copy(
            update={"satellites": tuple(each for each in project.satellites if each.name in needed)}
        )
    plan = compute(project, reuse=reuse, progress=progress, threads=_THREADS)
    return Results(plan, _schedule_faults(plan, progress))


def complete(project: Project, reuse: list[Plan], progress: Progress) -> Results:
    """Everything, with all that is slow done here rather than when a view first asks."""
    plan = compute(project, reuse=reuse, progress=progress, threads=_THREADS)
    faults = _schedule_faults(plan, progress)
    tables = {}
    for name in ("passes", "mutual", "eclipses", "schedule"):
        tables[name] = table = bookings(plan) if name == "schedule" else getattr(plan, name)
        for count, column in enumerate(table):
            progress(count / len(table.columns), f"Listing the {name}")
            table.raw(column)
    _ = plan.notes, plan.positions_itrf_km(project.span.times_s[0])
    return Results(plan, faults, shortfalls(plan.rules, timetable_of(project)), tables)


def _schedule_faults(plan: Plan, progress: Progress) -> dict[Booking, list[str]]:
    for count, experiment in enumerate(experiments := plan.project.experiments):
        progress(count / len(experiments), "Finding opportunities")
        plan.rules.opportunities(experiment)
    return dict(zip(plan.project.bookings, plan.faults, strict=True))
