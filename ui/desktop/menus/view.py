"""The View menu."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from planner.quantities.registry import label_and_unit
from ui.desktop.editors.quantity_picker import QuantityPicker
from ui.desktop.menus.actions import Actions, Keys
from ui.desktop.panels import Panels
from ui.desktop.views.map import MapView
from ui.desktop.views.plots import DEFAULT_PLOTS
from ui.desktop.widgets import menu_text
from ui.drawing.projections import PROJECTIONS

if TYPE_CHECKING:
    from ui.desktop.window import Window

_PLOT_SETS = {
    "Elevation and range": DEFAULT_PLOTS,
    "Downlink": ("downlink_margin_db", "downlink_doppler_hz"),
    "Height and density": ("height_km", "density_kg_m3"),
    "Accelerations": tuple(f"{force}_acceleration_m_s2" for force in ("field", "third_body", "light", "drag")),
}


def fill(menu: QMenu, actions: Actions, window: "Window") -> None:
    _fill_map(menu, actions, window.panels.map)
    _fill_plots(actions.submenu(menu, "P&lots and events"), actions, window)
    _fill_skyline(actions.submenu(menu, "S&kyline"), actions, window)
    menu.addSeparator()
    _fill_layout(menu, actions, window)
    menu.addSeparator()
    _fill_clock(menu, actions, window)


def _fill_map(menu: QMenu, actions: Actions, view: MapView) -> None:
    projection = actions.submenu(menu, "&Projection")
    choices: dict[str, Callable[[], None]] = {
        name: partial(view.set_projection, each) for name, each in PROJECTIONS.items()
    }
    actions.one_of(projection, choices, next(iter(PROJECTIONS)))
    projection.addSeparator()
    actions.add(projection, "Relief", view.set_relief, checked=False)
    siting = actions.submenu(menu, "&Siting map")
    actions.add(siting, "Time that a new station would add", partial(view.siting.show, "added"))
    actions.add(siting, "Time that it would share with the selected stations", partial(view.siting.show, "shared"))
    actions.add(siting, "Its own contact time", partial(view.siting.show, "own"))
    actions.add(siting, "Hide the siting map", view.siting.hide)


def _fill_plots(menu: QMenu, actions: Actions, window: "Window") -> None:
    panels = window.panels

    def picker(title: str, chosen: Callable[[str], None], **options: bool) -> Callable[[], None]:
        return lambda: QuantityPicker(window.desk, window, title, chosen, **options).open()

    actions.add(menu, "Plot a quantity…", picker("Plot a quantity", panels.plots.add), "Ctrl+G")
    title = "Show when a quantity is above or below a value"
    actions.add(menu, "Add an event row…", picker(title, panels.gantt.add_event, compare=True))
    remove = actions.submenu(menu, "Remove")
    remove.aboutToShow.connect(partial(_list_plots, remove, panels))
    menu.addSeparator()
    for text, names in _PLOT_SETS.items():
        actions.add(menu, text, partial(panels.plots.set_names, names))
    for page in panels.tables.values():
        page.quantity_wanted.connect(picker("Add a column", page.add_quantity, stations=page.key == "passes"))


def _list_plots(menu: QMenu, panels: Panels) -> None:
    menu.clear()
    for name in panels.plots.names:
        menu.addAction(menu_text(label_and_unit(name)[0]), partial(panels.plots.remove, name))
    for text in panels.gantt.events:
        menu.addAction(menu_text(text), partial(panels.gantt.remove_event, text))


def _fill_skyline(menu: QMenu, actions: Actions, window: "Window") -> None:
    desk, sky = window.desk, window.panels.sky
    actions.add(menu, "Draw the skyline", sky.set_drawing, picture="pencil-outline", short="Draw", checked=False)
    actions.add(menu, "Load a skyline…", window.files.load_mask, picture="folder-open-outline", short="Load")
    actions.add(menu, "Clear the skyline", sky.clear_the_skyline, picture="eraser", short="Clear")

    def follow_the_selection() -> None:
        for action in menu.actions():
            action.setEnabled(bool(desk.station))

    desk.selected.connect(follow_the_selection)


def _fill_layout(menu: QMenu, actions: Actions, window: "Window") -> None:
    panels = window.panels
    themes: dict[str, Callable[[], None]] = {
        name.title(): partial(window.choose_theme, name) for name in ("system", "light", "dark")
    }
    actions.one_of(menu.addMenu("&Theme"), themes, window.theme_name.title())
    docks = menu.addMenu("P&anels")
    docks.addActions([dock.toggleViewAction() for dock in panels.docks.values()])
    actions.add(docks, "Restore the layout", lambda: panels.arrange(window.size()))
    destinations = {
        "Map": panels.map,
        "Space": panels.space,
        **{key.title(): page.view for key, page in panels.tables.items()},
        "Gantt chart": panels.gantt,
        "Project": panels.outline.view,
        "Inspector": panels.inspector,
    }
    go_to = menu.addMenu("&Go to")
    for digit, (name, widget) in enumerate(destinations.items(), 1):
        actions.add(go_to, f"Go to {name}", partial(window.focus_on, widget), f"Alt+{digit}")


def _fill_clock(menu: QMenu, actions: Actions, window: "Window") -> None:
    clock, times, add = window.desk.clock, window.times, partial(actions.add, menu)

    def follow_the_mode() -> None:
        actions["Follow the clock"].setChecked(clock.following)
        actions["Play"].setChecked(clock.playing)
        actions.set_picture("Play", "pause" if clock.playing else "play")

    add("Previous pass", partial(times.step_to_pass, -1), "Alt+Left", picture="skip-previous")
    add("Play", lambda playing: clock.set_mode(playing=playing), "Ctrl+Space", picture="play", checked=False)
    add("Next pass", partial(times.step_to_pass, 1), "Alt+Right", picture="skip-next")
    add("Follow the clock", times.follow_the_clock, "Ctrl+Shift+N", short="Now", checked=False)
    add("Zoom in", partial(clock.zoom, 0.5), Keys.ZoomIn, picture="magnify-plus-outline")
    add("Zoom out", partial(clock.zoom, 2), Keys.ZoomOut, picture="magnify-minus-outline")
    add("Show the whole span", lambda: clock.show(*clock.span_s), "Ctrl+0", picture="arrow-expand-horizontal")
    clock.mode_changed.connect(follow_the_mode)
