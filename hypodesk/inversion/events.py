"""The events of an inversion: which take part, how their picks are weighted, and moving them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.catalog.geodesy import from_local, to_local
from hypodesk.earth.ray_kernels import DISTANCE, TIME
from hypodesk.inversion.records import Study
from hypodesk.location.batch import COARSE, Batch, make_batch
from hypodesk.location.descent_kernels import DEPTH, ORIGIN
from hypodesk.location.readings import Use, distance_factor, prepare
from hypodesk.location.screening import failures, listed, pick_warnings, refusals
from hypodesk.location.search import given_starts, global_minima
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty import design_matrix, inverse_normal
from hypodesk.location.weighing import settle
from hypodesk.messages import HypodeskError, Message

_FEWEST_EVENTS = 3
_RUNAWAY_KM = 100.0
_CAUCHY_SIGMAS = 3.0
_MOST_EXCUSED = 1.3
_MAD_TO_SIGMA = 1.4826


def inversion_settings(study: Study) -> Settings:
    """Geiger's method, by least squares or else robustly."""
    norm = "l2" if study.settings.power == 2 and study.settings.norm != "robust" else "robust"
    return replace(study.settings, method="geiger", norm=norm, fit_vp=False, ellipse="model")


@dataclass(frozen=True, eq=False)
class Cast:
    """The events that take part, located in the starting earth."""

    batch: Batch
    states: Floats
    names: tuple[str, ...]
    notes: tuple[Message, ...]

    def noting(self, notes: Iterable[Message]) -> "Cast":
        """Notes that are known before a run go here, so that a stopped run has them too."""
        return replace(self, notes=(*self.notes, *notes))


def choose_events(study: Study, held: bool) -> Cast:
    """With `held`, events stay at their starting hypocentres where they have one."""
    settings, names = inversion_settings(study), study.picks.events
    readings = prepare(study.picks, study.stations, settings, study.delays, study.model.branches)
    batch, present = make_batch(readings, study.stations, study.model, settings)
    sound = ~np.isin(present, list(refusals(readings, batch, present, settings)))
    # An event with no pick to spare fits any earth.
    sound &= held | (batch.counts - batch.bad_clocks > settings.unknowns)
    batch, present = batch.select(np.flatnonzero(sound)).unshared(), present[sound]
    _require_events(len(batch))
    starts = given_starts(batch, [study.starts.get(names[event]) for event in present])
    _, states, use = settle(batch, settings, starts)
    stay = np.array([held and names[event] in study.starts for event in present])
    states[stay] = batch.select(np.flatnonzero(stay)).descend(starts[stay], 0)

    distance_km = batch.trace(states)[:, DISTANCE]
    batch = batch.with_weights(batch.data.weight * distance_factor(distance_km, settings))
    nearest_km = np.minimum.reduceat(distance_km, batch.data.offsets[:-1])
    # Outliers of the starting earth stay in: they may be what is wrong with it.
    rows = np.isin(use, (Use.USED, Use.OUTLIER))
    kept = batch.sums(rows) >= settings.unknowns + (not held)
    kept[[i for i in failures(states, nearest_km, batch, settings) if not stay[i]]] = False
    rows = rows[np.repeat(kept, batch.counts)]
    batch = batch.select(np.flatnonzero(kept)).unshared().keeping(rows)
    _require_events(len(batch))

    chosen = tuple(names[event] for event in present[kept])
    notes = pick_warnings(readings)
    if len(chosen) < len(names):
        taking_part = set(chosen)
        notes.append(
            Message(
                "{count} events take no part, having no pick to spare or no location: {events}.",
                count=len(names) - len(chosen),
                events=listed(name for name in names if name not in taking_part),
            )
        )
    return Cast(batch, states[kept], chosen, tuple(notes))


def _require_events(count: int) -> None:
    if count < _FEWEST_EVENTS:
        raise HypodeskError(
            Message(
                "Too few events: only {count} can be located with a pick to spare, and an "
                "inversion needs many. Choose more events.",
                count=count,
            )
        )


def residuals_s(batch: Batch, states: Floats, table: Floats) -> Floats:
    late_s = batch.data.time_s - table[:, TIME] - np.repeat(states[:, ORIGIN], batch.counts)
    return batch.differenced(late_s[:, None])[:, 0]


class Weighting:
    """Cauchy's weights, which never reach zero, so that a large station delay is still found.

    Both scales follow the residuals, but never fall below the stated errors.
    """

    def __init__(
        self, batch: Batch, residual_s: Floats, times_s: Floats, settings: Settings
    ) -> None:
        rows = len(residual_s)
        unfitted = np.sqrt(rows / max(rows - settings.unknowns * len(batch), rows / 10))

        def scale(scaled: Floats) -> float:
            return max(1.0, _MAD_TO_SIGMA * unfitted * float(np.median(np.abs(scaled))))

        sigma_s = np.hypot(batch.sigma_s, settings.model_error * times_s)
        self.excess = scale(residual_s / sigma_s)
        self._base = batch.data.weight / scale(residual_s * batch.data.weight)
        # Model error excuses a far pick's residual, but not far beyond what picks really scatter.
        usual_s = np.minimum(self.excess * sigma_s, _MOST_EXCUSED / self._base)
        self._width_s = _CAUCHY_SIGMAS * usual_s if settings.norm == "robust" else 1e6

    def share(self, residual_s: Floats) -> Floats:
        return 1 / (1 + (residual_s / self._width_s) ** 2)

    def weights(self, residual_s: Floats) -> Floats:
        return self._base * np.sqrt(self.share(residual_s))

    def cost(self, residual_s: Floats) -> float:
        """It is χ² where residuals are small."""
        losses = np.log1p((residual_s / self._width_s) ** 2)
        return float(np.sum((self._base * self._width_s) ** 2 * losses))


class Mover:
    """Relocates events in a changed earth, freely or held near their anchors."""

    def __init__(self, anchors: Floats, hold_km: float | None, settings: Settings) -> None:
        self._anchors, self._hold_km, self._settings = anchors, hold_km, settings

    def moved(self, batch: Batch, states: Floats, search: bool = False) -> Floats:
        if self._hold_km is None:
            new = batch.descend(states, 10, COARSE / 10)
            new = global_minima(batch, new, 20) if search else new
            # An event that runs off would fit any earth, and no longer say anything about it.
            lost = np.flatnonzero(self.strayed(new, 2 * _RUNAWAY_KM))
            new[lost] = batch.select(lost).score(states[lost])
            return new
        states = batch.score(states)
        for _ in range(4):
            table = batch.trace(states)
            design, inverse = self.linearized(batch, states, table)
            scaled = batch.data.weight * residuals_s(batch, states, table)
            pull = np.add.reduceat(design * scaled[:, None], batch.data.offsets[:-1])
            pull[:, :3] -= self._strayed_km(states) / self._hold_km**2
            east, north, down, _ = 0.8 * np.einsum("ijk,ik->ji", inverse, pull)
            depth_km = np.clip(states[:, DEPTH] + down, *batch.bounds_km.T)
            place = from_local(states[:, 0], states[:, 1], east, north)
            states = batch.descend(np.column_stack([*place, depth_km]), 0)
        return states

    def strayed(self, states: Floats, limit_km: float = _RUNAWAY_KM) -> Flags:
        return ~(np.linalg.norm(self._strayed_km(states), axis=1) <= limit_km)

    def cost(self, states: Floats) -> float:
        if self._hold_km is None:
            return 0.0
        return float(np.sum((self._strayed_km(states) / self._hold_km) ** 2))

    def linearized(self, batch: Batch, states: Floats, table: Floats) -> tuple[Floats, Floats]:
        """The events' weighted G, and each one's (GᵀG)⁻¹ with the hold."""
        design = design_matrix(batch, table, self._settings) * batch.data.weight[:, None]
        if self._hold_km is None:
            pinned = np.any(states[:, DEPTH, None] == batch.bounds_km, axis=1)
            design[np.repeat(pinned, batch.counts), 2] = 0
            return design, inverse_normal(design, batch.data.offsets)
        normal = np.linalg.inv(inverse_normal(design, batch.data.offsets))
        hold = np.diag([self._hold_km**-2] * 3 + [0])
        return design, np.asarray(np.linalg.inv(normal + hold), dtype=float)

    def _strayed_km(self, states: Floats) -> Floats:
        anchors = self._anchors
        level_km = to_local(anchors[:, 0], anchors[:, 1], states[:, 0], states[:, 1])
        return np.column_stack([*level_km, states[:, DEPTH] - anchors[:, DEPTH]])
