"""Loading the engines, and the first time compiling them, while the window is already in use."""

from PySide6.QtCore import QObject, Signal

from hypodesk.compiler import kernels_are_cached
from hypodesk.gui.workers import Lane
from hypodesk.messages import tr
from hypodesk.workspace.inputs import load_engines


class EngineLoader(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.ready = False
        self.activity = ""  # for the status bar
        self.lane = Lane(self)

    def start(self) -> None:
        self.lane.submit(kernels_are_cached, self._load)

    def shut_down(self) -> None:
        self.lane.shut_down()

    def _load(self, cached: bool) -> None:
        if cached:
            self._say(tr("Loading the locator…"))
        else:
            self._say(
                tr(
                    "Compiling the locator for this computer. This happens only once, and you can "
                    "go on working."
                )
            )
        self.lane.submit(load_engines, self._loaded, self._failed)

    def _loaded(self, _: None) -> None:
        self.ready = True
        self._say("")

    def _failed(self, error: Exception) -> None:
        self._say("")
        raise error

    def _say(self, activity: str) -> None:
        self.activity = activity
        self.changed.emit()
