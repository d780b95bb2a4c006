"""Small things that several views paint."""

from itertools import pairwise

import numpy as np
from pyqtgraph.functions import arrayToQPath, arrayToQPolygonF
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPen, QPolygonF

from planner.base.arrays import Floats
from ui.drawing.theme import Theme, pen, tint

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


def polyline(x: Floats, y: Floats) -> QPainterPath:
    """A path through points; NaN breaks it."""
    unbroken = np.isfinite(x + y).all()
    path: QPainterPath = arrayToQPath(x, y, connect="all" if unbroken else "finite", finiteCheck=not unbroken)
    return path


def stroke(painter: QPainter, x: Floats, y: Floats, line: QPen) -> None:
    """Draw through points; NaN breaks the line. For a few pieces this is several times quicker than a path."""
    painter.setPen(line)
    gaps = np.flatnonzero(np.isnan(x + y)).tolist()
    for before, after in pairwise([-1, *gaps, len(x)]):
        if after - before > 2:
            painter.drawPolyline(points(x[before + 1 : after], y[before + 1 : after]))


def points(x: Floats, y: Floats) -> QPolygonF:
    polygon: QPolygonF = arrayToQPolygonF(x, y)
    return polygon


def smaller(font: QFont, factor: float = 0.88, *, bold: bool = False) -> QFont:
    result = QFont(font)
    if font.pixelSize() > 0:
        result.setPixelSize(round(font.pixelSize() * factor))
    else:
        result.setPointSizeF(font.pointSizeF() * factor)
    result.setBold(bold)
    return result


def text_in(painter: QPainter, box: QRectF, text: str, colour: str | QColor, align: Qt.AlignmentFlag = LEFT) -> None:
    """One line, shortened in the middle if it does not fit."""
    painter.setPen(QColor(colour))
    painter.drawText(
        box, align, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(box.width()) + 1)
    )


def diamond(painter: QPainter, at: QPointF, size: float) -> None:
    painter.drawPolygon([at + QPointF(x * size, y * size) for x, y in ((0, -1), (1, 0), (0, 1), (-1, 0))])


def arrow(painter: QPainter, at: QPointF, towards: QPointF, size: float) -> None:
    """A filled arrowhead in the current brush."""
    step = towards - at
    if norm := float(np.hypot(step.x(), step.y())):
        along = step * (size / norm)
        across = QPointF(-step.y(), step.x()) * (0.7 * size / norm)
        painter.drawPolygon([at + along, at - along * 0.7 + across, at - along * 0.7 - across])


def burn_mark(painter: QPainter, at: QPointF, theme: Theme) -> None:
    painter.setPen(pen(theme.panel))
    painter.setBrush(QColor(theme.danger))
    arrow(painter, at, at + QPointF(0, -1), 7)


def callout(
    painter: QPainter, near: QPointF, bounds: QRectF, text: str, theme: Theme, colour: str | None = None
) -> None:
    """A few lines beside the pointer, kept inside the view."""
    flags = Qt.TextFlag.TextWordWrap
    box = painter.boundingRect(QRectF(0, 0, min(bounds.width() - 20, 520), 1000), flags, text).adjusted(0, 0, 14, 8)
    left = near.x() + 16 if near.x() + 16 + box.width() < bounds.right() else near.x() - 16 - box.width()
    top = near.y() - 14 - box.height() if near.y() - 14 - box.height() > bounds.top() else near.y() + 16
    box.moveTo(max(left, bounds.left() + 2), max(min(top, bounds.bottom() - box.height() - 2), bounds.top()))
    painter.setPen(pen(colour or theme.muted))
    painter.setBrush(tint(theme.panel, 0.96))
    painter.drawRoundedRect(box, 4, 4)
    painter.setPen(QColor(colour or theme.text))
    painter.drawText(box.adjusted(7, 4, -6, -3), flags, text)


class Labels:
    """Places labels beside points so that none overlaps another or a marker; one that finds no room is left out."""

    def __init__(self, bounds: QRectF) -> None:
        self._bounds, self._taken = bounds, list[QRectF]()

    def reserve(self, box: QRectF) -> None:
        self._taken.append(box)

    def reserve_marker(self, at: QPointF, size: float = 5) -> None:
        self.reserve(QRectF(at.x() - size, at.y() - size, 2 * size, 2 * size))

    def draw(self, painter: QPainter, at: QPointF, text: str, colour: str, backing: QColor) -> None:
        metrics = painter.fontMetrics()
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, 22 * metrics.averageCharWidth())
        width = metrics.horizontalAdvance(text) + 5
        height = metrics.height()
        gap = 0.6 * metrics.height()
        for x, y in (
            (gap, -height / 2),
            (-gap - width, -height / 2),
            (-width / 2, -gap - height),
            (-width / 2, gap),
            (gap, -1.3 * height),
            (gap, 0.3 * height),
        ):
            box = QRectF(at.x() + x, at.y() + y, width, height)
            if self._bounds.contains(box) and not any(map(box.intersects, self._taken)):
                self.reserve(box)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(backing)
                painter.drawRoundedRect(box, 3, 3)
                painter.setPen(QColor(colour))
                painter.drawText(box, CENTRE, text)
                return
