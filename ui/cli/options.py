"""The options that all commands share, and how a function becomes a command."""

import inspect
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

import planner
from planner.base.errors import InputError

if TYPE_CHECKING:
    from planner import Project

Command = TypeVar("Command", bound=Callable[..., None])
COMMANDS: dict[str, Callable[..., None]] = {}


def option(name: str, metavar: str, text: str, panel: str | None = None, *aliases: str) -> Any:
    return typer.Option(name, *aliases, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


Output = Annotated[
    Path | None, option("--output", "FILE", "Write a file; its extension chooses the format.", None, "-o")
]
RequiredOutput = Annotated[Path, option("--output", "FILE", "The file to write.", None, "-o")]
Columns = Annotated[list[str] | None, option("--columns", "A,B", "Further quantities to append.")]
Step = Annotated[float, option("--step", "S", "Seconds between rows; 60 unless given.")]
At = Annotated[list[str] | None, option("--at", "T", "Only at this time; repeatable.")]
Paper = Annotated[str, option("--paper", "a4|letter", "For a PDF; A4 unless given.")]


@dataclass
class Inputs:
    inputs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[INPUT]...",
            help="Project, element, ephemeris or station files, or example:NAME.",
            show_default=False,
        ),
    ] = None
    start: Annotated[str | None, option("--start", "T", "ISO 8601; a bare date is midnight.", "Span")] = None
    stop: Annotated[str | None, option("--stop", "T", "The end of the span.", "Span")] = None
    days: Annotated[float | None, option("--days", "N", "The length of the span.", "Span")] = None
    time_zone: Annotated[
        str | None, option("--time-zone", "ZONE", "For times given and shown, such as Europe/Paris.", "Span")
    ] = None
    satellite: Annotated[
        list[str] | None, option("--satellite", "NAME", "Keep only this name or number; repeatable.", "Inputs")
    ] = None
    station: Annotated[
        list[str] | None, option("--station", "NAME", "Keep only this station; repeatable.", "Inputs")
    ] = None
    site: Annotated[
        list[str] | None, option("--site", "NAME,LAT,LON[,M]", "Add a station, or NAME,LOCATOR; repeatable.", "Inputs")
    ] = None
    min_elevation: Annotated[
        float | None, option("--min-elevation", "DEG", "Where passes begin and end.", "Inputs")
    ] = None
    min_peak: Annotated[float | None, option("--min-peak", "DEG", "Drop passes that stay lower.", "Inputs")] = None
    mask: Annotated[
        list[str] | None, option("--mask", "STATION=FILE", "A skyline for a station; repeatable.", "Inputs")
    ] = None
    encoding: Annotated[
        str | None, option("--encoding", "NAME", "Of files that are not Unicode, such as cp1250.", "Inputs")
    ] = None

    def load(self, at: list[str] | None = None, *, warn: Callable[[str], None] | None = None) -> "Project":
        masks = {}
        for text in self.mask or ():
            # Either side may hold an equals sign; the file is the part that exists.
            cuts = [index for index, character in enumerate(text) if character == "=" and index]
            if not cuts:
                raise InputError(f"--mask {text}: write STATION=FILE")
            cut = next((index for index in cuts if os.path.exists(text[index + 1 :])), cuts[0])  # noqa: PTH110
            masks[text[:cut]] = text[cut + 1 :]
        return planner.load(
            *self.inputs or (),
            start=self.start,
            stop=self.stop,
            days=self.days,
            at=at or (),
            satellites=self.satellite or (),
            stations=self.station or (),
            sites=self.site or (),
            min_elevation_deg=self.min_elevation,
            min_peak_deg=self.min_peak,
            masks=masks,
            time_zone=self.time_zone,
            encoding=self.encoding,
            warn=warn or warning,
        )


def warning(text: object) -> None:
    sys.stderr.write(f"sightline: warning: {text}\n")


def command(function: Command) -> Command:
    """Register a command. If its first parameter is an `Inputs`, that stands for all the shared options."""
    own = list(inspect.signature(function).parameters.values())

    def call(**values: Any) -> None:
        try:
            if own and own[0].annotation is Inputs:
                function(Inputs(**{each.name: values.pop(each.name) for each in fields(Inputs)}), **values)
            else:
                function(**values)
        except BrokenPipeError:  # the reader has all that it wants, which is no failure
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    shared = list(inspect.signature(Inputs).parameters.values())
    parameters = [*own[1:], *shared] if own and own[0].annotation is Inputs else own
    call.__signature__ = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in parameters])  # type: ignore[attr-defined]
    call.__annotations__ = {each.name: each.annotation for each in parameters}
    call.__doc__ = function.__doc__
    COMMANDS[function.__name__] = call
    return function


def application(wanted: str = "") -> typer.Typer:
    """The command line; only the wanted command is built if it is known, which saves a twentieth of a second."""
    app = typer.Typer(pretty_exceptions_enable=False, context_settings={"help_option_names": ["-h", "--help"]})

    def show_version(asked: bool) -> None:
        if asked:
            sys.stdout.write(f"sightline {planner.__version__}\n")
            raise typer.Exit

    @app.callback()
    def sightline(
        _version: Annotated[
            bool, typer.Option("--version", callback=show_version, is_eager=True, help="Show the version.")
        ] = False,
    ) -> None:
        """Plan satellite passes, mutual visibility, eclipses and experiments. Without a command, opens the window."""

    for name, function in COMMANDS.items():
        if name == wanted or wanted not in COMMANDS:
            app.command(name)(function)
    return app
