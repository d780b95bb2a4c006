"""Every command of the window: a module for each menu, and here the places where they appear again."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMenu

from ui.desktop.carry import Carry
from ui.desktop.commands import help as help_pages
from ui.desktop.menus import edit, file, project, view
from ui.desktop.menus.actions import Actions
from ui.desktop.menus.toolbar import Toolbar
from ui.desktop.widgets import menu_button

if TYPE_CHECKING:
    from ui.desktop.window import Window

_ON_BOOKINGS = ("Book near the cursor", "Pin or unpin", "Delete", "Repair the flagged bookings", "Fill the schedule")


def add_menus(window: "Window") -> Actions:
    actions = Actions(window.desk, window)
    for title, fill in (
        ("&File", file.fill),
        ("&Edit", edit.fill),
        ("&Project", project.fill),
        ("&Schedule", project.fill_schedule),
        ("&View", view.fill),
        ("&Help", _fill_help),
    ):
        fill(window.menuBar().addMenu(title), actions, window)
    window.addToolBar(Toolbar(window.desk, actions, window.panels.map))
    _add_to_the_views(actions, window)
    return actions


def _fill_help(menu: QMenu, actions: Actions, window: "Window") -> None:
    actions.add(menu, "&Manual", partial(help_pages.show_manual, window), "F1")
    actions.add(menu, "&Shortcuts", partial(help_pages.show_shortcuts, window, actions))
    actions.add(menu, "&About Sightline", partial(help_pages.show_about, window))


def _add_to_the_views(actions: Actions, window: "Window") -> None:
    panels = window.panels
    siting, projection, plots, skyline = (
        actions.submenus[name] for name in ("Siting map", "Projection", "Plots and events", "Skyline")
    )
    panels.map_bar.addWidget(menu_button("Siting", siting))
    panels.map_bar.addWidget(menu_button("Projection", projection))
    panels.gantt_bar.insertWidget(panels.gantt_bar.actions()[-1], menu_button("Plots", plots))
    panels.sky_bar.addWidget(QLabel(" Skyline "))
    panels.sky_bar.addActions(skyline.actions())
    panels.sky_bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    Carry(panels.sites.list.viewport(), panels.sites.site_at, panels.map)
    Carry(panels.outline.view.viewport(), panels.outline.experiment_at, panels.gantt)
    for panel, names, submenus in (
        (panels.outline, [*edit.ON_PARTS, "Delete"], []),
        (panels.map, [*edit.ON_PARTS, "Delete", "Add a station"], [siting, projection]),
        (panels.gantt, [*_ON_BOOKINGS, "Show the whole span"], [plots]),
    ):
        context = QMenu(panel)
        context.addActions([*(actions[name] for name in names), *(each.menuAction() for each in submenus)])
        panel.menu_wanted.connect(partial(QMenu.popup, context))
    panels.plots.menu_wanted.connect(partial(QMenu.popup, plots))
