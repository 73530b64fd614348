"""A chart in which depth runs down, with shaded patches under its lines."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QMouseEvent, QPainter

from hypodesk.gui.map.symbols import draw_plate, draw_text, faded
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.drawing import Drawing, Range
from hypodesk.gui.plot import plain
from hypodesk.gui.theme import colours


@dataclass(frozen=True, slots=True)
class Patch:
    x: Range
    depth_km: Range
    colour: QColor | None  # None where nothing is known: it is hatched
    label: str = ""  # written where it fits
    tip: str = ""


def fill(colour: QColor | None) -> QBrush:
    if colour is None:
        return QBrush(faded(colours().muted, 0.55), Qt.BrushStyle.BDiagPattern)
    return QBrush(colour)


def write_within(painter: QPainter, box: QRectF, text: str) -> None:
    """On a plate, so that no ray strikes it through."""
    metrics = painter.fontMetrics()
    plate = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, min(metrics.height(), box.height()))
    if text and plate.width() < box.width() and box.height() > 12:
        plate.moveCenter(box.center())
        draw_plate(painter, plate)
        draw_text(painter, box, text, colours().foreground)


class EarthChart(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.patches: Sequence[Patch] = ()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self.drawing is not None and self._dot_at(event.position()) is None:
            under = (patch for patch in self.patches if self._box(patch).contains(event.position()))
            tip = next((patch.tip for patch in under if patch.tip), "")
            self.setToolTip(plain(tip) if tip else "")

    def _mapping(self) -> tuple[float, float, float, float]:
        x_scale, x_shift, y_scale, y_shift = super()._mapping()
        frame = self._frame()
        return x_scale, x_shift, -y_scale, frame.top() + frame.bottom() + 1 - y_shift

    def _box(self, patch: Patch) -> QRectF:
        return self._boxes([patch])[0]

    def _boxes(self, patches: Sequence[Patch]) -> list[QRectF]:
        x_scale, x_shift, y_scale, y_shift = self._mapping()
        frame = QRectF(self._frame())

        def corner(patch: Patch, i: int) -> QPointF:
            return QPointF(patch.x[i] * x_scale + x_shift, patch.depth_km[i] * y_scale + y_shift)

        return [QRectF(corner(patch, 0), corner(patch, 1)) & frame for patch in patches]

    def _paint_data(self, painter: QPainter, drawing: Drawing, ratio: float | None) -> None:
        boxes = self._boxes(self.patches)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for patch, box in zip(self.patches, boxes, strict=True):
            painter.fillRect(box, fill(patch.colour))
        super()._paint_data(painter, drawing, ratio)
        for patch, box in zip(self.patches, boxes, strict=True):
            write_within(painter, box, patch.label)
        if any(patch.label for patch in self.patches):  # the plates must hide no hypocentre
            super()._paint_data(painter, replace(drawing, lines=(), specks=None), ratio)
