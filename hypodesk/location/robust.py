"""Finding gross misreadings, for a whole batch.

Each way to split an event's picks into kept and set aside has a cost: the negative logarithm of
its likelihood, when kept picks are Gaussian and each outlier costs a fixed penalty. The kept
picks' scatter may exceed their stated errors, at a price, so that a poor model or optimistic
uncertainties do not turn half the picks into outliers.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.picks import rows_of_groups
from hypodesk.earth.ray_kernels import TIME
from hypodesk.location.batch import COARSE, Batch, least_in_groups
from hypodesk.location.descent_kernels import ORIGIN
from hypodesk.location.search import default_starts, global_minima
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty import design_matrix, leverages

_PENALTY = 8.0  # an outlier lies at least √(2 × 8) = 4 standard deviations out
_BELIEF = 4  # degrees of freedom of belief in the stated errors
_SUSPECT_SIGMAS = 3.8
_SUBSETS = 48
_FINALISTS = 3


@dataclass(frozen=True, eq=False)
class _Split:
    """Per row of an unshared batch, `kept` and its standard deviation; per problem, the rest."""

    kept: Flags
    sigma_s: Floats
    states: Floats
    cost: Floats
    scatter: Floats  # of the kept picks, over their standard deviations; at least 1


def find_outliers(batch: Batch, states: Floats, settings: Settings) -> tuple[Flags, Floats]:
    """Given least squares on an unshared batch: the rows to keep, and a start for each problem."""
    kept, states = np.ones(len(batch.data.weight), dtype=bool), states.copy()
    judged = np.flatnonzero(batch.counts - batch.bad_clocks >= settings.unknowns + 2)
    part = batch.select(judged).unshared()
    sigma_s = _residuals(part, states[judged], settings)[1]
    fitted = _refit(part, 1 / sigma_s, states[judged], 2)
    gains = _gains(part, np.ones(len(sigma_s), dtype=bool), fitted, settings)[0]
    suspect = part.sums(gains > _SUSPECT_SIGMAS**2) > 0
    if not suspect.any():
        return kept, states
    owners, part = judged[suspect], part.select(np.flatnonzero(suspect)).unshared()

    split = _settled(part, _concentrated(part, fitted[suspect], settings), settings)
    # Most picks agreeing within their errors cannot be chance; anything else gets a full search.
    counts = part.sums(split.kept)
    sure = (split.scatter < 1.5) & (counts >= 0.8 * part.counts) & (counts >= 12)
    found = [(owners, split)]
    if not sure.all():
        doubtful = np.flatnonzero(~sure)
        other = _from_subsets(part.select(doubtful).unshared(), settings)
        found.append((owners[doubtful], other))
    cost = np.full(len(batch), np.inf)
    for problems, split in found:
        better = split.cost < cost[problems] - 1e-6
        chosen = np.repeat(better, batch.counts[problems])
        kept[rows_of_groups(batch.data.offsets, problems)[0][chosen]] = split.kept[chosen]
        cost[problems[better]], states[problems[better]] = split.cost[better], split.states[better]
    return kept, states


def _from_subsets(batch: Batch, settings: Settings) -> _Split:
    """Reweighting from a ruined fit stays ruined, so start from small subsets of the picks."""
    patterns = [_subsets(int(count), settings.unknowns) for count in batch.counts]
    tries = np.array([len(pattern) for pattern in patterns])
    trials = batch.select(np.repeat(np.arange(len(batch)), tries)).unshared()
    small = trials.keeping(np.concatenate([pattern.ravel() for pattern in patterns]))
    starts = default_starts(small.from_first_picks(settings))
    states = small.descend(starts, 12, 1e-3)
    cost = _classified(trials, states, settings).cost
    ranked = np.lexsort((cost, np.repeat(np.arange(len(batch)), tries)))
    finalists = ranked[((np.cumsum(tries) - tries)[:, None] + np.arange(_FINALISTS)).ravel()]

    trials = trials.select(finalists).unshared()
    split = _concentrated(trials, states[finalists], settings)
    best = least_in_groups(split.cost, np.arange(0, len(trials) + 1, _FINALISTS))
    rows = rows_of_groups(trials.data.offsets, best)[0]
    weighted = batch.with_weights(1 / split.sigma_s[rows]).keeping(split.kept[rows])
    states = weighted.descend(split.states[best], settings.max_iterations, COARSE)
    states = global_minima(weighted, states, settings.max_iterations)
    return _settled(batch, _concentrated(batch, states, settings), settings)


@cache
def _subsets(count: int, unknowns: int) -> Flags:
    """A row of flags per subset. They depend on the number of picks alone, so runs repeat."""
    size = min(unknowns + 2, max(unknowns + 1, count - 3))
    if comb(count, size) <= 1.5 * _SUBSETS:
        members = np.array(list(combinations(range(count), size)))
    else:
        members = np.argsort(np.random.default_rng(count).random((_SUBSETS, count)))[:, :size]
    flags = np.zeros((len(members), count), dtype=bool)
    np.put_along_axis(flags, members, True, axis=1)
    return flags


def _concentrated(batch: Batch, states: Floats, settings: Settings) -> _Split:
    """Alternately choose the picks that fit, and fit them."""
    split = _classified(batch, states, settings)
    for _ in range(2):
        states = _refit(batch, split.kept / split.sigma_s, split.states, 6)
        split = _classified(batch, states, settings)
    return split


def _settled(batch: Batch, split: _Split, settings: Settings) -> _Split:
    """Move one pick at a time in or out, allowing for how the fit would follow it."""
    kept, sigma_s, states = split.kept.copy(), split.sigma_s.copy(), split.states.copy()
    cost, scatter = split.cost.copy(), split.scatter.copy()
    active = np.arange(len(batch))
    for remaining in range(6, -1, -1):
        part, rows = batch.select(active).unshared(), rows_of_groups(batch.data.offsets, active)[0]
        states[active] = _refit(part, kept[rows] / sigma_s[rows], states[active], 6)
        gains, squares, sigma_s[rows] = _gains(part, kept[rows], states[active], settings)
        total, count = part.sums(squares * kept[rows]), part.sums(kept[rows])
        now, scatter[active] = _cost(total, count, part.counts, settings)
        cost[active] = now + part.sums(np.log(sigma_s[rows] / part.sigma_s))
        sign = np.where(kept[rows], -1, 1)
        total, count = np.repeat([total, count], part.counts, axis=1)
        every = np.repeat(part.counts, part.counts)
        moved = _cost(np.maximum(total + sign * gains, 0), count + sign, every, settings)[0]
        best = least_in_groups(moved, part.data.offsets)
        moving = moved[best] < now - 1e-3
        if not (remaining and moving.any()):
            break
        kept[rows[best[moving]]] ^= True
        active = active[moving]
    return _Split(kept, sigma_s, states, cost, scatter)


def _classified(batch: Batch, states: Floats, settings: Settings) -> _Split:
    """The cheapest split at given hypocentres: keep the k best-fitting picks, for the best k."""
    squares, sigma_s, _ = _residuals(batch, states, settings)
    kept = np.empty(len(squares), dtype=bool)
    cost, scatter = np.empty((2, len(batch)))
    for count in np.unique(batch.counts):
        problems = np.flatnonzero(batch.counts == count)
        rows = batch.data.offsets[problems, None] + np.arange(count)
        rows = np.take_along_axis(rows, np.argsort(squares[rows], axis=1), axis=1)
        sizes = np.arange(1, count + 1)
        costs, scatters = _cost(np.cumsum(squares[rows], axis=1), sizes, count, settings)
        best = (np.arange(len(problems)), np.argmin(costs, axis=1))
        kept[rows] = np.arange(count) <= best[1][:, None]
        cost[problems], scatter[problems] = costs[best], scatters[best]
    # A distant hypocentre has wide errors, which must not make it cheap.
    cost += batch.sums(np.log(sigma_s / batch.sigma_s))
    return _Split(kept, sigma_s, states, cost, scatter)


def _cost(
    squares: Floats, kept: Floats | Ints, count: Ints, settings: Settings
) -> tuple[Floats, Floats]:
    """Of keeping so many of `count` picks with that sum of squares; and their scatter."""
    freedom = np.maximum(kept - settings.unknowns, 0) + _BELIEF
    variance = np.maximum(squares / freedom, 1)
    cost = (squares / variance + freedom * np.log(variance)) / 2 + _PENALTY * (count - kept)
    allowed = (kept > settings.unknowns) & (2 * kept > count)
    return np.where(allowed, cost, np.inf), np.sqrt(variance)


def _residuals(batch: Batch, states: Floats, settings: Settings) -> tuple[Floats, Floats, Floats]:
    """Per row: the squared residual in standard deviations, that deviation, and the traced ray."""
    table = batch.trace(states)
    late_s = batch.data.time_s - table[:, TIME] - np.repeat(states[:, ORIGIN], batch.counts)
    late_s = batch.differenced(late_s[:, None])[:, 0]
    sigma_s = np.sqrt(batch.sigma_s**2 + (settings.model_error * table[:, TIME]) ** 2)
    return (late_s / sigma_s) ** 2, sigma_s, table


def _gains(
    batch: Batch, kept: Flags, states: Floats, settings: Settings
) -> tuple[Floats, Floats, Floats]:
    """Per row: by how much the sum of squares changes if it leaves or joins; and `_residuals`."""
    squares, sigma_s, table = _residuals(batch, states, settings)
    design = design_matrix(batch, table, replace(settings, fit_vp=False))
    leverage = leverages(batch.with_weights(kept / sigma_s), design, 1 / sigma_s)
    return squares / np.where(kept, np.maximum(1 - leverage, 0.1), 1 + leverage), squares, sigma_s


def _refit(batch: Batch, weight: Floats, states: Floats, max_steps: int) -> Floats:
    return batch.with_weights(weight).descend(states, max_steps, 1e-3)
