"""The user's faults, trenches and other features."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from hypodesk.formats.overlays import Overlay
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer, LegendEntry
from hypodesk.gui.map.symbols import draw_mark, font, other_colour, pen, polygon
from hypodesk.gui.map.viewport import Viewport

_MOST_NAMES = 25


class OverlayLayer(Layer):
    def __init__(self, overlay: Overlay, number: int) -> None:
        self.overlay = overlay
        self._colour_index = -1 - number  # from the end of the list, away from the agencies'

    def label(self, labels: Labels, viewport: Viewport) -> None:
        lettering, colour = font(9, italic=True), other_colour(self._colour_index)
        named = [i for i in self._shown(viewport) if self.overlay.shapes[i].name]
        done: set[str] = set()
        for shape in (self.overlay.shapes[i] for i in named[: 4 * _MOST_NAMES]):
            inside = np.flatnonzero(viewport.bounds.contains(shape.latitudes, shape.longitudes))
            if len(inside) and shape.name not in done and len(done) < _MOST_NAMES:
                middle = inside[len(inside) // 2]
                at = viewport.point(shape.latitudes[middle], shape.longitudes[middle])
                if labels.add(shape.name, at, lettering, colour, (5,)):
                    done.add(shape.name)

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        colour, shown = other_colour(self._colour_index), self._shown(viewport)
        # Qt draws a line of one pixel several times as fast as any wider.
        stroke = pen(colour, 1.5 if len(shown) < 100 else 1)
        painter.setPen(stroke)
        for shape in (self.overlay.shapes[i] for i in shown):
            if len(shape.latitudes) == 1:
                at = viewport.point(shape.latitudes[0], shape.longitudes[0])
                draw_mark(painter, "circle", at, 2, colour, stroke)
            else:
                painter.drawPolyline(polygon(viewport.line(shape.latitudes, shape.longitudes)))

    def legend(self) -> list[LegendEntry]:
        def draw(painter: QPainter, at: QPointF) -> None:
            painter.setPen(pen(other_colour(self._colour_index), 1.5))
            painter.drawLine(at + QPointF(-6, 3), at + QPointF(6, -3))

        return [LegendEntry(self.overlay.path.stem, draw)]

    def _shown(self, viewport: Viewport) -> list[int]:
        south, north, west, east = self.overlay.boxes.T
        view = viewport.bounds
        across = (view.east - west) % 360 <= (view.east - view.west) + (east - west)
        return np.flatnonzero(across & (north >= view.south) & (south <= view.north)).tolist()
