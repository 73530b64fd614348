"""One run at a time, off the GUI thread. What it reaches is kept in the project."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from hypodesk.gui.workers import Lane, refusal
from hypodesk.inversion.tomography_records import Tomogram
from hypodesk.messages import HypodeskError
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.changes import Change, SetContents
from hypodesk.workspace.structure import runs
from hypodesk.workspace.structure.keeping import PREFIX, keeping, kept_run
from hypodesk.workspace.structure.runs import TITLES, Run
from hypodesk.workspace.workspace import Workspace


class StructureRunner(QObject):
    changed = Signal()
    failed = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.live: Run | None = None
        self._workspace = workspace
        self._lane = Lane(self)
        self._asked = workspace.contents  # as they stood when the run began
        self._read: dict[str, tuple[Attachment, Run | None]] = {}
        workspace.subscribe(self._workspace_changed)

    def kept(self) -> dict[str, Run]:
        """The project's last run of each method."""
        found = {}
        for method in TITLES:
            if (attachment := self._workspace.contents.attachments.get(PREFIX + method)) is None:
                continue
            if self._read.get(method, (None,))[0] is not attachment:
                self._read[method] = attachment, None
                try:
                    self._read[method] = attachment, kept_run(attachment)
                except HypodeskError as error:
                    self.failed.emit(str(error.message))
            if (run := self._read[method][1]) is not None:
                found[method] = run
        return found

    def start(self, run: Run, tomogram: Tomogram | None = None) -> None:
        self._asked = contents = self._workspace.contents

        def engine() -> Generator[Any, None, Any]:
            return runs.engine(runs.study_of(contents, run), run, tomogram)

        self._lane.iterate(engine, self._recorded, self._finished, self._failed)
        self._become(run)

    def stop(self) -> None:
        if self.live is None or self.live.stopped:
            return
        if not self.live.records:
            self._abandon()
            return
        contents, run = self._asked, replace(self.live, stopped=True)
        self._lane.submit(
            lambda: runs.concluded_early(runs.study_of(contents, run), run),
            self._finished,
            self._failed,
        )
        self._become(run)

    def shut_down(self) -> None:
        self._lane.shut_down()

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        if self.live is not None and any(isinstance(change, SetContents) for change in changes):
            self._abandon()

    def _recorded(self, record: Any) -> None:
        assert self.live is not None
        self._become(self.live.with_record(record))

    def _finished(self, result: Any) -> None:
        assert self.live is not None
        run, self.live = self.live.with_result(result), None
        self._workspace.edit(str(TITLES[run.method]), *keeping(run))
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self._become(None)
        self.failed.emit(str(refusal(error)))

    def _abandon(self) -> None:
        self._lane.cancel()
        self._become(None)

    def _become(self, run: Run | None) -> None:
        self.live = run
        self.changed.emit()
