"""The Project and Schedule menus."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimeZone
from PySide6.QtWidgets import QMenu

from planner.base.words import counted
from ui.desktop import editing
from ui.desktop.commands.times import Times
from ui.desktop.desk import Item
from ui.desktop.editors.new_satellite import NewSatellite
from ui.desktop.menus.actions import Actions
from ui.desktop.views.gantt_bar import MutualMenu

if TYPE_CHECKING:
    from ui.desktop.window import Window


def fill(menu: QMenu, actions: Actions, window: "Window") -> None:
    desk = window.desk
    _fill_additions(menu, actions, window)
    menu.addSeparator()
    actions.add(menu, "Add from &CelesTrak…", window.downloads.add)
    actions.add(menu, "&Update elements", window.downloads.update_elements, "Shift+F5")
    actions.add(menu, "Download space &weather", window.downloads.space_weather)
    menu.addSeparator()
    _fill_times(menu, actions, window.times)
    menu.addMenu(MutualMenu(desk, menu))
    actions.add(menu, "&Forces", partial(desk.select, Item("forces")))
    menu.addSeparator()
    actions.add(menu, "&Numerical copy of the satellite", window.flights.numerical_copy)
    actions.add(menu, "Fit its &drag to a decay…", window.flights.ask_decay)
    actions.add(menu, "Compute &again", desk.recompute, "F5")


def _fill_additions(menu: QMenu, actions: Actions, window: "Window") -> None:
    desk, panels = window.desk, window.panels

    def ask_for_a_satellite() -> None:
        NewSatellite(desk, window).open()

    def place_a_station(placing: bool) -> None:
        panels.bring_forward(panels.map)
        panels.map.set_placing(placing)

    add = partial(actions.add, menu)
    add("Add a &satellite…", ask_for_a_satellite, "Ctrl+1", picture="satellite-variant", short="Satellite")
    add("Add a s&tation", place_a_station, "Ctrl+2", picture="satellite-uplink", short="Station", checked=False)
    panels.map.placing_changed.connect(actions["Add a station"].setChecked)
    add_an_experiment = partial(editing.add_experiment, desk)
    add("Add an &experiment", add_an_experiment, "Ctrl+3", picture="flask-outline", short="Experiment")
    add("Add a &known site", partial(window.focus_on, panels.sites.search))


def _fill_times(menu: QMenu, actions: Actions, times: Times) -> None:
    span = actions.submenu(menu, "S&pan")
    actions.add(span, "Start and stop…", times.ask_span)
    actions.add(span, "Start now", times.start_now)
    actions.add(span, "This weekend", times.this_weekend)
    span.addSeparator()
    for days in (1, 3, 7, 30):
        actions.add(span, counted(days, "day"), partial(times.set_span, days=days))
    zone = actions.submenu(menu, "Time &zone")
    local = bytes(QTimeZone.systemTimeZoneId().data()).decode().replace("Etc/UTC", "UTC")
    for name in dict.fromkeys(["UTC", local or "UTC"]):
        actions.add(zone, name, partial(times.set_zone, name))
    actions.add(zone, "Another zone…", times.ask_zone)


def fill_schedule(menu: QMenu, actions: Actions, window: "Window") -> None:
    desk, scheduling = window.desk, window.scheduling

    def follow_the_selection() -> None:
        actions["Pin or unpin"].setEnabled(bool(desk.names("bookings")))
        actions["Book near the cursor"].setEnabled(bool(desk.names("bookings") or desk.names("experiments")))

    actions.add(menu, "&Fill the schedule", scheduling.fill, "Ctrl+L", picture="auto-fix", short="Fill")
    actions.add(menu, "&Time limit…", scheduling.ask_time_limit)
    menu.addSeparator()
    actions.add(menu, "&Book near the cursor", scheduling.book_at_the_cursor, "Ctrl+B")
    actions.add(menu, "&Pin or unpin", scheduling.pin, "Ctrl+Shift+P")
    actions.add(menu, "&Repair the flagged bookings", scheduling.repair, "Ctrl+R")
    actions.add(menu, "&Clear the unpinned bookings", scheduling.clear)
    desk.selected.connect(follow_the_selection)
    follow_the_selection()
