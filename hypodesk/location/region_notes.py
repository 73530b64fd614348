"""Sentences on a solution whose errors or grade would mislead if taken as they stand."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import INTERVAL_SIGMAS, Solution
from hypodesk.earth.ray_kernels import DISTANCE, TIME
from hypodesk.location.batch import COARSE
from hypodesk.location.density import Density
from hypodesk.location.descent_kernels import SQUARES
from hypodesk.location.problem import Problem
from hypodesk.location.readings import distance_factor
from hypodesk.location.settings import MAX_MODEL_ERROR
from hypodesk.location.summary import summarise
from hypodesk.messages import Message

_ABSURD_RMS_S = 5.0
_ABSURD_ELLIPSE_KM = (200.0, 1000.0)  # between these, the distance to the nearest station
# By grade, the ellipse's semi-axis and half the depth interval beyond which it flatters.
_GRADE_LIMITS_KM = {"A": (10.0, 10.0), "B": (15.0, 25.0), "C": (30.0, 50.0)}
_DEPTH_NODES = 48
_LARGE_ERRORS = (0.5, 5.0)  # of the origin time in s, and of the epicentre in km
_WORTH_WEIGHTING = 2 / 3


def unusable(solution: Solution) -> Iterator[Message]:
    major_km = solution.ellipse.major_km if solution.ellipse else 0.0
    if (solution.rms_s or 0) > _ABSURD_RMS_S:
        yield Message(
            "This is not a usable location: its RMS is {rms:.0f} s. Check the picks, the "
            "stations' positions and the model.",
            rms=solution.rms_s,
        )
    elif major_km > np.clip(solution.nearest_station_km or 0, *_ABSURD_ELLIPSE_KM):
        yield Message(
            "This is not a usable location: its 90% ellipse reaches {distance:.0f} km from it.",
            distance=major_km,
        )


def flattering_grade(solution: Solution) -> Iterator[Message]:
    ellipse_km, depth_km = _GRADE_LIMITS_KM.get(solution.quality, (math.inf, math.inf))
    major_km = solution.ellipse.major_km if solution.ellipse else 0.0
    span_km = (solution.depth_high_km or 0.0) - (solution.depth_low_km or 0.0)
    if major_km > ellipse_km or span_km > 2 * depth_km:
        yield Message(
            "Quality {grade} flatters this solution: HYPO71's grade trusts small residuals and "
            "ignores model error. Go by the 90% ellipse and depth.",
            grade=solution.quality,
        )


def depth_beyond_s_minus_p(problem: Problem) -> Iterator[Message]:
    """S−P at a station is least for a source right under it."""
    depth_km, batch = problem.settings.fix_depth_km, problem.batch
    if depth_km is None:
        return
    station, wave, time_s = batch.rays.station, batch.rays.wave, batch.data.time_s
    first = {(station[row], wave[row]): row for row in np.argsort(-time_s)}
    pairs = [(p, first[at, 1]) for (at, w), p in first.items() if w == 0 and (at, 1) in first]
    pairs = [(p, s) for p, s in pairs if time_s[s] > time_s[p]]
    if not pairs:
        return
    p, s = min(pairs, key=lambda pair: time_s[pair[1]] - time_s[pair[0]])
    latitude, longitude, top_km = batch.stations.positions[station[p]]
    depths_km = np.linspace(top_km, depth_km, _DEPTH_NODES)
    below = np.column_stack(np.broadcast_arrays(latitude, longitude, depths_km))
    times_s = batch.repeat(len(below)).trace(below)[:, TIME].reshape(len(below), -1)
    least_s, read_s = times_s[:, s] - times_s[:, p], time_s[s] - time_s[p]
    sigma_s = math.hypot(*batch.sigma_s[[p, s]], problem.settings.model_error * read_s)
    if depth_km > top_km and least_s[-1] > read_s + INTERVAL_SIGMAS * sigma_s:
        yield Message(
            "The fixed depth of {depth:g} km is more than S−P allows: {lag:.2f} s at {station} "
            "puts the source at most {most:.1f} km deep.",
            depth=depth_km,
            lag=float(read_s),
            station=batch.stations[station[p]].label,
            most=float(np.interp(read_s, np.maximum.accumulate(least_s), depths_km)),
        )


def other_depths(problem: Problem, solution: Solution, pick_scale: float) -> Iterator[Message]:
    """A linearized interval sees neither another dip in the misfit nor a level floor."""
    at, low_km, high_km = solution.hypocentre, solution.depth_low_km, solution.depth_high_km
    batch, (top_km, bottom_km) = problem.batch, problem.batch.bounds_km[0]
    if top_km == bottom_km or low_km is None or high_km is None:
        return
    if solution.gt5:  # a dense network with a close station, where the scan is slowest too
        return
    # Cells widen with depth, as errors do.
    edges_km = top_km - 20 + np.geomspace(20, 20 + bottom_km - top_km, _DEPTH_NODES + 1)
    depths_km = (edges_km[1:] + edges_km[:-1]) / 2
    margin_km = max(2.0, 0.15 * (high_km - low_km))
    ours = batch.score(np.array([[at.latitude, at.longitude, at.depth_km]]))
    trials = batch.quickened().repeat(len(depths_km)).at_depths(depths_km)
    states = trials.descend(np.repeat(ours, len(trials), axis=0), 15, COARSE)
    misfit = _profile(problem, np.vstack([ours, states]), solution.model_error or 0.0, pick_scale)
    cells = np.flatnonzero(misfit[1:] < misfit.min() + INTERVAL_SIGMAS**2)
    if np.any((depths_km[cells] < low_km - margin_km) | (depths_km[cells] > high_km + margin_km)):
        yield Message(
            "Depths well outside the 90% interval fit about as well: allow for {low} to {high} km, "
            "or use the posterior.",
            low=round(min(low_km, edges_km[cells[0]])),
            high=round(max(high_km, edges_km[cells[-1] + 1])),
        )


def _profile(problem: Problem, states: Floats, model_error: float, pick_scale: float) -> Floats:
    """χ² under the picks' and the model's errors, at the best epicentre near each state.

    The first state is the solution's.
    """
    ours, batch = states[:1], problem.batch.quickened()
    batch = batch.with_weights(batch.data.weight / pick_scale)
    density = Density(batch, 0, ours[0], batch.trace(ours), model_error, problem.settings)
    late, *slopes = density.linearized(density.plane.points(states))
    if density.roams:
        design = np.stack(slopes, axis=2)
        late = late - (design @ (np.linalg.pinv(design) @ late[..., None]))[..., 0]
    return np.sum(late**2, axis=1)


def equal_weights(problem: Problem, solution: Solution, pick_scale: float) -> Iterator[Message]:
    """Model error grows with distance, but does not enter the weights."""
    at, batch, settings = solution.hypocentre, problem.batch, problem.settings
    if settings.distance_weighting or not (solution.model_error and solution.ellipse):
        return
    if solution.model_error > MAX_MODEL_ERROR:  # no weighting mends such a fit
        return
    errors = np.array([solution.time_error_s or 0.0, solution.ellipse.major_km])
    if not (large := errors > _LARGE_ERRORS).any():
        return
    state = batch.score(np.array([[at.latitude, at.longitude, at.depth_km]]))
    table = batch.trace(state)
    weighting = replace(settings, distance_weighting=True, model_error=solution.model_error)
    weighted = replace(batch, sigma_s=pick_scale * batch.sigma_s).with_weights(
        batch.data.weight * distance_factor(table[:, DISTANCE], weighting)
    )
    state[:, SQUARES] = 0  # so that the same errors are not widened again
    summary = summarise(weighted, state, table, weighting)
    time_s, major_km = (float(summary[name][0]) for name in ("time_error_s", "ellipse_major_km"))
    if (large & ([time_s, major_km] < _WORTH_WEIGHTING * errors)).any():
        yield Message(
            "Far stations weigh as much as near ones and bring their model error in, so a good "
            "pick can widen the errors. Distance weighting would give an origin-time error of "
            "about ± {time:.2f} s and an ellipse of {major:.1f} km; or try the posterior.",
            time=time_s,
            major=major_km,
        )
