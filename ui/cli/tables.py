"""The commands that list a table."""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import planner
from planner.base import limits
from planner.base.errors import InputError
from ui.cli.options import At, Columns, Inputs, Output, Paper, Step, command, option, warning

if TYPE_CHECKING:
    from planner import Plan, Project, Table


def _names(columns: list[str] | None) -> list[str]:
    """The quantities asked for, checked before any work is done."""
    names = [name.strip() for text in columns or () for name in text.split(",") if name.strip()]
    if names:
        from planner.quantities import find_quantity

        names = [find_quantity(name).full_name for name in names]
    return names


def _list(
    project: "Project",
    make: "Callable[[Plan], Table]",
    inputs: Inputs,
    output: Path | None,
    columns: Columns,
    paper: str,
    view: str,
    *,
    stations: bool,
    together: bool = False,
) -> None:
    from ui.cli.output import emit, in_batches, require

    require(project, "satellites", *["stations"] * stations)
    names = _names(columns)
    searched = project if stations else project.model_copy(update={"stations": ()})

    def table_of(plan: "Plan") -> "Table":
        return planner.with_quantities(plan, make(plan), names) if names else make(plan)

    emit(
        in_batches(searched, table_of, together=together or any(":" in name for name in names)),
        project,
        inputs,
        output,
        paper,
        view,
    )


def _sampled(
    inputs: Inputs, step: float, at: list[str] | None, per_station: bool = False
) -> tuple["Project", dict[str, Any]]:
    """The project, and the arguments that choose the times."""
    from planner.astro.time import parse_instant, time_zone

    project = inputs.load(at)
    if step > 0 and not at:
        limits.check_rows(
            project.span.duration_s / step * len(project.satellites) * (len(project.stations) if per_station else 1)
        )
    return project, {
        "step_s": step,
        "at": [parse_instant(text, time_zone(inputs.time_zone or "UTC")) for text in at] if at else None,
    }


@command
def passes(inputs: Inputs, output: Output = None, columns: Columns = None, paper: Paper = "a4") -> None:
    """One row a pass."""
    _list(inputs.load(), lambda plan: plan.passes, inputs, output, columns, paper, "Gantt", stations=True)


@command
def mutual(
    inputs: Inputs,
    at_least: Annotated[int | None, option("--at-least", "N", "Any N of the stations, rather than all.")] = None,
    control: Annotated[
        bool | None,
        typer.Option(
            "--control/--no-control",
            help="Keep only passes over the network that a control station sees.",
            show_default=False,
        ),
    ] = None,
    output: Output = None,
    columns: Columns = None,
    paper: Paper = "a4",
) -> None:
    """Windows in which several stations see a satellite together."""
    from planner.formats.gather import station_names

    project = replace(inputs, station=None).load()  # control stations count even when they are not among those chosen
    rule = project.mutual
    if inputs.station:
        chosen = list(dict.fromkeys(station_names(project, inputs.station)))
        rule = rule.replace(stations=chosen, at_least=None)
        project = project.replace(
            stations=[
                each.replace(enabled=each.name in chosen or (each.enabled and each.control))
                for each in project.stations
            ]
        )
    rule = rule.replace(
        at_least=rule.at_least if at_least is None else at_least, control=rule.control if control is None else control
    )
    count = sum(each.enabled and each.name in (rule.stations or [each.name]) for each in project.stations)
    if count and (rule.at_least or 0) > count:
        raise InputError(f"--at-least {rule.at_least} is more than the {count} stations chosen")
    if rule.control and not any(each.control and each.enabled for each in project.stations):
        raise InputError("the control rule needs a station with control = true")
    _list(
        project.replace(mutual=rule), lambda plan: plan.mutual, inputs, output, columns, paper, "Gantt", stations=True
    )


@command
def eclipses(inputs: Inputs, output: Output = None, columns: Columns = None, paper: Paper = "a4") -> None:
    """One row an eclipse."""
    _list(inputs.load(), lambda plan: plan.eclipses, inputs, output, columns, paper, "Eclipse timeline", stations=False)


@command
def look(
    inputs: Inputs,
    step: Step = 60,
    at: At = None,
    visible: Annotated[bool, typer.Option("--visible", help="Only rows in which the satellite is in view.")] = False,
    output: Output = None,
    columns: Columns = None,
    paper: Paper = "a4",
) -> None:
    """One row a time, satellite and station."""
    project, times = _sampled(inputs, step, at, per_station=not visible)
    _list(
        project,
        lambda plan: planner.look(plan, visible=visible, **times),
        inputs,
        output,
        columns,
        paper,
        "Plots",
        stations=True,
    )


@command
def track(
    inputs: Inputs, step: Step = 60, at: At = None, output: Output = None, columns: Columns = None, paper: Paper = "a4"
) -> None:
    """One row a time and satellite: the point below it."""
    project, times = _sampled(inputs, step, at)
    _list(project, lambda plan: planner.track(plan, **times), inputs, output, columns, paper, "Map", stations=False)


@command
def ephemeris(
    inputs: Inputs,
    frame: Annotated[str, option("--frame", "NAME", "gcrf (unless given), eme2000, teme, tod or itrf.")] = "gcrf",
    step: Step = 60,
    at: At = None,
    output: Output = None,
    columns: Columns = None,
    paper: Paper = "a4",
) -> None:
    """State vectors; -o FILE.oem writes a CCSDS ephemeris."""
    from planner.astro.frames import parse_frame

    (project, times), chosen = _sampled(inputs, step, at), parse_frame(frame)
    if output and output.suffix.lower() == ".oem":
        from planner.formats.atomic import write_text
        from planner.formats.oem import oem_lines
        from planner.results.sampled import sample_times
        from ui.cli.output import computed

        plan = computed(project.model_copy(update={"stations": ()}))
        write_text(output, oem_lines(plan, sample_times(plan, **times), chosen))
    else:
        _list(
            project,
            lambda plan: planner.ephemeris(plan, frame=chosen, **times),
            inputs,
            output,
            columns,
            paper,
            "Space",
            stations=False,
        )


@command
def orbits(inputs: Inputs, output: Output = None, columns: Columns = None, paper: Paper = "a4") -> None:
    """One row a revolution: its node, period and extreme heights."""
    _list(inputs.load(), planner.orbits, inputs, output, columns, paper, "Map", stations=False)


@command
def events(
    inputs: Inputs,
    when: Annotated[list[str], option("--when", "'QUANTITY>VALUE'", "What must hold; repeat it for several at once.")],
    output: Output = None,
    columns: Columns = None,
    paper: Paper = "a4",
) -> None:
    """One row an interval in which a quantity is above or below a value."""
    from planner.results.events import Comparison

    used = [Comparison.parse(text).quantity for text in when]
    stations = any(each.per_station for each in used)
    together = any(each.other for each in used)
    _list(
        inputs.load(),
        lambda plan: planner.find_events(plan, when),
        inputs,
        output,
        columns,
        paper,
        "Plots",
        stations=stations,
        together=together,
    )


@command
def quantities() -> None:
    """Every quantity, with its unit and meaning."""
    from planner.results import sampled
    from ui.cli.output import write_out

    write_out([sampled.quantities()])


@command
def schedule(
    inputs: Inputs,
    time_limit: Annotated[
        float, option("--time-limit", "S", "Settle for the best found in this time; 30 unless given.")
    ] = 30,
    keep: Annotated[bool, typer.Option("--keep", help="List the project's bookings as they are.")] = False,
    output: Output = None,
    columns: Columns = None,
    paper: Paper = "a4",
) -> None:
    """Fill the schedule and list it; -o PROJECT.toml keeps it."""
    from planner.formats.export import extension
    from ui.cli.output import TABLE_FORMATS, computed, emit, progress_bar, require

    project, names = inputs.load(), _names(columns)
    require(project, "experiments")
    if output:
        extension(output, *TABLE_FORMATS)
    plan = computed(project)
    if not keep:
        with progress_bar() as progress:
            filled = planner.fill_schedule(plan, time_limit_s=time_limit, progress=progress)
        sys.stderr.writelines(
            f"sightline: {text}\n" for text in (filled, *(f"{name}: {why}" for name, why in filled.shortfalls.items()))
        )
        plan = planner.compute(filled.project, reuse=plan)
    table = planner.bookings(plan)
    for experiment, problems in zip(table["experiment"], table["problems"], strict=True):
        if problems:
            warning(f"a booking of {experiment} is spoiled: {problems}")
    emit([planner.with_quantities(plan, table, names)], plan.project, inputs, output, paper)
