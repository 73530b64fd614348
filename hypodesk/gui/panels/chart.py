"""A small x-y chart, painted directly: a pyqtgraph scene alone would use up a drag's frame."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.symbols import draw_dots, faded, multiples, round_step
from hypodesk.gui.panels.base import CENTRE, RIGHT, number
from hypodesk.gui.panels.chart_labels import MOST_LABELS, Named, paint_quickly, placed_clear
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Range
from hypodesk.gui.panels.marks import paint_dot, sprite
from hypodesk.gui.plot import Exporter, plain, pop_up
from hypodesk.gui.theme import colours

_INSET = 7  # pixels between the axes' ends and the frame, so that no dot is cut
_REACH = 9  # pixels within which a click hits a dot
_LEAST_SPAN = 1e-3


class Chart(QWidget):
    """The wheel zooms, a drag pans, and a double click resets the view."""

    chosen = Signal(object)  # frozenset of the keys that a click leaves selected

    def __init__(self) -> None:
        super().__init__()
        self.drawing: Drawing | None = None
        self.empty = ""
        self.exporter = Exporter(self)
        self._zoom: tuple[Range, Range] | None = None
        self._grabbed: QPointF | None = None
        self._panned = False
        self._backdrop: tuple[object, QPixmap] | None = None
        self._labels: tuple[object, Labels] | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMouseTracking(True)
        self.setMinimumSize(110, 80)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.88)
        self.setFont(font)

    def sizeHint(self) -> QSize:
        return QSize(210, 170)

    def show_drawing(self, drawing: Drawing | None, empty: str = "") -> None:
        """Show the drawing or, without one, the sentence that says why."""
        self.drawing, self.empty = drawing, empty
        self.update()

    def reset_view(self) -> None:
        self._zoom = None
        self.update()

    def axes(self) -> tuple[Axis, Axis]:
        assert self.drawing is not None
        x, y = self.drawing.x, self.drawing.y
        if self._zoom is None:
            return x, y
        return replace(x, range=self._zoom[0], step=None), replace(y, range=self._zoom[1])

    def position(self, x: float, y: float) -> QPointF:
        """Where a point of the data lies in the widget."""
        x_scale, x_shift, y_scale, y_shift = self._mapping()
        return QPointF(x * x_scale + x_shift, y * y_scale + y_shift)

    def _frame(self) -> QRect:
        line = self.fontMetrics().height()
        return self.rect().adjusted(round(4.1 * line), 5, -8, -2 * line - 5)

    def _mapping(self) -> tuple[float, float, float, float]:
        (left, right), (bottom, top) = (axis.range for axis in self.axes())
        area = self._frame().adjusted(_INSET, _INSET, -_INSET, -_INSET)
        x_scale = max(area.width(), 1) / (right - left)
        y_scale = -max(area.height(), 1) / (top - bottom)
        return x_scale, area.left() - left * x_scale, y_scale, area.top() - top * y_scale

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.drawing is None:
                painter.fillRect(self.rect(), QColor(colours().background))
                painter.setPen(QColor(colours().muted))
                area = self.rect().adjusted(16, 4, -16, -4)
                painter.drawText(area, CENTRE | Qt.TextFlag.TextWordWrap, self.empty)
            else:
                painter.drawPixmap(0, 0, self._cached_axes())
                self._paint_data(painter, self.drawing, self.devicePixelRatioF())

    def draw(self, painter: QPainter, target: QRectF) -> None:
        """Paint as shapes, for export."""
        if self.drawing is not None:
            self._paint_axes(painter)
            self._paint_data(painter, self.drawing, None)

    def _cached_axes(self) -> QPixmap:
        ratio = self.devicePixelRatioF()
        key = self.axes(), self.size(), ratio, colours().dark, self.drawing and self.drawing.legend
        if self._backdrop is None or self._backdrop[0] != key:
            pixmap = QPixmap(self.size() * ratio)
            pixmap.setDevicePixelRatio(ratio)
            pixmap.fill(QColor(colours().background))
            with QPainter(pixmap) as painter:
                painter.setFont(self.font())
                self._paint_axes(painter)
            self._backdrop = key, pixmap
        return self._backdrop[1]

    def _paint_axes(self, painter: QPainter) -> None:
        assert self.drawing is not None
        frame, line, metrics = self._frame(), self.fontMetrics().height(), self.fontMetrics()
        grid, muted = QColor(colours().grid), QColor(colours().muted)
        x_scale, x_shift, y_scale, y_shift = self._mapping()
        x, y = self.axes()
        painter.setPen(muted)
        for value, text in _labelled_ticks(x, frame.width() / (3.2 * line)):
            at = round(value * x_scale + x_shift)
            painter.fillRect(at, frame.top(), 1, frame.height(), grid)
            painter.drawText(QRect(at - 40, frame.bottom() + 2, 80, line), CENTRE, text)
        for value, text in _labelled_ticks(y, frame.height() / (1.6 * line)):
            at = round(value * y_scale + y_shift)
            painter.fillRect(frame.left(), at, frame.width(), 1, grid if value else muted)
            painter.drawText(QRect(0, at - line, frame.left() - 3, 2 * line), RIGHT, text)
        # The legend shares the line of the axis title, where it hides no data.
        right, baseline = frame.right(), self.height() - 2 - metrics.descent()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for dot in reversed(self.drawing.legend):
            right -= metrics.horizontalAdvance(dot.label)
            painter.setPen(muted)
            painter.drawText(right, baseline, dot.label)
            paint_dot(painter, right - 8, baseline - 4, dot.colour, dot.shape, dot.hollow)
            right -= 22
        painter.restore()
        painter.setPen(QColor(colours().foreground))
        width = metrics.horizontalAdvance(x.title)
        left = max(min(frame.center().x() - width // 2, right - width), 2)
        painter.drawText(left, baseline, x.title)
        painter.save()
        painter.rotate(-90)
        width = metrics.horizontalAdvance(y.title)
        painter.drawText(
            -max(frame.center().y() + width // 2, width), metrics.ascent() + 1, y.title
        )
        painter.restore()

    def _paint_data(self, painter: QPainter, drawing: Drawing, ratio: float | None) -> None:
        x_scale, x_shift, y_scale, y_shift = self._mapping()
        frame = self._frame()
        painter.setClipRect(frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for line in drawing.lines:
            style = Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
            painter.setPen(QPen(QColor(line.colour), 1, style))  # wider pens are far slower
            xs, ys = np.asarray(line.x) * x_scale + x_shift, np.asarray(line.y) * y_scale + y_shift
            painter.drawPath(pg.arrayToQPath(xs, ys, connect="finite"))
        if drawing.specks is not None:
            xs, ys, colour = drawing.specks
            points = np.column_stack([xs * x_scale + x_shift, ys * y_scale + y_shift])
            draw_dots(painter, points, faded(colour, 0.55), 2)
        left, top, right, bottom = frame.left(), frame.top(), frame.right(), frame.bottom()
        chosen, others = [], []
        for dot, x, y, label in self._placed_dots():
            if not (left <= x <= right and top <= y <= bottom):
                continue
            x, y = round(x), round(y)
            if ratio is None:
                paint_dot(painter, x, y, dot.colour, dot.shape, dot.hollow)
            else:
                painter.drawImage(x - 6, y - 6, sprite(dot.colour, dot.shape, dot.hollow, ratio))
            if not drawing.selected.isdisjoint(dot.keys):
                chosen.append((x, y, label))
            elif label:
                others.append((x, y, label))
        for x, y, _ in chosen:
            if ratio is None:
                paint_dot(painter, x, y, colours().selection, "ring", True)
            else:
                painter.drawImage(x - 9, y - 9, sprite(colours().selection, "ring", True, ratio))
        if drawing.still:
            labels = self._kept_labels(drawing, chosen, others)
            labels.paint(painter, faded(colours().background, 0.55))
        else:
            paint_quickly(painter, frame, (chosen + others)[:MOST_LABELS], drawing.labels_below)

    def _kept_labels(self, drawing: Drawing, chosen: Named, others: Named) -> Labels:
        key = drawing, self._mapping(), self.size(), colours().dark
        if self._labels is None or self._labels[0] != key:
            x_scale, x_shift, y_scale, y_shift = self._mapping()
            dots = np.array([(x, y) for _, x, y, _ in self._placed_dots()]).reshape(-1, 2)
            lines = [
                np.column_stack([line.x, line.y]) * (x_scale, y_scale) + (x_shift, y_shift)
                for line in drawing.lines
            ]
            lines.append(np.array([(0, y_shift), (self.width(), y_shift)]))  # the axis at zero
            named = [*chosen, *others]
            # In a crowd, leaders are kept for the selected dots and the hollow ones.
            marked = len(chosen) + sum(dot.hollow for dot in drawing.dots)
            needed = min(marked if len(named) > MOST_LABELS else len(named), MOST_LABELS)
            self._labels = key, placed_clear(self._frame(), self.font(), named, dots, lines, needed)
        return self._labels[1]

    def _placed_dots(self) -> Iterator[tuple[Dot, float, float, str]]:
        """Each dot with its pixel and label. One that is off the scale sits at the edge."""
        if self.drawing is None:
            return
        x_scale, x_shift, y_scale, y_shift = self._mapping()
        low, high = (-math.inf, math.inf) if self._zoom else self.drawing.y.range
        for dot in self.drawing.dots:
            y, label = dot.y, dot.label
            if y > high + 1e-9:
                y, label = high, f"{label} ↑ {y:+.1f}"
            elif y < low - 1e-9:
                y, label = low, f"{label} ↓ {y:+.1f}"
            yield dot, dot.x * x_scale + x_shift, y * y_scale + y_shift, label

    def _dot_at(self, point: QPointF) -> Dot | None:
        near = {
            distance: dot
            for dot, x, y, _ in self._placed_dots()
            if (distance := math.hypot(x - point.x(), y - point.y())) <= _REACH
        }
        return near[min(near)] if near else None

    def _describe(self, dot: Dot) -> str:
        x, y = self.axes()
        lines = (dot.label, f"{x.title}: {dot.x:.2f}", f"{y.title}: {dot.y:.2f}")
        return plain("\n".join(filter(None, lines)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._grabbed, self._panned = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is None or self.drawing is None:
            dot = self._dot_at(event.position())
            self.setToolTip(self._describe(dot) if dot else "")
        elif self._panned or (event.position() - self._grabbed).manhattanLength() > _REACH:
            self._move_view(self._grabbed, event.position(), 1.0)
            self._grabbed, self._panned = event.position(), True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, self._grabbed = self._grabbed is not None and not self._panned, None
        if clicked and self.drawing is not None:
            dot = self._dot_at(event.position())
            keys = frozenset(dot.keys if dot else ())
            adding = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self.chosen.emit(self.drawing.selected ^ keys if adding else keys)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_view()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.drawing is not None:
            self._move_view(event.position(), event.position(), 0.998 ** event.angleDelta().y())

    def _move_view(self, start: QPointF, end: QPointF, factor: float) -> None:
        """Bring what is at `start` to `end`, and stretch the ranges about it by `factor`."""
        x_scale, x_shift, y_scale, y_shift = self._mapping()

        def moved(axis: Axis, start: float, end: float, scale: float, shift: float) -> Range:
            held, under = (start - shift) / scale, (end - shift) / scale
            return held + (axis.range[0] - under) * factor, held + (axis.range[1] - under) * factor

        x, y = self.axes()
        zoom = (
            moved(x, start.x(), end.x(), x_scale, x_shift),
            moved(y, start.y(), end.y(), y_scale, y_shift),
        )
        if all(_LEAST_SPAN < high - low < 1 / _LEAST_SPAN**2 for low, high in zoom):
            self._zoom = zoom
            self.update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.drawing is not None:
            pop_up(self.exporter.menu(), event)


def _labelled_ticks(axis: Axis, most: float) -> list[tuple[float, str]]:
    low, high = axis.range
    step = axis.step or max(round_step((high - low) / max(most, 2)), float(axis.whole))
    if len(multiples(low, high, step)) < 2 and not axis.whole:  # one tick gives no scale
        step = round_step(step / 2.6)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    return [(value, number(value, f".{decimals}f")) for value in multiples(low, high, step)]
