"""Dragging a station over the map, with its gain or loss of contact beside the pointer."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from planner.events import intervals
from planner.model import Station, edits
from planner.model.coordinates import locator, place_text
from planner.plan import Plan
from ui.desktop import editing
from ui.desktop.desk import Item
from ui.desktop.views.canvas import Gesture
from ui.drawing.shapes import callout

if TYPE_CHECKING:
    from ui.desktop.views.map import MapView


def _contact_min(plan: Plan | None, satellite: str, station: str) -> tuple[float, float] | None:
    """Minutes in view of the station, and minutes of mutual visibility."""
    if not (plan and plan.has_satellite(satellite)):
        return None
    own_s = intervals.total_s(plan.windows(satellite, station)) if plan.has_station(station) else 0
    return own_s / 60, intervals.total_s(plan.mutual_windows(satellite).times) / 60


class StationDrag(Gesture):
    """Moves a station of the project or, without a point at which it was grabbed, places a new one."""

    def __init__(
        self,
        view: "MapView",
        station: Station,
        grabbed: QPointF | None = None,
        modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier,
        *,
        fixed: bool = False,
    ) -> None:
        self._view = view
        self._desk = view.desk
        self._new = grabbed is None
        self._modifiers = modifiers
        self._fixed = fixed
        taken: Collection[str] = {each.name for each in view.desk.document.project.stations}
        self._station = station.replace(name=edits.free_name(station.name, taken)) if self._new else station
        self._offset = view.hits.stations[station.name] - grabbed if grabbed else QPointF()
        self._before = _contact_min(view.desk.plan, view.desk.satellite, self._station.name)
        self._pointer: QPointF | None = None

    def move(self, at: QPointF) -> None:
        if not (place := self._view.viewport.place(at + self._offset)):
            return
        if self._pointer is None and not self._new:
            self._desk.select(Item("stations", self._station.name))
        if not self._fixed:
            decimals = 2 if self._view.viewport.scale < 3000 else 4
            self._station = self._station.replace(
                latitude_deg=round(place[0], decimals), longitude_deg=round(place[1], decimals)
            )
        project, self._pointer = self._desk.document.project, at
        self._desk.document.preview(
            edits.add(project, [self._station])
            if self._new
            else edits.update(project, self._station.name, self._station)
        )

    def finish(self) -> None:
        if self._pointer is not None and self._new:
            editing.add(self._desk, [self._station])
        elif self._pointer is not None:
            self._desk.document.edit(f"Move {self._station.name}", self._desk.document.shown)

    def click(self) -> None:
        item, selection = Item("stations", self._station.name), self._desk.selection
        if self._modifiers & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier):
            self._desk.select(
                *([each for each in selection if each != item] if item in selection else [*selection, item])
            )
        else:
            self._desk.select(item)

    def cancel(self) -> None:
        self._desk.document.preview(None)

    def text(self) -> str:
        station = self._station
        lines = [
            f"{place_text(station.latitude_deg, station.longitude_deg)} "
            f"· {locator(station.latitude_deg, station.longitude_deg)}"
        ]
        if self._before and (now := _contact_min(self._desk.plan, self._desk.satellite, station.name)):
            lines.append(f"{self._desk.satellite}: {now[0]:.0f} min in view ({round(now[0] - self._before[0]):+d} min)")
            if (
                self._desk.plan
                and len(self._desk.plan.mutual_stations) > 1
                and station.name in self._desk.plan.mutual_stations
            ):
                lines.append(f"Mutual: {now[1]:.0f} min ({round(now[1] - self._before[1]):+d} min)")
        return "\n".join(lines)

    def paint(self, painter: QPainter) -> None:
        if self._pointer is not None:
            callout(painter, self._pointer, QRectF(self._view.rect()), self.text(), self._desk.theme)
