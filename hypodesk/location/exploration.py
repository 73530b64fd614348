"""What the direct searches share: scoring, showing progress, widening the region, the polish."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.location.descent_kernels import MISFIT, STATE_COLUMNS
from hypodesk.location.problem import Problem
from hypodesk.location.region import Region, lattice, region_for
from hypodesk.location.search import global_minima
from hypodesk.location.steps import Steps, next_iteration, position, separation_km
from hypodesk.messages import Message

_WIDENINGS = 2
_SAME_MINIMUM_KM = 0.02


class Stage(NamedTuple):
    states: Floats  # what the search holds now
    caption: Message


class Landscape:
    """The misfit over a region. It remembers the best state that it has been shown."""

    def __init__(self, problem: Problem, region: Region) -> None:
        self.batch, self.region = problem.batch, region
        self.best = np.full(STATE_COLUMNS, np.nan)

    def score(self, points: Floats) -> Floats:
        """The state at each point of the unit cube."""
        return self.note(self.batch.repeat(len(points)).descend(self.region.places(points), 0))

    def note(self, states: Floats) -> Floats:
        states[np.isnan(states[:, MISFIT]), MISFIT] = np.inf
        leader = states[np.argmin(states[:, MISFIT])]
        if not leader[MISFIT] >= self.best[MISFIT]:
            self.best = leader.copy()
        return states


Search = Callable[[Landscape, np.random.Generator], Iterator[Stage]]


def explore(problem: Problem, search: Search) -> Steps:
    """Run a search as an engine. Each iteration stands at the best point so far."""
    rng = np.random.default_rng(problem.settings.seed)
    land = Landscape(problem, region_for(problem))
    last = None
    for widenings in range(_WIDENINGS + 1):
        for states, caption in search(land, rng):
            shown = _population(land, states)
            last = next_iteration(problem, last, land.best, population=shown, caption=caption)
            yield last
        if widenings == _WIDENINGS or not land.region.outgrown_by(land.best):
            break
        land.region = land.region.grown()
        caption = Message(
            "the best point is at the region's edge: searching again, out to {reach} km",
            reach=round(land.region.reach_km),
        )
        last = next_iteration(problem, last, land.best, caption=caption)
        yield last
    for state, fields in _polish(land, problem.settings.max_iterations):
        last = next_iteration(problem, last, state, **fields)
        yield last
    return {}


def _population(land: Landscape, states: Floats) -> Floats:
    states = states[np.isfinite(states[:, MISFIT])]
    return np.column_stack([states[:, :3], land.batch.repeat(len(states)).rms_s(states)])


def _polish(land: Landscape, max_steps: int) -> Iterator[tuple[Floats, dict[str, Any]]]:
    """Descend from the best point; then, as a step of its own, hop to a better minimum if any."""
    local = land.batch.descend(land.best[None], max_steps)
    if not land.region.allows(local)[0]:
        caption = Message("held by the prior region: the picks fit better outside it")
        yield _best_on_the_sides(land), {"caption": caption}
        return
    if land.region.outgrown_by(local[0]):
        caption = Message("polished by Geiger's method, beyond the region searched")
    else:
        caption = Message("polished by Geiger's method")
    yield local[0], {"caption": caption}
    best = global_minima(land.batch, local.copy(), max_steps)
    # Under L1 a second descent often gains a trifle at the same place.
    elsewhere = separation_km(position(local[0]), position(best[0])) > _SAME_MINIMUM_KM
    if elsewhere and land.region.allows(best)[0]:
        caption = Message("a better minimum, which the search had missed")
        yield best[0], {"caption": caption, "kind": "search"}


def _best_on_the_sides(land: Landscape) -> Floats:
    """Descents know no box, so each of its four sides is searched with ever finer grids."""
    for axis, side in ((0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)):
        free = land.region.free & (np.arange(3) != axis)
        centre = np.where(np.arange(3) == axis, side, 0.5)
        for half in 0.5 * 0.6 ** np.arange(20):
            low, high = (np.clip(centre + sign * half * free, 0, 1) for sign in (-1, 1))
            points = lattice(low, high, (11, 11, 11), free)
            centre = points[np.argmin(land.score(points)[:, MISFIT])]
    return land.best
