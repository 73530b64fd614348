"""Lines from the trial epicentre to the stations in use."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPolygonF

from hypodesk.catalog.geodesy import destination
from hypodesk.gui.map.layer import SceneLayer
from hypodesk.gui.map.symbols import faded, pen
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours

# A geodesic is curved on this map, visibly so beyond a few hundred kilometres.
_STRAIGHT_KM = 300
_MOST_PIECES = 16


class RayLayer(SceneLayer):
    visible = False

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        fit, sites = self.scene.fit, self.hand.sites
        if fit is None:
            return
        source, used = fit.hypocentre, fit.used
        start = viewport.epicentre(source)
        ends = viewport.points(sites.latitudes, sites.longitudes).tolist()
        painter.setPen(pen(faded(colours().foreground, 0.3)))
        for picks, end in zip(sites.picks, ends, strict=True):
            pick = next((i for i in picks if used[i]), None)
            if pick is None:
                continue
            pieces = min(int(fit.distance_km[pick] // _STRAIGHT_KM) + 1, _MOST_PIECES)
            bends = []
            if pieces > 1:
                along_km = fit.distance_km[pick] * np.arange(1, pieces) / pieces
                way = destination(
                    source.latitude, source.longitude, fit.azimuth_deg[pick], along_km
                )
                bends = [QPointF(x, y) for x, y in viewport.points(*way).tolist()]
            painter.drawPolyline(QPolygonF([start, *bends, QPointF(*end)]))
