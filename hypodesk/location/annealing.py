"""Simulated annealing, with many Metropolis walkers that cool together.

scipy's annealer scores one point per call; a crowd of walkers is scored as one batch.
"""

from collections.abc import Iterator

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.location.descent_kernels import MISFIT
from hypodesk.location.exploration import Landscape, Stage, explore
from hypodesk.location.problem import Problem
from hypodesk.location.steps import Steps
from hypodesk.messages import Message

_WALKERS = 40
_TEMPERATURES = np.geomspace(1.0, 1e-3, 24)
_MOVES = 8  # per walker and temperature
_RESTARTED = 5


def steps(problem: Problem) -> Steps:
    return explore(problem, _cooling)


def _cooling(land: Landscape, rng: np.random.Generator) -> Iterator[Stage]:
    points = rng.random((_WALKERS, 3))
    states = land.score(points)
    yield Stage(states.copy(), Message("{starts} random starts", starts=_WALKERS))
    for temperature in _TEMPERATURES.tolist():
        accepted = 0
        for _ in range(_MOVES):
            trials = _proposals(points, rng)
            tried = land.score(trials)
            # Metropolis' rule on the misfit's logarithm, so that one schedule suits every event.
            tolerated = np.exp(temperature * rng.exponential(size=_WALKERS))
            moves = tried[:, MISFIT] < states[:, MISFIT] * tolerated
            points[moves], states[moves] = trials[moves], tried[moves]
            accepted += int(moves.sum())
        caption = Message(
            "temperature {temperature:.2g}, {percent}% of moves accepted",
            temperature=temperature,
            percent=round(100 * accepted / (_MOVES * _WALKERS)),
        )
        yield Stage(states.copy(), caption)
        # Walkers that froze in the poorest minima join others.
        order = np.argsort(states[:, MISFIT], kind="stable")
        worst, hosts = order[-_RESTARTED:], rng.choice(order[: _WALKERS // 2], _RESTARTED)
        points[worst], states[worst] = points[hosts], states[hosts]


def _proposals(points: Floats, rng: np.random.Generator) -> Floats:
    """Moves along the line between two walkers, which takes the size and shape of the valley."""
    along = points[rng.permutation(_WALKERS)] - points[rng.permutation(_WALKERS)]
    sizes = 10 ** rng.uniform((-1, -5), (0.2, -1), (_WALKERS, 2))
    trials = points + sizes[:, :1] * along + sizes[:, 1:] * rng.standard_normal(points.shape)
    return 1 - np.abs(1 - trials % 2)  # reflected at the cube's faces
