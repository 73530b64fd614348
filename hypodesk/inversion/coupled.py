"""The one solver for hypocentres together with delays, layers or blocks."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import WAVES
from hypodesk.catalog.stations import Delays
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.ray_kernels import TIME
from hypodesk.inversion.events import (
    Cast,
    Mover,
    Weighting,
    inversion_settings,
    residuals_s,
)
from hypodesk.inversion.normal_equations import Equations
from hypodesk.inversion.records import ITERATIONS, Stage, Study
from hypodesk.location.batch import Batch
from hypodesk.location.descent_kernels import ORIGIN
from hypodesk.location.readings import delay_table
from hypodesk.messages import HypodeskError, Message

_BETA = math.sqrt(10)  # Mendoza's damping is λ = RMSE / β
_SETTLED = 5e-4  # a smaller share of the cost is no gain
_SEARCH_EVERY = 4
_LEVEL_STAGES, _LEVEL_SHARE = 6, 0.004
_LEARN_AFTER = 3
_MOST_STRAYS = 0.1
_HOPELESS_EXCESS = 6.0


@dataclass(frozen=True, eq=False)
class Earth:
    model: VelocityModel
    delay_s: Floats  # by station and wave


class Unknowns(Protocol):
    """Values that all events share. They may also offer `learned_penalty(values)`."""

    start: Floats
    max_step: float  # no value changes by more in one iteration

    @property
    def penalty(self) -> Any:
        """A sparse R: |R (values − start)|² is added to χ²."""

    def applied(self, values: Floats, earth: Earth) -> Earth:
        """The earth with these values. HypodeskError asks for a shorter step."""

    def jacobian(self, values: Floats, batch: Batch, states: Floats) -> Any:
        """Sparse: each row's time by each value. The batch is unshared, in the current earth."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Fitted:
    values: list[Floats]  # one array per Unknowns
    stages: tuple[Stage, ...]
    notes: tuple[Message, ...]  # on how the run ended
    converged: bool
    fits: bool  # whether the residuals are anywhere near the stated errors
    batch: Batch
    states: Floats
    jacobian: Any  # unweighted, with all the unknowns side by side
    equations: Equations


@dataclass(frozen=True, eq=False)
class _Point:
    values: Floats
    earth: Earth
    batch: Batch  # in that earth, with the picks' own weights
    states: Floats
    table: Floats
    residual_s: Floats


def couple(
    study: Study,
    unknowns: Sequence[Unknowns],
    cast: Cast,
    max_iterations: int = ITERATIONS,
    hold_km: float | None = None,
    after: Fitted | None = None,
) -> Generator[Stage, None, Fitted]:
    """Step the shared unknowns, relocate every event, and keep the step only if the cost falls.

    `hold_km` is a Gaussian prior that holds hypocentres near their starts. With `after`, it goes
    on from that fit's values and events, for up to `max_iterations` more.
    """
    run = _Run(study, unknowns, cast, hold_km)
    point = run.first_point()
    # Kept from the start, or an event could excuse its blunders by moving away.
    times_s = point.table[:, TIME]
    stages: list[Stage] = []
    if after is not None:
        stages += after.stages
        point = run.resumed(after, times_s)
    earlier, damping, converged, searched = len(stages), 0.0, False, True
    while True:
        weighting = Weighting(point.batch, point.residual_s, times_s, run.settings)
        stages.append(run.stage(len(stages), point, weighting, damping))
        yield stages[-1]
        if len(stages) > _LEARN_AFTER:
            run.learn_priors(point)
        jacobian, equations = run.linearized(point, weighting)
        if converged or len(stages) - earlier > max_iterations:
            break
        cost = run.cost(point, weighting)
        damping = stages[-1].rms_s / _BETA
        point, damping = run.stepped(point, weighting, equations, damping)
        stalled = cost - run.cost(point, weighting) < max(_SETTLED * cost, 0.3)
        searched |= hold_km is not None  # a held event has no other minimum to search for
        converged = (stalled and searched) or _has_levelled(
            stages[max(earlier - _LEARN_AFTER, 0) :]
        )
        searched = not converged and (stalled or len(stages) % _SEARCH_EVERY == 0)
        if searched:
            # A changed earth may have opened a better minimum for some events.
            point = run.point(point.values, point, weighting, search=True)

    notes, fits = [], weighting.excess < _HOPELESS_EXCESS
    if not fits:
        notes.append(
            Message(
                "Do not trust this result: the residuals are still {excess:.0f} times their stated "
                "errors. Check the picks, the stations' coordinates and the starting model.",
                excess=weighting.excess,
            )
        )
    if (strays := run.mover.strayed(point.states)).mean() > _MOST_STRAYS:
        fits = False
        notes.append(
            Message(
                "Do not trust this result: it diverged, moving {count} of {total} events by over "
                "100 km. They have too few picks to fix both themselves and the earth.",
                count=int(strays.sum()),
                total=len(strays),
            )
        )
    if not converged:
        notes.append(
            Message(
                "The inversion was still improving after {count} iterations. Allow more.",
                count=max_iterations,
            )
        )
    return Fitted(
        values=run.split(point.values),
        stages=tuple(stages),
        notes=tuple(notes),
        converged=converged,
        fits=fits,
        batch=point.batch,
        states=point.states,
        jacobian=jacobian,
        equations=equations,
    )


def _has_levelled(stages: list[Stage]) -> bool:
    """With real picks, events hop between near-equal minima and the cost never quite rests."""
    earlier = [stage.rms_s for stage in stages[:-_LEVEL_STAGES]]
    recent = min(stage.rms_s for stage in stages[-_LEVEL_STAGES:])
    return len(earlier) > _LEARN_AFTER and recent > (1 - _LEVEL_SHARE) * min(earlier[_LEARN_AFTER:])


class _Run:
    def __init__(
        self, study: Study, unknowns: Sequence[Unknowns], cast: Cast, hold_km: float | None
    ) -> None:
        self.settings = inversion_settings(study)
        self._study, self._unknowns, self._cast = study, unknowns, cast
        self._given = Earth(study.model, delay_table(study.stations, study.delays))
        self.mover = Mover(cast.states, hold_km, self.settings)
        self._start = np.concatenate([part.start for part in unknowns])
        self._limits = np.concatenate([np.full(len(u.start), u.max_step) for u in unknowns])
        self._penalty = sparse.block_diag([part.penalty for part in unknowns], format="csr")

    def split(self, values: Floats) -> list[Floats]:
        return np.split(values, np.cumsum([len(part.start) for part in self._unknowns])[:-1])

    def learn_priors(self, point: _Point) -> None:
        penalties = [
            part.learned_penalty(values) if hasattr(part, "learned_penalty") else part.penalty
            for part, values in zip(self._unknowns, self.split(point.values), strict=True)
        ]
        self._penalty = sparse.block_diag(penalties, format="csr")

    def first_point(self) -> _Point:
        earth, batch = self._in_earth(self._start)
        return _traced(self._start, earth, batch, self._cast.states)

    def resumed(self, fitted: Fitted, times_s: Floats) -> _Point:
        values = np.concatenate(fitted.values)
        point = _traced(values, *self._in_earth(values), fitted.states)
        for search in (False, True):  # the first lets the weights recover from the change
            weighting = Weighting(point.batch, point.residual_s, times_s, self.settings)
            point = self.point(values, point, weighting, search)
        return point

    def point(self, values: Floats, old: _Point, weighting: Weighting, search: bool) -> _Point:
        earth, batch = (old.earth, old.batch) if values is old.values else self._in_earth(values)
        weighted = batch.with_weights(weighting.weights(old.residual_s))
        new = _traced(values, earth, batch, self.mover.moved(weighted, old.states, search))
        weighted = batch.with_weights(weighting.weights(new.residual_s))
        return _traced(values, earth, batch, self.mover.moved(weighted, new.states))

    def cost(self, point: _Point, weighting: Weighting) -> float:
        strain = self._penalty @ (point.values - self._start)
        return weighting.cost(point.residual_s) + strain @ strain + self.mover.cost(point.states)

    def linearized(self, point: _Point, weighting: Weighting) -> tuple[Any, Equations]:
        batch, weight = point.batch, weighting.weights(point.residual_s)
        parts = zip(self._unknowns, self.split(point.values), strict=True)
        columns = [part.jacobian(values, batch, point.states) for part, values in parts]
        jacobian = sparse.csr_array(sparse.hstack(columns))
        weighted = batch.with_weights(weight)
        return jacobian, Equations(
            sparse.diags(weight) @ _differenced(weighted, jacobian),
            weight * point.residual_s,
            *self.mover.linearized(weighted, point.states, point.table),
            batch.data.offsets,
            self._penalty,
            point.values - self._start,
        )

    def stepped(
        self, point: _Point, weighting: Weighting, equations: Equations, damping: float
    ) -> tuple[_Point, float]:
        """The first step that lowers the cost, and its damping; or the same point."""
        cost, limits = self.cost(point, weighting), self._limits
        # The damping is that of equations in seconds, as in Mendoza's paper.
        per_s2 = float(np.median(weighting.weights(point.residual_s))) ** 2
        for attempt in range(5):
            step = equations.solve(damping * per_s2)
            if attempt:
                step *= min(0.5**attempt, 1 / np.max(np.abs(step) / limits, initial=1e-9))
            try:
                values = point.values + np.clip(step, -limits, limits)
                trial = self.point(values, point, weighting, search=False)
                if self.cost(trial, weighting) < cost:
                    return trial, damping
            except HypodeskError:
                pass  # an impossible earth: the next attempt goes less far
            damping *= 4
        return point, damping

    def stage(self, number: int, point: _Point, weighting: Weighting, damping: float) -> Stage:
        batch, squared = point.batch, weighting.weights(point.residual_s) ** 2
        share = weighting.share(point.residual_s)
        # Under Cauchy's weight a blunder would still add a constant to the sum of squares.
        squared *= share >= 0.1
        sums, totals = batch.sums(squared * point.residual_s**2), batch.sums(squared) + 1e-300
        origins_s = batch.reference_s + point.states[:, ORIGIN]
        return Stage(
            number=number,
            model=point.earth.model,
            delays=self._delays(point.earth),
            events=self._cast.names,
            hypocentres=np.column_stack([point.states[:, :3], origins_s]),
            event_rms_s=np.sqrt(sums / totals),
            rms_s=math.sqrt(sums.sum() / totals.sum()),
            down_weighted=int(np.sum(share < 0.1)),
            damping=damping,
            notes=() if number else self._cast.notes,
        )

    def _in_earth(self, values: Floats) -> tuple[Earth, Batch]:
        earth, batch = self._given, self._cast.batch
        for part, own in zip(self._unknowns, self.split(values), strict=True):
            earth = part.applied(own, earth)
        added_s = (earth.delay_s - self._given.delay_s)[batch.rays.station, batch.rays.wave]
        return earth, replace(batch, model=earth.model).with_times(batch.data.time_s - added_s)

    def _delays(self, earth: Earth) -> Delays:
        stations, rays = self._study.stations, self._cast.batch.rays
        changed = np.zeros(earth.delay_s.shape, dtype=bool)
        changed[rays.station, rays.wave] = np.any(earth.delay_s != self._given.delay_s)
        return dict(self._study.delays) | {
            (stations.name_of(station), WAVES[wave]): float(earth.delay_s[station, wave])
            for station, wave in np.argwhere(changed).tolist()
        }


def _traced(values: Floats, earth: Earth, batch: Batch, states: Floats) -> _Point:
    table = batch.trace(states)
    return _Point(values, earth, batch, states, table, residuals_s(batch, states, table))


def _differenced(batch: Batch, jacobian: Any) -> Any:
    """The sparse counterpart of `Batch.differenced`."""
    rows = np.flatnonzero(batch.data.timed == 0)
    if not len(rows):
        return jacobian
    clock, share = batch.clocks[rows], batch.data.weight[rows] ** 2
    shape = (len(batch.clocks), clock.max() + 1)
    members = sparse.csr_array((np.ones(len(rows)), (rows, clock)), shape=shape)
    means = sparse.csr_array((share / np.bincount(clock, share)[clock], (rows, clock)), shape=shape)
    return jacobian - members @ (means.T @ jacobian)
