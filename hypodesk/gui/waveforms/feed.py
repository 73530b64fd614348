"""Reads, filters and predicts in workers, and only while somebody looks at the traces."""

import math
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from hypodesk.catalog.picks import Pick
from hypodesk.gui.workers import Lane, refusal
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.trace_picks import Site
from hypodesk.workspace.waveform_files import ATTACHMENT, has_waveforms
from hypodesk.workspace.workspace import Workspace

if TYPE_CHECKING:
    from hypodesk.workspace.seismograms import Prediction, Predictor, Recording

_TURN_DEG = 1.0  # by which a back azimuth must change for the traces to be rotated again


def _engine() -> ModuleType:
    """First called on a worker: the import is slow."""
    from hypodesk.workspace import seismograms

    return seismograms


class TraceFeed(QObject):
    recorded = Signal(object, object)  # the unfiltered traces, and their orientations
    prepared = Signal(object)  # a list of Pyramid
    predicted = Signal(object)  # a Prediction by site
    suggested = Signal(object)  # a list of Pick
    failed = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.recording: Recording | None = None
        self.predictions: dict[Site, Prediction] = {}
        self._workspace, self._scene, self._watched = workspace, Scene(), False
        self._lanes = self._reader, self._filter, self._tracer, self._picker = [
            Lane(self) for _ in range(4)
        ]
        self._source: object = None
        self._band: tuple[float, float] | None = None
        self._angles: dict[Site, float] | None = None  # None while not rotated
        self._predictor: tuple[object, Predictor] | None = None
        self._traced: object = None
        workspace.subscribe(lambda changes: self._load())

    @property
    def busy(self) -> bool:
        return any(lane.busy for lane in self._lanes)

    @property
    def reading(self) -> bool:
        return self._reader.busy or self._filter.busy

    @property
    def has_files(self) -> bool:
        return has_waveforms(self._workspace.contents.attachments.get(ATTACHMENT))

    def watch(self, watched: bool) -> None:
        self._watched = watched
        self._load()
        self._predict()

    def show_scene(self, scene: Scene) -> None:
        self._scene = scene
        self._predict()

    def process(self, band: tuple[float, float] | None, rotate: bool) -> None:
        self._band, self._angles = band, self._back_azimuths() if rotate else None
        if self.recording is not None:
            job = partial(_engine().prepare, self.recording, band, self._angles)
            self._filter.submit(job, self.prepared.emit, self._fail)

    def suggest(self) -> None:
        if self.recording is not None:
            # A trial that was never located predicts nothing worth searching near.
            located = self.predictions if self._scene.location else {}
            expected = {
                site: each.times_s
                for site, each in located.items()
                if all(map(math.isfinite, each.times_s.values()))
            }
            job = partial(_engine().suggest, self.recording, self._workspace.picks, expected)
            self._picker.submit(job, self.suggested.emit, self._fail)

    def shut_down(self) -> None:
        for lane in self._lanes:
            lane.shut_down()

    def _load(self) -> None:
        event, picks = self._workspace.event, self._workspace.picks
        attachment = self._workspace.contents.attachments.get(ATTACHMENT)
        source = (event, attachment) if event and attachment and self.has_files else None
        if source == self._source and not self._outgrown(picks):
            return
        if self._source is not None:
            for lane in self._lanes:
                lane.cancel()
            self._source = self.recording = self._predictor = self._traced = None
            self.predictions = {}
        elif not self._watched:
            return
        if source is not None and self._watched:
            self._source = source
            self._reader.submit(
                lambda: _engine().read_event(attachment, event, picks), self._take, self._fail
            )
        self.recorded.emit((), {})
        self.prepared.emit([])

    def _outgrown(self, picks: tuple[Pick, ...]) -> bool:
        """Whether the picks now lie wholly outside the time that was read."""
        if self.recording is None or not picks:
            return False
        start_s, end_s = self.recording.window or (math.inf, math.inf)
        windows = self._workspace.contents.attachments[ATTACHMENT].values["windows"]
        fixed = self._workspace.event in windows
        return not fixed and not any(start_s <= pick.time_s <= end_s for pick in picks)

    def _take(self, recording: "Recording") -> None:
        self.recording = recording
        self.recorded.emit(recording.traces, recording.orientations)
        self.process(self._band, self._angles is not None)
        self._predict()

    def _predict(self) -> None:
        scene, inputs = self._scene, self._scene.scoring
        if not (self._watched and self.recording and inputs):
            return
        if scene.event != self._workspace.event or self._traced == (id(inputs), scene.trial):
            return
        self._traced = id(inputs), scene.trial
        if scene.trial is None:
            self._tracer.cancel()
            self._take_predictions({})
            return
        if self._predictor is None or self._predictor[0] is not inputs:
            sites = list(self.recording.by_site())
            self._predictor = inputs, _engine().Predictor(inputs, sites)
        job = partial(self._predictor[1].at, scene.trial)
        self._tracer.follow(job, self._take_predictions, self._not_predicted)

    def _take_predictions(self, predictions: "dict[Site, Prediction]") -> None:
        self.predictions = predictions
        self.predicted.emit(predictions)
        old, new = self._angles, self._back_azimuths()
        if old is not None and (
            old.keys() != new.keys()
            or any(abs((new[site] - old[site] + 180) % 360 - 180) > _TURN_DEG for site in old)
        ):
            self.process(self._band, rotate=True)

    def _not_predicted(self, error: Exception) -> None:
        """The Solution panel already says why these settings give no travel times."""
        refusal(error)
        self._take_predictions({})

    def _back_azimuths(self) -> dict[Site, float]:
        return {site: each.back_azimuth_deg for site, each in self.predictions.items()}

    def _fail(self, error: Exception) -> None:
        self.failed.emit(str(refusal(error)))
