"""The status bar: what is going on, and the next thing that might be done about it."""

from PySide6.QtWidgets import QLabel, QProgressBar, QPushButton, QStatusBar

from hypodesk.catalog.stations import UNKNOWN
from hypodesk.gui.labels import LineLabel, named
from hypodesk.gui.panels.solution_text import is_unusable
from hypodesk.location.settings import Settings
from hypodesk.messages import tr
from hypodesk.workspace.methods import takes_a_start
from hypodesk.workspace.project.saver import Saver
from hypodesk.workspace.recall import Recalled
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.trace_picks import at_one_station


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("status_bar")
        self.setSizeGripEnabled(False)
        self._line = LineLabel("status")
        self._progress = named("progress", QProgressBar(minimum=0, maximum=0))
        self._progress.setFixedSize(90, 12)
        self.better = named("go_to_better", QPushButton(tr("Go to the better minimum")))
        self.stations = named("add_stations", QPushButton())
        self.addWidget(self._line, 1)
        for widget in (self._progress, self.better, self.stations):
            self.addPermanentWidget(widget)
            widget.hide()
        self._fixed = named("fixed_here", QLabel(margin=4))
        self.addPermanentWidget(self._fixed)
        self._saving = named("saving", QLabel(margin=4))
        self.addPermanentWidget(self._saving)
        # Its height never changes, so the map does not move when a button appears.
        self.setFixedHeight(self.better.sizeHint().height() + 4)

    def show_state(self, scene: Scene, activity: str, running: bool, accepted: bool) -> None:
        """`activity` is background work, which is said before anything about the scene."""
        self._line.say(activity or _describe(scene, running, accepted))
        self._fixed.setText(_fixed_here(scene.settings))
        self._progress.setVisible(bool(activity))
        self.better.setVisible(scene.location is not None and scene.location.better is not None)
        self.stations.setText(remedy := _station_remedy(scene))
        self.stations.setVisible(bool(remedy))

    def show_saving(self, saver: Saver) -> None:
        if saver.failure is not None:
            self._saving.setText(tr("NOT SAVED"))
        elif not saver.saved:
            self._saving.setText(tr("Saving…"))
        elif saver.path is not None:
            self._saving.setText(tr("Saved"))
        else:
            self._saving.setText(tr("Untitled") if saver.file else "")


def _station_remedy(scene: Scene) -> str:
    pairs = zip(scene.picks, scene.pick_stations, strict=True)
    faults = {scene.stations.index_of(p.station, p.network) for p, found in pairs if found is None}
    if UNKNOWN in faults:
        return tr("Add the missing stations…")
    return tr("Choose the stations' positions…") if faults else ""


def _fixed_here(settings: Settings) -> str:
    roaming, _, _, timed = settings.free
    if roaming:
        return "" if timed else tr("Origin time fixed")
    return tr("Epicentre fixed") if timed else tr("Epicentre and origin time fixed")


def _describe(scene: Scene, running: bool, accepted: bool) -> str:
    if scene.event is None:
        return ""
    if not scene.picks:
        return tr("Add or paste this event's picks in the residual table.")
    if running:
        return tr("Locating…")
    if scene.location is None and at_one_station(scene.picks) and all(scene.pick_stations):
        pointer = tr("To locate from one station's seismogram, use the Single station panel.")
        return f"{scene.failure or ''} {pointer}".strip()
    if scene.failure is not None:
        return str(scene.failure)
    if scene.location is None:
        if scene.iterations:
            return tr("Stopped before a solution was reached.")
        if not any(scene.pick_stations):
            return tr("None of these picks' stations has a position. Open or add them.")
        return tr("Press Locate (R), or drag the trial hypocentre.")
    if scene.fit is not scene.location.fit:
        if scene.step is None and not takes_a_start(scene.settings):
            return tr(
                "This method takes no start, so the trial stays here. Accept takes the solution; "
                "Locate runs the method again."
            )
        return tr("The trial is away from the solution. Accept takes the solution, not the trial.")
    if isinstance(scene.location, Recalled) and scene.location.outdated:
        return tr(
            "This solution was made with another model, or other picks, stations or settings. Its "
            "figures are as they were; the residuals are for those now in use."
        )
    if scene.location.better is not None:
        return tr("This start led to a local minimum. Another hypocentre fits the picks better.")
    if is_unusable(scene.location.solution):
        return tr("This is not a usable location. See the Solution panel's notes.")
    if accepted:
        return tr("This is the event's preferred solution.")
    if isinstance(scene.location, Recalled):
        return tr("A stored solution. Accept makes it the preferred one; Locate shows its steps.")
    return tr("Located. Accept makes this the event's preferred solution.")
