"""The register of commands that menus, toolbars and the list of shortcuts share."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from planner.base.errors import InputError
from ui.desktop.desk import Desk
from ui.desktop.style import icon

Keys = QKeySequence.StandardKey


class Actions(dict[str, QAction]):
    """By their text, without the mnemonic or the ellipsis."""

    def __init__(self, desk: Desk, window: QWidget) -> None:
        super().__init__()
        self._desk, self._window = desk, window
        self._icons: dict[QAction, str] = {}
        self.submenus: dict[str, QMenu] = {}
        desk.restyled.connect(self._paint_icons)

    def add(
        self,
        menu: QMenu,
        text: str,
        command: Callable[..., Any],
        keys: str | Keys = "",
        *,
        picture: str = "",
        short: str = "",
        checked: bool | None = None,
    ) -> QAction:
        """A command that raises `InputError` has its message shown. One with a tick is told the new state.

        Ctrl+E, Ctrl+K and Ctrl+U will not do as `keys`: on Linux a text field takes them, the last two to erase text.
        """

        def run(state: bool = False) -> None:
            try:
                command() if checked is None else command(state)
            except InputError as error:
                self._desk.report(error)

        action = QAction(text, self._window, checkable=checked is not None, checked=bool(checked))
        self[_key(text)] = action
        if isinstance(keys, Keys):
            action.setShortcuts(keys)  # a platform may have several
        else:
            action.setShortcut(QKeySequence(keys))
        action.triggered.connect(run)
        menu.addAction(action)
        if picture:
            self._icons[action] = picture
        if short:
            action.setIconText(short)
        return action

    def one_of(self, menu: QMenu, commands: dict[str, Callable[[], Any]], current: str) -> None:
        group = QActionGroup(menu)
        for text, command in commands.items():
            group.addAction(self.add(menu, text, lambda _state, command=command: command(), checked=text == current))

    def submenu(self, menu: QMenu, text: str) -> QMenu:
        self.submenus[_key(text)] = added = menu.addMenu(text)
        return added

    def set_picture(self, name: str, picture: str) -> None:
        self._icons[self[name]] = picture
        self[name].setIcon(icon(picture, self._desk.theme.text))

    def _paint_icons(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(icon(name, self._desk.theme.text))


def _key(text: str) -> str:
    return text.replace("&", "").rstrip("…")
