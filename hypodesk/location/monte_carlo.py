"""Relocating an event from its own picks with random errors added (Billings and others, 1994)."""

import math
from statistics import correlation

import numpy as np

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.location.appraisals import RELOCATIONS, Cloud, check_simulation
from hypodesk.location.bearings import scattered
from hypodesk.location.descent_kernels import ORIGIN
from hypodesk.location.problem import Problem
from hypodesk.location.relocating import (
    failure_notes,
    find_centre,
    hypocentre_of,
    portions,
    relocate,
    shifts,
)
from hypodesk.messages import HypodeskError, Message

_STILL = 1e-6  # a spread below this, in km or s, is rounding
_READING_ONLY = Message(
    "The cloud shows reading error only. An error in the velocity model moves the whole cloud, "
    "often by more than its width, so it is not a confidence region."
)


def monte_carlo(
    problem: Problem, hypocentre: Hypocentre, count: int = RELOCATIONS, error_s: float | None = None
) -> Cloud:
    """Each pick gets a Gaussian error of `error_s`, or else of its own uncertainty."""
    check_simulation(count, error_s)
    centre, notes = find_centre(problem, hypocentre)
    batch, settings = problem.batch, problem.settings
    sigma_s = batch.sigma_s if error_s is None else error_s
    random = np.random.default_rng(settings.seed)
    ends = []
    for portion in portions(count, batch):
        noise_s = sigma_s * random.standard_normal((len(portion), len(batch.data.time_s)))
        trials = batch.repeat(len(portion)).unshared()
        trials = trials.with_times((batch.data.time_s + noise_s).ravel())
        trials = trials.with_bearings(scattered(batch.data.bearings, len(portion), random))
        ends.append(relocate(trials, centre, settings)[0])
    states = np.concatenate(ends)
    states = states[~np.isnan(states[:, 0])]
    if len(states) < 2:
        raise HypodeskError(failure_notes(count - len(states), count)[0])

    moves = shifts(centre, states)
    east_km, north_km, down_km, time_s = moves.std(axis=0, ddof=1).tolist()
    varies = min(down_km, time_s) > _STILL
    samples = states[:, : ORIGIN + 1].copy()
    samples[:, ORIGIN] += batch.reference_s[0]
    return Cloud(
        centre=hypocentre_of(problem, centre[0]),
        samples=samples,
        failed=count - len(states),
        sigmas_km=(east_km, north_km, down_km),
        time_sigma_s=time_s,
        depth_time_correlation=correlation(*moves[:, 2:].T.tolist()) if varies else math.nan,
        notes=(_READING_ONLY, *failure_notes(count - len(states), count), *notes),
    )
