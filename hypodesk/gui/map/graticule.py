"""Meridians and parallels, named along the bottom and left edges."""

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer
from hypodesk.gui.map.symbols import draw_text, faded, font, multiples, pen, round_step
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.messages import tr

_APART_PX = 70


def latitude_text(latitude: float, style: str = ".8g") -> str:
    degrees = format(abs(latitude), style)
    if float(degrees) == 0:
        return f"{degrees}°"
    if latitude > 0:
        return tr("{degrees}°N", degrees=degrees)
    return tr("{degrees}°S", degrees=degrees)


def longitude_text(longitude: float, style: str = ".8g") -> str:
    longitude = round(wrap_longitude(longitude), 8)
    degrees = format(abs(longitude), style)
    if float(degrees) in (0, 180):
        return f"{degrees}°"
    if longitude > 0:
        return tr("{degrees}°E", degrees=degrees)
    return tr("{degrees}°W", degrees=degrees)


def degree_step(least: float) -> float:
    return round_step(least) if least <= 10 else 30 if least <= 30 else 60


class GraticuleLayer(Layer):
    def __init__(self) -> None:
        self._lines: list[QLineF] = []
        self._names: list[tuple[QRectF, str]] = []

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        south, north, west, east = viewport.bounds
        metrics = QFontMetricsF(font(10))
        self._lines, names = [], []
        for longitude in multiples(west, east, degree_step(_APART_PX / viewport.px_per_degree)):
            x, text = round(viewport.x(longitude)) + 0.5, longitude_text(longitude)
            self._lines.append(QLineF(x, 0, x, viewport.height))
            width = metrics.horizontalAdvance(text)
            names.append((QRectF(x - width / 2, viewport.height - 15, width, 12), text))
        least = (north - south) * _APART_PX / viewport.height
        for latitude in multiples(south, north, degree_step(max(least, 1e-5))):
            y, text = round(viewport.y(latitude)) + 0.5, latitude_text(latitude)
            self._lines.append(QLineF(0, y, viewport.width, y))
            names.append((QRectF(4, y - 6, metrics.horizontalAdvance(text), 12), text))
        self._names = []
        for box, text in names:
            if labels.is_free(box):
                labels.reserve(box)
                self._names.append((box, text))

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        theme = colours()
        painter.setPen(pen(faded(theme.foreground, 0.09)))
        painter.drawLines(self._lines)
        painter.setFont(font(10))
        for box, text in self._names:
            draw_text(
                painter, box, text, faded(theme.foreground, 0.7), faded(theme.background, 0.3)
            )
