"""Locating one event, step by step."""

from collections.abc import Generator
from importlib import import_module
from typing import Any, TypeVar

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.layers import LayeredModel, half_space, with_vp
from hypodesk.location.conclusion import conclude
from hypodesk.location.curves import vp_curve
from hypodesk.location.descent_kernels import CONVERGED, DAMPING, MISFIT, STATE_COLUMNS
from hypodesk.location.misplaced import explained, find_strays, stray_picks
from hypodesk.location.posterior import posteriors
from hypodesk.location.problem import Problem, check_model
from hypodesk.location.published import published_steps
from hypodesk.location.results import Iteration, Location
from hypodesk.location.screening import OUTSIDE_PRIOR, failures, impossible_pairs
from hypodesk.location.search import given_starts
from hypodesk.location.steps import Steps, next_iteration, position, separation_km
from hypodesk.location.weighing import settle
from hypodesk.messages import HypodeskError

Result = TypeVar("Result")

# Imported on use: some bring scipy's optimisers with them.
_MODULES = {"grid": "grid_search"}


def solve(
    problem: Problem, start: Hypocentre | None = None, *, stay: bool = False
) -> Generator[Iteration, None, Location]:
    """Yield each iteration and return the location, or raise HypodeskError with the reason.

    With `stay`, Geiger's answer is the minimum that `start` leads to; a better one is only named.
    """
    check_model(problem.model, problem.settings)
    strays = find_strays(problem.batch, problem.settings)
    if set_aside := stray_picks(strays, problem.readings, problem.settings):
        problem = problem.changed(set_aside=problem.set_aside | set_aside)
    try:
        return (yield from _run(problem, start, stay))
    except HypodeskError as error:
        said = error.message.english()
        causes = [pair for pair in impossible_pairs(problem.readings) if pair.english() not in said]
        causes += [stray.message for stray in strays]
        if not causes:
            raise
        raise HypodeskError(explained(error.message, causes)) from error


def _run(
    problem: Problem, start: Hypocentre | None, stay: bool
) -> Generator[Iteration, None, Location]:
    settings = problem.settings
    problem.require_locatable()
    if problem.is_published:
        if settings.fit_vp:
            problem = problem.with_model(with_vp(problem.model, vp_curve(problem).best))
        engine: Steps = published_steps(problem, start and position(_start(problem, start)[0]))
    else:
        problem, best = _settled(problem, start)
        if settings.method == "geiger":
            engine = _geiger_steps(problem, start, best, stay)
        elif settings.method == "posterior":
            engine = _posterior_steps(problem, start, best)
        else:
            module = _MODULES.get(settings.method, settings.method)
            engine = import_module(f"hypodesk.location.{module}").steps(problem)
    iterations = []
    while True:
        try:
            iterations.append(next(engine))
        except StopIteration as end:
            return conclude(problem, tuple(iterations), start, **(end.value or {}))
        yield iterations[-1]


def finish(engine: Generator[Any, None, Result]) -> Result:
    """Run an engine to its end, and give what it returns."""
    while True:
        try:
            next(engine)
        except StopIteration as end:
            return end.value


def warm_up() -> None:
    """Load or compile the kernels, by locating a small event."""
    places = [(0.0, 0.0, 2.0), (0.2, 0.0, 4.0), (0.0, 0.2, 4.0), (-0.2, -0.1, 4.5)]
    stations = StationSet(Station(str(i), *place[:2]) for i, place in enumerate(places))
    picks = [Pick(str(i), "P", place[2]) for i, place in enumerate(places)]
    layers = LayeredModel([0, 20, 35], [6, 6.6, 8], [3.5, 3.8, 4.6])
    for model in (half_space(6.0), layers):
        finish(solve(Problem(picks, stations, model)))


def _start(problem: Problem, given: Hypocentre | None) -> Floats:
    """The default is under the first station, which changes when its pick is set aside."""
    return given_starts(problem.batch, [given])


def _settled(problem: Problem, start: Hypocentre | None) -> tuple[Problem, Floats]:
    """The problem without its outliers and with its fitted Vp, and its best minimum."""
    settings = problem.settings
    batch, best, use = settle(problem.batch, settings, _start(problem, start))
    rows = np.flatnonzero(problem.readings.used)
    set_aside = dict(zip(rows[use > 0].tolist(), use[use > 0].tolist(), strict=True))
    if set_aside or settings.distance_weighting:
        problem = problem.changed(
            set_aside=problem.set_aside | set_aside, weighed_at=position(best[0])
        )
        problem.require_locatable()
    if settings.fit_vp:
        problem = problem.with_model(with_vp(problem.model, round(float(batch.vp[0]), 2)))
    scored = problem.batch.score(best)
    scored[:, CONVERGED] = best[:, CONVERGED]
    return problem, scored


def _geiger_steps(problem: Problem, start: Hypocentre | None, best: Floats, stay: bool) -> Steps:
    """The descent from `start`, then the jump to the best minimum if that is another one."""
    settings = problem.settings
    path = np.full((settings.max_iterations + 1, STATE_COLUMNS), np.nan)
    local = problem.batch.descend(_start(problem, start), settings.max_iterations, path=path)
    iteration = None
    for state in path[~np.isnan(path[:, 0])]:
        iteration = next_iteration(problem, iteration, state, damping=float(state[DAMPING]))
        yield iteration
    there, here = best[0], local[0]
    apart = separation_km(position(here), position(there)) > 0.1
    if stay and apart and here[CONVERGED] and there[MISFIT] < 0.998 * here[MISFIT]:
        return {"better": problem.fit(position(there)).hypocentre}
    if there[MISFIT] < here[MISFIT] * (1 - 1e-6) - 1e-6 or not here[CONVERGED]:
        yield next_iteration(problem, iteration, there, kind="search")
        if not there[CONVERGED]:
            raise HypodeskError(failures(best, np.zeros(1), problem.batch, settings)[0])
    return {}


def _posterior_steps(problem: Problem, start: Hypocentre | None, best: Floats) -> Steps:
    iteration = None
    for iteration in _geiger_steps(problem, start, best, stay=False):
        yield iteration
    posterior = posteriors(problem.batch, best, problem.settings)[0]
    if posterior is None:
        raise HypodeskError(OUTSIDE_PRIOR)
    mean = posterior.mean
    state = np.array([mean.latitude, mean.longitude, mean.depth_km])
    yield next_iteration(problem, iteration, state, kind="mean")
    return {"posterior": posterior}
