"""The scene on show, and its delivery to the panels."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from hypodesk.workspace.inputs import SceneFields
from hypodesk.workspace.scene import Scene

_HOLD_MS = 50


class SceneFeed(QObject):
    changed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.scene = Scene()
        self._sending = False
        self._hold = QTimer(self, singleShot=True, interval=_HOLD_MS)
        self._hold.timeout.connect(lambda: self.show(self.scene))

    @property
    def held(self) -> bool:
        return self._hold.isActive()

    def hold(self, wanted: bool) -> None:
        """After an edit, panels wait a moment for the solution rather than blink."""
        if not wanted:
            self._hold.stop()
        elif not self.held:
            self._hold.start()

    def release(self) -> None:
        """The next scene goes out at once."""
        self._hold.stop()

    def publish(self, fields: SceneFields) -> None:
        if any(getattr(self.scene, name) is not value for name, value in fields.items()):
            self.show(replace(self.scene, **fields))

    def show(self, scene: Scene) -> None:
        self.scene = scene
        if self._sending or self.held:
            return
        # A panel may answer a scene with an intent: all of them still get scenes in order.
        self._sending, sent = True, None
        while sent is not self.scene:
            sent = self.scene
            self.changed.emit(sent)
        self._sending = False
