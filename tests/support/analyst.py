"""Using the main window with the mouse and keyboard."""

import time

from PySide6.QtCore import QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

LEFT = Qt.MouseButton.LeftButton


def open_window(folder, size=(1366, 700)):
    """By default, as large as a 1366 × 768 screen allows beside a title bar and a task bar."""
    from hypodesk.gui.preferences import Preferences
    from hypodesk.gui.window import MainWindow

    store = QSettings(str(folder / "hypodesk.ini"), QSettings.Format.IniFormat)
    preferences = Preferences(store, folder / "data")
    preferences.pace_ms = 0
    window = MainWindow(preferences)
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(*size)
    window.show()
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)
    return window


def wait_until(condition, timeout_s=60):
    """Unlike QTest's waits, an event loop lets worker threads run."""
    deadline, loop = time.monotonic() + timeout_s, QEventLoop()
    while not condition():
        assert time.monotonic() < deadline, "the window never reached the awaited state"
        QTimer.singleShot(1, loop.quit)
        loop.exec()


class Analyst:
    def __init__(self, window):
        self.window = window
        self.controller, self.workspace = window.controller, window.workspace
        self.scenes = []
        self.controller.scene_changed.connect(self.scenes.append)

    @property
    def scene(self):
        return self.controller.scene

    @property
    def hypocentre(self):
        return self.scene.location.solution.hypocentre

    @property
    def status(self):
        return self.find("status").text()

    def find(self, name):
        widget = self.window.findChild(QWidget, name)
        assert widget is not None, name
        return widget

    def canvas(self, panel):
        from hypodesk.gui.map.canvas import Canvas

        return self.window.locate_tab.docks[panel].findChild(Canvas)

    def settle(self):
        window = self.window
        wait_until(
            lambda: (
                window.engines.ready
                and not (
                    window.models.loading
                    or window.projects.busy
                    or window.opener.busy
                    or self.controller.busy
                )
            )
        )

    def click(self, name):
        button = self.find(name)
        assert button.isVisible() and button.isEnabled(), name
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))

    def press(self, keys):
        QTest.keySequence(self.window.focusWidget() or self.window, QKeySequence(keys))

    def choose(self, name, text):
        box = self.find(name)
        assert box.findText(text) >= 0, text
        box.setCurrentText(text)
        self.settle()

    def open_lima(self):
        self.click("welcome_example_lima-2003")
        self.settle()

    def open_files(self, *paths):
        self.window.opener.open_files(paths)
        self.settle()

    def locate(self):
        self.click("locate_button")
        self.settle()

    def take_trial(self, panel="map"):
        """Press the mouse on the trial hypocentre; gives the canvas and the point."""
        canvas = self.canvas(panel)
        canvas.repaint()
        point = canvas.marker.toPoint()
        QTest.mousePress(canvas, LEFT, pos=point)
        return canvas, point

    def move_to(self, canvas, point):
        """Move the mouse, and wait until the panels have the new residuals."""
        before = self.scene.fit
        QTest.mouseMove(canvas, point)
        wait_until(lambda: self.scene.fit is not before)

    def drag(self, right, down, panel="map"):
        canvas, point = self.take_trial(panel)
        self.move_to(canvas, point + QPoint(right, down))
        QTest.mouseRelease(canvas, LEFT, pos=point + QPoint(right, down))
        self.settle()
