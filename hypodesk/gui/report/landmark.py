"""The town from which the report measures the epicentre, so that every map shows it."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter

from hypodesk.catalog.places import Town
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer
from hypodesk.gui.map.symbols import draw_arrow, draw_mark, font, pen, square_about
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours

_DISTANCES_PX = (5, 14, 22, 34, 48, 64, 84)
_EDGE_PX, _ARROW_PX = 6, 18


class LandmarkLayer(Layer):
    """It goes below the towns, which may name it first. Beyond the map, it is an arrow."""

    def __init__(self, town: Town) -> None:
        self._town = town
        self._dot: QPointF | None = None
        self._arrow: tuple[QPointF, QPointF] | None = None

    def label(self, labels: Labels, viewport: Viewport) -> None:
        town, area = self._town, labels.area
        self._dot = self._arrow = None
        if any(label.text == town.name for label in labels.placed):
            return
        at = viewport.point(town.latitude, town.longitude)
        if area.contains(at):
            self._dot = at
        else:
            way = at - area.center()
            beyond = max(
                abs(way.x()) / (area.width() / 2 - _EDGE_PX),
                abs(way.y()) / (area.height() / 2 - _EDGE_PX),
            )
            tip = area.center() + way * (1 / beyond)
            at = tip - way * (_ARROW_PX / QPointF.dotProduct(way, way) ** 0.5)
            self._arrow = at, tip
            labels.reserve(square_about(tip, _EDGE_PX))
        labels.add(town.name, at, font(12, italic=True), colours().foreground, _DISTANCES_PX)

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        theme = colours()
        if self._dot is not None:
            draw_mark(painter, "circle", self._dot, 2.8, theme.background, pen(theme.muted, 1.1))
        if self._arrow is not None:
            draw_arrow(painter, *self._arrow, QColor(theme.foreground))
