"""Cells for people rather than programs: on a terminal, in the window and on paper."""

from datetime import UTC, tzinfo

import numpy as np

from planner.astro.time import to_datetime
from planner.plan import Column, Plan, Table
from planner.plan.table import TIME, Rows
from planner.quantities.registry import label_and_unit

_ROUNDED = ("azimuth_deg", "elevation_deg", "look_angle_deg", "range_km", "early_s", "late_s")


def heading(table: Table, name: str, zone: tzinfo) -> tuple[str, str]:
    """A column's label and its unit; the unit of a time is its zone."""
    label, unit = label_and_unit(name)
    return label, str(zone) if table.columns[name].spec == TIME else unit


def cells(table: Table, name: str, rows: Rows, zone: tzinfo) -> list[str]:
    """Times to the second; after the table's first column of times, the date is given only as days later."""
    column = table.columns[name]
    if column.spec != TIME:
        spec = ".0f" if name == "duration_s" else ".1f" if name.endswith(_ROUNDED) else column.spec
        return Column(column.data, spec, column.labels).texts(rows)
    first = next(each for each in table.columns.values() if each.spec == TIME)
    texts, dates = (Column(np.asarray(each.data[rows] + 0.4995), TIME).texts(zone=zone) for each in (column, first))
    if column is first:
        marks = (
            [""] * len(texts)
            if zone is UTC
            else [f" {to_datetime(time_s, zone):%Z}" for time_s in column.data[rows].tolist()]
        )
        return [f"{text[:10]} {text[11:19]}{mark}" for text, mark in zip(texts, marks, strict=True)]
    return [text and text[11:19] + _days_later(text[:10], date[:10]) for text, date in zip(texts, dates, strict=True)]


def _days_later(day: str, first_day: str) -> str:
    return "" if day == first_day else f" {(np.datetime64(day) - np.datetime64(first_day)).astype(int):+d} d"


def mutual_rule_text(plan: Plan) -> str:
    rule, names = plan.project.mutual, plan.mutual_stations
    listed = " + ".join(names) if rule.stations and len(names) <= 6 else f"the {len(names)} stations"
    text = (
        f"any {rule.at_least} of {listed.replace(' + ', ', ')}"
        if rule.at_least
        else listed.replace("the ", "all ", not rule.stations or len(names) > 6)
    )
    return text + ", in passes that a control station sees" * rule.control


def duration_text(seconds: float) -> str:
    minutes, rest_s = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min {rest_s:02d} s" if minutes else f"{rest_s} s"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
