"""Dragging a burn in time, on the Gantt chart or along the track."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from planner.astro.time import to_datetime, to_tt
from planner.base.errors import InputError
from planner.model import Burn, edits
from ui.desktop.desk import Desk, Item
from ui.desktop.views.canvas import Canvas, Gesture
from ui.drawing.shapes import callout


def burn_text(desk: Desk, index: int, burn: Burn) -> str:
    size = (
        f"{1e3 * burn.delta_v_km_s:g} m/s"
        if burn.delta_v_km_s is not None
        else f"{burn.thrust_n:g} N for {burn.duration_s:g} s"
    )
    return f"Burn {index + 1}: {size}\n{desk.time_text(to_tt(burn.start))}"


class BurnDrag(Gesture):
    def __init__(self, view: Canvas, satellite: str, index: int, time_at: Callable[[QPointF], float]) -> None:
        self._view, self._desk, self._name, self._index, self._time_at = view, view.desk, satellite, index, time_at
        self._pointer, self._text, self._refused = QPointF(), "", False

    def move(self, at: QPointF) -> None:
        project, self._pointer = self._desk.document.project, at
        try:
            satellite = project.satellite(self._name)
            burns = list(satellite.burns)
            burns[self._index] = burns[self._index].replace(start=to_datetime(self._time_at(at)).replace(microsecond=0))
            self._desk.document.preview(edits.update(project, self._name, satellite.replace(burns=burns)))
            self._text = burn_text(self._desk, self._index, burns[self._index])
            self._refused = False
        except InputError as error:
            self._text, self._refused = getattr(error, "cause", str(error)), True

    def finish(self) -> None:
        self._desk.document.edit(f"Move burn {self._index + 1} of {self._name}", self._desk.document.shown)

    def click(self) -> None:
        self._desk.select(Item("satellites", self._name))

    def cancel(self) -> None:
        self._desk.document.preview(None)

    def paint(self, painter: QPainter) -> None:
        if self._text:
            theme = self._desk.theme
            callout(
                painter,
                self._pointer,
                QRectF(self._view.rect()),
                self._text,
                theme,
                theme.danger if self._refused else None,
            )
