"""The report's first sections: the summary with its map, the schedule, and a sheet for each station."""

from datetime import tzinfo

import numpy as np
from PySide6.QtGui import QPainter

from planner.astro.constants import DAY_S
from planner.events import intervals
from planner.model.coordinates import place_text
from planner.plan import Plan
from planner.results.schedule import bookings
from planner.schedule.faults import timetable_of
from planner.schedule.shortfall import shortfalls
from ui.drawing.basemap import Viewport, draw_base
from ui.drawing.map_scene import FEW_SATELLITES, MapScene
from ui.drawing.projections import WholeWorld
from ui.drawing.shapes import Labels
from ui.drawing.theme import LIGHT, Colours
from ui.report.common import age_days, put_rows, put_table
from ui.report.pages import Pages, font


def summary(pages: Pages, plan: Plan, zone: tzinfo) -> None:
    project, names = plan.project, plan.findings.names
    _map(pages, plan)
    pages.text(
        "Ground tracks around the start of the span, dotted in eclipse. A circled station can command the satellites.",
        7,
        colour=LIGHT.muted,
    )
    counts = [
        np.bincount(plan.passes.raw(name), minlength=len(parts))
        for name, parts in (("satellite", names), ("station", plan.stations))
    ]
    pages.heading("Satellites")
    put_rows(
        pages,
        [
            ("Satellite", "", False),
            ("Propagator", "", False),
            ("Epoch", str(zone), False),
            ("Age at the start", "days", True),
            ("Passes", "", True),
            ("In sunlight", "%", True),
        ],
        [
            (
                each.name,
                each.chosen_propagator,
                f"{each.orbit.epoch.astimezone(zone):%Y-%m-%d %H:%M:%S}",
                f"{age_days(project, each):.1f}",
                str(count),
                f"{100 * plan.sunlit_share(each.name):.1f}".replace("nan", ""),
            )
            for each, count in zip(plan.satellites, counts[0], strict=True)
        ],
    )
    if plan.stations:
        pages.heading("Stations")
    contact_min = [
        intervals.total_s(intervals.union(plan.findings.passes_over(each.name)[:, 1:3]))
        / 60
        * DAY_S
        / project.span.duration_s
        for each in plan.stations
    ]
    put_rows(
        pages,
        [
            ("Station", "", False),
            ("Place", "", False),
            ("Height", "m", True),
            ("Least elevation", "°", True),
            ("Control", "", False),
            ("Passes", "", True),
            ("Any satellite in view", "min a day", True),
        ],
        [
            (
                each.name,
                place_text(each.latitude_deg, each.longitude_deg, 3),
                f"{each.height_m:.0f}",
                f"{each.min_elevation_deg:g}" + " + mask" * bool(each.mask),
                "yes" * each.control,
                str(count),
                f"{minutes:.0f}",
            )
            for each, count, minutes in zip(plan.stations, counts[1], contact_min, strict=True)
        ],
    )
    if plan.notes:
        pages.heading("Notes")
    for note in plan.notes:
        pages.text(str(note), after=2)


def _map(pages: Pages, plan: Plan) -> None:
    """Drawn at the scale of a screen and shrunk, so that its lines and markers keep their proportions."""
    painter, shrink, height = pages.painter, 0.62, 290
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(pages.left, pages.y)
    painter.scale(shrink, shrink)
    painter.setFont(font(12))
    view = Viewport(WholeWorld(), 0, 0, 2 * height / shrink, height / shrink)
    names = plan.findings.names
    draw_base(painter, view, LIGHT)
    tracked = names if len(names) <= FEW_SATELLITES else names[:1]
    start_s = plan.project.span.times_s[0]
    scene = MapScene(
        view,
        LIGHT,
        Colours(plan.project, LIGHT),
        start_s,
        plan.stations,
        plan,
        satellite=names[0],
        tracked=tracked,
        night=False,
    )
    scene.draw_ground(painter, scene.draw_orbits(painter), Labels(view.box))
    painter.restore()
    pages.y += height + 4


def schedule(pages: Pages, plan: Plan, zone: tzinfo) -> None:
    table = bookings(plan)
    pages.heading("Schedule", 13)
    put_table(pages, table, zone, ["number", "pinned", *["problems"] * (not any(table["problems"]))])
    if short := shortfalls(plan.rules, timetable_of(plan.project)):
        pages.heading("Short of their repeats")
        put_rows(pages, [("Experiment", "", False), ("Why", "", False)], list(short.items()))


def station_sheet(pages: Pages, plan: Plan, zone: tzinfo, index: int) -> None:
    station = plan.stations[index]
    pages.heading(station.name, 13)
    limit = f"{station.min_elevation_deg:g}°" + " and the skyline" * bool(station.mask)
    pages.text(
        f"{place_text(station.latitude_deg, station.longitude_deg, 4)}, {station.height_m:g} m. Passes above {limit}.",
        colour=LIGHT.muted,
    )
    table = bookings(plan)
    # The table lists the enabled experiments' bookings in order of time.
    listed = [
        each
        for each in sorted(plan.project.bookings, key=lambda each: each.start)
        if plan.project.experiment(each.experiment).enabled
    ]
    if len(own := table.take(np.array([station.name in each.stations for each in listed], dtype=bool))):
        pages.heading("Bookings", 9)
        put_table(pages, own, zone, ["number", "pinned", "priority", *["problems"] * (not any(own["problems"]))])
        pages.heading("Passes", 9)
    put_table(pages, plan.passes.take(plan.passes.raw("station") == index), zone, ["station"])
