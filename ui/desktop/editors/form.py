"""A form for any value of the model. There is no Apply: a valid edit takes effect, an invalid one is explained."""

from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from types import NoneType
from typing import Any, get_origin

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QToolButton, QWidget

from planner.base.errors import InputError
from planner.model import Forces, Satellite
from planner.model.coordinates import locator, parse_place
from planner.model.forces import force_presets
from planner.model.value import FieldError, Location, Value, value_types
from ui.desktop.desk import Desk
from ui.desktop.editors import starters
from ui.desktop.editors.fields import Choice, Editor, Lines, Reader, Several, Switch, Text
from ui.desktop.editors.schema import alternatives, editor_for, label_of
from ui.desktop.prompts import configured, plain_label, tooltip

Edits = dict[Location, Any]


def value_at(value: Any, path: Location) -> Any:
    for key in path:
        value = value[key] if isinstance(key, int) else getattr(value, key)
    return value


def with_edits(value: Any, edits: Edits) -> Any:
    """Plain data with the edits made, not yet validated. Edits deeper in the tree go on top of shallower ones."""
    value = edits.get((), value)
    if not (keys := {path[0] for path in edits if path}):
        return value
    result: Any = (
        dict(value.__dict__) if isinstance(value, Value) else dict(value) if isinstance(value, dict) else list(value)
    )
    for key in keys:
        result[key] = with_edits(result[key], {path[1:]: new for path, new in edits.items() if path[:1] == (key,)})
    return result


def _setting(path: Location, new: Any) -> Edits:
    return {path: new}


def structure(value: Any) -> Any:
    """What decides which editors a form has."""
    if isinstance(value, Value):
        return type(value), *map(structure, value.__dict__.values()), getattr(value, "possible_propagators", None)
    return tuple(map(structure, value)) if isinstance(value, tuple) and value and isinstance(value[0], Value) else None


class Form(QWidget):
    """`apply` takes a name for the change and the new value; if it raises `InputError`, the edit stays pending.

    Pending edits are tried again with the next, so fields that must change together can be typed one by one.
    """

    drafted = Signal(object)  # the value as it would be if what is being typed were taken
    restructured = Signal()

    def __init__(
        self,
        desk: Desk,
        value: Value,
        apply: Callable[[str, Any], None],
        opened: set[Location],
        only: Collection[str] = (),
    ) -> None:
        super().__init__()
        self._desk, self.value, self._apply, self._opened, self._only = desk, value, apply, opened, only
        self.editors: dict[Location, Editor] = {}
        self.buttons: dict[tuple[Location, str], QToolButton] = {}
        self._viewers: list[tuple[Location, Callable[[Any], None]]] = []
        self._rows: dict[Location, tuple[QFormLayout, QWidget]] = {}
        self._pending: Edits = {}
        self.error = plain_label(role="error")
        self._fill(self._layout(self, 0), value, ())
        self.show_value(value)

    def show_value(self, value: Value) -> None:
        if value != self.value:
            self._pending = {}
            self._explain((), "")
        self.value = value
        for path, editor in self.editors.items():
            if path not in self._pending and path[-1] not in ("place", "preset"):
                editor.show_value(value_at(value, path))
        for path, show in self._viewers:
            show(value_at(value, path))

    def _layout(self, widget: QWidget, indent: int) -> QFormLayout:
        layout = QFormLayout(
            widget,
            horizontalSpacing=8,
            verticalSpacing=4,
            fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow,
        )
        layout.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        layout.setContentsMargins(indent, 0, 0, 2)
        return layout

    def _fill(self, layout: QFormLayout, value: Value, path: Location) -> None:
        if isinstance(value, Forces):
            presets = force_presets()
            self._derived(
                layout,
                path,
                "preset",
                "Preset",
                Choice([None, *presets], "custom"),
                lambda name: {path: presets.get(name, value_at(self.value, path))},
                lambda forces: next((name for name, each in presets.items() if each == forces), None),
            )
        for name, field in type(value).model_fields.items():
            if name in ("format", "number") or (self._only and not path and name not in self._only):
                continue
            here, kinds = (*path, name), list(value_types(field.annotation))
            if name == "kind":
                self._orbit_kind(layout, here)
            elif kinds and get_origin(field.annotation) is tuple:
                self._list(layout, here, kinds[0], getattr(value, name), field.description or "")
            elif kinds:
                self._nested(
                    layout,
                    here,
                    kinds[0],
                    getattr(value, name),
                    NoneType in alternatives(field.annotation),
                    field.description or "",
                )
            elif editor := editor_for(self._desk, value, name, field):
                self._add(layout, here, label_of(name), editor, field.description or "", partial(_setting, here))
            else:
                layout.addRow(label_of(name), plain_label(f"{len(getattr(value, name)):,}, from a file", "muted"))
            if name == "longitude_deg":
                editor = Text(str, parse_place)
                editor.setToolTip(tooltip("Type or paste a Maidenhead locator, or a latitude and a longitude"))
                self._derived(
                    layout,
                    path,
                    "place",
                    "Locator or place",
                    editor,
                    lambda place: {
                        (*path, "latitude_deg"): round(place[0], 7),
                        (*path, "longitude_deg"): round(place[1], 7),
                    },
                    lambda site: locator(site.latitude_deg, site.longitude_deg),
                )

    def _add(
        self,
        layout: QFormLayout,
        path: Location,
        label: str,
        editor: Editor,
        hint: str,
        edits_for: Callable[[Any], Edits],
    ) -> None:
        self.editors[path], self._rows[path] = editor, (layout, editor)
        editor.setAccessibleName(label)
        editor.setToolTip(editor.toolTip() or tooltip(hint))
        editor.edited.connect(
            lambda read: self._edit(path, f"Change {label.partition(',')[0].lower()}", lambda: edits_for(read()))
        )
        if isinstance(editor, Text):
            editor.setPlaceholderText(hint.rpartition("Empty: ")[2] if "Empty: " in hint else "")
            editor.typed.connect(lambda read: self._draft(lambda: edits_for(read())))
        if isinstance(editor, Several | Lines) or path[-1] in (
            "line1",
            "line2",
            "quantity",
            "position_km",
            "velocity_km_s",
            "zonals",
        ):
            layout.addRow(QLabel(label))
            layout.addRow(editor)
        else:
            layout.addRow(editor) if isinstance(editor, Switch) else layout.addRow(label, editor)

    def _derived(
        self,
        layout: QFormLayout,
        path: Location,
        key: str,
        label: str,
        editor: Editor,
        edits_for: Callable[[Any], Edits],
        shown: Callable[[Any], Any],
    ) -> None:
        """An editor that stands for several fields at once."""
        self._add(layout, (*path, key), label, editor, "", edits_for)
        self._viewers.append((path, lambda value: editor.show_value(shown(value))))

    def _orbit_kind(self, layout: QFormLayout, path: Location) -> None:
        def edits_for(kind: str) -> Edits:
            assert isinstance(self.value, Satellite)
            changes = (
                starters.restated(self.value, kind, self._desk.document.project)
                if kind != self.value.orbit.kind
                else {}
            )
            return {(name,): new for name, new in changes.items()}

        self._add(
            layout,
            path,
            "Kind",
            Choice(["elements", "state", "tle", "omm", "launch", "tabulated"]),
            "Restates the orbit as another kind",
            edits_for,
        )

    def _section(
        self,
        layout: QFormLayout,
        path: Location,
        title: str,
        hint: str,
        action: tuple[str, Callable[[], Edits]] | None,
        foldable: bool = True,
    ) -> QFormLayout | None:
        """A heading with perhaps a button; returns the layout of its body if that is open."""
        is_open, row = path in self._opened and foldable, QWidget()
        heading = configured(
            QToolButton(),
            text=f"{'▾' if is_open else '▸'} {title}" if foldable else f"   {title}",
            toolTip=tooltip(hint),
        )
        heading.setProperty("role", "section")
        heading.clicked.connect(partial(self._fold, path))
        line = QHBoxLayout(row)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(heading, 1, Qt.AlignmentFlag.AlignLeft)
        self.buttons[path, "fold"] = heading
        if action:
            button = self.buttons[path, action[0]] = configured(
                QToolButton(autoRaise=True), text=action[0], accessibleName=f"{action[0]} {title}"
            )
            button.clicked.connect(
                lambda: self._edit(path, f"{action[0]} {title.partition(' (')[0].lower()}", action[1], keep=False)
            )
            line.addWidget(button)
        layout.addRow(row)
        self._rows[path] = layout, row
        if not is_open:
            return None
        layout.addRow(body := QWidget())
        return self._layout(body, 8)

    def _started(self, kind: type[Value], path: Location, wrap: Callable[[Value], Any], *opened: Location) -> Edits:
        self._opened.update(opened)
        edits = {path: wrap(starters.starter(kind, self._desk.document.project, self._desk.clock.cursor_s))}
        if path == ("burns",) and isinstance(self.value, Satellite):  # a burn needs a mass and the numerical propagator
            edits |= {(name,): new for name, new in {"propagator": None, **starters.with_a_mass(self.value)}.items()}
        return edits

    def _nested(
        self, layout: QFormLayout, path: Location, kind: type[Value], value: Value | None, optional: bool, hint: str
    ) -> None:
        action = (
            ("Remove", lambda: {path: None})
            if value
            else ("Add", partial(self._started, kind, path, lambda new: new, path))
        )
        if (
            body := self._section(
                layout, path, label_of(str(path[-1])), hint, action if optional else None, value is not None
            )
        ) and value:
            self._fill(body, value, path)

    def _list(
        self, layout: QFormLayout, path: Location, kind: type[Value], members: tuple[Value, ...], hint: str
    ) -> None:
        def without(index: int) -> Edits:
            return {path: [each for place, each in enumerate(value_at(self.value, path)) if place != index]}

        add = partial(
            self._started, kind, path, lambda new: [*value_at(self.value, path), new], path, (*path, len(members))
        )
        title = label_of(str(path[-1])) + (f" ({len(members)})" if members else "")
        if body := self._section(layout, path, title, hint, ("Add", add), bool(members)):
            for index, member in enumerate(members[:100]):
                if inner := self._section(
                    body, (*path, index), f"{kind.__name__} {index + 1}", "", ("Remove", partial(without, index))
                ):
                    self._fill(inner, member, (*path, index))

    def _fold(self, path: Location) -> None:
        self._opened ^= {path}
        self.restructured.emit()

    def _validated(self, edits: Edits) -> Value:
        data = with_edits(self.value, edits)
        return data if isinstance(data, Value) else type(self.value).of(**data)

    def _with_pending(self, edits: Edits) -> Edits:
        """Refused entries are tried again beside each new one, unless it replaces the part that they belong to."""
        kept = {old: new for old, new in self._pending.items() if all(old[: len(path)] != path for path in edits)}
        return kept | edits

    def _draft(self, read: Reader) -> None:
        with suppress(InputError):
            self.drafted.emit(self._validated(self._with_pending(read())))

    def _edit(self, path: Location, what: str, read: Reader, keep: bool = True) -> None:
        edits: Edits = {}
        try:
            edits = read()
            new = self._validated(self._with_pending(edits) if keep else edits)
            earlier, self._pending = self._pending, {}
            try:
                self._apply(what, new)
            except InputError:
                self._pending = earlier
                raise
        except InputError as error:
            self._pending |= edits if keep and list(edits) == [path] and not isinstance(edits[path], Value) else {}
            elsewhere = (
                isinstance(error, FieldError)
                and error.location
                and error.location[-1] != path[-1]
                and isinstance(error.location[-1], str)
            )
            cause = error.cause if isinstance(error, FieldError) else str(error)
            self._explain(
                path,
                f"{label_of(str(error.location[-1])).partition(',')[0]}: {cause}"
                if elsewhere and isinstance(error, FieldError)
                else cause,
            )
        else:
            self._explain(path, "")

    def _explain(self, path: Location, text: str) -> None:
        """Put the one error message under a field."""
        if (
            (holder := self.error.parentWidget())
            and isinstance(old := holder.layout(), QFormLayout)
            and old.indexOf(self.error) >= 0
        ):
            old.takeRow(self.error)
        self.error.setText(text[:1].upper() + text[1:])
        if text:
            layout, widget = self._rows[path]
            layout.insertRow(layout.getWidgetPosition(widget)[0] + 1, self.error)  # type: ignore[index]
        self.error.setVisible(bool(text))
