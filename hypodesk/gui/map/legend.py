"""The key to the layers' symbols, where it hides none of them if that can be done."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import LegendEntry
from hypodesk.gui.map.symbols import draw_plate, font, one_line
from hypodesk.gui.theme import colours

_ROW_PX = 15


class Legend:
    def __init__(self) -> None:
        self.visible = True
        self._entries: list[LegendEntry] = []
        self._box = QRectF()

    @property
    def box(self) -> QRectF:
        return self._box if self._entries else QRectF()

    def lay_out(self, entries: list[LegendEntry], labels: Labels, below_px: float) -> None:
        """`below_px` is where the buttons at the top right end."""
        metrics = QFontMetricsF(font(10))
        self._entries = [
            e._replace(text=one_line(e.text, metrics)) for e in entries if self.visible
        ]
        if not self._entries:
            return
        width = 32 + max(metrics.horizontalAdvance(entry.text) for entry in self._entries)
        height = len(self._entries) * _ROW_PX + 8
        area = labels.area.adjusted(4.5, 4.5, -4.5, -40.5)
        left, right, bottom = area.left() + 40, area.right() - round(width), area.bottom() - height
        corners = ((right, below_px + 6.5), (right, bottom), (left, area.top()), (left, bottom - 6))
        boxes = [QRectF(x, y, round(width), height) for x, y in corners]
        self._box = next(filter(labels.is_free, boxes), min(boxes, key=labels.count_within))
        # On a very small map the stations matter more than their key.
        if not labels.is_free(self._box) and width * height > area.width() * area.height() / 6:
            self._entries = []
            return
        labels.reserve(self._box)

    def paint(self, painter: QPainter) -> None:
        if self._entries:
            draw_plate(painter, self._box)
        painter.setFont(font(10))
        for row, entry in enumerate(self._entries):
            line = QRectF(self._box.left() + 25, self._box.top() + 4 + row * _ROW_PX, 400, _ROW_PX)
            entry.draw(painter, QPointF(self._box.left() + 13, line.center().y()))
            painter.setPen(QColor(colours().foreground))
            painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, entry.text)
