"""The event's stations, and faintly the rest of the network."""

from functools import partial

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from hypodesk.catalog.arrays import Floats
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import LegendEntry, SceneLayer
from hypodesk.gui.map.sites import SHADES, SHOULDER, UNUSED, draw_outlier, draw_station
from hypodesk.gui.map.symbols import draw_mark, faded, font, pen, square_about
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.messages import tr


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
    """Those with no pick of this event."""

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        picked = set(self.hand.sites.stations)
        stations = self.scene.stations
        latitudes, longitudes, _ = stations.positions.T
        points = viewport.points(latitudes, longitudes)
        for i in viewport.bounds.contains(latitudes, longitudes).nonzero()[0]:
            if stations[i] not in picked:
                _draw_silent(painter, QPointF(*points[i]))

    def legend(self) -> list[LegendEntry]:
        silent = len(self.scene.stations) > len(self.hand.sites.stations)
        return [LegendEntry(tr("No picks"), _draw_silent)] if silent else []


def _draw_silent(painter: QPainter, at: QPointF) -> None:
    draw_mark(painter, "triangle", at, 3.6, None, pen(faded(colours().foreground, 0.55)))
