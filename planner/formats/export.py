"""Writing tables and lists to files, with the format chosen by extension."""

from collections.abc import Iterable, Iterator
from datetime import UTC, tzinfo
from itertools import chain
from pathlib import Path

from planner.base.errors import InputError
from planner.formats.atomic import PathLike, write_text
from planner.formats.calendar import calendar_chunks
from planner.formats.geojson import stations_geojson
from planner.formats.station_table import stations_csv
from planner.formats.tables import csv_chunks, json_chunks
from planner.model import Project
from planner.plan import Table


def extension(path: PathLike, *allowed: str) -> str:
    if (suffix := Path(path).suffix.lower().lstrip(".")) not in allowed:
        raise InputError(f"{path}: the name should end in {' or '.join('.' + each for each in allowed)}")
    return suffix


def write_table(path: PathLike, table: Table | Iterable[Table], project: Project, zone: tzinfo = UTC) -> None:
    """Write a table, or a stream of tables with the same columns, as .csv, .json or .ics."""
    tables = [table] if isinstance(table, Table) else table
    suffix = extension(path, "csv", "json", "ics")
    if suffix == "csv":
        write_text(path, _for_spreadsheets(csv_chunks(tables, zone), project))
    else:
        write_text(path, json_chunks(tables, zone) if suffix == "json" else calendar_chunks(tables, project.name))


def write_stations(path: PathLike, project: Project) -> None:
    if extension(path, "csv", "geojson") == "csv":
        write_text(path, _for_spreadsheets([stations_csv(project.stations)], project))
    else:
        write_text(path, stations_geojson(project.stations))


def _for_spreadsheets(chunks: Iterable[str], project: Project) -> Iterator[str]:
    """Excel takes a file for UTF-8 only with a byte-order mark, which scripts dislike; so it is added only
    where it matters.
    """
    plain = all(
        each.name.isascii() for parts in (project.satellites, project.stations, project.experiments) for each in parts
    )
    return chain([] if plain else ["\ufeff"], chunks)
