"""A bar of a round length, true at the latitude of the map's centre."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer
from hypodesk.gui.map.symbols import draw_text, faded, font, pen, round_step
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.messages import tr

_SHORTEST_PX = 48


def bar(viewport: Viewport) -> tuple[float, QRectF]:
    """Its length in km, and its place."""
    length_km = round_step(_SHORTEST_PX * viewport.km_per_px)
    return length_km, QRectF(14.5, viewport.height - 28.5, length_km / viewport.km_per_px, 4)


class ScaleBar(Layer):
    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        labels.reserve(bar(viewport)[1].adjusted(-8, -17, 8, 3))

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        theme = colours()
        length_km, box = bar(viewport)
        painter.setPen(pen(theme.foreground))
        painter.setBrush(QColor(theme.background))
        painter.drawRect(box)
        painter.fillRect(box.adjusted(0, 0, -box.width() / 2, 0), QColor(theme.foreground))
        painter.setFont(font(10))
        text = tr("{length:g} km", length=length_km)
        halo = faded(theme.background, 0.5)
        draw_text(painter, box.translated(0, -10), text, theme.foreground, halo)
