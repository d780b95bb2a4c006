"""The commands that list a table."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

import planner
from planner.base import limits
from planner.base.errors import InputError
from ui.cli.options import Inputs, Listing, Sampling, command, option, warning

if TYPE_CHECKING:
    from planner import Plan, Project, Table

_CONTROL_HELP = "Keep only passes over the network that a control station sees."


def _list(
    project: "Project",
    make: "Callable[[Plan], Table]",
    inputs: Inputs,
    listing: Listing,
    view: str,
    *,
    stations: bool = False,
    together: bool = False,
) -> None:
    """`view` is what a picture shows; `together` keeps a catalogue in one plan, for quantities of two satellites."""
    from ui.cli.output import emit, in_batches, require

    require(project, "satellites", "stations") if stations else require(project, "satellites")
    names = listing.quantities()
    searched = project if stations else project.model_copy(update={"stations": ()})

    def table_of(plan: "Plan") -> "Table":
        return planner.with_quantities(plan, make(plan), names) if names else make(plan)

    tables = in_batches(searched, table_of, together=together or any(":" in name for name in names))
    emit(tables, project, inputs, listing, view)


def _sampled(inputs: Inputs, sampling: Sampling, *, per_station: bool = False) -> tuple["Project", dict[str, Any]]:
    """The project, and the arguments that choose the times."""
    from planner.astro.civil import instant_of, time_zone, zone_name

    zone = time_zone(zone_name(inputs.time_zone or "UTC"))
    at = [instant_of(text, zone) for text in sampling.at or ()]
    project = inputs.load(at)
    if sampling.step > 0 and not at:  # batches would each stay under the limit
        rows_a_step = len(project.satellites) * (len(project.stations) if per_station else 1)
        limits.check_rows(project.span.duration_s / sampling.step * rows_a_step)
    return project, {"step_s": sampling.step, "at": at or None}


@command
def passes(inputs: Inputs, listing: Listing) -> None:
    """One row a pass."""
    _list(inputs.load(), lambda plan: plan.passes, inputs, listing, "Gantt", stations=True)


@command
def mutual(
    inputs: Inputs,
    listing: Listing,
    at_least: Annotated[int | None, option("--at-least", "N", "Any N of the stations, rather than all.")] = None,
    control: Annotated[
        bool | None, typer.Option("--control/--no-control", help=_CONTROL_HELP, show_default=False)
    ] = None,
) -> None:
    """Windows in which several stations see a satellite together."""
    from planner.model.selection import station_names

    project = replace(inputs, station=None).load()  # control stations count even when they are not among those chosen
    rule = project.mutual
    if inputs.station:
        chosen = list(dict.fromkeys(station_names(project, inputs.station)))
        rule = rule.replace(stations=chosen, at_least=None)
        needed = {*chosen, *(each.name for each in project.stations if each.enabled and each.control)}
        project = project.replace(stations=[each.replace(enabled=each.name in needed) for each in project.stations])
    given = {"at_least": at_least, "control": control}
    rule = rule.replace(**{name: value for name, value in given.items() if value is not None})
    count = sum(each.enabled and each.name in (rule.stations or [each.name]) for each in project.stations)
    if count and (rule.at_least or 0) > count:
        raise InputError(f"--at-least {rule.at_least} is more than the {count} stations chosen")
    if rule.control and not any(each.control and each.enabled for each in project.stations):
        raise InputError("the control rule needs a station with control = true")
    _list(project.replace(mutual=rule), lambda plan: plan.mutual, inputs, listing, "Gantt", stations=True)


@command
def eclipses(inputs: Inputs, listing: Listing) -> None:
    """One row an eclipse."""
    _list(inputs.load(), lambda plan: plan.eclipses, inputs, listing, "Eclipse timeline")


@command
def look(
    inputs: Inputs,
    listing: Listing,
    sampling: Sampling,
    visible: Annotated[bool, typer.Option("--visible", help="Only rows in which the satellite is in view.")] = False,
) -> None:
    """One row a time, satellite and station."""
    project, times = _sampled(inputs, sampling, per_station=not visible)
    _list(project, partial(planner.look, visible=visible, **times), inputs, listing, "Plots", stations=True)


@command
def track(inputs: Inputs, listing: Listing, sampling: Sampling) -> None:
    """One row a time and satellite: the point below it."""
    project, times = _sampled(inputs, sampling)
    _list(project, partial(planner.track, **times), inputs, listing, "Map")


@command
def ephemeris(
    inputs: Inputs,
    listing: Listing,
    sampling: Sampling,
    frame: Annotated[str, option("--frame", "NAME", "gcrf (unless given), eme2000, teme, tod or itrf.")] = "gcrf",
) -> None:
    """State vectors; -o FILE.oem writes a CCSDS ephemeris."""
    from planner.astro.frames import parse_frame

    chosen = parse_frame(frame)
    project, times = _sampled(inputs, sampling)
    if listing.output and listing.output.suffix.lower() == ".oem":
        from planner.formats.atomic import write_text
        from planner.formats.oem import oem_lines
        from planner.results.sampled import sample_times
        from ui.cli.output import computed

        plan = computed(project.model_copy(update={"stations": ()}))
        write_text(listing.output, oem_lines(plan, sample_times(plan, **times), chosen))
    else:
        _list(project, partial(planner.ephemeris, frame=chosen, **times), inputs, listing, "Space")


@command
def orbits(inputs: Inputs, listing: Listing) -> None:
    """One row a revolution: its node, period and extreme heights."""
    _list(inputs.load(), planner.orbits, inputs, listing, "Map")


@command
def events(
    inputs: Inputs,
    listing: Listing,
    when: Annotated[list[str], option("--when", "'QUANTITY>VALUE'", "What must hold; repeat it for several at once.")],
) -> None:
    """One row an interval in which a quantity is above or below a value."""
    from planner.results.events import Comparison

    used = [Comparison.parse(text).quantity for text in when]
    stations, together = any(each.per_station for each in used), any(each.other for each in used)
    find = partial(planner.find_events, when=when)
    _list(inputs.load(), find, inputs, listing, "Plots", stations=stations, together=together)


@command
def quantities() -> None:
    """Every quantity, with its unit and meaning."""
    from planner.results import sampled
    from ui.cli.output import write_out

    write_out([sampled.quantities()])


@command
def schedule(
    inputs: Inputs,
    listing: Listing,
    time_limit: Annotated[
        float, option("--time-limit", "S", "Settle for the best found in this time; 30 unless given.")
    ] = 30,
    keep: Annotated[bool, typer.Option("--keep", help="List the project's bookings as they are.")] = False,
) -> None:
    """Fill the schedule and list it; -o PROJECT.toml keeps it."""
    from planner.formats.export import extension
    from ui.cli.output import TABLE_FORMATS, computed, emit, progress_bar, require

    project, names = inputs.load(), listing.quantities()
    require(project, "experiments")
    if listing.output:
        extension(listing.output, *TABLE_FORMATS)
    plan = computed(project)
    if not keep:
        with progress_bar() as progress:
            filled = planner.fill_schedule(plan, time_limit_s=time_limit, progress=progress)
        sys.stderr.write(f"sightline: {filled}\n")
        sys.stderr.writelines(f"sightline: {name}: {why}\n" for name, why in filled.shortfalls.items())
        plan = planner.compute(filled.project, reuse=plan)
    table = planner.bookings(plan)
    for experiment, problems in zip(table["experiment"], table["problems"], strict=True):
        if problems:
            warning(f"a booking of {experiment} is spoiled: {problems}")
    emit([planner.with_quantities(plan, table, names)], plan.project, inputs, listing, "Gantt")
