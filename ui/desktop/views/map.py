"""The map, and what the pointer and the keys do on it."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap, QWheelEvent

from planner.events import intervals
from planner.model import Station
from planner.model.coordinates import locator, place_text
from ui.desktop import editing
from ui.desktop.desk import Desk, Item, Pick
from ui.desktop.views.burn_drag import BurnDrag, burn_text
from ui.desktop.views.canvas import ARROWS, ZOOM_KEYS, Canvas, Gesture, Load
from ui.desktop.views.siting import SitingLayer
from ui.desktop.views.station_drag import StationDrag
from ui.drawing.basemap import Viewport, draw_base
from ui.drawing.hits import Hits
from ui.drawing.map_scene import FEW_SATELLITES, MapScene
from ui.drawing.projections import PROJECTIONS, Hemisphere, Projection
from ui.drawing.shapes import Labels, callout

_PAD = 6  # so that a station at a pole is whole


class _Pan(Gesture):
    def __init__(self, view: "MapView", at: QPointF) -> None:
        self._view, self._from, self._last = view, at, at

    def move(self, at: QPointF) -> None:
        self._view.pan(at - self._last)
        self._last = at

    def click(self) -> None:
        self._view.clicked(self._from)


class MapView(Canvas):
    menu_wanted = Signal(QPoint)
    placing_changed = Signal(bool)

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Map")
        self._viewport = Viewport(next(iter(PROJECTIONS.values())), 0, _PAD, 1, 1)
        self.relief = self.placing = False  # while placing, a click adds a station
        self.hits, self.siting = Hits(), SitingLayer(desk)
        self._frozen: tuple[object, QPixmap, Hits] | None = None
        self.setMinimumSize(240, 120)
        self.siting.changed.connect(self.refresh)
        for signal in (desk.planned, desk.selected, desk.clock.moved):
            signal.connect(self.update)

    @property
    def viewport(self) -> Viewport:
        if (self._viewport.width, self._viewport.height) != (size := (self.width(), self.height() - 2 * _PAD)):
            self._look(width=size[0], height=size[1])
        return self._viewport

    def set_projection(self, projection: Projection) -> None:
        self._look(projection=projection, zoom=1.0, centre=(0.0, 0.0))

    def set_relief(self, relief: bool) -> None:
        self.relief = relief
        self.refresh()

    def set_placing(self, placing: bool) -> None:
        self.placing = placing
        self.placing_changed.emit(placing)
        self.setFocus()
        self.update()

    def _look(self, **changes: Any) -> None:
        """Change the viewport, keeping the map in it."""
        view = replace(self._viewport, **changes)
        room = (
            max(view.projection.half_width - view.width / 2 / view.scale, 0),
            max(1 - view.height / 2 / view.scale, 0),
        )
        self._viewport = replace(view, centre=tuple(np.clip(view.centre, np.negative(room), room).tolist()))
        self.refresh()

    def pan(self, pixels: QPointF) -> None:
        view = self.viewport
        east, north = -pixels.x() / view.scale, pixels.y() / view.scale
        if isinstance(globe := view.projection, Hemisphere) and globe.globe:
            latitude = float(np.clip(globe.latitude_deg + np.degrees(north), -90, 90))
            self._look(
                projection=replace(
                    globe, latitude_deg=latitude, longitude_deg=globe.longitude_deg + float(np.degrees(east))
                )
            )
        else:
            self._look(centre=(view.centre[0] + east, view.centre[1] + north))

    def zoom(self, factor: float, around: QPointF) -> None:
        view = self.viewport
        zoom = min(max(view.zoom * factor, 1), 60)
        x, y = map(float, view.to_plane(np.array(around.x()), np.array(around.y())))
        self._look(
            zoom=zoom, centre=(x + (view.centre[0] - x) * view.zoom / zoom, y + (view.centre[1] - y) * view.zoom / zoom)
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        _ = self.viewport  # a resize must reach it before the still layer is painted, not during
        super().paintEvent(event)

    def paint_still(self, painter: QPainter) -> None:
        draw_base(painter, self.viewport, self.desk.theme, relief=self.relief)
        self.siting.paint(painter, self.viewport)

    def _scene(self) -> MapScene:
        desk, project = self.desk, self.desk.document.shown
        few = len(project.satellites) <= FEW_SATELLITES
        chosen = list(dict.fromkeys([desk.satellite, *desk.names("satellites")[:FEW_SATELLITES]]))
        return MapScene(
            self.viewport,
            desk.theme,
            desk.colours,
            desk.clock.cursor_s,
            project.stations,
            desk.plan,
            everyone=None if few or not desk.whole else desk.whole.plan,
            satellite=desk.satellite,
            tracked=desk.plan.findings.names if desk.plan and few else chosen,
            chosen_stations=[*desk.names("stations"), *(desk.pick.stations if desk.pick else ())],
            highlight=desk.pick and desk.pick[2:],
            night=not self.siting.map,
        )

    def paint_live(self, painter: QPainter) -> None:
        desk, project, scene = self.desk, self.desk.document.shown, self._scene()
        if isinstance(self.gesture, StationDrag) and not desk.clock.playing and not self.vector:
            # While a station moves the satellites stand still, so they are painted once.
            if self._frozen is None or self._frozen[0] != (self.gesture, scene.view, scene.time_s):
                picture = QPixmap(self.size() * self.devicePixelRatioF())
                picture.setDevicePixelRatio(self.devicePixelRatioF())
                picture.fill(Qt.GlobalColor.transparent)
                with QPainter(picture) as behind:
                    behind.setRenderHint(QPainter.RenderHint.Antialiasing)
                    self._frozen = (self.gesture, scene.view, scene.time_s), picture, scene.draw_orbits(behind)
            painter.drawPixmap(0, 0, self._frozen[1])
            self.hits = self._frozen[2]
        else:
            self._frozen, self.hits = None, scene.draw_orbits(painter)
        labels = Labels(scene.view.box)
        legend = self.siting.legend_box(self.font(), scene.view)
        labels.reserve(legend)
        scene.draw_ground(painter, self.hits, labels)
        self.siting.paint_legend(painter, scene.view, legend)
        painter.setFont(self.font())
        if self.placing or not project.stations:
            advice = (
                "Click where the station stands; Escape cancels"
                if self.placing
                else "Double-click the map to add a station"
            )
            callout(painter, QPointF(-8, 0), QRectF(self.rect()).adjusted(0, 4, 0, 0), advice, desk.theme)

    def station_at(self, at: QPointF) -> Station | None:
        name = self.hits.station_at(at)
        return next((each for each in self.desk.document.project.stations if each.name == name), None)

    def _burn_at(self, at: QPointF) -> tuple[str, int] | None:
        """What was last drawn may be of a satellite or a burn that is gone by now."""
        if not (found := self.hits.burn_at(at)):
            return None
        counts = {each.name: len(each.burns) for each in self.desk.document.project.satellites}
        return found if found[1] < counts.get(found[0], 0) else None

    def begin(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> Gesture | None:
        if not self.placing and (station := self.station_at(at)):
            return StationDrag(self, station, at, modifiers)
        if not self.placing and (burn := self._burn_at(at)):
            return BurnDrag(self, *burn, partial(self.hits.time_along, burn[0]))
        return _Pan(self, at)

    def shape_at(self, at: QPointF) -> Qt.CursorShape:
        if self.placing:
            return Qt.CursorShape.CrossCursor
        return Qt.CursorShape.OpenHandCursor if self.station_at(at) or self._burn_at(at) else Qt.CursorShape.ArrowCursor

    def clicked(self, at: QPointF) -> None:
        desk = self.desk
        if self.placing:
            self.add_station(at)
        elif name := self.hits.satellite_at(at):
            desk.select(Item("satellites", name))
        elif (found := self.hits.track_at(at)) and desk.plan and desk.plan.has_satellite(found[0]):
            name, time_s = found
            for station in desk.plan.stations:
                windows = desk.plan.windows(name, station.name)
                if (row := intervals.index_at(windows, np.array([time_s]))[0]) >= 0:
                    desk.choose(Pick(name, (station.name,), *windows[row].tolist()), at_s=time_s)
                    return
            desk.select(Item("satellites", name))
            desk.clock.move(time_s)
        else:
            desk.select()

    def add_station(self, at: QPointF) -> None:
        if place := self.viewport.place(at):
            self.set_placing(False)
            editing.add(self.desk, [editing.new_station(round(place[0], 2), round(place[1], 2))])

    def describe(self, at: QPointF) -> str:
        if station := self.station_at(at):
            return _station_text(station)
        if burn := self._burn_at(at):
            name, index = burn
            return burn_text(self.desk, index, self.desk.document.project.satellite(name).burns[index])
        name, time_s = self.hits.satellite_at(at), self.desk.clock.cursor_s
        if not name and (on_a_track := self.hits.track_at(at)):
            name, time_s = on_a_track
        if self.desk.whole and (plan := self.desk.whole.plan).has_satellite(name):
            position_km = plan.trajectory(name).states(np.array([time_s]), "itrf")[0, :3]
            latitude, longitude, height_km = plan.project.earth.ellipsoid.geodetic(position_km)
            below = place_text(*np.degrees([latitude, longitude]).tolist())
            return f"{name} at {self.desk.time_text(time_s)}\n{below}, {height_km:,.0f} km up"
        place = self.viewport.place(at)
        return f"{place_text(*place)} · {locator(*place)}{self.siting.describe(*place)}" if place else ""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self.station_at(event.position()):
            self.add_station(event.position())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (station := self.station_at(QPointF(event.pos()))) and station.name not in self.desk.names("stations"):
            self.desk.select(Item("stations", station.name))
        self.menu_wanted.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Arrows move the chosen station by a degree (a tenth with Shift), or else the map."""
        stations = [each for each in editing.chosen_parts(self.desk) if isinstance(each, Station)]
        middle = QRectF(self.rect()).center()
        if event.key() in ARROWS and not self.gesture:
            right, down = ARROWS[event.key()]
            step = 0.1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            if len(stations) == 1:
                latitude = min(max(stations[0].latitude_deg - down * step, -90), 90)
                longitude = (stations[0].longitude_deg + right * step + 180) % 360 - 180
                editing.update(
                    self.desk, "Move", stations[0], latitude_deg=round(latitude, 7), longitude_deg=round(longitude, 7)
                )
            else:
                self.pan(QPointF(-40 * right, -40 * down))
        elif event.key() in ZOOM_KEYS or event.key() == Qt.Key.Key_Home:
            self.zoom(1.5 ** ZOOM_KEYS.get(event.key(), -20), middle)
        elif self.placing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.add_station(middle)
        elif self.placing and event.key() == Qt.Key.Key_Escape:
            self.set_placing(False)
        else:
            super().keyPressEvent(event)

    def carry_over(self, load: Load, at: QPointF | None) -> None:
        if at is None or not isinstance(load, Station):
            self.cancel_gesture()
        else:  # a known site stays where it really is
            self.gesture = self.gesture or StationDrag(self, load, fixed=load != editing.new_station())
            self.gesture.move(at)
            self.dragged()


def _station_text(station: Station) -> str:
    roles = [
        text for text, holds in (("control station", station.control), ("switched off", not station.enabled)) if holds
    ]
    place = place_text(station.latitude_deg, station.longitude_deg, 3)
    title = ", ".join([station.name, *roles])
    return f"{title}\n{place}, {station.height_m:g} m\nSees above {station.min_elevation_deg:g}°"
