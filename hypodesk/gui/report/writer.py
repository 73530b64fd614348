"""Making a report: the engines and the pages in a worker, the figures on the GUI thread."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from hypodesk.catalog.places import Town, landmark
from hypodesk.formats.atomic import replacing
from hypodesk.formats.overlays import Overlay
from hypodesk.gui.report.figures import Figure, Figures
from hypodesk.gui.report.pages import report_pdf
from hypodesk.gui.workers import Lane
from hypodesk.workspace.exports import refuse_inputs
from hypodesk.workspace.scene import Scene

_POLL_MS = 30


class ReportWriter(QObject):
    """Writes one report, and never over one of `inputs` or a project."""

    written = Signal(list)  # warnings, as sentences
    failed = Signal(object)  # the exception

    def __init__(
        self,
        compute: Callable[[], Scene],
        path: Path,
        inputs: Sequence[Path] = (),
        parent: QObject | None = None,
        overlays: Sequence[Overlay] = (),
    ) -> None:
        super().__init__(parent)
        self._path, self._inputs, self._overlays = path, inputs, overlays
        self._scene = Scene()
        self._landmark: Town
        self._figures: Figures | None = None
        self._lane = Lane(self)
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._advance)
        self._lane.submit(partial(_with_landmark, compute), self._take, self._fail)

    def shut_down(self) -> None:
        self._lane.shut_down()
        self._drop_figures()

    def _take(self, found: tuple[Scene, Town]) -> None:
        self._scene, self._landmark = found
        self._poll.start()

    def _advance(self) -> None:
        try:
            if self._figures is None:
                self._figures = Figures(self._scene, self._landmark, self._overlays)
            if self._figures.loading:
                return
            figures = self._figures.draw()
        except Exception as error:  # noqa: BLE001 - whoever waits for the report must hear of it
            self._fail(error)
            return
        warnings = list(dict.fromkeys(self._figures.problems))
        self._drop_figures()
        job = partial(_write, self._scene, figures, self._path, self._inputs)
        self._lane.submit(job, lambda _: self.written.emit(warnings), self._fail)

    def _fail(self, error: Exception) -> None:
        self._drop_figures()
        self.failed.emit(error)

    def _drop_figures(self) -> None:
        self._poll.stop()
        if self._figures is not None:
            self._figures.shut_down()
            self._figures = None


def _with_landmark(compute: Callable[[], Scene]) -> tuple[Scene, Town]:
    scene = compute()
    assert scene.location is not None
    at = scene.location.solution.hypocentre
    return scene, landmark(at.latitude, at.longitude)


def _write(scene: Scene, figures: Sequence[Figure], path: Path, inputs: Sequence[Path]) -> None:
    refuse_inputs(path, inputs)
    pdf = report_pdf(scene, figures)
    with replacing(path) as partial_path:
        partial_path.write_bytes(pdf)
