"""The largest towns that there is room to name."""

from PySide6.QtCore import QObject, QPointF
from PySide6.QtGui import QPainter

from hypodesk.catalog.places import Town, towns_within
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer
from hypodesk.gui.map.loader import Loader
from hypodesk.gui.map.symbols import draw_mark, faded, font, pen, square_about
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours

_CANDIDATES = 400
_PX2_PER_TOWN = 15_000
_APART_PX = 42  # so that a capital's districts do not take every label
_CITY_POPULATION = 500_000


class TownLayer(Layer):
    def __init__(self, parent: QObject) -> None:
        self.loader = Loader(towns_within, parent)
        self._dots: list[tuple[QPointF, float]] = []

    def label(self, labels: Labels, viewport: Viewport) -> None:
        self.loader.want(viewport.bounds, _CANDIDATES)
        towns: list[Town] = self.loader.result or []
        points = viewport.points([t.latitude for t in towns], [t.longitude for t in towns])
        ink = faded(colours().foreground, 0.72)
        crowd = Labels(labels.area)
        self._dots = []
        for town, (x, y) in zip(towns, points.tolist(), strict=True):
            if len(self._dots) * _PX2_PER_TOWN > viewport.width * viewport.height:
                break
            at, city = QPointF(x, y), town.population >= _CITY_POPULATION
            dot = square_about(at, 3)
            if not crowd.is_free(dot):
                continue
            # A city keeps its name beside a station that stands on it.
            clear = labels.is_free(dot)
            if not (clear or city or town is towns[0]):
                continue
            lettering = font(12 if city else 10, italic=True)
            distances_px = (4,) if clear else (14, 22, 34)
            if labels.add(town.name, at, lettering, ink, distances_px, may_cross=False):
                labels.reserve(dot)
                crowd.reserve(square_about(at, _APART_PX))
                self._dots.append((at, 2.8 if city else 2.0))

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        theme = colours()
        for at, radius in self._dots:
            draw_mark(painter, "circle", at, radius, theme.background, pen(theme.muted, 1.1))
