"""The Edit menu."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from planner.model.edits import KINDS
from ui.desktop import editing
from ui.desktop.menus.actions import Actions, Keys
from ui.desktop.widgets import menu_text, tooltip

if TYPE_CHECKING:
    from ui.desktop.window import Window

ON_PARTS = ("Rename", "Duplicate", "Switch on or off", "Switch the others off")


def fill(menu: QMenu, actions: Actions, window: "Window") -> None:
    desk, outline, history = window.desk, window.panels.outline, window.desk.document.history

    def rename() -> None:
        window.panels.bring_forward(outline)
        outline.rename()

    def follow_the_selection() -> None:
        for name in ON_PARTS:
            actions[name].setEnabled(any(item.kind in KINDS for item in desk.selection))
        actions["Delete"].setEnabled(any(item.kind in (*KINDS, "bookings") for item in desk.selection))

    for verb, step, keys, able, named in (
        ("Undo", history.undo, Keys.Undo, history.canUndoChanged, history.undoTextChanged),
        ("Redo", history.redo, Keys.Redo, history.canRedoChanged, history.redoTextChanged),
    ):
        action = actions.add(menu, f"&{verb}", step, keys, picture=verb.lower())
        action.setEnabled(False)
        able.connect(action.setEnabled)
        named.connect(partial(_name_step, action, verb))
    menu.addSeparator()
    actions.add(menu, "Re&name", rename, "F2")
    actions.add(menu, "&Duplicate", partial(editing.duplicate, desk), "Ctrl+D")
    actions.add(menu, "&Switch on or off", lambda: editing.switch(desk, editing.chosen_parts(desk)), "Ctrl+T")
    actions.add(menu, "Switch the &others off", partial(editing.switch_the_others_off, desk), "Ctrl+Shift+T")
    actions.add(menu, "De&lete", partial(editing.delete, desk), "Del")
    menu.addSeparator()
    actions.add(menu, "&Find", partial(window.focus_on, outline.search), Keys.Find)
    desk.selected.connect(follow_the_selection)
    follow_the_selection()


def _name_step(action: QAction, verb: str, step: str) -> None:
    action.setText(f"&{verb} {menu_text(step)}".strip())
    action.setToolTip(tooltip(f"{verb} {step}"))
