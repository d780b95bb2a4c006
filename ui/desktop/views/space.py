"""The chosen satellite's trajectory in space, with the Earth and the Moon."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QWheelEvent

from planner.astro.bodies import position_gcrf_km
from planner.astro.constants import EARTH_RADIUS_KM, MOON_RADIUS_KM
from planner.astro.ellipsoid import horizon_axes
from planner.astro.frames import to_itrf_matrices
from planner.astro.time import to_tt
from planner.base.arrays import Floats, length
from planner.propagation import Trajectory
from ui.desktop.desk import Desk
from ui.desktop.views.canvas import ARROWS, ZOOM_KEYS, Canvas, Gesture
from ui.drawing.basemap import shapes
from ui.drawing.projections import directions, places
from ui.drawing.shapes import RIGHT, Labels, burn_mark, polyline, smaller, text_in
from ui.drawing.theme import pen, tint

_MOST_REVOLUTIONS = 30


class _Turn(Gesture):
    def __init__(self, view: "SpaceView", at: QPointF) -> None:
        self._view, self._last = view, at

    def move(self, at: QPointF) -> None:
        self._view.turn((at - self._last).x() / 3, (at - self._last).y() / 3)
        self._last = at


class SpaceView(Canvas):
    """An orthographic view of GCRF. It starts out looking at the orbit from above its plane."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Space")
        self._from_deg, self._zoom, self._satellite = (30.0, 0.0), 1.0, ""
        self._trajectory: Trajectory | None = None
        self._times_s = np.empty(0)
        self._path_km = np.empty((0, 3))
        self._moon_km = np.empty((0, 3))
        for signal in (desk.planned, desk.selected, desk.clock.moved):
            signal.connect(self.update)

    def turn(self, right_deg: float, down_deg: float) -> None:
        self._from_deg = min(max(self._from_deg[0] + down_deg, -90), 90), self._from_deg[1] - right_deg
        self.update()

    def _sample(self, trajectory: Trajectory) -> None:
        """The whole flight or, if that has too many turns to tell apart, those around the cursor."""
        now_s, first_s, last_s = self.desk.clock.cursor_s, trajectory.coverage_s[0][0], trajectory.coverage_s[-1][1]
        if trajectory is self._trajectory and self._times_s[0] <= min(max(now_s, first_s), last_s) <= self._times_s[-1]:
            return
        assert self.desk.plan
        nodes_s = np.concatenate([[first_s], self.desk.plan.nodes_s(self.desk.satellite), [last_s]])
        here = int(np.searchsorted(nodes_s, now_s))
        start_s, stop_s = nodes_s[np.clip([here - _MOST_REVOLUTIONS, here + _MOST_REVOLUTIONS], 0, len(nodes_s) - 1)]
        self._trajectory, self._times_s = trajectory, np.linspace(start_s, stop_s, 5000)
        states = trajectory.states(self._times_s)
        self._path_km = states[:, :3]
        self._moon_km = position_gcrf_km("moon", self._times_s[::50])
        if self._satellite != self.desk.satellite:
            normal = np.nanmean(np.cross(states[:, :3], states[:, 3:]), axis=0)
            latitude, longitude = map(float, places(normal * np.sign(normal[2] or 1)))
            self._satellite, self._zoom, self._from_deg = self.desk.satellite, 1.0, (latitude - 20, longitude)

    def paint_live(self, painter: QPainter) -> None:
        desk, theme, plan = self.desk, self.desk.theme, self.desk.plan
        if not (
            plan and plan.has_satellite(desk.satellite) and (trajectory := plan.trajectory(desk.satellite)).coverage_s
        ):
            self.hint(painter, "Choose a satellite to see its path in space.")
            return
        self._sample(trajectory)
        axes = horizon_axes(*np.radians(self._from_deg))
        now = np.array([desk.clock.cursor_s])
        far = np.nanmax(length(self._path_km)) > 100_000
        seen = (
            np.vstack([self._path_km, *[self._moon_km] * int(far), EARTH_RADIUS_KM * axes, -EARTH_RADIUS_KM * axes])
            @ axes[:2].T
        )
        low, high = np.nanmin(seen, axis=0), np.nanmax(seen, axis=0)
        per_km = self._zoom * min((self.width() - 90) / (high[0] - low[0]), (self.height() - 40) / (high[1] - low[1]))
        here_km = trajectory.states(now)[:, :3]
        # Zooming closes in on the satellite if it is far out, and on the Earth otherwise.
        middle = (low + high) / 2 / self._zoom + (1 - 1 / self._zoom) * np.nan_to_num(here_km[0] @ axes[:2].T) * far

        def pixels(positions_km: Floats, *, hide: bool = True) -> tuple[Floats, Floats]:
            right, up, near = (positions_km @ axes.T).T
            hidden = np.where(hide & (near < 0) & (np.hypot(right, up) < 1.001 * EARTH_RADIUS_KM), np.nan, 0)
            return self.width() / 2 + (right - middle[0]) * per_km + hidden, self.height() / 2 - (
                up - middle[1]
            ) * per_km

        def point(position_km: Floats) -> QPointF:
            return QPointF(*(float(each[0]) for each in pixels(position_km.reshape(1, 3), hide=False)))

        labels = Labels(QRectF(self.rect()))
        colour = desk.colours.of("satellites", desk.satellite)
        painter.setFont(smaller(self.font()))
        painter.strokePath(polyline(*pixels(self._moon_km)), pen(tint(theme.muted, 0.6), 1, Qt.PenStyle.DashLine))
        markers = []
        for name, position_km, radius_km, fill in (
            ("Earth", np.zeros(3), EARTH_RADIUS_KM, theme.ocean),
            ("Moon", position_gcrf_km("moon", now), MOON_RADIUS_KM, theme.muted),
        ):
            painter.setPen(pen(theme.accent if name == "Earth" else theme.muted))
            painter.setBrush(QColor(fill))
            painter.drawEllipse(point(position_km), *2 * [max(radius_km * per_km, 3.5)])
            markers += [(point(position_km), name)] * int(radius_km * per_km < 20)
        if EARTH_RADIUS_KM * per_km > 20:
            coasts_km = EARTH_RADIUS_KM * directions(*shapes("land_110m")) @ to_itrf_matrices("gcrf", now)[0]
            painter.strokePath(polyline(*pixels(coasts_km)), pen(tint(theme.muted, 0.8)))
        flown = int(np.searchsorted(self._times_s, now[0]))
        painter.strokePath(polyline(*pixels(self._path_km[max(flown - 1, 0) :])), pen(tint(colour, 0.4)))
        painter.strokePath(polyline(*pixels(self._path_km[:flown])), pen(colour))
        for burn in plan.satellite(desk.satellite).burns:
            if np.isfinite(position_km := trajectory.states(np.array([to_tt(burn.start)]))[0, :3]).all():
                burn_mark(painter, point(position_km), theme)
        if np.isfinite(here_km).all():
            painter.setPen(pen(theme.panel, 1.4))
            painter.setBrush(QColor(colour))
            painter.drawEllipse(point(here_km), 5, 5)
            markers.insert(0, (point(here_km), desk.satellite))
            figures = (
                f"{length(here_km)[0]:,.0f} km from the Earth's centre"
                + f", {length(here_km - position_gcrf_km('moon', now))[0]:,.0f} km from the Moon's" * int(far)
            )
            text_in(painter, QRectF(8, 2, self.width() - 16, 18), figures, theme.muted)
        for at, text in markers:
            labels.draw(painter, at, text, theme.text, tint(theme.panel, 0.6))
        bar_km = float(f"{90 / per_km:.0e}")
        painter.fillRect(QRectF(8, self.height() - 8, bar_km * per_km, 2), QColor(theme.muted))
        text_in(painter, QRectF(8, self.height() - 26, 200, 18), f"{bar_km:,.0f} km", theme.muted)
        text_in(
            painter,
            QRectF(0, self.height() - 22, self.width() - 8, 18),
            "GCRF · drag to turn, scroll to zoom",
            theme.muted,
            RIGHT,
        )

    def begin(self, at: QPointF, _modifiers: Qt.KeyboardModifier) -> Gesture | None:
        return _Turn(self, at)

    def _zoom_by(self, steps: float) -> None:
        self._zoom = min(max(self._zoom * 1.25**steps, 0.02), 200)
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom_by(event.angleDelta().y() / 120)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ARROWS:
            self.turn(*(10 * each for each in ARROWS[event.key()]))
        elif event.key() in ZOOM_KEYS:
            self._zoom_by(2 * ZOOM_KEYS[event.key()])
        else:
            super().keyPressEvent(event)
