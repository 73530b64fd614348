"""Loading the engines while the window is already in use, and saying when they are compiling."""

from PySide6.QtCore import QObject, QTimer, Signal

from hypodesk.gui.workers import Lane
from hypodesk.messages import tr
from hypodesk.workspace.compiling import is_compiling
from hypodesk.workspace.inputs import load_engines

_WATCH_MS = 300


class EngineLoader(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.ready = False
        self.activity = ""  # for the status bar
        self.lane = Lane(self)
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._look)

    def start(self) -> None:
        self.lane.submit(load_engines, self._loaded)
        self._watch.start()
        self._look()

    def shut_down(self) -> None:
        self._watch.stop()
        self.lane.shut_down()

    def _loaded(self, _: None) -> None:
        self.ready = True
        self._look()

    def _look(self) -> None:
        if is_compiling():
            activity = tr(
                "Compiling this method for this computer, which can take a minute. This happens "
                "only once, and you can go on working."
            )
        else:
            activity = tr("Loading the locator…") if self.lane.busy else ""
        if activity != self.activity:
            self.activity = activity
            self.changed.emit()
