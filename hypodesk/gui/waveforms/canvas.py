"""The traces under the hand: panning, zooming and dragging picks."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QEnterEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit

from hypodesk.catalog.picks import Pick
from hypodesk.gui.waveforms.view import GUTTER, TraceView
from hypodesk.waveforms.records import Trace
from hypodesk.workspace.trace_picks import Site, site_of

_REACH_PX, _SLACK_PX = 6, 3
_SHORTEST_S, _LONGEST_S = 0.1, 86400.0


class TraceCanvas(TraceView):
    pick_moved = Signal(int, float)
    chosen = Signal(object)  # a frozenset of pick indices
    scrolled = Signal(int)  # rows
    pointed = Signal()  # the pointer moved, or left
    fit_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("waveform_canvas")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.pointer: QPointF | None = None
        self._pressed: QPointF | None = None  # where the hand last acted
        self._held: tuple[int, float] | None = None  # a pick, and its time in the hand
        self._moved = False

    def under_pointer(self) -> tuple[Trace, float] | None:
        at = self.pointer
        if at is None or (row := self.row_at(at.y())) is None:
            return None
        return row.trace, self.time_at(site_of(row.trace), max(at.x(), GUTTER))

    def show_picks(self, picks: tuple[Pick, ...], selected: frozenset[int]) -> None:
        if picks != self.picks:  # undone, or another event, in the middle of a drag
            self._held = self._pressed = None
        super().show_picks(picks, selected)

    def drawn_pick(self, index: int) -> Pick:
        if self._held and self._held[0] == index:
            return replace(self.picks[index], time_s=self._held[1])
        return self.picks[index]

    def zoom(self, factor: float) -> None:
        """About the pointer, or else the middle."""
        x = self.pointer.x() if self.pointer else (self.width() + GUTTER) / 2
        span_s = min(max(self.span_s / factor, _SHORTEST_S), _LONGEST_S)
        self.start_s += (self.span_s - span_s) * max(x - GUTTER, 0) / (self.width() - GUTTER)
        self.span_s = span_s
        self.update()

    def pan(self, seconds: float) -> None:
        self.start_s += seconds
        self.update()

    def amplify(self, factor: float) -> None:
        self.gain = min(max(self.gain * factor, 0.125), 4096)
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.pointer = event.position()
        notches = (event.angleDelta().y() or event.angleDelta().x()) / 120
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.amplify(1.4**notches)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or self.pointer.x() < GUTTER:
            self.scrolled.emit(-round(3 * notches))
        else:
            self.zoom(1.3**notches)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        at = event.position()
        index = self._pick_near(at)
        if index is not None:
            adding = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self.chosen.emit(self.selected ^ {index} if adding else frozenset({index}))
        self._held = None if index is None else (index, self.picks[index].time_s)
        self._pressed, self._moved = at, False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = at = event.position()
        if self._pressed is None:
            near = self._pick_near(at) is not None
            self.setCursor(Qt.CursorShape.SizeHorCursor if near else Qt.CursorShape.CrossCursor)
        elif self._moved or abs(at.x() - self._pressed.x()) >= _SLACK_PX:
            seconds = (at.x() - self._pressed.x()) * self.pixel_s
            self._pressed, self._moved = at, True
            if self._held:
                self._held = self._held[0], self._held[1] + seconds
                self.update()
            else:
                self.pan(-seconds)
        self.pointed.emit()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self._pressed is None:
            return
        held, self._held, self._pressed = self._held, None, None
        if held and self._moved:
            self.pick_moved.emit(held[0], round(held[1], 3))
        elif not held and not self._moved:
            site = self._site_at(event.position())
            named = site is not None and event.position().x() < GUTTER
            self.chosen.emit(frozenset(self.picks_at(site) if site and named else ()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._pick_near(event.position()) is None:
            self.fit_wanted.emit()
        else:
            self.mousePressEvent(event)

    def enterEvent(self, event: QEnterEvent) -> None:
        # So that P and S work where the analyst points, unless something is being typed.
        if self.rows and not isinstance(QApplication.focusWidget(), QLineEdit | QAbstractSpinBox):
            self.setFocus()

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.pointed.emit()

    def _site_at(self, at: QPointF) -> Site | None:
        row = self.row_at(at.y())
        return site_of(row.trace) if row else None

    def _pick_near(self, at: QPointF) -> int | None:
        if (site := self._site_at(at)) is None or at.x() < GUTTER:
            return None
        gaps = [
            (abs(self.x_of(site, self.picks[i].time_s) - at.x()), i) for i in self.picks_at(site)
        ]
        return min(gaps)[1] if gaps and min(gaps)[0] <= _REACH_PX else None
