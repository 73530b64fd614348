"""A drawing with a kept background and a live foreground, and one marker that can be dragged."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFontMetricsF,
    QHideEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
)
from PySide6.QtWidgets import QMenu, QWidget

from hypodesk.gui.map.symbols import draw_plate, draw_text, font
from hypodesk.gui.plot import Exporter, pop_up
from hypodesk.gui.theme import colours

_GRIP_PX = 15
_CLICK_PX = 3
_FIT_WAIT_MS = 12
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class Canvas(QWidget):
    """Signals carry pixels. Whoever owns the marker sets `marker` to where it is drawn."""

    marker_dragged = Signal(QPointF)
    marker_dropped = Signal()
    nudged = Signal(QPointF)  # a step, from an arrow key
    panned = Signal(QPointF)
    clicked = Signal(QPointF, bool)  # and whether Ctrl or Shift was held
    double_clicked = Signal(QPointF)
    reset_wanted = Signal()
    menu_opening = Signal(QMenu, QPointF)

    def __init__(self) -> None:
        super().__init__()
        self.exporter = Exporter(self)
        self.marker: QPointF | None = None
        self.pointer: QPointF | None = None
        self.exporting = False
        self._still: QPixmap | None = None
        self._pressed_at: QPointF | None = None  # while the left button is down
        self._grip: QPointF | None = None  # from the pointer to the marker that it holds
        self._moved = False
        self._soon = QTimer(self, singleShot=True, interval=_FIT_WAIT_MS)
        self._soon.timeout.connect(self.update)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def paint_still(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paint_live(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paint_caption(self, painter: QPainter, pointer: QPointF) -> None:
        """Say what is under the pointer. It is not part of an exported picture."""
        raise NotImplementedError

    def reset_view(self) -> None:
        self.reset_wanted.emit()

    def redraw(self) -> None:
        """Something that usually keeps still has changed."""
        self._still = None
        self.update()

    def update_soon(self) -> None:
        """A dragged marker's fit follows in a moment, and one repaint should show both."""
        if not self._soon.isActive():
            self._soon.start()

    def draw(self, painter: QPainter, target: QRectF) -> None:
        """The whole drawing afresh, for export."""
        painter.setClipRect(target)
        self.exporting = True
        try:
            self.paint_still(painter)
            self.paint_live(painter)
        finally:
            self.exporting = False
            self.redraw()  # the legend and the labels were laid out for the picture

    def is_on_marker(self, point: QPointF | None) -> bool:
        if point is None or self.marker is None:
            return False
        offset = point - self.marker
        return QPointF.dotProduct(offset, offset) <= _GRIP_PX**2

    def draw_caption(self, painter: QPainter, text: str, bottom_right: QPointF) -> None:
        painter.setFont(font(11))
        metrics = QFontMetricsF(painter.font())
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, bottom_right.x() - 20)
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 12, 18)
        box.moveBottomRight(bottom_right)
        draw_plate(painter, box)
        draw_text(painter, box, text, colours().foreground)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._soon.stop()
        ratio = self.devicePixelRatioF()
        if self._still is None or self._still.size() != self.size() * ratio:
            self._still = QPixmap(self.size() * ratio)
            self._still.setDevicePixelRatio(ratio)
            with QPainter(self._still) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self.paint_still(painter)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._still)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_live(painter)
            if self.pointer is not None:
                self.paint_caption(painter, self.pointer)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._pressed_at, self._moved = event.position(), False
        if self.marker is not None and self.is_on_marker(event.position()):
            self._grip = self.marker - event.position()
            self.setCursor(Qt.CursorShape.ClosedHandCursor)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = point = event.position()
        if self._grip is None:
            self.update()
        if not event.buttons() & Qt.MouseButton.LeftButton:
            self.let_go()  # a dialog can swallow the release
        if self._pressed_at is None:
            shapes = Qt.CursorShape
            self.setCursor(
                shapes.OpenHandCursor if self.is_on_marker(point) else shapes.ArrowCursor
            )
        elif self._moved or (point - self._pressed_at).manhattanLength() >= _CLICK_PX:
            self._moved = True
            if self._grip is not None:
                self.marker_dragged.emit(self._inside(point + self._grip))
            else:
                step, self._pressed_at = point - self._pressed_at, point
                self.panned.emit(step)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if self._pressed_at is not None and not self._moved:
            adding = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
            self.clicked.emit(event.position(), bool(event.modifiers() & adding))
        self.let_go()
        self.unsetCursor()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.is_on_marker(event.position()):
            self.mousePressEvent(event)  # the marker taken up again at once
        elif event.button() == Qt.MouseButton.LeftButton:
            self.double_clicked.emit(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ARROWS and self._grip is None:
            step_px = 20 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 2
            self.nudged.emit(QPointF(*_ARROWS[event.key()]) * step_px)
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.update()

    def hideEvent(self, event: QHideEvent) -> None:
        self.let_go()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.let_go()
        menu = self.exporter.menu()
        self.menu_opening.emit(menu, QPointF(event.pos()))
        pop_up(menu, event)

    def let_go(self) -> None:
        dropped = self._grip is not None and self._moved
        self._pressed_at = self._grip = None
        if dropped:
            self.marker_dropped.emit()

    def _inside(self, point: QPointF) -> QPointF:
        return QPointF(min(max(point.x(), 0), self.width()), min(max(point.y(), 0), self.height()))
