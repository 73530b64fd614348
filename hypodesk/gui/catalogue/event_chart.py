"""A chart of more dots than `Chart` takes one by one, or of bars. Either stands for events."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.gui.catalogue.cloud import nearest, paint_cloud
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.drawing import Drawing
from hypodesk.gui.theme import colours


@dataclass(frozen=True, eq=False)
class Cloud:
    rows: Ints  # of the catalogue, one for each dot
    x: Floats
    y: Floats
    shades: Ints
    palette: Sequence[str]
    radius: float = 3.0


@dataclass(frozen=True, eq=False)
class Bars:
    rows: Ints
    bins: Ints  # of each of `rows`
    edges: Floats


class EventChart(Chart):
    picked = Signal(object, bool)  # rows of the catalogue, and whether they add to the selection
    opened = Signal(int)

    def __init__(self, downwards: bool = False) -> None:
        super().__init__()
        self.marks: Cloud | Bars | None = None
        self.chosen_rows: Flags = np.zeros(0, dtype=bool)
        self._downwards = downwards

    def _mapping(self) -> tuple[float, float, float, float]:
        x_scale, x_shift, y_scale, y_shift = super()._mapping()
        if self._downwards:
            y_scale, y_shift = -y_scale, y_shift + sum(self.axes()[1].range) * y_scale
        return x_scale, x_shift, y_scale, y_shift

    def _points(self, cloud: Cloud) -> Floats:
        x_scale, x_shift, y_scale, y_shift = self._mapping()
        return np.column_stack([cloud.x * x_scale + x_shift, cloud.y * y_scale + y_shift])

    def _paint_data(self, painter: QPainter, drawing: Drawing, ratio: float | None) -> None:
        marks, frame = self.marks, self._frame()
        painter.setClipRect(frame)
        if isinstance(marks, Cloud):
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            points, chosen = self._points(marks), self.chosen_rows[marks.rows]
            paint_cloud(painter, frame, points, marks.shades, marks.palette, chosen, marks.radius)
        elif marks is not None:
            chosen_bins = marks.bins[self.chosen_rows[marks.rows]]
            for bins, colour in ((marks.bins, colours().accent), (chosen_bins, colours().solution)):
                for i, count in enumerate(np.bincount(bins).tolist()):
                    bar = QRectF(
                        self.position(marks.edges[i], count), self.position(marks.edges[i + 1], 0)
                    )
                    if count:
                        bar.setTop(min(bar.top(), bar.bottom() - 1))  # a lone event still shows
                        painter.fillRect(bar.adjusted(0, 0, -1, 0), QColor(colour))
        super()._paint_data(painter, drawing, ratio)

    def _rows_at(self, point: QPointF) -> Ints:
        marks = self.marks
        if marks is None:
            return np.zeros(0, dtype=np.int64)
        if isinstance(marks, Bars):
            x_scale, x_shift, _, _ = self._mapping()
            return marks.rows[
                marks.bins == np.searchsorted(marks.edges, (point.x() - x_shift) / x_scale) - 1
            ]
        found = nearest(self._points(marks), point)
        return marks.rows[[] if found is None else [found]]

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None and not self._panned and self.drawing is not None:
            adding = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self.picked.emit(self._rows_at(event.position()), bool(adding))
        self._grabbed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if isinstance(self.marks, Cloud) and len(rows := self._rows_at(event.position())):
            self.opened.emit(int(rows[0]))
        else:
            super().mouseDoubleClickEvent(event)
