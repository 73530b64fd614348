"""Random multi-start: Geiger's descent from many points at once."""

from collections.abc import Iterator

import numpy as np

from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.location.descent_kernels import DEPTH, LATITUDE, LONGITUDE, MISFIT
from hypodesk.location.exploration import Landscape, Stage, explore
from hypodesk.location.problem import Problem
from hypodesk.location.steps import Steps
from hypodesk.messages import Message

_STARTS = 64
_STEPS_PER_STAGE = (1, 1, 1, 1, 2, 2, 2, 3, 4, 6, 10, 20)
_TOGETHER_KM = 1.0


def steps(problem: Problem) -> Steps:
    return explore(problem, _descents)


def _descents(land: Landscape, rng: np.random.Generator) -> Iterator[Stage]:
    states = land.score(rng.random((_STARTS, 3)))
    yield Stage(states, Message("{starts} random starts", starts=_STARTS))
    batch = land.batch.repeat(_STARTS)
    for count in _STEPS_PER_STAGE:
        moved = batch.descend(states, count)
        # A descent that would leave the prior region stays where it is.
        states = land.note(np.where(land.region.allows(moved)[:, None], moved, states))
        best = states[np.argmin(states[:, MISFIT])]
        level_km, _ = distance_azimuth(
            best[LATITUDE], best[LONGITUDE], states[:, LATITUDE], states[:, LONGITUDE]
        )
        caption = Message(
            "descents within {distance:g} km of the best: {near} of {starts}",
            distance=_TOGETHER_KM,
            near=int(np.sum(np.hypot(level_km, states[:, DEPTH] - best[DEPTH]) <= _TOGETHER_KM)),
            starts=_STARTS,
        )
        yield Stage(states, caption)
