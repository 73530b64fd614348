"""Where one station's back azimuth and S−P put the epicentre."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from hypodesk.gui.map.layer import Layer, LegendEntry
from hypodesk.gui.map.symbols import draw_mark, faded, pen, polygon, square_about
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.waveforms.single_station import SingleStation


class SectorLayer(Layer):
    found: SingleStation | None = None

    def places(self) -> list[tuple[float, float]]:
        if self.found is None or self.found.outline is None:
            return []
        return [(latitude, longitude) for latitude, longitude in self.found.outline]

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        found, colour = self.found, colours().selection
        if found is None or found.outline is None or found.site is None:
            return
        _shade(painter)
        painter.drawPolygon(polygon(viewport.line(*found.outline.T)))
        ends = np.array([(at.latitude, at.longitude) for at in (found.site, found.hypocentre)])
        painter.setPen(pen(colour, 1, Qt.PenStyle.DashLine))
        painter.drawPolyline(polygon(viewport.line(*ends.T)))
        at = viewport.epicentre(found.hypocentre)
        draw_mark(painter, "circle", at, 4, colour, pen(colours().background))

    def legend(self) -> list[LegendEntry]:
        if self.found is None or self.found.outline is None:
            return []

        def draw(painter: QPainter, at: QPointF) -> None:
            _shade(painter)
            painter.drawPie(square_about(at + QPointF(0, 6), 12), 55 * 16, 70 * 16)

        text = tr(
            "{station} alone, if {depth:.0f} km deep",
            station=self.found.station,
            depth=self.found.hypocentre.depth_km,
        )
        return [LegendEntry(text, draw)]


def _shade(painter: QPainter) -> None:
    painter.setPen(pen(colours().selection, 1.3))
    painter.setBrush(faded(colours().selection, 0.2))
