"""Every command of the window, in its menu."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimeZone
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QLabel, QMenu

from planner.base.errors import InputError
from planner.formats.recognise import EXAMPLE, example_names
from planner.quantities.registry import label_and_unit
from ui.desktop import editing
from ui.desktop.carry import Carry
from ui.desktop.commands import help as help_pages
from ui.desktop.desk import Item
from ui.desktop.editors.new_satellite import NewSatellite
from ui.desktop.editors.quantity_picker import QuantityPicker
from ui.desktop.prompts import menu_text, tooltip
from ui.desktop.style import icon
from ui.desktop.toolbar import Toolbar
from ui.desktop.views.gantt_bar import MutualMenu, menu_button
from ui.desktop.views.plots import DEFAULT_PLOTS
from ui.drawing.projections import PROJECTIONS

if TYPE_CHECKING:
    from ui.desktop.window import Window

Keys = QKeySequence.StandardKey
_PLOT_SETS = {
    "Elevation and range": DEFAULT_PLOTS,
    "Downlink": ("downlink_margin_db", "downlink_doppler_hz"),
    "Height and density": ("height_km", "density_kg_m3"),
    "Accelerations": tuple(f"{force}_acceleration_m_s2" for force in ("field", "third_body", "light", "drag")),
}


class Menus:
    def __init__(self, window: "Window") -> None:
        self._window, self._desk, self._panels = window, window.desk, window.panels
        self.actions: dict[str, QAction] = {}  # by their text, without the mnemonic
        self._icons: dict[QAction, str] = {}
        self._menus = {
            name: window.menuBar().addMenu(f"&{name}")
            for name in ("File", "Edit", "Project", "Schedule", "View", "Help")
        }
        for build in (
            self._file,
            self._edit,
            self._project,
            self._schedule,
            self._view,
            self._time,
            self._help,
            self._toolbar,
            self._inside_views,
        ):
            build()
        self._desk.restyled.connect(self._paint_icons)
        for signal in (self._desk.selected, self._desk.clock.mode_changed):
            signal.connect(self._follow)

    def _add(
        self,
        menu: QMenu,
        text: str,
        command: Callable[..., Any],
        keys: str | Keys = "",
        picture: str = "",
        *,
        checked: bool | None = None,
    ) -> QAction:
        """A command that raises `InputError` has its message shown. One with a tick is told the new state."""

        def run(state: bool = False) -> None:
            try:
                command() if checked is None else command(state)
            except InputError as error:
                self._desk.report(error)

        action = self.actions[text.replace("&", "").rstrip("…")] = QAction(
            text, self._window, checkable=checked is not None, checked=bool(checked)
        )
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(run)
        menu.addAction(action)
        if picture:
            self._icons[action] = picture
        return action

    def _one_of(self, menu: QMenu, commands: dict[str, Callable[[], Any]], current: str) -> None:
        group = QActionGroup(menu)
        for text, command in commands.items():
            group.addAction(self._add(menu, text, lambda _state, command=command: command(), checked=text == current))

    def _file(self) -> None:
        window, files, exports, menu = self._window, self._window.files, self._window.exports, self._menus["File"]
        self._add(menu, "&New", files.new, Keys.New)
        self._add(menu, "&Open…", files.choose_and_open, Keys.Open, "folder-open-outline")
        self.recent = menu.addMenu("Open &recent")
        examples = menu.addMenu("Open an e&xample")
        self.recent.aboutToShow.connect(self._list_recent)
        for name in example_names():
            self._add(examples, name, partial(files.open, [EXAMPLE + name]))
        self._add(menu, "&Import…", files.choose_and_import, "Ctrl+I")
        menu.addSeparator()
        self._add(menu, "&Save", files.save, Keys.Save, "content-save-outline")
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        self._export = menu.addMenu("&Export")
        self._add(self._export, "The table in front…", lambda: exports.table(window.table_in_front()), "Ctrl+E")
        for key, page in self._panels.tables.items():
            self._add(
                self._export, f"{'Mutual windows' if key == 'mutual' else key.title()}…", partial(exports.table, page)
            )
        self._export.addSeparator()
        self._add(
            self._export, "Passes as a calendar…", partial(exports.table, self._panels.tables["passes"], ("ics",))
        )
        self._add(
            self._export, "Bookings as a calendar…", partial(exports.table, self._panels.tables["schedule"], ("ics",))
        )
        self._add(self._export, "Report as PDF…", exports.report, "Ctrl+P")
        self._add(self._export, "Stations…", exports.stations)
        pictures = self._export.addMenu("Picture")
        for name in (*self._panels.pictured, "Window"):
            self._add(pictures, f"{name} as PNG or SVG…", partial(exports.view, name, partial(window.picture, name)))
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q")

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._window.files.recent():
            self.recent.addAction(menu_text(path), partial(self._window.files.open, [path]))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _edit(self) -> None:
        desk, menu, history = self._desk, self._menus["Edit"], self._desk.document.history
        for verb, step, keys, able, named in (
            ("Undo", history.undo, Keys.Undo, history.canUndoChanged, history.undoTextChanged),
            ("Redo", history.redo, Keys.Redo, history.canRedoChanged, history.redoTextChanged),
        ):
            action = self._add(menu, f"&{verb}", step, keys, verb.lower())
            action.setShortcuts(keys)
            action.setEnabled(False)
            able.connect(action.setEnabled)
            named.connect(partial(_name_step, action, verb))
        menu.addSeparator()
        self._add(menu, "Re&name", self._rename, "F2")
        self._add(menu, "&Duplicate", partial(editing.duplicate, desk), "Ctrl+D")
        self._add(menu, "&Switch on or off", lambda: editing.switch(desk, editing.chosen_parts(desk)), "Ctrl+T")
        self._add(menu, "De&lete", partial(editing.delete, desk), Keys.Delete)
        menu.addSeparator()
        self._add(menu, "&Find", partial(self._window.focus_on, self._panels.outline.search), Keys.Find)

    def _rename(self) -> None:
        self._panels.bring_forward(self._panels.outline)
        self._panels.outline.rename()

    def _project(self) -> None:
        window, desk, planning, menu = self._window, self._desk, self._window.planning, self._menus["Project"]
        self._add(
            menu, "Add a &satellite…", lambda: NewSatellite(desk, window).open(), "Ctrl+1", "satellite-variant"
        ).setIconText("Satellite")
        station = self._add(menu, "Add a s&tation", self._place_station, "Ctrl+2", "satellite-uplink", checked=False)
        station.setIconText("Station")
        self._panels.map.placing_changed.connect(station.setChecked)
        self._add(
            menu, "Add an &experiment", partial(editing.add_experiment, desk), "Ctrl+3", "flask-outline"
        ).setIconText("Experiment")
        self._add(menu, "Add a &known site", partial(window.focus_on, self._panels.sites.search))
        menu.addSeparator()
        self._add(menu, "Add from &CelesTrak…", window.downloads.add)
        self._add(menu, "&Update elements", window.downloads.update_elements, "Ctrl+U")
        self._add(menu, "Download space &weather", window.downloads.space_weather)
        menu.addSeparator()
        self._span, self._zone = menu.addMenu("S&pan"), menu.addMenu("Time &zone")
        self._add(self._span, "Start and stop…", planning.ask_span)
        self._add(self._span, "Start now", planning.start_now)
        for days in (1, 3, 7, 30):
            self._add(self._span, f"{days} day{'s' * (days > 1)}", partial(planning.set_span, days=days))
        for name in dict.fromkeys(
            ["UTC", bytes(QTimeZone.systemTimeZoneId().data()).decode().removeprefix("Etc/") or "UTC"]
        ):
            self._add(self._zone, name, partial(planning.set_zone, name))
        self._add(self._zone, "Another zone…", planning.ask_zone)
        menu.addMenu(MutualMenu(desk, menu))
        self._add(menu, "&Forces", partial(desk.select, Item("forces")))
        menu.addSeparator()
        self._add(menu, "&Numerical copy of the satellite", planning.numerical_copy)
        self._add(menu, "Fit its &drag to a decay…", planning.ask_decay)
        self._add(menu, "Compute &again", desk.recompute, "F5")

    def _place_station(self, placing: bool) -> None:
        self._panels.bring_forward(self._panels.map)
        self._panels.map.set_placing(placing)

    def _schedule(self) -> None:
        desk, planning, menu = self._desk, self._window.planning, self._menus["Schedule"]
        self._add(menu, "&Fill the schedule", planning.fill, "Ctrl+L", "auto-fix").setIconText("Fill")
        self._add(menu, "&Time limit…", planning.ask_time_limit)
        menu.addSeparator()
        self._add(menu, "&Book near the cursor", planning.book_next, "Ctrl+B")
        self._add(menu, "&Pin or unpin", partial(editing.pin, desk), "Ctrl+K")
        self._add(menu, "&Repair the flagged bookings", partial(editing.repair_bookings, desk), "Ctrl+R")
        self._add(menu, "&Clear the unpinned bookings", partial(editing.clear_schedule, desk))

    def _view(self) -> None:
        window, panels, menu, siting = self._window, self._panels, self._menus["View"], self._panels.map.siting
        self._projection = menu.addMenu("&Projection")
        self._siting = menu.addMenu("&Siting map")
        self._plots = menu.addMenu("P&lots and events")
        self._one_of(
            self._projection,
            {name: partial(panels.map.set_projection, each) for name, each in PROJECTIONS.items()},
            next(iter(PROJECTIONS)),
        )
        self._projection.addSeparator()
        self._add(self._projection, "Relief", panels.map.set_relief, checked=False)
        self._add(self._siting, "A new station's own contact time", partial(siting.show, with_stations=False))
        self._add(self._siting, "Time shared with the selected stations", partial(siting.show, with_stations=True))
        self._add(
            self._siting,
            "Time added to the selected stations, or to all",
            partial(siting.show, with_stations=True, apart=True),
        )
        self._add(self._siting, "Hide the siting map", siting.hide)
        self._add(
            self._plots,
            "Plot a quantity…",
            self._pick("Plot a quantity", lambda name: panels.plots.set_names([*panels.plots.names, name])),
            "Ctrl+G",
        )
        self._add(
            self._plots,
            "Add an event row…",
            self._pick(
                "Show when a quantity is above or below a value",
                lambda text: panels.gantt.set_events([*panels.gantt.events, text]),
                compare=True,
            ),
        )
        self._remove = self._plots.addMenu("Remove")
        self._remove.aboutToShow.connect(self._list_plots)
        self._plots.addSeparator()
        for text, names in _PLOT_SETS.items():
            self._add(self._plots, text, partial(panels.plots.set_names, names))
        for page in panels.tables.values():
            page.quantity_wanted.connect(self._pick("Add a column", page.add_quantity, stations=page.key == "passes"))
        self._skyline = menu.addMenu("S&kyline")
        self._add(
            self._skyline, "Draw the skyline", panels.sky.set_drawing, "", "pencil-outline", checked=False
        ).setIconText("Draw")
        self._add(self._skyline, "Load a skyline…", window.files.load_mask, "", "folder-open-outline").setIconText(
            "Load"
        )
        self._add(self._skyline, "Clear the skyline", self._clear_the_skyline, "", "eraser").setIconText("Clear")
        menu.addSeparator()
        themes, places = menu.addMenu("&Theme"), menu.addMenu("P&anels")
        self._one_of(
            themes,
            {name.title(): partial(window.choose_theme, name) for name in ("system", "light", "dark")},
            window.theme_name.title(),
        )
        places.addActions([dock.toggleViewAction() for dock in panels.docks.values()])
        self._add(places, "Restore the layout", lambda: panels.arrange(window.size()))
        go = menu.addMenu("&Go to")
        for count, widget in enumerate(
            (
                panels.map,
                panels.space,
                *(page.view for page in panels.tables.values()),
                panels.gantt,
                panels.outline.view,
                panels.inspector,
            ),
            1,
        ):
            name = ("Map", "Space", "Passes", "Mutual", "Eclipses", "Schedule", "Gantt chart", "Project", "Inspector")[
                count - 1
            ]
            self._add(go, f"Go to {name}", partial(window.focus_on, widget), f"Alt+{count}")

    def _clear_the_skyline(self) -> None:
        if station := self._panels.sky.station:
            editing.update(self._desk, "Clear the skyline of", station, mask=())

    def _pick(self, title: str, chosen: Callable[[str], None], **options: bool) -> Callable[[], None]:
        return lambda: QuantityPicker(self._desk, self._window, title, chosen, **options).open()

    def _list_plots(self) -> None:
        plots, gantt = self._panels.plots, self._panels.gantt
        self._remove.clear()
        for name in plots.names:
            self._remove.addAction(
                menu_text(label_and_unit(name)[0]),
                partial(plots.set_names, [each for each in plots.names if each != name]),
            )
        for text in gantt.events:
            self._remove.addAction(
                menu_text(text), partial(gantt.set_events, [each for each in gantt.events if each != text])
            )

    def _time(self) -> None:
        menu, clock, planning = self._menus["View"], self._desk.clock, self._window.planning
        menu.addSeparator()
        self._add(menu, "Previous pass", partial(planning.step_to_pass, -1), "Alt+Left", "skip-previous")
        self._add(menu, "Play", lambda playing: clock.set_mode(playing=playing), "Ctrl+Space", "play", checked=False)
        self._add(menu, "Next pass", partial(planning.step_to_pass, 1), "Alt+Right", "skip-next")
        self._add(menu, "Follow the clock", planning.follow_the_clock, "Ctrl+Shift+N", checked=False).setIconText("Now")
        self._add(menu, "Zoom in", partial(clock.zoom, 0.5), Keys.ZoomIn, "magnify-plus-outline")
        self._add(menu, "Zoom out", partial(clock.zoom, 2), Keys.ZoomOut, "magnify-minus-outline")
        self._add(menu, "Show the whole span", lambda: clock.show(*clock.span_s), "Ctrl+0", "arrow-expand-horizontal")

    def _help(self) -> None:
        window, menu = self._window, self._menus["Help"]
        self._add(menu, "&Manual", partial(help_pages.show_manual, window), "F1")
        self._add(menu, "&Shortcuts", lambda: help_pages.show_shortcuts(window, self.actions))
        self._add(menu, "&About Sightline", partial(help_pages.show_about, window))

    def _toolbar(self) -> None:
        toolbar = Toolbar(self._desk, self.actions, self._span, self._zone, self._export)
        self._window.addToolBar(toolbar)
        self.buttons = toolbar.buttons
        Carry(self.buttons["Add a station"], lambda _at: editing.new_station(), self._panels.map)

    def _inside_views(self) -> None:
        panels = self._panels
        for text, menu in (("Siting", self._siting), ("Projection", self._projection)):
            panels.map_bar.addWidget(menu_button(text, menu))
        panels.gantt_bar.insertWidget(panels.gantt_bar.actions()[-1], menu_button("Plots", self._plots))
        panels.sky_bar.addWidget(QLabel(" Skyline "))
        panels.sky_bar.addActions(self._skyline.actions())
        panels.sky_bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        Carry(panels.sites.list.viewport(), panels.sites.site_at, panels.map)
        Carry(panels.outline.view.viewport(), panels.outline.experiment_at, panels.gantt)
        on_parts = ["Rename", "Duplicate", "Switch on or off", "Delete"]
        for view, entries in (
            (panels.outline, on_parts),
            (panels.map, [*on_parts, "Add a station", self._siting, self._projection]),
            (
                panels.gantt,
                [
                    "Book near the cursor",
                    "Pin or unpin",
                    "Delete",
                    "Repair the flagged bookings",
                    "Fill the schedule",
                    "Show the whole span",
                    self._plots,
                ],
            ),
        ):
            menu = QMenu(view)
            menu.addActions([self.actions[each] if isinstance(each, str) else each.menuAction() for each in entries])  # type: ignore[attr-defined]
            view.menu_wanted.connect(partial(QMenu.popup, menu))
        panels.plots.menu_wanted.connect(partial(QMenu.popup, self._plots))

    def _follow(self) -> None:
        desk = self._desk
        kinds = {item.kind for item in desk.selection}
        parts, bookings = bool(kinds & set(editing.KINDS)), "bookings" in kinds
        for name, enabled in (
            ("Rename", parts),
            ("Duplicate", parts),
            ("Switch on or off", parts),
            ("Delete", parts or bookings),
            ("Pin or unpin", bookings),
            ("Book near the cursor", bookings or "experiments" in kinds),
        ):
            self.actions[name].setEnabled(enabled)
        self._skyline.setEnabled(bool(desk.station))
        self.actions["Follow the clock"].setChecked(desk.clock.following)
        self.actions["Play"].setChecked(desk.clock.playing)
        self.actions["Play"].setIcon(icon("pause" if desk.clock.playing else "play", desk.theme.text))

    def _paint_icons(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(icon(name, self._desk.theme.text))
        self._follow()


def _name_step(action: QAction, verb: str, step: str) -> None:
    action.setText(f"&{verb} {menu_text(step)}".strip())
    action.setToolTip(tooltip(f"{verb} {step}"))
