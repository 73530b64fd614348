"""The symbols of a chart's dots."""

import math
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QPainter,
    QPen,
)


def paint_dot(painter: QPainter, x: int, y: int, colour: str, shape: str, hollow: bool) -> None:
    painter.setPen(QPen(QColor(colour), 1.8 if shape == "ring" else 1.2))
    painter.setBrush(Qt.BrushStyle.NoBrush if hollow else QColor(colour))
    if shape == "square":
        painter.drawRect(QRectF(x - 2.8, y - 2.8, 5.6, 5.6))
    elif shape == "diamond":
        corners = ((5, 0), (0, 5), (-5, 0), (0, -5))
        painter.drawPolygon([QPointF(x + dx, y + dy) for dx, dy in corners])
    else:
        radius = 7.0 if shape == "ring" else 3.2
        painter.drawEllipse(QPointF(x, y), radius, radius)


@lru_cache(maxsize=128)
def sprite(colour: str, shape: str, hollow: bool, ratio: float) -> QImage:
    middle = 9 if shape == "ring" else 6
    size = math.ceil(2 * middle * ratio)
    image = QImage(size, size, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_dot(painter, middle, middle, colour, shape, hollow)
    return image
