"""The sites that most lower the errors that Locate would report.

The determinant is a poor guide to them where the model's error counts, since Locate weights picks
by their reading errors alone and nearby stations share that error.
"""

from collections.abc import Generator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.ray_kernels import TIME
from hypodesk.location.uncertainty import ellipses
from hypodesk.network.design import PRIOR_SIGMAS, exchanged, free_sites, source_shares
from hypodesk.network.precision import precision
from hypodesk.network.readings import Readings
from hypodesk.network.records import Status, Survey

# How much the logarithms of the epicentre's and the depth's errors count.
AIMS = {"epicentre": (1.0, 0.0), "depth": (0.0, 1.0), "both": (0.5, 0.5)}
_PAIRS = 20_000  # of a source and a candidate, scored in one step


class _Errors:
    """The precision map's covariance, A (C_pick + C_model) Aᵀ, for many networks at once."""

    def __init__(
        self,
        existing: StationSet,
        offered: StationSet,
        sources: Floats,
        shares: Floats,
        survey: Survey,
        aim: str,
    ) -> None:
        self._readings = readings = Readings(StationSet([*existing, *offered]), survey)
        table, self._old, self._shares = readings.traced(sources), len(existing), shares
        self._rows = readings.weighted_design(sources, table)
        late = survey.settings.model_error * table[..., TIME] / readings.errors_s
        self._pulls = np.einsum("eswj,esw->esj", self._rows, late)
        self._prior = np.diag(PRIOR_SIGMAS[readings.unknowns] ** -2)
        self._aim = AIMS[aim if readings.free_depth else "epicentre"]

    def value(self, sites: Sequence[int]) -> float:
        """Higher is better."""
        return float(self._with_each(sites[:-1], np.array(sites[-1:]))[0])

    def best_addition(self, sites: Sequence[int], allowed: Floats) -> int:
        """Where there are many pairs, a sample of the sources draws up a shortlist."""
        trials, count = np.setdiff1d(np.flatnonzero(allowed == 0), sites), len(self._shares)
        if count > 1 and len(trials) * count > _PAIRS:
            size = max(_PAIRS // len(trials), 4)
            some = np.searchsorted(np.cumsum(self._shares), (np.arange(size) + 0.5) / size)
            rough = self._scores(sites, trials, some).mean(axis=0)
            trials = trials[np.argsort(-rough, kind="stable")[: max(_PAIRS // count, 20)]]
        return int(trials[np.argmax(self._with_each(sites, trials))])

    def _with_each(self, sites: Sequence[int], trials: Ints) -> Floats:
        return self._shares @ self._scores(sites, trials, np.arange(len(self._shares)))

    def _scores(self, sites: Sequence[int], trials: Ints, sources: Ints) -> Floats:
        """By source and trial, for the network of the sites and that one trial."""
        kept = np.array([*range(self._old), *(self._old + i for i in sites)], dtype=int)
        rows, pulls = (each[np.ix_(sources, kept)] for each in (self._rows, self._pulls))
        new_rows, new = (x[np.ix_(sources, self._old + trials)] for x in (self._rows, self._pulls))
        normal = (self._prior + np.einsum("eswj,eswk->ejk", rows, rows))[:, None]
        inverse = np.linalg.inv(normal + new_rows.mT @ new_rows)
        among = pulls.mT @ self._readings.correlation(kept, kept) @ pulls
        shared = self._readings.correlation(self._old + trials, kept) @ pulls + new / 2
        across = new[..., None] * shared[..., None, :]
        covariance = inverse + inverse @ (among[:, None] + across + across.mT) @ inverse
        major_km = ellipses(covariance.reshape(-1, *covariance.shape[2:]))[0]
        # Where a network cannot locate, rounding may leave a variance that is not positive.
        down_km = np.sqrt(np.abs(covariance[..., 2, 2]))
        of_epicentre, of_depth = self._aim
        return -of_epicentre * np.log(major_km.reshape(down_km.shape)) - of_depth * np.log(down_km)


def least_errors(
    offered: StationSet,
    sources: Floats,
    start: Sequence[int],
    survey: Survey,
    existing: StationSet,
    weights: ArrayLike | None,
    aim: str,
) -> Generator[None, None, list[int]]:
    """As many sites as `start` has, and no worse than those, with the most useful first. It
    minimises the weighted mean of the errors' logarithms, and yields so that it can be stopped."""
    shares = source_shares(weights, len(sources))
    sources, shares = sources[shares > 0], shares[shares > 0]
    errors = _Errors(existing, offered, sources, shares, survey, aim)
    allowed = np.where(free_sites(offered, existing), 0, -np.inf)
    greedy: list[int] = []
    for _ in start:
        greedy.append(errors.best_addition(greedy, allowed))
        yield
    ends = [list(start)]
    for first in (list(start), greedy):
        ends.append(exchanged(errors, first, allowed))
        yield

    def merit(sites: list[int]) -> tuple[int, float]:
        """Stations in a line can have small linearized errors, and still not locate."""
        found = precision(StationSet([*existing, *(offered[i] for i in sites)]), sources, survey)
        return int(np.sum(found.status == Status.LOCATABLE)), errors.value(sites)

    left, ordered = max(ends, key=merit), list[int]()
    while len(left) > 1:
        spare = max(left, key=lambda site: errors.value([i for i in left if i != site]))
        left.remove(spare)
        ordered.insert(0, spare)
    return left + ordered
