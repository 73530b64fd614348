"""Noisy events with known answers, located and ready to be appraised."""

from dataclasses import replace

import numpy as np

from hypodesk.location.likelihood_regions import likelihood_region
from hypodesk.location.problem import Problem
from hypodesk.location.settings import Settings
from hypodesk.location.solve import finish, solve
from support.synthetic import CRUST, exact_picks

L2 = Settings(norm="l2", model_error=0)


def noisy_picks(model, source, stations, random, errors="gaussian", scale=1.0):
    """Stated to 0.08 s for P and 0.16 s for S, and off by `scale` times that."""
    picks = []
    for pick in exact_picks(model, source, stations):
        sigma_s = 0.08 if pick.phase == "P" else 0.16
        unit = random.normal() if errors == "gaussian" else random.laplace(0, 0.5**0.5)
        picks.append(
            replace(pick, time_s=pick.time_s + scale * sigma_s * unit, uncertainty_s=sigma_s)
        )
    return picks


def solved(picks, stations, model, settings=L2):
    problem = Problem(picks, stations, model, settings)
    location = finish(solve(problem))
    return problem.as_solved(location), location.solution.hypocentre


def holds(outlines, latitude, longitude):
    """By the even-odd rule."""
    crossings = 0
    for ring in outlines:
        y, x = (ring - (latitude, longitude)).T
        cuts = (y[:-1] > 0) != (y[1:] > 0)
        crossings += np.sum(cuts & ((x[:-1] * y[1:] - x[1:] * y[:-1]) * np.diff(y) > 0))
    return bool(crossings % 2)


def region_coverage(stations, truth, errors, count, scale=1.0):
    """The shares of events whose outline, and whose depth interval, hold the truth."""
    random, held = np.random.default_rng(5), []
    for seed, source in enumerate(truth):
        picks = noisy_picks(CRUST, source, stations, random, errors, scale)
        given = solved(picks, stations, CRUST, replace(L2, seed=seed))
        region = likelihood_region(*given, errors, count)
        in_depth = region.depth_low_km <= source[2] <= region.depth_high_km
        held.append((holds(region.outlines, *source[:2]), in_depth))
    return np.mean(held, axis=0)
