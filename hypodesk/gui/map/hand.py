"""The scene as the map and the section show it: the trial is the hand's while it is held."""

import math

from PySide6.QtCore import QObject, QPointF, Signal

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import OUR_AGENCY, Hypocentre
from hypodesk.gui.intents import Intents
from hypodesk.gui.map.sites import Sites
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.sketch import Sketch

# The fields that panels draw into their kept pictures. A drag changes none of them.
_STILL = ("pick_stations", "stations", "selected_picks", "location", "others", "model")


def has_epicentre(hypocentre: Hypocentre) -> bool:
    return math.isfinite(hypocentre.latitude + hypocentre.longitude)


class Hand(QObject):
    """It listens to the intents, so it also knows of a drag in another panel."""

    moved = Signal()

    def __init__(self, intents: Intents, parent: QObject) -> None:
        super().__init__(parent)
        self.trial: Hypocentre | None = None
        self.dragging = False
        self.scene = Scene()
        self.sites = Sites(self.scene)
        self.sketch = Sketch()  # the appraisal's
        self.searching = False  # whether any iteration has a population
        self._intents = intents
        intents.trial_dragged.connect(self._on_dragged)
        intents.trial_placed.connect(self._on_placed)
        intents.trial_nudged.connect(self._on_placed)

    def show_scene(self, scene: Scene) -> bool:
        """Whether anything changed that usually keeps still."""
        before, self.scene = self.scene, scene
        if scene.pick_stations is not before.pick_stations:
            self.sites = Sites(scene)
        if scene.event != before.event:
            self.trial, self.dragging = scene.trial, False
        elif not self.dragging and scene.trial is not before.trial:
            self.trial = scene.trial
        searched = self.searching
        if scene.iterations is not before.iterations:
            self.searching = any(each.population is not None for each in scene.iterations)
        appeared = (scene.trial is None) != (before.trial is None) or searched != self.searching
        return appeared or any(getattr(scene, f) is not getattr(before, f) for f in _STILL)

    def first_trial(self) -> Hypocentre | None:
        """The trial while it waits for a run. It starts under a station, whose name must show."""
        return None if self.dragging or self.scene.iterations else self.trial

    def is_at_solution(self) -> bool:
        location, trial = self.scene.location, self.trial
        if location is None or trial is None:
            return False
        return trial in (
            location.solution.hypocentre,
            *(i.fit.hypocentre for i in location.iterations[-1:]),
        )

    def hypocentres(self) -> list[Hypocentre]:
        """The trial, our solution and the agencies'. An agency may give no depth."""
        location = self.scene.location
        ours = (location.solution.hypocentre, location.better) if location else ()
        theirs = (other.hypocentre for other in self.scene.others if other.agency != OUR_AGENCY)
        return [each for each in (self.trial, *ours, *theirs) if each and has_epicentre(each)]

    def places(self) -> list[tuple[float, float]]:
        """Latitude and longitude of all that a view of the event should hold."""
        places = [(station.latitude, station.longitude) for station in self.sites.stations]
        location = self.scene.location
        peaks = location.posterior.peaks if location and location.posterior else ()
        places += [(at.latitude, at.longitude) for at, _ in peaks]
        return places + [(each.latitude, each.longitude) for each in self.hypocentres()]

    def select(self, station_points: Floats, click: QPointF, adding: bool) -> None:
        """Select the picks of the station that was clicked; with `adding`, toggle them."""
        site, before = self.sites.nearest(station_points, click), self.scene.selected_picks
        picks = frozenset() if site is None else self.sites.picks[site]
        if adding:
            picks = before - picks if picks <= before else before | picks
        if picks != before:
            self._intents.picks_selected.emit(picks)

    def drag(self, trial: Hypocentre) -> None:
        self._intents.trial_dragged.emit(trial)

    def place(self, trial: Hypocentre) -> None:
        self._intents.trial_placed.emit(trial)

    def nudge(self, trial: Hypocentre) -> None:
        self._intents.trial_nudged.emit(trial)

    def drop(self) -> None:
        if self.dragging and self.trial is not None:
            self.place(self.trial)

    def _on_dragged(self, trial: Hypocentre) -> None:
        self.trial, self.dragging = self._allowed(trial), True
        self.moved.emit()

    def _on_placed(self, trial: Hypocentre) -> None:
        self.trial, self.dragging = self._allowed(trial), False
        self.moved.emit()

    def _allowed(self, trial: Hypocentre) -> Hypocentre:
        return self.scene.scoring.constrained(trial) if self.scene.scoring else trial
