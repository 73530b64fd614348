"""The event's stations, and faintly the rest of the network."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from hypodesk.catalog.arrays import Floats
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import LegendEntry, SceneLayer
from hypodesk.gui.map.sites import SHADES, SHOULDER, UNUSED, draw_outlier, draw_station
from hypodesk.gui.map.symbols import draw_dots, draw_mark, faded, font, pen, square_about
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.messages import tr

_MOST_SILENT_IN_FULL = 20


class StationLayer(SceneLayer):
    labels_first = True

    def points(self, viewport: Viewport) -> Floats:
        return viewport.points(self.hand.sites.latitudes, self.hand.sites.longitudes)

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        points = self.points(viewport).tolist()
        for x, y in points:
            labels.reserve(square_about(QPointF(x, y - 1), self.hand.sites.radius - 1.5))
        for i in self.hand.sites.outlying(self.scene):
            labels.reserve(square_about(QPointF(*points[i]) + SHOULDER, 4))

    def label(self, labels: Labels, viewport: Viewport) -> None:
        lettering = font(10, bold=True) if self.hand.sites.few else font(9)
        self.hand.sites.label(labels, self.points(viewport), self.scene, lettering)

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        self.hand.sites.paint(painter, self.points(viewport), self.scene)

    def legend(self) -> list[LegendEntry]:
        if not self.hand.sites.stations:
            return []
        scale_s = self.hand.sites.scale_s(self.scene)
        keys = (
            (tr("{scale:g} s late", scale=scale_s), SHADES),
            (tr("{scale:g} s early", scale=scale_s), -SHADES),
            (tr("Unused"), UNUSED),
        )
        entries = [
            LegendEntry(text, partial(draw_station, shade=shade, radius=6)) for text, shade in keys
        ]
        if self.hand.sites.outlying(self.scene):
            entries.append(LegendEntry(tr("Has an outlier"), draw_outlier))
        return entries

    def describe(self, point: QPointF, viewport: Viewport) -> str:
        site = None if self.hand.dragging else self.hand.sites.nearest(self.points(viewport), point)
        return "" if site is None else self.hand.sites.describe(site, self.scene)


class SilentStationLayer(SceneLayer):
    """Those with no pick of this event. Many of them are mere dots."""

    _points: Floats = np.empty((0, 2))  # of those in view

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        picked, stations = set(self.hand.sites.stations), self.scene.stations
        latitudes, longitudes, _ = stations.positions.T
        in_view = viewport.bounds.contains(latitudes, longitudes).nonzero()[0]
        silent = [i for i in in_view if stations[i] not in picked]
        self._points = viewport.points(latitudes[silent], longitudes[silent])

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        self._draw(painter, self._points)

    def legend(self) -> list[LegendEntry]:
        def draw(painter: QPainter, at: QPointF) -> None:
            self._draw(painter, np.array([(at.x(), at.y())]))

        return [LegendEntry(tr("No picks"), draw)] if len(self._points) else []

    def _draw(self, painter: QPainter, points: Floats) -> None:
        if len(self._points) > _MOST_SILENT_IN_FULL:
            # Opaque, so that a cluster does not add up to a blot.
            draw_dots(painter, points, colours().muted, 2)
            return
        outline = pen(faded(colours().foreground, 0.55))
        for x, y in points.tolist():
            draw_mark(painter, "triangle", QPointF(x, y), 3.6, None, outline)
