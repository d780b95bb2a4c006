"""The File menu."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from planner.formats.recognise import EXAMPLE, example_names
from ui.desktop.commands.files import Files
from ui.desktop.menus.actions import Actions, Keys
from ui.desktop.widgets import menu_text

if TYPE_CHECKING:
    from ui.desktop.window import Window

_TABLES = {"passes": "Passes", "mutual": "Mutual windows", "eclipses": "Eclipses", "schedule": "Bookings"}


def fill(menu: QMenu, actions: Actions, window: "Window") -> None:
    files = window.files
    actions.add(menu, "&New", files.new, Keys.New)
    actions.add(menu, "&Open…", files.choose_and_open, Keys.Open, picture="folder-open-outline")
    recent = actions.submenu(menu, "Open &recent")
    recent.aboutToShow.connect(partial(_list_recent, recent, files))
    examples = menu.addMenu("Open an e&xample")
    for name in example_names():
        actions.add(examples, name, partial(files.open, [EXAMPLE + name]))
    actions.add(menu, "&Import…", files.choose_and_import, "Ctrl+I")
    menu.addSeparator()
    actions.add(menu, "&Save", files.save, Keys.Save, picture="content-save-outline")
    actions.add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
    _fill_export(actions.submenu(menu, "&Export"), actions, window)
    menu.addSeparator()
    actions.add(menu, "&Quit", window.close, "Ctrl+Q")


def _fill_export(menu: QMenu, actions: Actions, window: "Window") -> None:
    exports, pages = window.exports, window.panels.tables
    actions.add(menu, "Export the table in front…", lambda: exports.table(window.table_in_front()), "Ctrl+Shift+E")
    for key, title in _TABLES.items():
        actions.add(menu, f"{title}…", partial(exports.table, pages[key]))
    menu.addSeparator()
    for key in ("passes", "mutual", "schedule"):
        actions.add(menu, f"{_TABLES[key]} as a calendar…", partial(exports.table, pages[key], ("ics",)))
    menu.addSeparator()
    actions.add(menu, "Report as PDF…", exports.report, "Ctrl+P")
    actions.add(menu, "Stations…", exports.stations)
    pictures = menu.addMenu("Picture")
    for name in (*window.panels.pictured, "Window"):
        actions.add(pictures, f"{name} as PNG or SVG…", partial(exports.view, name, partial(window.picture, name)))


def _list_recent(menu: QMenu, files: Files) -> None:
    menu.clear()
    for path in files.recent():
        menu.addAction(menu_text(path), partial(files.open, [path]))
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)
