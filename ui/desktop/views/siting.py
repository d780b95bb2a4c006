"""The siting map as a layer of the map."""

from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QLinearGradient, QPainter

from planner.model.coordinates import place_text
from planner.results.siting import SitingMap, siting_map
from ui.desktop.desk import Desk
from ui.drawing.basemap import Viewport, draw_coasts
from ui.drawing.shapes import RIGHT, smaller, text_in
from ui.drawing.theme import pen, tint

_RAMP = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")  # viridis
_MOST_SATELLITES = 50


class SitingLayer(QObject):
    """It keeps the satellites and stations that were chosen when it was asked for, so a new station can be
    dragged over it.
    """

    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk, self._worker = desk, desk.worker(reports=True)
        self.map: SitingMap | None = None
        self.satellites: list[str] = []
        self._stations: list[str] = []
        self._apart = False
        self._inputs: Any = None
        desk.completed.connect(self._recompute)
        desk.document.replaced.connect(self.hide)

    def show(self, *, with_stations: bool, apart: bool = False) -> None:
        desk = self._desk
        self.satellites = (desk.names("satellites") or [desk.satellite])[:_MOST_SATELLITES]
        self._apart = apart
        self._stations = (
            desk.names("stations") or [each.name for each in desk.document.project.stations] * apart
        ) * with_stations
        self._inputs = None
        self._recompute()

    def hide(self) -> None:
        self._worker.cancel()
        self.satellites = []
        self._set(None)

    @property
    def title(self) -> str:
        who = self.satellites[0] if len(self.satellites) == 1 else f"{len(self.satellites)} satellites"
        stations = self._stations
        where = " + ".join(stations) if len(stations) < 3 else f"{len(stations)} stations"
        return f"Minutes a day of {who} above 5°" + (
            f", {'unseen by' if self._apart else 'shared with'} {where}" if stations else ""
        )

    def _recompute(self) -> None:
        if not (self.satellites and self._desk.whole):
            return
        plan, apart = self._desk.whole.plan, self._apart
        self.satellites = satellites = list(filter(plan.has_satellite, self.satellites))
        self._stations = stations = list(filter(plan.has_station, self._stations))
        inputs = [plan.trajectory(name).case for name in satellites], list(map(plan.project.station, stations))
        if not satellites:
            self.hide()
        elif inputs != self._inputs:
            self._inputs = inputs
            self._worker.submit(
                lambda progress: siting_map(plan, satellites, stations, apart=apart, progress=progress), self._set
            )

    def _set(self, found: SitingMap | None) -> None:
        if found is not self.map:
            self.map = found
            self.changed.emit()

    def paint(self, painter: QPainter, view: Viewport) -> None:
        if self.map:
            share = self.map.minutes_a_day[::-1] / max(self.map.best[2], 1e-9)
            stops = np.array([QColor(colour).getRgb() for colour in _RAMP])
            rgba = np.stack([np.interp(share, np.linspace(0, 1, len(_RAMP)), channel) for channel in stops.T], -1)
            rgba[..., 3] = np.where(share > 0, 70 + 110 * np.sqrt(share), 0)
            view.draw_world_image(painter, rgba.astype(np.uint8), 2)
            draw_coasts(painter, view, tint(self._desk.theme.text, 0.55))

    def legend_box(self, metrics: QFontMetrics, view: Viewport) -> QRectF:
        if not (self.map and self.satellites):
            return QRectF()
        width = max(metrics.horizontalAdvance(self.title), 42 * metrics.averageCharWidth()) + 18
        return QRectF(
            8, view.box.bottom() - 2 * metrics.height() - 20, min(width, view.width - 16), 2 * metrics.height() + 18
        )

    def paint_legend(self, painter: QPainter, view: Viewport, box: QRectF) -> None:
        if not (self.map and self.satellites):
            return
        theme, (latitude, longitude, minutes) = self._desk.theme, self.map.best
        painter.setFont(smaller(painter.font()))
        line = painter.fontMetrics().height()
        best = f"✚ best: {minutes:.0f} at {place_text(latitude, longitude, 1)}" if minutes else "nowhere"
        painter.setPen(pen(theme.line))
        painter.setBrush(tint(theme.panel, 0.92))
        painter.drawRoundedRect(box, 4, 4)
        text_in(painter, QRectF(box.left() + 8, box.top() + 3, box.width() - 16, line), self.title, theme.text)
        ramp = QLinearGradient(box.left() + 8, 0, box.right() - 8, 0)
        for index, colour in enumerate(_RAMP):
            ramp.setColorAt(index / (len(_RAMP) - 1), tint(colour, (70 + 110 * (index / 4) ** 0.5) / 255))
        painter.fillRect(QRectF(box.left() + 8, box.top() + line + 6, box.width() - 16, 8), ramp)
        below = QRectF(box.left() + 8, box.bottom() - line - 3, box.width() - 16, line)
        text_in(painter, below, "0", theme.muted)
        text_in(painter, below, best, theme.muted, RIGHT)
        if minutes and (at := view.point(latitude, longitude)):
            for colour, width in ((theme.panel, 5), (theme.text, 2)):
                painter.setPen(pen(colour, width, Qt.PenStyle.SolidLine))
                painter.drawLine(at - QPointF(6, 0), at + QPointF(6, 0))
                painter.drawLine(at - QPointF(0, 6), at + QPointF(0, 6))

    def describe(self, latitude: float, longitude: float) -> str:
        if not self.map:
            return ""
        row = np.abs(self.map.latitudes_deg - latitude).argmin()
        column = np.abs(self.map.longitudes_deg - longitude).argmin()
        return f"\n{self.map.minutes_a_day[row, column]:.1f} min a day"
