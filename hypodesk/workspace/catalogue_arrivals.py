"""The arrivals of a catalogue's solutions, which keep none so that 50,000 of them stay small.

They are worked out again from each solution's own recipe. It computes: call it from a worker.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import Delays
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.named import named_model
from hypodesk.location.conclusion import arrivals
from hypodesk.location.problem import Problem
from hypodesk.location.readings import Use
from hypodesk.location.recipes import settings_of
from hypodesk.location.settings import Settings
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.project.decoding import model_from_json

_SAME_RMS_S = 1e-3


class ArrivalFinder:
    def __init__(self, contents: Contents) -> None:
        self._stations = contents.stations
        self._open_models = (contents.setup.model, *contents.models)
        # Neighbours mostly come from one run, so the last recipe is kept as it was read.
        self._recipe: Mapping[str, Any] | None = None
        self._read: tuple[VelocityModel | None, Settings, Delays] = None, Settings(), {}

    def completed(self, solution: Solution, picks: Sequence[Pick]) -> Solution | None:
        """None if its 3-D model is gone, or these picks and stations do not give its RMS."""
        if solution.recipe != self._recipe:
            self._recipe, self._read = solution.recipe, self._setup(solution.recipe)
        (model, settings, delays), at = self._read, solution.hypocentre
        if model is None or solution.rms_s is None:
            return None
        problem = Problem(picks, self._stations, model, settings, delays, weighed_at=at)
        if set_aside := left_out(problem, solution, settings.max_distance_km):
            problem = problem.changed(set_aside=set_aside)
        fit = problem.fit_at(at, problem.table(at))
        if fit.used.sum() == solution.n_phases and abs(fit.rms_s - solution.rms_s) < _SAME_RMS_S:
            return replace(solution, arrivals=arrivals(problem, fit))
        return None

    def _setup(self, recipe: Mapping[str, Any]) -> tuple[VelocityModel | None, Settings, Delays]:
        delays = {(station, wave): delay_s for station, wave, delay_s in recipe["delays"]}
        return self._model(recipe["model"]), settings_of(recipe), delays

    def _model(self, described: dict[str, Any]) -> VelocityModel | None:
        if described["kind"] == "layers":
            return model_from_json(described)
        if described["kind"] == "global":
            return named_model(described["name"])
        # A recipe has only the checksum of a 3-D model.
        return next((model for model in self._open_models if model.to_json() == described), None)


def left_out(problem: Problem, solution: Solution, max_distance_km: float | None) -> dict[int, Use]:
    """By pick. A catalogue's solution names its outliers, and counts the picks that it used."""
    outliers, used = solution.outliers.split("; "), np.flatnonzero(problem.readings.used).tolist()
    uses = {}
    if solution.outliers:
        uses = {i: Use.OUTLIER for i in used if problem.readings.pick_label(i) in outliers}
    if max_distance_km is not None and solution.n_phases is not None:
        # By count, since a station at the limit may have been beyond it earlier in the run.
        distances_km = problem.fit(solution.hypocentre).distance_km
        by_distance = sorted((i for i in used if i not in uses), key=lambda i: distances_km[i])
        uses |= dict.fromkeys(by_distance[solution.n_phases :], Use.TOO_FAR)
    return uses
