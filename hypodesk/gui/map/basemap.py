"""Land, sea, relief, rivers and borders, drawn into an image by a worker."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.basemap import Kind, outlines, shores
from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.gui.map.layer import Layer
from hypodesk.gui.map.loader import Loader
from hypodesk.gui.map.relief import paint_relief
from hypodesk.gui.map.symbols import faded, pen, polygon
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours

_MARGIN_PX = 96  # drawn beyond each edge, for the start of a pan
_WIDEST_DETAILED_DEG = 45  # wider than this, rivers and provinces are clutter


class Tints(NamedTuple):
    sea: str
    land: str
    coast: str
    river: str
    border: str


LIGHT = Tints("#cde7fa", "#f6f0de", "#6f93ab", "#9fc0d8", "#8a7f86")
DARK = Tints("#182c45", "#474c4c", "#6f91ad", "#41627f", "#99929c")


class BasemapLayer(Layer):
    def __init__(self, parent: QObject) -> None:
        self.loader = Loader(_render, parent)

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        tints = DARK if colours().dark else LIGHT
        wider = replace(
            viewport, width=viewport.width + 2 * _MARGIN_PX, height=viewport.height + 2 * _MARGIN_PX
        )
        self.loader.want(wider, tints, painter.device().devicePixelRatioF())
        painter.fillRect(viewport.rect, QColor(tints.sea))
        if self.loader.result is None:
            return
        drawn, image = self.loader.result
        zoom = viewport.px_per_degree / drawn.px_per_degree
        if zoom > 16:
            return
        x = viewport.x(wrap_longitude(drawn.longitude, viewport.longitude))
        y = viewport.height / 2 - (drawn.northing - viewport.northing) * viewport.px_per_degree
        width, height = drawn.width * zoom, drawn.height * zoom
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(QRectF(x - width / 2, y - height / 2, width, height), image)


def _render(viewport: Viewport, tints: Tints, ratio: float) -> tuple[Viewport, QImage]:
    def on_screen(points: Floats) -> QPolygonF:
        return polygon(np.column_stack([viewport.x(points[:, 0]), viewport.y(points[:, 1])]))

    bounds = viewport.bounds
    width, height = round(viewport.width * ratio), round(viewport.height * ratio)
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(tints.sea))
    # Specks smaller than a pixel cost time and only soil the coast.
    coasts = [
        outline
        for outline in outlines("gshhs", bounds)
        if len(outline.points) > 20
        or np.ptp(outline.points, axis=0).max() * viewport.px_per_degree > 1.5
    ]
    lines: list[tuple[Kind, QPen]] = [("countries", pen(tints.border))]
    if bounds.east - bounds.west < _WIDEST_DETAILED_DEG:
        lines[:0] = [("rivers", pen(tints.river)), ("states", pen(faded(tints.border, 0.3)))]
    with QPainter(image) as painter:
        painter.setPen(Qt.PenStyle.NoPen)
        for outline in coasts:
            painter.setBrush(QColor(tints.sea if outline.water else tints.land))
            painter.drawPolygon(on_screen(outline.points))
        paint_relief(painter, viewport, dark=tints is DARK)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for kind, stroke in lines:
            painter.setPen(stroke)
            for outline in outlines(kind, bounds):
                painter.drawPolyline(on_screen(outline.points))
        for outline in coasts:
            painter.setPen(pen(tints.river if outline.water else tints.coast))
            for shore in shores(outline):
                painter.drawPolyline(on_screen(shore))
    return viewport, image
