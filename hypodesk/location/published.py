"""The generalized inversion of Jiménez and Olcese (2017), kept for teaching and checking."""

import math
from collections.abc import Generator
from typing import Any

import numpy as np

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.location.eigen import eigen_analysis
from hypodesk.location.paper_geometry import KM_PER_DEGREE
from hypodesk.location.problem import Problem
from hypodesk.location.results import Iteration
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.location.wadati import wadati
from hypodesk.messages import HypodeskError, Message

STEPS = 6
START_DEPTH_KM = 33.0
_SETTLED_KM = 10.0


def published_steps(
    problem: Problem, start: Hypocentre | None = None
) -> Generator[Iteration, None, dict[str, Any]]:
    """Six undamped steps from under the first station, at the Wadati line's origin time."""
    fixed = problem.settings.fix_depth_km is not None
    at, step_km = _start(problem, start), 0.0
    for number in range(STEPS + 1):
        fit = problem.fit_at(at, problem.table(at))
        yield Iteration(
            number=number,
            fit=fit,
            eigen=eigen_analysis(fit, problem.settings.free),
            step_km=step_km,
            kind="step" if number else "start",
        )
        if number == STEPS:
            break
        design = fit.derivatives[fit.used] * [1, 1, not fixed, 1]
        step = np.linalg.lstsq(design, fit.residual_s[fit.used])[0]
        east_km, north_km, down_km, later_s = step.tolist()
        step_km = math.hypot(east_km, north_km, down_km)
        at = Hypocentre(
            at.latitude + north_km / KM_PER_DEGREE,
            (at.longitude + east_km / KM_PER_DEGREE + 180) % 360 - 180,
            at.depth_km + (0 if fixed else down_km),
            at.time_s + later_s,
        )
        if not (abs(at.latitude) <= 90 and abs(at.depth_km) <= 10 * MAX_DEPTH_KM):
            step_km = math.inf
            break
    if step_km > _SETTLED_KM or abs(at.depth_km) > MAX_DEPTH_KM:
        raise HypodeskError(
            Message(
                "The published method did not converge: its undamped steps diverge with Vp "
                "{vp:g} km/s. Try another Vp, or Geiger's method.",
                vp=problem.model.half_space_vp,
            )
        )
    return {}


def _start(problem: Problem, given: Hypocentre | None) -> Hypocentre:
    first = problem.stations[problem.batch.first_station[0]]
    at = given or Hypocentre(first.latitude, first.longitude, START_DEPTH_KM)
    depth_km = problem.settings.fix_depth_km
    at = Hypocentre(at.latitude, at.longitude, at.depth_km if depth_km is None else depth_km)
    origin_s = wadati(problem.picks, reject_outliers=False).origin_time_s
    first_s = float(problem.batch.reference_s[0])
    if origin_s is None or origin_s >= first_s:
        origin_s = first_s - START_DEPTH_KM / problem.model.arrays.velocity[0, 0]
    return Hypocentre(at.latitude, at.longitude, at.depth_km, origin_s)
