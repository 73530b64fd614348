"""Runs the chosen appraisal off the GUI thread, and again whenever its inputs change."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.workers import Lane
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.workspace import appraising
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.sketch import Report
from hypodesk.workspace.workspace import Workspace

_REST_MS = 120  # so that the solution is painted first, and a run of edits costs one appraisal


class Appraisal(NamedTuple):
    title: Message
    # None for the one that is of every open event, not of a solution.
    engine: Callable[[Inputs, Hypocentre], appraising.Reports] | None


APPRAISALS = (
    Appraisal(Message("Monte Carlo"), appraising.monte_carlo),
    Appraisal(Message("Station jackknife"), appraising.jackknife),
    Appraisal(Message("Station bias over all events"), None),
    Appraisal(Message("Subsets of the picks"), appraising.subsets),
    Appraisal(
        Message("Likelihood region, Gaussian errors"),
        partial(appraising.likelihood_region, "gaussian"),
    ),
    Appraisal(
        Message("Likelihood region, exponential errors"),
        partial(appraising.likelihood_region, "exponential"),
    ),
    Appraisal(Message("All methods"), appraising.methods),
)


class Appraiser(QObject):
    """`report` is always of the present inputs: it is emptied the moment that they change."""

    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.report = Report()
        self.stopped = False
        self._watched = True
        self._due = False  # whether a run waits until it is watched
        self._workspace = workspace
        self._appraisal: Appraisal | None = None
        self._scene = Scene()
        self._subject: tuple[object, ...] = ()
        self._lane = Lane(self)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._start)
        workspace.subscribe(lambda changes: self._follow())

    @property
    def running(self) -> bool:
        return self._rest.isActive() or self._lane.busy

    def choose(self, appraisal: Appraisal | None) -> None:
        self._appraisal = appraisal
        self.run()

    def show_scene(self, scene: Scene) -> None:
        self._scene = scene
        self._follow()

    def watch(self, watched: bool) -> None:
        """Unwatched, a run goes on to its end, but no new one starts."""
        self._watched = watched
        if watched and self._due:
            self.run()

    def run(self) -> None:
        self._lane.cancel()
        self._rest.stop()
        self._subject, self.stopped = self._present_subject(), False
        self._due = not self._watched
        if self._subject and self._watched:
            self._rest.start()
        waiting = self._appraisal is not None and not self._subject
        self._show(Report(sentences=[tr("Locate the event to appraise it.")] if waiting else ()))

    def stop(self) -> None:
        if self.running:
            self._lane.cancel()
            self._rest.stop()
            self.stopped = True
            self.changed.emit()

    def shut_down(self) -> None:
        self._appraisal = None
        self._rest.stop()
        self._lane.shut_down()

    def _present_subject(self) -> tuple[object, ...]:
        """What the result depends on. It is empty while there is nothing to appraise."""
        scene, contents = self._scene, self._workspace.contents
        if self._appraisal is None:
            return ()
        if self._appraisal.engine is not None:
            return (scene.location,) if scene.location and scene.scoring else ()
        if not len(contents.events):
            return ()
        return contents.events, contents.stations, contents.setup, contents.delays

    def _follow(self) -> None:
        if list(map(id, self._present_subject())) != list(map(id, self._subject)):
            self.run()

    def _start(self) -> None:
        scene, appraisal = self._scene, self._appraisal
        if appraisal and appraisal.engine and scene.location and scene.scoring:
            job = partial(appraisal.engine, scene.scoring, scene.location.solution.hypocentre)
        else:
            job = partial(appraising.station_biases, self._workspace.contents)
        self._lane.iterate(job, self._show, lambda _: self.changed.emit(), self._failed)

    def _show(self, report: Report) -> None:
        self.report = report
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, HypodeskError):
            self._show(Report(sentences=[tr("An unexpected fault ended the appraisal.")]))
            raise error
        self._show(Report(sentences=[str(error.message)]))
