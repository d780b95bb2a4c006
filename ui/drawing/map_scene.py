"""What is drawn on the map at one time: night, tracks, footprints, satellites and stations."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter

from planner.astro.bodies import path_itrf
from planner.astro.constants import DAY_S
from planner.astro.time import to_tt
from planner.base.arrays import Floats, length, unit
from planner.events import intervals
from planner.events.passes import lowest_elevation_deg
from planner.model import Station
from planner.plan import Plan
from ui.drawing.basemap import Viewport
from ui.drawing.projections import directions, places, ring
from ui.drawing.shapes import Labels, arrow, burn_mark, diamond, points, smaller
from ui.drawing.theme import Colours, Theme, pen, tint

FEW_SATELLITES = 12  # up to this many, all have tracks and labels
_MEAN_RADIUS_KM = 6371.0
_TRACK_POINTS = 241


@dataclass
class Hits:
    """Where things were drawn, for the pointer to find."""

    stations: dict[str, QPointF] = field(default_factory=dict)
    satellites: tuple[Sequence[str], Floats, Floats] = ((), np.empty(0), np.empty(0))
    tracks: dict[str, tuple[Floats, Floats, Floats]] = field(default_factory=dict)  # times, x, y
    burns: list[tuple[str, int, QPointF]] = field(default_factory=list)


@dataclass
class MapScene:
    view: Viewport
    theme: Theme
    colours: Colours
    time_s: float
    stations: Sequence[Station]
    plan: Plan | None = None
    everyone: Plan | None = None  # the plan whose satellites are dots, if that is another
    satellite: str = ""  # the one with rings and a shaded footprint
    tracked: Collection[str] = ()
    chosen_stations: Collection[str] = ()
    highlight: tuple[float, float] | None = None  # a stretch of `satellite`'s track
    night: bool = True

    def draw(self, painter: QPainter, labels: Labels | None = None) -> Hits:
        hits, plan, labels = Hits(), self.plan, labels or Labels(self.view.box)
        names = [name for name in self.tracked if plan and plan.has_satellite(name)]
        now_km = {name: plan.paths(name).track_km(np.array([self.time_s]))[0] for name in names} if plan else {}
        now_km = {name: position for name, position in now_km.items() if np.isfinite(position[0])}
        self._shade(painter, now_km.get(self.satellite))
        for name in sorted(names, key=lambda each: each == self.satellite):
            self._track(painter, name, hits)
        self._dots(painter, hits)
        for name, position_km in now_km.items():
            self._footprint_and_links(painter, name, position_km)
        markers = self._stations(painter, now_km.get(self.satellite), hits)
        for name, position_km in now_km.items():
            if at := self.view.point(*map(float, self._below(position_km))):
                painter.setPen(pen(self.theme.panel, 1.4))
                painter.setBrush(QColor(self.colours.of("satellites", name)))
                painter.drawEllipse(at, *(2 * [5.5 if name == self.satellite else 4.5]))
                markers.insert(0 if name == self.satellite else len(markers), (at, name, name == self.satellite))
        for at, _, _ in markers[:200]:
            labels.reserve_marker(at)
        font = painter.font()
        for at, text, strong in sorted(markers[:200], key=lambda each: not each[2]):
            painter.setFont(smaller(font, bold=strong))
            labels.draw(painter, at, text, self.theme.text, tint(self.theme.panel, 0.62))
        painter.setFont(font)
        return hits

    def _below(self, positions_km: Floats) -> tuple[Floats, Floats]:
        plan = self.plan or self.everyone
        assert plan
        latitude, longitude, _ = plan.project.earth.ellipsoid.geodetic(positions_km)
        return np.degrees(latitude), np.degrees(longitude)

    def _shade(self, painter: QPainter, satellite_km: Floats | None) -> None:
        """The night and the chosen footprint are rasters, which hold a pole or cross an edge in any projection."""
        if not self.night:
            return
        ground, day_s = self.view.shade_directions, self.time_s // DAY_S * DAY_S
        sun = unit(path_itrf("sun", day_s, day_s + DAY_S)(np.array([self.time_s]))[0, :3])
        layers = [("#000208" if self.theme.dark else "#1d3050", 0.36 if self.theme.dark else 0.17, sun * -1, 0.0, 0.1)]
        if satellite_km is not None:
            edge = _MEAN_RADIUS_KM / float(length(satellite_km))
            layers.append(
                (
                    self.colours.of("satellites", self.satellite),
                    0.12,
                    directions(*self._below(satellite_km)),
                    edge,
                    0.004,
                )
            )
        for colour, opacity, towards, edge, softness in layers:
            depth = np.fmin(np.fmax((ground @ towards.astype(np.float32) - edge) / softness, 0), 1)
            red, green, blue = QColor(colour).red(), QColor(colour).green(), QColor(colour).blue()
            packed = ((depth * (255 * opacity)).astype("<u4") << 24) | np.uint32(red | green << 8 | blue << 16)
            self.view.draw_raster(painter, packed.view(np.uint8).reshape(*depth.shape, 4))
        if at := self.view.point(*map(float, places(sun))):
            painter.setPen(pen(tint("#f2b705", 0.35), 5))
            painter.setBrush(QColor("#f2b705"))
            painter.drawEllipse(at, 4, 4)

    def _track(self, painter: QPainter, name: str, hits: Hits) -> None:
        assert self.plan
        trajectory, paths, chosen = self.plan.trajectory(name), self.plan.paths(name), name == self.satellite
        period_s = DAY_S / 2 if trajectory.joints_s and paths.farthest_km > 1e5 else min(trajectory.period_s, DAY_S)
        times_s = self.time_s + period_s * np.linspace(
            *((-0.4, 1.1) if chosen else (-0.1, 0.4)), _TRACK_POINTS * (1 + (period_s > 20_000))
        )
        if trajectory.coverage_s:
            times_s = np.unique(np.clip(times_s, trajectory.coverage_s[0][0], trajectory.coverage_s[-1][1]))
        latitude, longitude = self._below(paths.track_km(times_s))
        dark = intervals.contains(self.plan.shadows(name)[0], times_s)
        colour = tint(self.colours.of("satellites", name), 1 if chosen else 0.75)
        # A point next to the shadow belongs to both strokes, so that they meet.
        lit = ~dark | np.append(~dark[1:], False) | np.append(False, ~dark[:-1])
        for shown, style in ((lit, Qt.PenStyle.SolidLine), (dark, Qt.PenStyle.DotLine)):
            gaps = np.where(shown, 0, np.nan)
            painter.strokePath(
                self.view.line(latitude + gaps, longitude + gaps), pen(colour, 1.8 if chosen else 1, style)
            )
        x, y = self.view.pixels(latitude, longitude)
        hits.tracks[name] = times_s, x, y
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        for row in range(len(x) - 2, 0, -len(x) // 4 if chosen else -len(x)):
            if 0.2 < np.hypot(x[row + 1] - x[row], y[row + 1] - y[row]) < self.view.scale / 4:
                arrow(painter, QPointF(x[row], y[row]), QPointF(x[row + 1], y[row + 1]), 5 if chosen else 4)
        if chosen and self.highlight:
            painter.strokePath(
                self.view.line(*self._below(paths.track_km(np.linspace(*self.highlight, 120)))),
                pen(tint(colour, 0.35), 7),
            )
        for index, burn in enumerate(self.plan.satellite(name).burns):
            burn_s = to_tt(burn.start)
            if times_s[0] <= burn_s <= times_s[-1] and (
                at := self.view.point(*map(float, self._below(paths.track_km(np.array([burn_s]))[0])))
            ):
                burn_mark(painter, at, self.theme)
                hits.burns.append((name, index, at))

    def _dots(self, painter: QPainter, hits: Hits) -> None:
        if not (plan := self.everyone or self.plan):
            return
        x, y = self.view.pixels(*self._below(plan.positions_itrf_km(self.time_s)))
        hits.satellites = plan.findings.names, x, y
        if len(x) <= FEW_SATELLITES:
            return
        shown = np.isfinite(x)
        if len(x) <= 300:
            for row in np.flatnonzero(shown).tolist():
                painter.setPen(pen(self.colours.of("satellites", plan.findings.names[row]), 4.5))
                painter.drawPoint(QPointF(x[row], y[row]))
        else:
            self._crowd(painter, x[shown], y[shown])

    def _crowd(self, painter: QPainter, x: Floats, y: Floats) -> None:
        """Thousands of dots. Only a thin pen without antialiasing draws them in a millisecond."""
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(pen(tint(self.theme.accent, 0.75), 0))
        for right, down in ((0, 0), (1, 0), (0, 1), (1, 1)) if len(x) < 4000 or self.view.scale > 250 else ((0, 0),):
            painter.drawPoints(points(x + right, y + down))
        painter.restore()

    def _footprint_and_links(self, painter: QPainter, name: str, position_km: Floats) -> None:
        assert self.plan
        colour, (latitude, longitude) = self.colours.of("satellites", name), map(float, self._below(position_km))
        radius = np.arccos(min(_MEAN_RADIUS_KM / float(length(position_km)), 1))
        painter.strokePath(
            self.view.line(*ring(latitude, longitude, radius)),
            pen(tint(colour, 0.8 if name == self.satellite else 0.35)),
        )
        share = np.linspace(0, 1, 24)[:, None]
        for station in self.plan.stations[:200]:
            if intervals.holds(self.plan.windows(name, station.name), self.time_s, self.time_s):
                arc = share * directions(latitude, longitude) + (1 - share) * directions(
                    station.latitude_deg, station.longitude_deg
                )
                strong = name == self.satellite
                painter.strokePath(
                    self.view.line(*places(arc)),
                    pen(tint(self.colours.of("stations", station.name), 1 if strong else 0.4), 1.6 if strong else 1),
                )

    def _stations(self, painter: QPainter, satellite_km: Floats | None, hits: Hits) -> list[tuple[QPointF, str, bool]]:
        markers = []
        for station in self.stations:
            colour, chosen = self.colours.of("stations", station.name), station.name in self.chosen_stations
            if satellite_km is not None and station.enabled and (chosen or len(self.stations) <= 60):
                limit = np.radians(lowest_elevation_deg(station, np.linspace(0, 360, 181)))
                radius = np.arccos(np.minimum(_MEAN_RADIUS_KM / length(satellite_km) * np.cos(limit), 1)) - limit
                outline = self.view.line(*ring(station.latitude_deg, station.longitude_deg, radius))
                painter.strokePath(outline, pen(tint(colour, 1 if chosen else 0.55), 1.8 if chosen else 1))
        for station in self.stations:
            if at := self.view.point(station.latitude_deg, station.longitude_deg):
                colour, chosen = self.colours.of("stations", station.name), station.name in self.chosen_stations
                size = 7.5 if chosen else 6
                painter.setPen(pen(self.theme.text if chosen else self.theme.panel if station.enabled else colour, 1.3))
                painter.setBrush(QColor(colour if station.enabled else self.theme.panel))
                diamond(painter, at, size)
                if station.control:
                    painter.setPen(pen(colour, 1.3))
                    painter.setBrush(Qt.BrushStyle.NoBrush)
                    painter.drawEllipse(at, size + 1.5, size + 1.5)
                hits.stations[station.name] = at
                markers.append((at, station.name, chosen))
        return markers
