"""One event's inputs, and what the engines make of them.

Apart from `as_solved`, `pick_stations` and the trials, everything here computes, and belongs on a
worker thread. The engines are imported inside functions because they bring numba with them.
"""

import math
import threading
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Delays, Station, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.location.results import Eigen, Fit, Iteration, Location, MisfitGrid
from hypodesk.location.settings import Settings
from hypodesk.workspace.compiling import watch_compiler

if TYPE_CHECKING:
    from hypodesk.location.problem import Problem

SceneFields = dict[str, Any]
Region = tuple[float, float, float, float]  # south, north, west, east

_TRIAL_DEPTH_KM = 10.0
_loading = threading.Lock()


def load_engines() -> None:
    """Import and compile. Whichever worker comes first does it, and the others wait."""
    with _loading:
        _load_engines_once()


@cache
def _load_engines_once() -> None:
    from hypodesk.location import compare, curves, eigen, solve  # noqa: F401

    watch_compiler()
    solve.warm_up()


@dataclass(frozen=True)
class Inputs:
    event: str
    picks: tuple[Pick, ...]
    stations: StationSet
    model: VelocityModel
    settings: Settings
    delays: Delays
    solved: Location | None = None  # whose fitted Vp and set-aside picks `problem` takes

    def as_solved(self, location: Location) -> "Inputs":
        return replace(self, solved=location)

    def pick_stations(self) -> tuple[Station | None, ...]:
        return tuple(self.stations.find(pick.station, pick.network) for pick in self.picks)

    def first_trial(self) -> Hypocentre | None:
        """Something to drag before the first Locate: among the three stations reached first."""
        by_time = sorted(zip(self.picks, self.pick_stations(), strict=True), key=_pick_time)
        first = list(dict.fromkeys(station for _, station in by_time if station))[:3]
        if not first:
            return None
        longitudes = np.unwrap([station.longitude for station in first], period=360)
        latitude = sum(station.latitude for station in first) / len(first)
        longitude = math.remainder(longitudes.mean(), 360)
        return self.constrained(Hypocentre(latitude, longitude, _TRIAL_DEPTH_KM))

    def constrained(self, trial: Hypocentre) -> Hypocentre:
        """The trial, with whatever the settings fix put back in its place."""
        settings = self.settings
        if settings.fix_epicentre is not None:
            latitude, longitude = settings.fix_epicentre
            trial = replace(trial, latitude=latitude, longitude=longitude)
        if settings.fix_depth_km is not None:
            trial = replace(trial, depth_km=settings.fix_depth_km)
        return trial

    @cached_property
    def problem(self) -> "Problem":
        """As it was solved, or as given while there is no solution."""
        return self.given_problem.as_solved(self.solved) if self.solved else self.given_problem

    @cached_property
    def given_problem(self) -> "Problem":
        load_engines()
        from hypodesk.location.problem import Problem

        delays = self.delays or None
        return Problem(self.picks, self.stations, self.model, self.settings, delays, self.event)

    def solve(self, start: Hypocentre | None) -> Generator[Iteration, None, Location]:
        """From the analyst's start, the minimum that it leads to; without one, the best."""
        problem = self.given_problem
        from hypodesk.location.solve import solve

        return solve(problem, start, stay=start is not None)

    def score(self, trial: Hypocentre) -> tuple[Fit, Eigen]:
        fit = self.problem.fit(trial)
        from hypodesk.location.eigen import eigen_analysis

        return fit, eigen_analysis(fit, self.settings.free)

    def wadati(self) -> SceneFields:
        from hypodesk.location.wadati import wadati

        return {"wadati": wadati(self.picks)}

    def comparisons(self, ours: Solution, others: Sequence[Solution]) -> SceneFields:
        problem = self.problem
        from hypodesk.location.compare import compare

        return {
            "comparisons": tuple(compare(problem, ours, other) for other in others),
            "rescored": problem.fit(ours.hypocentre),
        }

    def misfit_curves(self, near: Hypocentre) -> Generator[SceneFields, None, None]:
        problem = self.problem
        from hypodesk.location.curves import depth_curve, vp_curve

        yield {"depth_curve": depth_curve(problem, near)}
        if self.model.half_space_vp is not None:
            yield {"vp_curve": vp_curve(problem)}

    def at_depth(self, depth_km: float, reach_km: float) -> SceneFields:
        problem = self.problem
        from hypodesk.location.curves import circles_km, travel_time_curves

        return {
            "travel_time_curves": travel_time_curves(problem, depth_km, reach_km),
            "circles_km": circles_km(problem, depth_km),
        }

    def misfit_grid(self, region: Region, depth_km: float) -> MisfitGrid:
        problem = self.problem
        from hypodesk.location.curves import misfit_grid

        return misfit_grid(problem, region, depth_km)


def _pick_time(pair: tuple[Pick, Station | None]) -> float:
    return pair[0].time_s
