"""Locate all: a run over many events, whose results go into the project as they come."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from hypodesk.gui.workers import Lane
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.catalogue_runs import Outcomes, keeping, locate_events, run_titles
from hypodesk.workspace.changes import Change, DropLastEvents, SetContents
from hypodesk.workspace.workspace import Workspace

_KEEP_MS = 1000
_MOST_WARNINGS = 20


class Locator(QObject):
    progressed = Signal()
    confirmed = Signal(str)
    reported = Signal(list, list)  # errors and notes, as sentences

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.running = False
        self.located = self.failed = self.total = 0
        self._workspace, self._base, self._run = workspace, workspace.contents, 0
        self._finished: list[Outcomes] = []
        self._warnings: dict[str, None] = {}
        self._lane = Lane(self)
        self._keeper = QTimer(self, singleShot=True, interval=_KEEP_MS)
        self._keeper.timeout.connect(self._keep)
        workspace.subscribe(self._workspace_changed)

    def start(self, names: Sequence[str]) -> None:
        if self.running or not names:
            return
        self._base = self._workspace.contents
        self._run = len(run_titles(self._base)) + 1
        self.running, self.located, self.failed, self.total = True, 0, 0, len(names)
        self._warnings = {}
        engine = partial(locate_events, self._base, names, self._run)
        self._lane.iterate(engine, self._arrived, lambda _: self.stop(), self._failed)
        self.progressed.emit()

    def stop(self) -> None:
        """What is finished is kept."""
        if self.running:
            self._end([])

    def shut_down(self) -> None:
        self._keeper.stop()
        self._lane.shut_down()

    def _arrived(self, outcomes: Outcomes) -> None:
        self._finished.append(outcomes)
        self.located += len(outcomes.solutions)
        self.failed += len(outcomes.reasons)
        self._warnings |= dict.fromkeys(map(str, outcomes.warnings))
        if not self._keeper.isActive():
            self._keeper.start()
        self.progressed.emit()

    def _keep(self) -> None:
        finished, self._finished = self._finished, []
        if finished:
            workspace = self._workspace
            workspace.record(*keeping(workspace.contents, self._base, self._run, finished))

    def _end(self, errors: list[str]) -> None:
        self._lane.cancel()
        self.running = False
        self._keep()
        counts = tr("Events located: {count} of {total}.", count=self.located, total=self.total)
        if left := self.total - self.located - self.failed:
            counts += " " + tr("Left as they were: {count}.", count=left)
        notes = list(self._warnings)[:_MOST_WARNINGS]
        if more := len(self._warnings) - len(notes):
            notes.append(tr("Further warnings: {count}.", count=more))
        if self.failed:
            notes.insert(0, tr("Failed: {count}. The Status column says why.", count=self.failed))
        self.progressed.emit()
        if errors or notes:
            self.reported.emit(errors, notes)
        # Last, since it passes and leaves the banner, while the banner would put it away.
        if not errors and (self.located or not notes):
            self.confirmed.emit(counts)

    def _failed(self, error: Exception) -> None:
        self._end([str(error.message)] if isinstance(error, HypodeskError) else [])
        if not isinstance(error, HypodeskError):
            raise error

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        """The names of a run that goes on might come to mean other events."""
        if self.running and any(isinstance(c, SetContents | DropLastEvents) for c in changes):
            self._lane.cancel()
            self.running, self._finished = False, []
            self.progressed.emit()
