"""Grid search: one grid over the whole region, then ever finer ones about the best node."""

from collections.abc import Iterator

import numpy as np

from hypodesk.location.descent_kernels import MISFIT
from hypodesk.location.exploration import Landscape, Stage, explore
from hypodesk.location.problem import Problem
from hypodesk.location.region import lattice
from hypodesk.location.steps import Steps
from hypodesk.messages import Message

_FIRST_NODES = (17, 17, 11)
_NODES = (9, 9, 9)
_GRIDS = 18
_SHRINK = 0.6


def steps(problem: Problem) -> Steps:
    return explore(problem, _grids)


def _grids(land: Landscape, _: np.random.Generator) -> Iterator[Stage]:
    free = land.region.free
    centre, half = np.full(3, 0.5), 0.5
    for number in range(1, _GRIDS + 1):
        low, high = np.maximum(centre - half, 0), np.minimum(centre + half, 1)
        points = lattice(low, high, _NODES if number > 1 else _FIRST_NODES, free)
        states = land.score(points)
        caption = Message("grid {number}, of {nodes} nodes", number=number, nodes=len(points))
        yield Stage(states, caption)
        centre = points[np.argmin(states[:, MISFIT])]
        # A best node on the grid's side means that the valley goes on: follow it before shrinking.
        on_side = ((centre == low) & (low > 0)) | ((centre == high) & (high < 1))
        if not np.any(on_side & free):
            half *= _SHRINK
