"""Opening files and examples in the background, one request after another."""

from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from hypodesk.gui.workers import Lane
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.workspace import Workspace

if TYPE_CHECKING:
    from hypodesk.workspace.opening import Loaded, Opening


class Opener(QObject):
    busy_changed = Signal(bool)
    reported = Signal(list, list)  # errors and notes, as sentences

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._lane = Lane(self)
        self._requests: deque[Callable[[], Loaded]] = deque()

    @property
    def busy(self) -> bool:
        return bool(self._requests)

    def open_files(self, paths: Sequence[Path]) -> None:
        def load() -> "Loaded":
            from hypodesk.workspace.opening import load_files

            return load_files(paths)

        self._ask(load)

    def open_example(self, name: str) -> None:
        def load() -> "Loaded":
            from hypodesk.workspace.opening import load_named_example

            return load_named_example(name)

        self._ask(load)

    def shut_down(self) -> None:
        self._lane.shut_down()

    def _ask(self, load: Callable[[], "Loaded"]) -> None:
        self._requests.append(load)
        if len(self._requests) == 1:
            self.busy_changed.emit(True)
            self._lane.submit(load, self._plan, self._failed)

    def _plan(self, loaded: "Loaded") -> None:
        from hypodesk.workspace.opening import plan

        contents = self._workspace.contents
        self._lane.submit(
            lambda: plan(contents, loaded), lambda o: self._apply(loaded, o), self._failed
        )

    def _apply(self, loaded: "Loaded", opening: "Opening") -> None:
        workspace = self._workspace
        if opening.base is not workspace.contents:  # edited meanwhile
            self._plan(loaded)
            return
        self._next()
        self.reported.emit(list(map(str, loaded.errors)), list(map(str, opening.notes)))
        if opening.changes:
            workspace.edit(tr("Open"), *opening.changes, show=opening.first_event, handiwork=False)
        elif opening.first_event is not None:
            workspace.select_event(opening.first_event)

    def _failed(self, error: Exception) -> None:
        self._next()
        if not isinstance(error, HypodeskError):
            raise error
        self.reported.emit([str(error.message)], [])

    def _next(self) -> None:
        self._requests.popleft()
        if self._requests:
            self._lane.submit(self._requests[0], self._plan, self._failed)
        self.busy_changed.emit(self.busy)
