"""A map that pans and zooms, on which any tab puts its own layers."""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QRegion, QResizeEvent, QWheelEvent

from hypodesk.catalog.bounds import Bounds
from hypodesk.gui.map.basemap import BasemapLayer
from hypodesk.gui.map.canvas import Canvas
from hypodesk.gui.map.graticule import GraticuleLayer, latitude_text, longitude_text
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer
from hypodesk.gui.map.legend import Legend
from hypodesk.gui.map.scale_bar import ScaleBar
from hypodesk.gui.map.symbols import faded
from hypodesk.gui.map.tool_strip import ToolStrip
from hypodesk.gui.map.towns import TownLayer
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours

_ZOOM_KEYS: dict[int, float] = {
    Qt.Key.Key_Plus: 1.5,
    Qt.Key.Key_Equal: 1.5,
    Qt.Key.Key_Minus: 2 / 3,
}
_WORLD = Bounds(-50, 60, -180, 179.9)


class MapView(Canvas):
    moved = Signal()  # the viewport has changed
    failed = Signal(str)  # a sentence

    def __init__(self) -> None:
        super().__init__()
        self.viewport = Viewport()
        self.labels = Labels(QRectF())
        # What the map was last asked to frame; None once the user has panned or zoomed.
        self.framed: tuple[Bounds, float] | None = (_WORLD, 1)
        self.basemap = BasemapLayer(self)
        self.towns = TownLayer(self)
        self.graticule = GraticuleLayer()
        self.legend = Legend()
        self._scale_bar = ScaleBar()
        self._layers: list[Layer] = [self.basemap, self.graticule, self.towns]
        for source in (self.basemap.loader, self.towns.loader):
            source.arrived.connect(self.redraw)
            source.failed.connect(self.failed)
        self.tools = ToolStrip(self)
        self.panned.connect(self._pan)
        self.setMinimumSize(220, 140)

    @property
    def loading(self) -> bool:
        return self.basemap.loader.busy or self.towns.loader.busy

    def add_layer(self, layer: Layer, below: Layer | None = None) -> None:
        """On top of all, or just below another."""
        self._layers.insert(self._layers.index(below) if below else len(self._layers), layer)
        self.redraw()

    def remove_layer(self, layer: Layer) -> None:
        self._layers.remove(layer)
        self.redraw()

    def frame(self, bounds: Bounds, least_km: float = 10) -> None:
        """Show a region, and keep it framed through resizing."""
        self.framed = (bounds, least_km)
        self._show(self.viewport.framing(bounds, least_km))

    def zoom(self, factor: float, about: QPointF) -> None:
        self.framed = None
        self._show(self.viewport.zoomed(factor, about))

    def shut_down(self) -> None:
        self.basemap.loader.shut_down()
        self.towns.loader.shut_down()

    def paint_still(self, painter: QPainter) -> None:
        viewport, layers = self.viewport, self._visible_layers()
        self.labels = labels = Labels(viewport.rect.adjusted(2, 2, -2, -2))
        labels.reserve(QRectF(self.tools.geometry()))
        self._scale_bar.reserve(labels, viewport)
        for layer in reversed(layers):
            layer.reserve(labels, viewport)
        entries = [entry for layer in reversed(layers) for entry in layer.legend()]
        self.legend.lay_out(entries, labels, self.tools.geometry().bottom())
        for layer in sorted(layers, key=lambda layer: layer.labels_first)[::-1]:
            layer.label(labels, viewport)
        painter.fillRect(self.rect(), colours().background)
        for layer in layers:
            painter.save()
            layer.paint(painter, viewport)
            painter.restore()
        labels.paint(painter, faded(colours().background, 0.55))
        self._scale_bar.paint(painter, viewport)
        self.legend.paint(painter)

    def paint_live(self, painter: QPainter) -> None:
        whole = QRegion(self.rect())
        beside_legend = whole - QRegion(self.legend.box.toRect())
        for layer in self._visible_layers():
            painter.setClipRegion(whole if layer.over_legend else beside_legend)
            layer.paint_live(painter, self.viewport)
        painter.setClipRegion(whole)

    def paint_caption(self, painter: QPainter, pointer: QPointF) -> None:
        latitude, longitude = self.viewport.place(pointer)
        found = (each.describe(pointer, self.viewport) for each in self._visible_layers()[::-1])
        position = f"{latitude_text(latitude, '.3f')}  {longitude_text(longitude, '.3f')}"
        corner = QPointF(self.width() - 6, self.height() - 19)
        self.draw_caption(painter, next(filter(None, found), position), corner)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.tools.adjustSize()
        self.tools.move(self.width() - self.tools.width() - 6, 6)
        viewport = replace(self.viewport, width=self.width(), height=self.height())
        self._show(viewport.framing(*self.framed) if self.framed else viewport)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.3 ** (event.angleDelta().y() / 120), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ZOOM_KEYS:
            self.zoom(_ZOOM_KEYS[event.key()], self.viewport.rect.center())
        else:
            super().keyPressEvent(event)

    def _pan(self, by: QPointF) -> None:
        self.framed = None
        self._show(self.viewport.panned(by))

    def _show(self, viewport: Viewport) -> None:
        self.viewport = viewport
        self.redraw()
        self.moved.emit()

    def _visible_layers(self) -> list[Layer]:
        return [layer for layer in self._layers if layer.visible]
