"""The marks, lines and lettering that the map and the section share."""

import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.theme import colours

# From rows that begin with latitude, longitude and depth, to rows of pixels.
Projection = Callable[[Floats], Floats]

_LONGEST_LABEL_PX = 190
_HALO_STEPS = ((-1, 0), (1, 0), (0, -1), (0, 1))
# Corners, radius of every other corner, and turn of the first from straight up.
_SHAPES = {
    "triangle": (3, 1.0, 0.0),
    "star": (10, 0.43, 0.0),
    "diamond": (4, 1.0, 0.0),
    "square": (4, 0.9, 45.0),
    "pentagon": (5, 0.9, 0.0),
    "circle": (20, 1.0, 0.0),
}


def polygon(points: Floats) -> QPolygonF:
    result = create_qpolygonf(len(points))
    if len(points):
        ndarray_from_qpolygonf(result)[:] = points
    return result


def projected(project: Projection, at: Hypocentre) -> QPointF:
    return QPointF(*project(np.array([(at.latitude, at.longitude, at.depth_km)]))[0])


def enclosed(rings: Iterable[Floats]) -> QPainterPath:
    """A ring inside another is a hole."""
    path = QPainterPath()
    for ring in rings:
        path.addPolygon(polygon(ring))
    return path


def hull(points: Floats) -> QPolygonF:
    """The least convex outline about some pixels."""

    def half(ordered: list[complex]) -> list[complex]:
        kept: list[complex] = []
        for point in ordered:
            while len(kept) > 1 and ((point - kept[-1]) / (kept[-1] - kept[-2])).imag <= 0:
                kept.pop()
            kept.append(point)
        return kept

    ordered = np.unique(points @ (1, 1j)).tolist()
    return QPolygonF([QPointF(at.real, at.imag) for at in half(ordered) + half(ordered[::-1])])


def faded(colour: Any, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: Any, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


def font(size_px: int, *, bold: bool = False, italic: bool = False) -> QFont:
    result = QFont()
    result.setPixelSize(size_px)
    result.setBold(bold)
    result.setItalic(italic)
    return result


def square_about(point: QPointF, radius: float) -> QRectF:
    return QRectF(point.x() - radius, point.y() - radius, 2 * radius, 2 * radius)


def one_line(text: str, metrics: QFontMetricsF) -> str:
    text = " ".join(text.split())
    return metrics.elidedText(text, Qt.TextElideMode.ElideRight, _LONGEST_LABEL_PX)


def draw_text(
    painter: QPainter, box: QRectF, text: str, colour: Any, halo: QColor | None = None
) -> None:
    """Plain text in the middle of a box."""
    flags = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextDontClip.value
    if halo is not None:
        painter.setPen(halo)
        for step in _HALO_STEPS:
            painter.drawText(box.translated(*step), flags, text)
    painter.setPen(QColor(colour))
    painter.drawText(box, flags, text)


def draw_plate(painter: QPainter, box: QRectF) -> None:
    """The ground of a legend or a caption."""
    painter.setPen(pen(faded(colours().foreground, 0.15)))
    painter.setBrush(faded(colours().background, 0.86))
    painter.drawRoundedRect(box, 4, 4)


def draw_mark(
    painter: QPainter, shape: str, at: QPointF, radius: float, fill: Any, outline: QPen
) -> None:
    """`fill` is a colour, or None for a hollow mark."""
    painter.setPen(outline)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
    painter.drawPolygon(_outline(shape, radius).translated(at))


def draw_dots(painter: QPainter, points: Floats, colour: Any, width_px: float) -> None:
    """Plain squares, of which thousands fit in a frame."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(QPen(QColor(colour), width_px))
    painter.drawPoints(polygon(points))
    painter.restore()


def draw_arrow(painter: QPainter, tail: QPointF, tip: QPointF, colour: QColor) -> None:
    length_px = QLineF(tail, tip).length()
    if length_px < 1:
        return
    head = (tip - tail) * min(7 / length_px, 0.6)
    barb = QPointF(-head.y(), head.x()) * 0.42
    painter.setPen(pen(colour, 1.5))
    painter.drawLine(tail, tip - head)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([tip, tip - head + barb, tip - head - barb]))


def draw_interval(painter: QPainter, x: float, top: float, bottom: float, colour: Any) -> None:
    painter.setPen(pen(colour, 1.6))
    caps = [QLineF(x - 5, y, x + 5, y) for y in (top, bottom)]
    painter.drawLines([QLineF(x, top, x, bottom), *caps])


def draw_solution(painter: QPainter, at: QPointF, radius: float = 9.5) -> None:
    draw_mark(painter, "star", at, radius, colours().solution, pen(colours().foreground, 0.9))


def draw_other(painter: QPainter, at: QPointF, index: int, radius: float = 6) -> None:
    """Another's solution. Shapes as well as colours tell them apart."""
    shape = ("diamond", "square", "pentagon")[index % 3]
    draw_mark(painter, shape, at, radius, other_colour(index), pen(colours().background))


def other_colour(index: int) -> QColor:
    return QColor(colours().agencies[index % len(colours().agencies)])


def draw_trial(painter: QPainter, at: QPointF, radius: float = 11, *, lit: bool = False) -> None:
    """An open sight, through which the solution shows when they coincide."""
    theme = colours()
    painter.setBrush(faded(theme.trial, 0.25) if lit else Qt.BrushStyle.NoBrush)
    for stroke in (pen(faded(theme.background, 0.8), 4), pen(theme.trial, 2)):
        painter.setPen(stroke)
        painter.drawEllipse(at, radius, radius)
        for step in _HALO_STEPS:
            along = QPointF(*step) * radius
            painter.drawLine(at + along * 0.7, at + along * 1.4)


def draw_path(painter: QPainter, points: Floats, step: int | None) -> None:
    """The iterations' places. Those after the step on show are faint."""
    reached = len(points) if step is None else step + 1
    for part, opacity in ((points[max(reached - 1, 0) :], 0.3), (points[:reached], 0.9)):
        colour = faded(colours().trial, opacity)
        painter.setPen(pen(colour, 1.4))
        painter.drawPolyline(polygon(part))
        painter.setPen(pen(colour))
        painter.setBrush(QColor(colours().background))
        # Steps shrink towards the end, where their dots would only make a blot.
        apart = np.hypot(*np.diff(part, axis=0).T) > 3
        for x, y in part[:-1][apart].tolist():
            painter.drawEllipse(QPointF(x, y), 2.3, 2.3)


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10… (at any power of ten) that is not below `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least * (1 - 1e-9))


def multiples(low: float, high: float, step: float) -> list[float]:
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [n * step for n in range(first, last + 1)]


@cache
def _outline(shape: str, radius: float) -> QPolygonF:
    corners, inner, turn_deg = _SHAPES[shape]
    angles = np.radians(turn_deg + np.arange(corners) * 360 / corners)
    radii = radius * (np.resize([1, inner], corners) if shape == "star" else inner)
    return polygon(np.column_stack([radii * np.sin(angles), -radii * np.cos(angles)]))
