"""About each station, the epicentral distance that its S−P gives. They cross at the epicentre."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from hypodesk.catalog.geodesy import destination
from hypodesk.gui.map.layer import LegendEntry, SceneLayer
from hypodesk.gui.map.symbols import faded, pen, polygon
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.messages import tr

_AZIMUTHS_DEG = np.linspace(0, 360, 121)


class CircleLayer(SceneLayer):
    visible = False

    @property
    def radii_km(self) -> Mapping[int, float]:
        return self.scene.circles_km

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        scene, theme = self.scene, colours()
        for index, radius_km in self.radii_km.items():
            station = scene.pick_stations[index] if index < len(scene.pick_stations) else None
            if station is None or not radius_km > 0:
                continue
            ring = destination(station.latitude, station.longitude, _AZIMUTHS_DEG, radius_km)
            selected = index in scene.selected_picks
            painter.setPen(pen(theme.selection, 2) if selected else pen(faded(theme.s_wave, 0.75)))
            painter.drawPolyline(polygon(viewport.line(*ring)))

    def legend(self) -> list[LegendEntry]:
        def draw(painter: QPainter, at: QPointF) -> None:
            painter.setPen(pen(colours().s_wave))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(at, 5, 5)

        return [LegendEntry(self._title(), draw)] if self.radii_km else []

    def _title(self) -> str:
        return tr("S−P distance")


class MethodCircleLayer(CircleLayer):
    """Those from which the circle method found the solution."""

    visible = True

    @property
    def radii_km(self) -> Mapping[int, float]:
        return self.scene.location.circles_km if self.scene.location else {}

    def _title(self) -> str:
        return tr("Circle method")
