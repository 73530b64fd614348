"""Locating one event, step by step."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.layers import half_space
from hypodesk.location.conclusion import conclude
from hypodesk.location.curves import vp_curve
from hypodesk.location.descent_kernels import CONVERGED, DAMPING, MISFIT, STATE_COLUMNS
from hypodesk.location.eigen import eigen_analysis
from hypodesk.location.problem import Problem, check_model
from hypodesk.location.published import published_steps
from hypodesk.location.results import Iteration, Location
from hypodesk.location.screening import refusals
from hypodesk.location.search import best_vp, default_starts, global_minima
from hypodesk.messages import HypodeskError

Result = TypeVar("Result")


def solve(
    problem: Problem, start: Hypocentre | None = None, *, stay: bool = False
) -> Generator[Iteration, None, Location]:
    """Yield each iteration and return the location, or raise HypodeskError with the reason.

    With `stay`, the answer is the minimum that `start` leads to, and a better one is only named.
    """
    settings = problem.settings
    check_model(problem.model, settings)
    if reasons := refusals(problem.readings, problem.batch, problem.present, settings):
        raise HypodeskError(reasons[0])
    if settings.fit_vp:
        problem = _with_best_vp(problem)
    first = _start_state(problem, start)
    better, converged = None, True
    if problem.is_published:
        steps = published_steps(problem, _position(first[0]) if start else None)
    else:
        path = np.full((settings.max_iterations + 1, STATE_COLUMNS), np.nan)
        local = problem.batch.descend(first, settings.max_iterations, path=path)
        best = global_minima(problem.batch, local, settings.max_iterations)
        jumps = best[0, MISFIT] < local[0, MISFIT]
        if stay and _worth_telling(local[0], best[0]):
            better, best, jumps = problem.fit(_position(best[0])).hypocentre, local, False
        converged = bool(best[0, CONVERGED])
        steps = _geiger_steps(problem, path[~np.isnan(path[:, 0])], best[0] if jumps else None)
    iterations = []
    for iteration in steps:
        iterations.append(iteration)
        yield iteration
    return conclude(problem, tuple(iterations), start, better, converged)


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
    finish(solve(Problem(picks, stations, half_space(6.0))))


def separation_km(a: Hypocentre, b: Hypocentre) -> float:
    level_km = distance_azimuth(a.latitude, a.longitude, b.latitude, b.longitude)[0]
    return math.hypot(level_km, a.depth_km - b.depth_km)


def _with_best_vp(problem: Problem) -> Problem:
    if problem.is_published:
        vp = vp_curve(problem).best
    else:
        vp = float(best_vp(problem.batch, problem.settings.max_iterations)[0])
    given_vp, given_vs = problem.model.arrays.velocity[:, 0]
    return problem.with_model(half_space(vp, given_vp / given_vs))


def _start_state(problem: Problem, start: Hypocentre | None) -> Floats:
    state = default_starts(problem.batch)
    if start is None:
        return state
    given = np.array([[start.latitude, start.longitude, start.depth_km]], dtype=float)
    return np.where(np.isnan(given), state, given)


def _position(state: Floats) -> Hypocentre:
    return Hypocentre(*state[:3].tolist())


def _worth_telling(local: Floats, best: Floats) -> bool:
    """Whether the best minimum is another one, rather than the same one polished."""
    apart = separation_km(_position(local), _position(best)) > 0.1
    return bool(apart and local[CONVERGED] and best[MISFIT] < 0.998 * local[MISFIT])


def _geiger_steps(problem: Problem, path: Floats, jump: Floats | None) -> Iterator[Iteration]:
    previous = _position(path[0])
    for number, state in enumerate([*path] if jump is None else [*path, jump]):
        fit = problem.fit(_position(state))
        iteration = Iteration(
            number=number,
            fit=fit,
            eigen=eigen_analysis(fit, problem.settings.free),
            step_km=separation_km(previous, fit.hypocentre),
            damping=float(state[DAMPING]),
            kind="step" if number else "start",
        )
        yield replace(iteration, kind="search", damping=0.0) if state is jump else iteration
        previous = fit.hypocentre
