"""The siting map as a layer of the map."""

from functools import lru_cache
from itertools import islice
from typing import Any, Literal

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QLinearGradient, QPainter

from planner.base.arrays import Floats
from planner.base.progress import Progress
from planner.base.words import counted
from planner.model.coordinates import place_text
from planner.results.siting import SitingMap, siting_map
from ui.desktop.desk import Desk
from ui.desktop.views.sites import known_sites
from ui.drawing.basemap import Viewport, draw_coasts, is_land
from ui.drawing.shapes import RIGHT, smaller, text_in
from ui.drawing.theme import pen, tint

Measure = Literal["own", "shared", "added"]

_RAMP = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")  # viridis
_MOST_SATELLITES = 50


class SitingLayer(QObject):
    """It keeps the selection from when it was asked for, so that a new station can be dragged over it."""

    changed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk, self._worker = desk, desk.worker(reports=True)
        self.map: SitingMap | None = None
        self.title = ""
        self._satellites: list[str] = []
        self._stations: list[str] = []
        self._measure: Measure = "own"
        self._inputs: Any = None
        desk.completed.connect(self._recompute)
        desk.document.replaced.connect(self.hide)

    def show(self, measure: Measure) -> None:
        """For the selected satellites and stations; with no station selected, for all of them."""
        desk = self._desk
        stations = desk.names("stations") or [each.name for each in desk.document.project.stations]
        self._satellites = (desk.names("satellites") or [desk.satellite])[:_MOST_SATELLITES]
        self._stations = [] if measure == "own" else stations
        self._measure, self._inputs = measure, None
        self._recompute()

    def hide(self) -> None:
        self._worker.cancel()
        self._satellites = []
        self._set(None)

    def _recompute(self) -> None:
        if not (self._satellites and self._desk.whole):
            return
        plan, apart = self._desk.whole.plan, self._measure == "added"
        self._satellites = satellites = list(filter(plan.has_satellite, self._satellites))
        self._stations = stations = list(filter(plan.has_station, self._stations))
        inputs = [plan.trajectory(name).case for name in satellites], list(map(plan.project.station, stations))

        def search(progress: Progress) -> SitingMap:
            return siting_map(plan, satellites, stations, apart=apart, candidates=known_sites(), progress=progress)

        if not satellites:
            self.hide()
        elif inputs != self._inputs:
            self._inputs = inputs
            self._worker.submit(search, self._set)

    def _set(self, found: SitingMap | None) -> None:
        if found is not self.map:
            self.map, self.title = found, self._describe_the_measure() if found else ""
            self.changed.emit()

    def _describe_the_measure(self) -> str:
        satellites, stations = self._satellites, self._stations
        who = satellites[0] if len(satellites) == 1 else counted(len(satellites), "satellite")
        text = f"Minutes a day of {who} above 5°"
        where = " + ".join(stations) if len(stations) < 3 else counted(len(stations), "station")
        return f"{text}, {'unseen by' if self._measure == 'added' else 'shared with'} {where}" if stations else text

    def paint(self, painter: QPainter, view: Viewport) -> None:
        if self.map:
            share = self.map.minutes_a_day[::-1] / max(self.map.best[2], 1e-9)
            stops = np.array([QColor(colour).getRgb() for colour in _RAMP])
            rgba = np.stack([np.interp(share, np.linspace(0, 1, len(_RAMP)), channel) for channel in stops.T], -1)
            rgba[..., 3] = np.where(share > 0, 255 * _opacity(share), 0)
            view.draw_world_image(painter, rgba.astype(np.uint8), 2)
            draw_coasts(painter, view, tint(self._desk.theme.text, 0.55))

    def legend_lines(self, view: Viewport) -> list[str]:
        """The best places among those in view, so that zooming in asks about a region."""
        if not self.map:
            return []
        sites = ", ".join(f"{name} {minutes:.0f}" for name, minutes in _best_sites(self.map, view))
        land = best_on_land(self.map, view)
        return [
            f"✚ Best land in view: {land[2]:.0f} at {place_text(*land[:2], 1)}" if land else "No land in view gains",
            f"Known sites: {sites or 'none in view gains'}",
        ]

    def legend_box(self, font: QFont, view: Viewport) -> QRectF:
        if not self.map:
            return QRectF()
        metrics = QFontMetrics(smaller(font))
        width = max(map(metrics.horizontalAdvance, [self.title, *self.legend_lines(view)])) + 18
        height = 4 * metrics.height() + 12
        return QRectF(8, view.box.bottom() - height - 2, min(width, view.width - 16), height)

    def paint_legend(self, painter: QPainter, view: Viewport, box: QRectF) -> None:
        if not self.map:
            return
        theme, line = self._desk.theme, (box.height() - 8) / 4
        rows = [QRectF(box.left() + 8, box.top() + 4 + row * line, box.width() - 16, line) for row in range(4)]
        painter.setFont(smaller(painter.font()))
        painter.setPen(pen(theme.line))
        painter.setBrush(tint(theme.panel, 0.92))
        painter.drawRoundedRect(box, 4, 4)
        for row, text in zip(rows, [self.title, "0", *self.legend_lines(view)], strict=True):
            text_in(painter, row, text, theme.text if row is rows[0] else theme.muted)
        text_in(painter, rows[1], f"{self.map.best[2]:.0f}", theme.muted, RIGHT)
        bar = rows[1].adjusted(line, line / 4, -2.2 * line, -line / 4)
        ramp = QLinearGradient(bar.topLeft(), bar.topRight())
        for share, colour in zip(np.linspace(0, 1, len(_RAMP)).tolist(), _RAMP, strict=True):
            ramp.setColorAt(share, tint(colour, float(_opacity(np.array(share)))))
        painter.fillRect(bar, ramp)
        if (land := best_on_land(self.map, view)) and (at := view.point(*land[:2])):
            for colour, width in ((theme.panel, 5), (theme.text, 2)):
                painter.setPen(pen(colour, width))
                painter.drawLine(at - QPointF(6, 0), at + QPointF(6, 0))
                painter.drawLine(at - QPointF(0, 6), at + QPointF(0, 6))

    def describe(self, latitude: float, longitude: float) -> str:
        if not self.map:
            return ""
        row = np.abs(self.map.latitudes_deg - latitude).argmin()
        column = np.abs(self.map.longitudes_deg - longitude).argmin()
        return f"\n{self.map.minutes_a_day[row, column]:.1f} min a day"


def _opacity(share: Floats) -> Floats:
    return 0.27 + 0.43 * np.sqrt(share)


@lru_cache(maxsize=1)
def best_on_land(found: SitingMap, view: Viewport) -> tuple[float, float, float] | None:
    """The latitude, longitude and minutes of the best cell in view whose centre is on land."""
    latitudes, longitudes = np.meshgrid(found.latitudes_deg, found.longitudes_deg, indexing="ij")
    minutes = found.minutes_a_day * (is_land(latitudes, longitudes) & view.shows(latitudes, longitudes))
    best = np.unravel_index(minutes.argmax(), minutes.shape)
    return (float(latitudes[best]), float(longitudes[best]), float(minutes[best])) if minutes[best] else None


@lru_cache(maxsize=1)
def _best_sites(found: SitingMap, view: Viewport) -> list[tuple[str, float]]:
    sites = known_sites()
    shown = view.shows(*np.array([(each.latitude_deg, each.longitude_deg) for each in sites]).T)
    in_view = {each.name for each, is_shown in zip(sites, shown, strict=True) if is_shown}
    return list(islice(((name, gain) for name, gain in found.candidates.items() if gain and name in in_view), 3))
