"""Making the record of an iteration, for any engine."""

import math
from collections.abc import Generator
from typing import Any

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.location.eigen import eigen_analysis
from hypodesk.location.problem import Problem
from hypodesk.location.results import Iteration

# An engine's last iteration is its answer, and it returns further fields of Location.
Steps = Generator[Iteration, None, dict[str, Any]]


def position(state: Floats) -> Hypocentre:
    """From a row that starts with latitude, longitude and depth."""
    return Hypocentre(*state[:3].tolist())


def separation_km(a: Hypocentre, b: Hypocentre) -> float:
    level_km = distance_azimuth(a.latitude, a.longitude, b.latitude, b.longitude)[0]
    return math.hypot(level_km, a.depth_km - b.depth_km)


def next_iteration(
    problem: Problem, previous: Iteration | None, state: Floats, **more: Any
) -> Iteration:
    """The iteration after `previous`, at a state's position; `more` gives other fields."""
    fit = problem.fit(position(state))
    fields: dict[str, Any] = {"number": 0, "kind": "start"}
    if previous:
        step_km = separation_km(previous.fit.hypocentre, fit.hypocentre)
        fields = {"number": previous.number + 1, "step_km": step_km}
    return Iteration(fit=fit, eigen=eigen_analysis(fit, problem.settings.free), **(fields | more))
