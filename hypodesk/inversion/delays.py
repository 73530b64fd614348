"""Station delays as the unknowns of an inversion."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import WAVES
from hypodesk.catalog.solutions import INTERVAL_SIGMAS
from hypodesk.inversion.coupled import Earth
from hypodesk.inversion.events import Cast
from hypodesk.inversion.records import Study
from hypodesk.location.batch import Batch
from hypodesk.location.readings import delay_table
from hypodesk.location.screening import listed
from hypodesk.messages import HypodeskError, Message

_FEWEST_PICKS = 3
_PRIOR_S = 1.0
_LEAST_PRIOR_S, _PRIOR_SCATTERS = 0.01, 1.5
_PINNED_S = 1e-4
_S_LEVEL_S = 0.1


class StationDelays:
    """A delay for each station and wave that has picks enough.

    Adding one constant to every delay only shifts the origin times, so the P delays have a mean
    of zero, or are zero at a reference station. The level of the S delays is then resolved by
    S−P, if weakly, and is only drawn toward the same constraint.
    """

    max_step = 1.0

    def __init__(self, study: Study, cast: Cast, reference: str | None = None) -> None:
        self._stations = stations = study.stations
        self._picks = np.zeros((len(stations), 2), dtype=np.int64)
        np.add.at(self._picks, (cast.batch.rays.station, cast.batch.rays.wave), 1)
        self._free = self._picks >= _FEWEST_PICKS
        station, wave = np.nonzero(self._free)
        if not len(station):
            raise HypodeskError(
                Message(
                    "Too few events: no station has the {count} picks that a delay needs.",
                    count=_FEWEST_PICKS,
                )
            )
        self._column = np.cumsum(self._free).reshape(self._free.shape) - 1
        members = np.array([wave == kind for kind in np.unique(wave)])
        if reference is not None:
            members &= station == stations.index_of(reference)
            if not members[0].any():
                raise HypodeskError(
                    Message(
                        "The reference station {station} is unknown, or has too few picks.",
                        station=reference,
                    )
                )
        levels = members / np.maximum(members.sum(axis=1, keepdims=True), 1)
        given_s = delay_table(stations, study.delays)[self._free]
        self.start = given_s - levels[0] @ given_s
        self._constraints = levels / np.array([_PINNED_S, _S_LEVEL_S])[: len(levels), None]
        self.penalty = self._penalty(_PRIOR_S)

    def learned_penalty(self, values: Floats) -> Any:
        """The delays' own scatter is the best prior for them. Where they prove to be small, they
        then no longer trade off against the top layer."""
        scatter_s = float(np.sqrt(np.mean((values - self.start) ** 2)))
        return self._penalty(max(_LEAST_PRIOR_S, _PRIOR_SCATTERS * scatter_s))

    def applied(self, values: Floats, earth: Earth) -> Earth:
        delay_s = earth.delay_s.copy()
        delay_s[self._free] = values
        return replace(earth, delay_s=delay_s)

    def jacobian(self, values: Floats, batch: Batch, states: Floats) -> Any:
        ends = batch.rays.station, batch.rays.wave
        rows = np.flatnonzero(self._free[ends])
        shape = (len(batch.sigma_s), len(values))
        return sparse.csr_array((np.ones(len(rows)), (rows, self._column[ends][rows])), shape=shape)

    def support(
        self, variances: Floats, widening_s: Floats | float = 0.0
    ) -> dict[tuple[str, str], tuple[int, float]]:
        """By station and wave: the number of picks, and half of the delay's 90% interval."""
        errors_s = np.full(self._free.shape, np.nan)
        errors_s[self._free] = INTERVAL_SIGMAS * np.sqrt(variances) + widening_s
        return {
            (self._stations.name_of(i), WAVES[wave]): (
                int(self._picks[i, wave]),
                float(errors_s[i, wave]),
            )
            for i, wave in np.argwhere(self._picks).tolist()
        }

    @property
    def notes(self) -> list[Message]:
        scarce = np.argwhere((self._picks > 0) & ~self._free).tolist()
        message = Message(
            "With fewer than {count} picks, these keep the delay they had: {picks}.",
            count=_FEWEST_PICKS,
            picks=listed(f"{self._stations.name_of(i)} {WAVES[wave]}" for i, wave in scarce),
        )
        return [message] if scarce else []

    def _penalty(self, prior_s: float) -> Any:
        return sparse.vstack([sparse.eye(len(self.start)) / prior_s, self._constraints])
