"""Real mouse events at positions given as QPointF."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


def press(widget, at):
    QTest.mousePress(widget, LEFT, PLAIN, at.toPoint())


def move(widget, to):
    QTest.mouseMove(widget, to.toPoint())


def release(widget, at):
    QTest.mouseRelease(widget, LEFT, PLAIN, at.toPoint())


def click(widget, at, modifier=PLAIN):
    QTest.mouseClick(widget, LEFT, modifier, at.toPoint())


def double_click(widget, at):
    QTest.mouseDClick(widget, LEFT, PLAIN, at.toPoint())
    release(widget, at)


def wheel(widget, at, notches):
    turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
    on_screen = QPointF(widget.mapToGlobal(at))
    event = QWheelEvent(at, on_screen, QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, phase, False)
    QApplication.sendEvent(widget, event)


def colour_at(widget, at):
    return widget.grab().toImage().pixelColor(at.toPoint())
