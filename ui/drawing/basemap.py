"""The Earth under everything else: where a projection lies in a rectangle, and its land, borders and rasters."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

import resources
from planner.base.arrays import Bools, Floats
from ui.drawing.projections import Hemisphere, Pair, Projection, directions
from ui.drawing.shapes import polyline, stroke
from ui.drawing.theme import Theme, pen, tint

Pixels = NDArray[np.uint8]
_SHADE_PIXELS = 4  # the night and the footprints are shaded this coarsely, and smoothed


@dataclass(frozen=True)
class Viewport:
    projection: Projection
    left: float
    top: float
    width: float
    height: float
    zoom: float = 1.0
    centre: tuple[float, float] = (0.0, 0.0)  # the point of the projection's plane in the middle

    @property
    def box(self) -> QRectF:
        return QRectF(self.left, self.top, self.width, self.height)

    @cached_property
    def scale(self) -> float:
        return self.zoom * max(min(self.width / self.projection.half_width, self.height) / 2, 1)

    def to_pixels(self, x: Floats, y: Floats) -> Pair:
        left = self.left + self.width / 2 - self.centre[0] * self.scale
        top = self.top + self.height / 2 + self.centre[1] * self.scale
        return left + x * self.scale, top - y * self.scale

    def to_plane(self, x: Floats, y: Floats) -> Pair:
        middle = self.box.center()
        return self.centre[0] + (x - middle.x()) / self.scale, self.centre[1] - (y - middle.y()) / self.scale

    def pixels(self, latitude: Floats, longitude: Floats) -> Pair:
        return self.to_pixels(*self.projection.forward(latitude, longitude))

    def point(self, latitude: float, longitude: float) -> QPointF | None:
        x, y = self.pixels(np.array(latitude), np.array(longitude))
        return QPointF(float(x), float(y)) if np.isfinite(x + y) else None

    def shows(self, latitude: Floats, longitude: Floats) -> Bools:
        x, y = self.pixels(latitude, longitude)
        middle = self.box.center()
        return (np.abs(x - middle.x()) <= self.width / 2) & (np.abs(y - middle.y()) <= self.height / 2)

    def place(self, at: QPointF) -> tuple[float, float] | None:
        latitude, longitude = self.projection.inverse(*self.to_plane(np.array(at.x()), np.array(at.y())))
        return (float(latitude), float(longitude)) if np.isfinite(latitude + longitude) else None

    def line(self, latitude: Floats, longitude: Floats) -> QPainterPath:
        return polyline(*self.to_pixels(*self.projection.line(latitude, longitude)))

    def stroke(self, painter: QPainter, places: Pair, line: QPen) -> None:
        stroke(painter, *self.to_pixels(*self.projection.line(*places)), line)

    @cached_property
    def outline(self) -> QPainterPath:
        return polyline(*self.to_pixels(*self.projection.outline()))

    @cached_property
    def drawn_box(self) -> QRectF:
        return self.outline.boundingRect().intersected(self.box)

    def grid(self, step: float) -> Pair:
        """The place at the centre of each cell of `drawn_box`, for cells about `step` pixels wide."""
        box = self.drawn_box
        x, y = (
            (np.arange(count := max(round(size / step), 1)) + 0.5) * size / count
            for size in (box.width(), box.height())
        )
        return self.projection.inverse(*self.to_plane(box.left() + x[None, :], box.top() + y[:, None]))

    @cached_property
    def shade_directions(self) -> NDArray[np.float32]:
        return directions(*self.grid(_SHADE_PIXELS)).astype(np.float32)

    def draw_raster(self, painter: QPainter, rgba: Pixels) -> None:
        rgba = np.ascontiguousarray(rgba)
        image = QImage(rgba.data, rgba.shape[1], rgba.shape[0], QImage.Format.Format_RGBA8888)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # with it, Qt leaves its fast way of scaling
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(self.drawn_box, image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied))
        painter.restore()

    def draw_world_image(self, painter: QPainter, rgba: Pixels, step: float = 1.0) -> None:
        """Project an image of the whole world in plate carrée, north up."""
        latitude, longitude = self.grid(step)
        rows = np.clip(np.nan_to_num((90 - latitude) / 180) * rgba.shape[0], 0, rgba.shape[0] - 1).astype(int)
        columns = np.clip(np.nan_to_num((longitude + 180) / 360) * rgba.shape[1], 0, rgba.shape[1] - 1).astype(int)
        picture = rgba[rows, columns]
        picture[np.isnan(latitude), 3] = 0
        self.draw_raster(painter, picture)


@cache
def shapes(name: str) -> Pair:
    """Latitudes and longitudes of a Natural Earth layer; NaN ends each ring."""
    with np.load(resources.FOLDER / "map" / "natural_earth.npz") as file:
        longitude, latitude = file[name].astype(float).T
    return latitude, longitude


def is_land(latitude: Floats, longitude: Floats) -> Bools:
    """To a quarter of a degree, by the coarser coastlines."""
    mask = _land_mask()
    rows = np.clip(4 * (latitude + 90), 0, mask.shape[0] - 1).astype(int)
    columns = np.clip(4 * (longitude + 180), 0, mask.shape[1] - 1).astype(int)
    return np.asarray(mask[rows, columns])


@cache
def _land_mask() -> Bools:
    image, (latitude, longitude) = QImage(1440, 720, QImage.Format.Format_Grayscale8), shapes("land_110m")
    image.fill(0)
    with QPainter(image) as painter:
        painter.fillPath(polyline(4 * (longitude + 180), 4 * (latitude + 90)), QColor("white"))
    return np.array(image.constBits(), dtype=np.uint8).reshape(720, 1440) > 0


@cache
def _relief() -> Pixels:
    image = QImage(str(resources.FOLDER / "map" / "relief.jpg")).convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits(), dtype=np.uint8).reshape(image.height(), image.width(), 4)


@cache
def _graticule() -> Pair:
    along, across = np.linspace(-180, 180, 181), np.linspace(-90, 90, 91)
    lines = [(np.full(181, float(latitude)), along) for latitude in range(-60, 61, 30)]
    lines += [(across, np.full(91, float(longitude))) for longitude in range(-180, 180, 30)]
    latitude, longitude = (np.concatenate([np.append(line[axis], np.nan) for line in lines]) for axis in (0, 1))
    return latitude, longitude


def _filled(view: Viewport, layer: str) -> QPainterPath:
    path = polyline(*view.to_pixels(*view.projection.area(*shapes(layer))))
    if isinstance(centre := view.projection, Hemisphere):
        # A ring around the point opposite the centre comes out inside out; one more ring turns it back.
        opposite = QPointF(centre.longitude_deg % 360 - 180 + 1e-3, float(np.clip(-centre.latitude_deg, -89.9, 89.9)))
        if polyline(*shapes(layer)[::-1]).contains(opposite):
            path.addRect(view.outline.boundingRect().adjusted(-2, -2, 2, 2))
    return path


def draw_base(painter: QPainter, view: Viewport, theme: Theme, *, relief: bool = False) -> None:
    """Land or relief, borders and the graticule."""
    detail = "50m" if view.scale > 500 else "110m"
    painter.save()
    painter.setClipPath(view.outline, Qt.ClipOperation.IntersectClip)
    painter.fillPath(view.outline, QColor(theme.ocean))
    if relief:
        view.draw_world_image(painter, _relief(), 1 / painter.device().devicePixelRatioF())
        painter.fillPath(view.outline, tint(theme.panel, 0.55 if theme.dark else 0.3))
    else:
        painter.fillPath(_filled(view, f"land_{detail}"), QColor(theme.land))
        painter.fillPath(_filled(view, f"lakes_{detail}"), QColor(theme.ocean))
    painter.restore()
    painter.strokePath(view.line(*shapes(f"borders_{detail}")), pen(tint(theme.border, 0.7), 0.6))
    draw_coasts(painter, view, tint(theme.border, 1), detail)
    painter.strokePath(view.line(*_graticule()), pen(tint(theme.muted, 0.18), 0.7))
    painter.strokePath(view.outline, pen(theme.border))


def draw_coasts(painter: QPainter, view: Viewport, colour: QColor, detail: str = "110m") -> None:
    latitude, longitude = shapes(f"land_{detail}")
    seam = np.where((np.abs(longitude) > 179.99) | (latitude < -89), np.nan, 0)  # where the rings were cut open
    painter.strokePath(view.line(latitude + seam, longitude + seam), pen(colour, 0.8))
