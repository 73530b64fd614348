"""A genetic search: scipy's differential evolution, a few generations at a time."""

from collections.abc import Iterator

import numpy as np

from hypodesk.location.descent_kernels import MISFIT
from hypodesk.location.exploration import Landscape, Stage, explore
from hypodesk.location.problem import Problem
from hypodesk.location.steps import Steps
from hypodesk.messages import Message

_INDIVIDUALS = 48
_STAGES = 22
_GENERATIONS_PER_STAGE = 4


def steps(problem: Problem) -> Steps:
    return explore(problem, _generations)


def _generations(land: Landscape, rng: np.random.Generator) -> Iterator[Stage]:
    from scipy.optimize import differential_evolution

    points, generation = rng.random((_INDIVIDUALS, 3)), 0
    yield Stage(land.score(points), Message("generation {number}", number=generation))
    for _ in range(_STAGES):
        result = differential_evolution(
            lambda columns: land.score(columns.T)[:, MISFIT],
            [(0, 1)] * 3,
            strategy="rand1bin",  # breeding from the best alone settles in the first dip
            maxiter=_GENERATIONS_PER_STAGE,
            mutation=(0.4, 0.8),
            recombination=0.9,
            tol=0,
            seed=rng,
            polish=False,
            init=points,
            updating="deferred",
            vectorized=True,
        )
        points, generation = result.population, generation + result.nit
        yield Stage(land.score(points), Message("generation {number}", number=generation))
