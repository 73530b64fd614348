"""Opening files and examples in the background, one request after another."""

from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from hypodesk.formats.options import ReadOptions
from hypodesk.gui.workers import Lane, refusal
from hypodesk.messages import tr
from hypodesk.workspace.import_report import Entry, report_entries
from hypodesk.workspace.workspace import Workspace

if TYPE_CHECKING:
    from hypodesk.formats.dataset import Dataset
    from hypodesk.workspace.loading import Loaded
    from hypodesk.workspace.opening import Opening

_MOST_NOTES = 20  # of the files' own, in the messages; the import report has them all


class Opener(QObject):
    busy_changed = Signal(bool)
    reported = Signal(list, list)  # errors and notes, as sentences
    confirmed = Signal(str)
    overlay_found = Signal(Path)
    waveforms_found = Signal()
    tomography_found = Signal()
    opened = Signal(object, object)  # the Loaded, once it is in the workspace, and its report

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.inputs: set[Path] = set()  # every file that was read
        self._workspace = workspace
        self._lane = Lane(self)
        self._requests: deque[Callable[[], Loaded]] = deque()

    @property
    def busy(self) -> bool:
        return bool(self._requests)

    def open_files(self, paths: Sequence[Path], options: ReadOptions | None = None) -> None:
        def load() -> "Loaded":
            from hypodesk.workspace.loading import load_files

            return load_files(paths, options)

        self._ask(load)

    def open_catalogues(self, paths: Sequence[Path]) -> None:
        """Take only the solutions from these files."""

        def load() -> "Loaded":
            from hypodesk.workspace.loading import load_files

            return load_files(paths).solutions_only()

        self._ask(load)

    def open_example(self, name: str) -> None:
        def load() -> "Loaded":
            from hypodesk.workspace.loading import load_named_example

            return load_named_example(name)

        self._ask(load)

    def open_fetched(self, dataset: "Dataset", service: str) -> None:
        def load() -> "Loaded":
            from hypodesk.workspace.loading import Loaded

            return Loaded(dataset, service=service)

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

        def prepare() -> tuple["Opening", list[Entry]]:
            opening = plan(contents, loaded)
            return opening, report_entries(loaded, opening.notes)

        self._lane.submit(prepare, lambda ready: self._apply(loaded, *ready), self._failed)

    def _apply(self, loaded: "Loaded", opening: "Opening", entries: list[Entry]) -> None:
        workspace = self._workspace
        if opening.base is not workspace.contents:  # edited meanwhile
            self._plan(loaded)
            return
        self._next()
        self.inputs.update(file.path.absolute() for file in loaded.files)
        if opening.changes:
            workspace.edit(tr("Open"), *opening.changes, show=opening.first_event, handiwork=False)
        elif opening.first_event is not None:
            workspace.select_event(opening.first_event)
        for path in loaded.overlays:
            self.overlay_found.emit(path)
        if loaded.waveforms is not None and loaded.waveforms.spans:
            self.inputs.update(Path(span.path) for span in loaded.waveforms.spans)
            self.waveforms_found.emit()
        if loaded.for_tomography:
            self.tomography_found.emit()
        if loaded.example and loaded.dataset.notes:
            self.confirmed.emit(tr("File ▸ Import report has notes on this example's files."))
        self.reported.emit(list(map(str, loaded.errors)), _sentences(loaded, opening))
        self.opened.emit(loaded, entries)

    def _failed(self, error: Exception) -> None:
        self._next()
        self.reported.emit([str(refusal(error))], [])

    def _next(self) -> None:
        self._requests.popleft()
        if self._requests:
            self._lane.submit(self._requests[0], self._plan, self._failed)
        self.busy_changed.emit(self.busy)


def _sentences(loaded: "Loaded", opening: "Opening") -> list[str]:
    notes = () if loaded.example else loaded.dataset.notes  # nothing there for the user to mend
    sentences = [*map(str, opening.notes), *map(str, notes[:_MOST_NOTES])]
    if len(notes) > _MOST_NOTES:
        rest = len(notes) - _MOST_NOTES
        sentences.append(tr("Further notes, in File ▸ Import report: {count}.", count=rest))
    return sentences
