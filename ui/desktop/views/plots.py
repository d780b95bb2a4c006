"""Quantities against time, for the chosen satellite."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QPainter

from planner.base.arrays import Floats, expand_ranges
from planner.base.errors import InputError
from planner.base.progress import Progress
from planner.events import intervals
from planner.events.passes import AOS, LOS, TCA
from planner.plan import Plan
from planner.quantities import Quantity, find_quantity
from planner.quantities.registry import label_and_unit, situation
from ui.desktop.desk import Desk
from ui.desktop.views.timeline import Timeline
from ui.drawing.bars import Scale
from ui.drawing.shapes import RIGHT, polyline, smaller, text_in
from ui.drawing.theme import pen, tint

DEFAULT_PLOTS = ("elevation_deg", "range_km")
_MOST_STATIONS = 40


class Curve(NamedTuple):
    station: str  # empty for a quantity of the satellite alone
    times_s: Floats
    values: Floats


def sample_curves(
    plan: Plan, satellite: str, names: Sequence[str], scale: Scale, progress: Progress
) -> dict[str, list[Curve]]:
    """About a point a pixel. A station's curves cover only its passes, each with its peak, however narrow it is."""
    curves: dict[str, list[Curve]] = {name: [] for name in names}
    quantities = [find_quantity(name) for name in names]
    for station in ("", *(each.name for each in plan.stations[:_MOST_STATIONS])):
        progress(0, "")
        if not (wanted := [each for each in quantities if each.per_station == bool(station)]):
            continue
        if station:
            times_s, breaks = _pass_times(plan.pass_rows(satellite, station), scale)
        else:
            times_s = np.linspace(scale.start_s, scale.stop_s, int(1.5 * scale.width))
            breaks = np.empty(0, dtype=np.int64)
        where = situation(plan, satellite, station or None, times_s, quick=True)
        for quantity in wanted:
            with suppress(InputError):  # it names a station or a satellite that is gone
                values = quantity.values_in(where)
                cuts = np.union1d(breaks, _wraps(quantity, values)).astype(np.int64)
                curves[quantity.full_name].append(
                    Curve(station, np.insert(times_s, cuts, np.nan), np.insert(values, cuts, np.nan))
                )
    return curves


def _pass_times(rows: Floats, scale: Scale) -> tuple[Floats, np.typing.NDArray[np.int64]]:
    rows = rows[(rows[:, LOS] > scale.start_s) & (rows[:, AOS] < scale.stop_s)]
    rows = rows[:: len(rows) // 2000 + 1]
    halves = np.clip(rows[:, [AOS, TCA, TCA, LOS]].reshape(-1, 2), scale.start_s, scale.stop_s)
    steps = np.ceil(intervals.durations_s(halves) / scale.pixel_s).astype(np.int64) + 3
    half, step = expand_ranges(np.zeros_like(steps), steps + 1)
    return halves[half, 0] + intervals.durations_s(halves)[half] * step / steps[half], np.cumsum(steps + 1)[1:-1:2]


def _wraps(quantity: Quantity, values: Floats) -> np.typing.NDArray[np.int64]:
    """Where an angle or a time of day passes its end; no line is drawn across."""
    return np.flatnonzero(np.abs(np.diff(values)) > {"°": 180, "h": 12}.get(quantity.unit, np.inf)) + 1


class PlotsView(Timeline):
    """pyqtgraph chooses the ticks and builds the paths; they are painted here, on the shared time axis."""

    menu_wanted = Signal(QPoint)

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Plots")
        self.names: list[str] = list(DEFAULT_PLOTS)
        self.curves: dict[str, list[Curve]] = {}
        self._sampler, self._axis = desk.worker(), pg.AxisItem("left")
        self._sampled: tuple[Any, ...] = ()
        self.setMinimumHeight(4 * self.fontMetrics().height())
        for signal in (desk.planned, desk.selected, desk.clock.scrolled):
            signal.connect(self.resample)

    def set_names(self, names: Sequence[str]) -> None:
        self.names = list(dict.fromkeys(names))
        self.resample()

    def add(self, name: str) -> None:
        self.set_names([*self.names, name])

    def remove(self, name: str) -> None:
        self.set_names([each for each in self.names if each != name])

    def resample(self) -> None:
        plan = self.desk.plan
        satellite = self.desk.satellite
        names = list(self.names)
        scale = self.scale
        if not self.desk.document.draft:  # during a drag, only new curves are worth a repaint
            self.refresh()
        if not (plan and plan.has_satellite(satellite)):
            self._sampler.cancel()
            self.curves, self._sampled = {}, ()
        elif self._sampled != (wanted := (plan, satellite, names, scale)):
            self._sampled = wanted
            self._sampler.submit(
                lambda progress: sample_curves(plan, satellite, names, scale, progress), self._show, interrupt=False
            )

    def resizeEvent(self, _event: object) -> None:
        self.resample()

    def _show(self, curves: dict[str, list[Curve]]) -> None:
        self.curves = curves
        self.refresh()

    def _box(self, index: int) -> QRectF:
        height = self.height() / len(self.names)
        return QRectF(self.scale.left, index * height + 6, self.scale.width, height - 12)

    def _limits(self, name: str) -> list[tuple[float, str]]:
        """The lines drawn across a plot, with their colours."""
        project, theme = self.desk.document.project, self.desk.theme
        if name == "elevation_deg":
            chosen = (each for each in project.stations if each.name == self.desk.station)
            return [(each.min_elevation_deg, theme.muted) for each in chosen if each.min_elevation_deg]
        if name.endswith("margin_db"):
            return [(0.0, theme.danger)]
        limit = project.visibility.range_limit_km if name == "range_km" else None
        return [] if limit is None else [(limit, theme.danger)]

    def paint_still(self, painter: QPainter) -> None:
        if not self.names:
            self.hint(painter, "Right-click here to plot a quantity.")
        for index, name in enumerate(self.names):
            box, (label, unit) = self._box(index), label_and_unit(name)
            painter.fillRect(QRectF(0, int(box.top() - 6), self.width(), 1), tint(self.desk.theme.line, 1))
            painter.setFont(smaller(self.font(), 0.92))
            painter.setPen(pen(self.desk.theme.text))
            words = QRectF(6, box.top() - 5, self.gutter - 58, box.height() + 10)
            painter.drawText(
                words, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap, f"{label} ({unit})" if unit else label
            )
            painter.setFont(smaller(self.font(), 0.8))
            self._paint_plot(painter, name, box)
        self.paint_grid(painter)

    def _paint_plot(self, painter: QPainter, name: str, box: QRectF) -> None:
        theme, curves, scale = self.desk.theme, self.curves.get(name, []), self.scale
        known = np.concatenate([np.empty(0), *(each.values[np.isfinite(each.values)] for each in curves)])
        logarithmic = name.endswith(("_m_s2", "_kg_m3")) and bool((known > 0).any())
        if not len(known):
            if self.curves:
                text_in(
                    painter, box.adjusted(8, 0, 0, 0), "Nothing in view, or not defined for this satellite", theme.muted
                )
            return

        def placed(values: Floats) -> Floats:
            return np.log10(np.where(values > 0, values, np.nan)) if logarithmic else values

        low, high = float(np.nanmin(placed(known))), float(np.nanmax(placed(known)))
        if name == "elevation_deg":
            low, high = min(low, 0), 90
        spare = 0 if name == "elevation_deg" else max(0.06 * (high - low), 1e-7 * abs(high), 1e-12)
        low, high = low - spare, high + spare

        def y_of(values: Any) -> Any:
            return box.bottom() - (values - low) / (high - low) * box.height()

        for value in [0, 45, 90] if name == "elevation_deg" else self._ticks(low, high, box.height()):
            painter.fillRect(QRectF(box.left(), int(y_of(value)), box.width(), 1), tint(theme.muted, 0.14))
            text = f"{10**value:.1e}" if logarithmic else f"{value:.7g}" if abs(value) < 1e6 else f"{value:.2e}"
            text_in(painter, QRectF(0, y_of(value) - 8, box.left() - 5, 16), text, theme.muted, RIGHT)
        painter.save()
        painter.setClipRect(box.adjusted(0, -3, 0, 3))
        for limit, colour in self._limits(name):
            painter.setPen(pen(tint(colour, 0.8), 1, Qt.PenStyle.DashLine))
            painter.drawLine(QPointF(box.left(), y_of(limit)), QPointF(box.right(), y_of(limit)))
        chosen = self.desk.names("stations")
        for curve in sorted(curves, key=lambda each: each.station in chosen):
            colour = (
                self.desk.colours.of("stations", curve.station)
                if curve.station
                else self.desk.colours.of("satellites", self.desk.satellite)
            )
            # Wider pens paint many times slower, so a chosen curve stands out by the others' fading.
            faded = bool(chosen and curve.station and curve.station not in chosen)
            line = pen(tint(colour, 0.45 if faded else 1))
            painter.strokePath(polyline(scale.x(curve.times_s), y_of(placed(curve.values))), line)
        painter.restore()

    def _ticks(self, low: float, high: float, height: float) -> list[float]:
        """The finest of pyqtgraph's spacings whose labels stay apart."""
        spacings = sorted(
            {spacing * factor for spacing, _ in self._axis.tickSpacing(low, high, 200) for factor in (1, 2, 5, 10)}
        )
        least = (high - low) * 0.75 * self.fontMetrics().height() / max(height, 1)
        spacing = next(
            (each for each in spacings if each >= least and f"{each:e}"[:3] in ("1.0", "2.0", "5.0")), spacings[-1]
        )
        return [
            float(each * spacing) for each in range(int(np.ceil(low / spacing)), int(np.floor(high / spacing)) + 1)
        ] or [float(f"{(low + high) / 2:.3g}")]

    def describe(self, at: QPointF) -> str:
        if not self.names:
            return ""
        name = self.names[min(int(at.y() / self.height() * len(self.names)), len(self.names) - 1)]
        time_s = self.scale.time_s(at.x())
        quantity, lines = find_quantity(name), []
        if at.x() < self.gutter:
            return f"{name}: {quantity.meaning}\nRight-click to add or remove plots"
        for curve in self.curves.get(name, []):
            distance = np.nan_to_num(np.abs(curve.times_s - time_s), nan=np.inf)
            if (
                len(distance)
                and distance.min() < 2 * self.scale.pixel_s
                and np.isfinite(value := curve.values[distance.argmin()])
            ):
                lines.append(f"{curve.station or self.desk.satellite}: {value:.5g} {quantity.unit}")
        return "\n".join([f"{label_and_unit(name)[0]} at {self.desk.time_text(time_s)}", *lines])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())
