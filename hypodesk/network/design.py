"""DETMAX: the sites that maximise the weighted mean over sources of log det GᵀWG."""

from collections.abc import Generator, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.stations import SAME_SITE_KM, Station, StationSet
from hypodesk.earth.ray_kernels import TIME
from hypodesk.messages import HypodeskError, Message
from hypodesk.network.precision import precision
from hypodesk.network.readings import Readings, checked_sources
from hypodesk.network.records import REASONS, Design, Status, Survey

# Keeps networks that cannot locate comparable, and is far too weak to matter to the rest.
PRIOR_SIGMAS = np.array([3000.0, 3000.0, 3000.0, 1000.0])
_MOST_PAIRS = 5_000_000
_EFFORT = 2_000_000  # candidates × sources × sites × restarts
_EXCURSION = 3


class Merit(Protocol):
    def value(self, sites: Sequence[int]) -> float: ...

    def best_addition(self, sites: Sequence[int], allowed: Floats) -> int: ...


class _Criterion:
    def __init__(
        self, existing: Floats, candidates: Floats, weights: Floats, prior: Floats
    ) -> None:
        """Designs are by source, station, wave and unknown."""
        self._base = np.einsum("eswj,eswk->ejk", existing, existing) + np.diag(prior**-2)
        self.rows, self._weights = candidates, weights
        self._by_unknown = np.ascontiguousarray(candidates.transpose(0, 2, 3, 1))

    def normal(self, sites: Sequence[int]) -> Floats:
        rows = self.rows[:, list(sites)]
        return self._base + np.einsum("eswj,eswk->ejk", rows, rows)

    def value(self, sites: Sequence[int]) -> float:
        return float(self._weights @ np.linalg.slogdet(self.normal(sites))[1])

    def best_addition(self, sites: Sequence[int], allowed: Floats) -> int:
        """A site multiplies the determinant by det(I + G A Gᵀ), with G its one or two rows."""
        root = np.linalg.inv(np.linalg.cholesky(self.normal(sites)))
        seen = root[:, None] @ self._by_unknown
        own = 1 + np.einsum("ewjc,ewjc->wec", seen, seen)
        factor = own[0]
        if len(own) == 2:
            factor = own[0] * own[1] - np.einsum("ejc,ejc->ec", seen[:, 0], seen[:, 1]) ** 2
        gains = np.einsum("e,ec->c", self._weights, np.log(np.maximum(factor, 1))) + allowed
        gains[list(sites)] = -np.inf
        return int(np.argmax(gains))

    def losses(self, sites: Sequence[int], rows: Floats) -> Floats:
        """By how much the criterion falls without each station of `rows`."""
        normal = self.normal(sites)
        without = normal[:, None] - np.einsum("eswj,eswk->esjk", rows, rows)
        return self._weights @ (
            np.linalg.slogdet(normal)[1][:, None] - np.linalg.slogdet(without)[1]
        )


def design(
    candidates: Sequence[Station],
    sources: Floats,
    choose: int,
    survey: Survey,
    existing: StationSet | None = None,
    weights: ArrayLike | None = None,
    model_error: float = 0.0,
) -> Generator[int, None, Design]:
    """Yields each number of sites as its best network is found. `model_error` is the fraction of
    its travel time that joins each reading's error in W; without it, distance costs nothing."""
    sources, existing, offered = (
        checked_sources(sources),
        existing or StationSet(),
        StationSet(candidates),
    )
    shares = source_shares(weights, len(sources))
    sources, shares = sources[shares > 0], shares[shares > 0]
    usable, notes = _usable(offered, existing, choose, len(sources))
    old, new = (_rows(stations, sources, survey, model_error) for stations in (existing, offered))
    criterion = _Criterion(old, new, shares, PRIOR_SIGMAS[Readings(existing, survey).unknowns])
    allowed = np.full(len(offered), -np.inf)
    allowed[usable] = 0
    rng = np.random.default_rng(survey.settings.seed)

    def status(sites: Sequence[int]) -> Ints:
        return precision(
            StationSet([*existing, *(offered[i] for i in sites)]), sources, survey
        ).status

    best: list[int] = []
    gains = []
    for count in range(choose + 1):
        if count:
            tries = int(np.clip(_EFFORT // (new[..., 0, 0].size * count), 3, 40))
            tries = tries if count == choose else tries // 8
            starts = [[*best, criterion.best_addition(best, allowed)]]
            starts += [rng.choice(usable, count, replace=False).tolist() for _ in range(tries)]
            ends = (exchanged(criterion, start, allowed) for start in starts)
            best = _after_excursions(
                criterion, max(ends, key=criterion.value), allowed, len(usable)
            )
            yield count
        found = status(best)
        gains.append(criterion.value(best) if np.any(found == Status.LOCATABLE) else np.nan)

    if np.all(found != Status.LOCATABLE):
        raise HypodeskError(
            Message(
                "Even the best {count} sites cannot locate these sources: {reason}. Choose more "
                "sites, or other candidates.",
                count=choose,
                reason=REASONS[Status(found[0])],
            )
        )
    notes += still_blind(found)
    # The site that matters most comes first.
    losses = criterion.losses(best, new[:, best])
    best = [best[i] for i in np.argsort(-losses, kind="stable")]
    losses = criterion.losses(best, np.concatenate([old, new[:, best]], axis=1))
    return Design(
        chosen=tuple(best),
        sites=tuple(offered[i] for i in best),
        log_det=criterion.value(best),
        shares=-np.expm1(-np.maximum(losses, 0)),
        gains=np.array(gains),
        notes=tuple(notes),
    )


def still_blind(status: Ints) -> list[Message]:
    blind = int(np.sum(status != Status.LOCATABLE))
    note = Message("The network still cannot locate {count} of the sources.", count=blind)
    return [note] if blind else []


def determinant_shares(
    stations: StationSet, sources: Floats, survey: Survey, weights: ArrayLike | None
) -> Floats:
    """The part that is lost without each station. For one source it is Uhrhammer's analysis's."""
    rows = _rows(stations, sources, survey, 0.0)
    shares, unknowns = source_shares(weights, len(sources)), Readings(stations, survey).unknowns
    losses = _Criterion(rows, rows[:, :0], shares, PRIOR_SIGMAS[unknowns]).losses([], rows)
    return -np.expm1(-np.maximum(losses, 0))


def exchanged(criterion: Merit, sites: list[int], allowed: Floats) -> list[int]:
    """Replace each site in turn by the best for the rest, until a whole round changes nothing."""
    value, unchanged = criterion.value(sites), 0
    while unchanged < len(sites):
        trial = [*sites[1:], criterion.best_addition(sites[1:], allowed)]
        gain = 0.0 if trial[-1] == sites[0] else criterion.value(trial) - value
        if gain > 1e-7:
            sites, value, unchanged = trial, value + gain, 1
        else:
            sites, unchanged = [*sites[1:], sites[0]], unchanged + 1
    return sites


def _after_excursions(
    criterion: _Criterion, sites: list[int], allowed: Floats, usable: int
) -> list[int]:
    """Mitchell's escape from a local optimum: add the best few sites, then drop the worst few."""
    for extra in range(2, min(_EXCURSION, usable - len(sites)) + 1):
        trial = list(sites)
        for _ in range(extra):
            trial.append(criterion.best_addition(trial, allowed))
        for _ in range(extra):
            del trial[int(np.argmin(criterion.losses(trial, criterion.rows[:, trial])))]
        if criterion.value(trial) > criterion.value(sites) + 1e-7:
            return _after_excursions(
                criterion, exchanged(criterion, trial, allowed), allowed, usable
            )
    return sites


def _rows(stations: StationSet, sources: Floats, survey: Survey, model_error: float) -> Floats:
    readings = Readings(stations, survey)
    table = readings.traced(sources)
    widening = np.hypot(1, model_error * table[..., TIME] / readings.errors_s)
    return readings.weighted_design(sources, table) / widening[..., None]


def source_shares(weights: ArrayLike | None, count: int) -> Floats:
    values = np.ones(count) if weights is None else np.asarray(weights, dtype=float)
    if values.shape != (count,) or not (np.all(values >= 0) and 0 < values.sum() < np.inf):
        raise HypodeskError(Message("Each source needs a weight of 0 or more, and not all 0."))
    return values / values.sum()


def free_sites(offered: StationSet, existing: StationSet) -> Flags:
    free = np.ones(len(offered), dtype=bool)
    for place_km in existing.geocentric_km:
        free &= np.linalg.norm(offered.geocentric_km - place_km, axis=1) > SAME_SITE_KM
    return free


def _usable(
    offered: StationSet, existing: StationSet, choose: int, sources: int
) -> tuple[Ints, list[Message]]:
    """The candidates that are not already stations."""
    if len(offered) * sources > _MOST_PAIRS:
        raise HypodeskError(
            Message(
                "{candidates} candidates and {sources} sources are too many: their product may be "
                "{most}. Use a coarser grid, or fewer sources.",
                candidates=len(offered),
                sources=sources,
                most=_MOST_PAIRS,
            )
        )
    taken = ~free_sites(offered, existing)
    if not 1 <= choose <= np.sum(~taken):
        raise HypodeskError(
            Message(
                "{choose} sites cannot be chosen from {count} free candidates.",
                choose=choose,
                count=int(np.sum(~taken)),
            )
        )
    note = Message(
        "{count} candidates are stations already, and were passed over.", count=int(taken.sum())
    )
    return np.flatnonzero(~taken), [note] if taken.any() else []
