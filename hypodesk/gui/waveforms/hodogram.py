"""The single-station panel's drawings: the P window on three traces, and the motion within it."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from hypodesk.catalog.arrays import Floats
from hypodesk.gui.map.symbols import draw_mark, faded, font, pen, polygon
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.waveforms.polarization import Polarization
from hypodesk.waveforms.records import Trace

_ALIGN = Qt.AlignmentFlag
_MOST_POINTS = 2000


def _begin(painter: QPainter, widget: QWidget) -> None:
    painter.fillRect(widget.rect(), QColor(colours().background))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(font(10))


class Hodogram(QWidget):
    """The motion from above, and in the ray's plane. The dashed line points to the source."""

    def __init__(self) -> None:
        super().__init__()
        self.wave: Polarization | None = None
        self.setMinimumSize(70, 70)
        self.setToolTip(tr("The motion starts at the dot. The dashed line points to the source."))

    def show_wave(self, wave: Polarization | None) -> None:
        self.wave = wave
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            _begin(painter, self)
            if (wave := self.wave) is None:
                return
            step = math.ceil(wave.motion.shape[1] / _MOST_POINTS)
            up, north, east = wave.motion[:, ::step] / np.linalg.norm(wave.motion, axis=0).max()
            angle = math.radians(wave.back_azimuth_deg)
            radial = -north * math.cos(angle) - east * math.sin(angle)
            width, height = self.width(), self.height()
            shift = QPointF(width / 2, 0) if width > height else QPointF(0, height / 2)
            box = QRectF(0, 0, width - shift.x(), height - shift.y())
            _plot(painter, box, (east, north), ("E", "N"), wave.back_azimuth_deg)
            _plot(painter, box.translated(shift), (radial, up), "RZ", 180 + wave.incidence_deg)


def _plot(
    painter: QPainter, box: QRectF, xy: Sequence[Floats], names: Sequence[str], source_deg: float
) -> None:
    theme, centre, radius = colours(), box.center(), min(box.width(), box.height()) / 2 - 3
    right, top = QPointF(radius, 0), QPointF(0, -radius)
    painter.setPen(pen(theme.grid))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(centre, radius, radius)
    for arm in (right, top):
        painter.drawLine(centre - arm, centre + arm)
    painter.setPen(pen(theme.muted))
    painter.drawText(centre + right + QPointF(-9, -2), names[0])
    painter.drawText(centre + top + QPointF(2, 10), names[1])
    points = np.column_stack([xy[0], -xy[1]]) * radius + (centre.x(), centre.y())
    painter.setPen(pen(theme.p_wave))
    painter.drawPolyline(polygon(points))
    angle = math.radians(source_deg)
    painter.setPen(pen(theme.selection, 1.5, Qt.PenStyle.DashLine))
    painter.drawLine(centre, centre + right * math.sin(angle) + top * math.cos(angle))
    draw_mark(painter, "circle", QPointF(*points[0]), 2.5, theme.foreground, pen(theme.foreground))


class WindowStrip(QWidget):
    """Z, N and E about P, on one scale. A drag across them chooses the window."""

    window_chosen = Signal(float, float)  # seconds from P

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[Floats, Floats]] = []
        self._window_s = (0.0, 1.0)
        self._span_s = (-1.0, 2.0)
        self._pressed_s: float | None = None
        self._dragged_s: tuple[float, float] | None = None
        self.setMinimumSize(90, 70)
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        self.setToolTip(tr("Drag across the traces to choose the P window."))

    def show_window(self, zne: Sequence[Trace], p_s: float, window_s: tuple[float, float]) -> None:
        start_s, end_s = self._window_s = window_s
        margin_s = max(end_s - start_s, 0.3)
        self._span_s = min(start_s, 0) - margin_s / 2, max(end_s, 0) + margin_s
        self._rows = []
        for trace in zne:
            zero_s, rate_hz = trace.start_s - p_s, trace.rate_hz
            first, last = (max(round((s - zero_s) * rate_hz), 0) for s in self._span_s)
            step = max((last - first) // _MOST_POINTS, 1)
            values = trace.samples[first:last:step].astype(float)
            if np.isfinite(values).any():
                values -= np.nanmean(values)
            self._rows.append((zero_s + (first + step * np.arange(len(values))) / rate_hz, values))
        self.update()

    def x_of(self, time_s: float) -> float:
        return (time_s - self._span_s[0]) / (self._span_s[1] - self._span_s[0]) * self.width()

    def _time_s(self, event: QMouseEvent) -> float:
        return float(np.interp(event.position().x(), (0, self.width()), self._span_s))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._rows and event.button() == Qt.MouseButton.LeftButton:
            self._pressed_s = self._time_s(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed_s is not None:
            ends_s = self._pressed_s, self._time_s(event)
            self._dragged_s = min(ends_s), max(ends_s)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        ends_s, self._pressed_s, self._dragged_s = self._dragged_s, None, None
        if ends_s and self.x_of(ends_s[1]) - self.x_of(ends_s[0]) > 3:
            self.window_chosen.emit(*ends_s)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, height = colours(), self.height()
        with QPainter(self) as painter:
            _begin(painter, self)
            if not self._rows:
                return
            left, right = map(self.x_of, self._dragged_s or self._window_s)
            painter.fillRect(QRectF(left, 0, right - left, height), faded(theme.p_wave, 0.15))
            painter.setPen(pen(theme.p_wave))
            painter.drawLine(QPointF(self.x_of(0), 0), QPointF(self.x_of(0), height))
            painter.drawText(QPointF(self.x_of(0) + 2, 10), "P")
            peak = max(np.abs(v[np.isfinite(v)]).max(initial=1e-30) for _, v in self._rows)
            for row, (times_s, values) in enumerate(self._rows):
                middle = height * (row + 0.5) / 3
                x = np.interp(times_s, self._span_s, (0, self.width()))
                points = np.column_stack([x, middle - values / peak * height / 6])
                painter.setPen(pen(theme.foreground))
                for run in np.split(points, np.flatnonzero(np.diff(np.isfinite(values))) + 1):
                    if np.isfinite(run).all():
                        painter.drawPolyline(polygon(run))
                painter.setPen(pen(theme.muted))
                painter.drawText(QPointF(2, middle - 4), "ZNE"[row])
            end = f"{self._span_s[1]:+.1f} s "
            painter.drawText(self.rect(), _ALIGN.AlignRight | _ALIGN.AlignBottom, end)
