"""Fetching what a layer needs in a worker, once the view has come to rest."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from hypodesk.gui.workers import Lane
from hypodesk.messages import tr

_REST_MS = 60


class Loader(QObject):
    """`result` is the last that arrived, so a layer has something to draw meanwhile."""

    arrived = Signal()
    failed = Signal(str)

    def __init__(self, load: Callable[..., Any], parent: QObject) -> None:
        super().__init__(parent)
        self.result: Any = None
        self._load = load
        self._arguments: tuple[Any, ...] | None = None
        self._has_failed = False
        self._lane = Lane(self)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._start)

    @property
    def busy(self) -> bool:
        return self._rest.isActive() or self._lane.busy

    def want(self, *arguments: Any) -> None:
        if arguments != self._arguments:
            self._arguments = arguments
            self._rest.start()

    def shut_down(self) -> None:
        self._rest.stop()
        self._lane.shut_down()

    def _start(self) -> None:
        self._lane.follow(partial(self._load, *self._arguments or ()), self._keep, self._report)

    def _keep(self, result: Any) -> None:
        self.result = result
        self.arrived.emit()

    def _report(self, error: Exception) -> None:
        if not self._has_failed:  # once is enough: it would recur at every pan
            self._has_failed = True
            self.failed.emit(tr("The map's background could not be read: {cause}", cause=error))
