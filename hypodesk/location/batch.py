"""A batch of location problems, and the compiled solver's entry points.

One event, a catalogue, a scan over Vp and a set of restarts are all batches.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.picks import rows_of_groups
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.lookup import lookup_arrays
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.ray_kernels import BY_DOWN, COLUMNS, TIME, Rays
from hypodesk.earth.tracing import rays_to, take_rays, trace_ranges
from hypodesk.location.bearings import NO_BEARINGS, bearings_of
from hypodesk.location.descent_kernels import (
    CONVERGED,
    MISFIT,
    SQUARES,
    STATE_COLUMNS,
    descend_all,
    sweep_all,
)
from hypodesk.location.misfit_kernels import Observations
from hypodesk.location.readings import Readings
from hypodesk.location.settings import Settings

FINE = 1e-8
COARSE = 1e-4
_DIPS = 3


@dataclass(frozen=True, eq=False)
class Batch:
    """Problem i fits event `events[i]`, so that many problems can share one event's picks."""

    model: VelocityModel
    stations: StationSet
    rays: Rays
    data: Observations
    sigma_s: Floats  # per row: the pick's own uncertainty
    picked_s: Floats  # per row: the time as read, from the reference; infinite for a bad clock
    reference_s: Floats  # per event: the time of its first pick
    first_station: Ints  # per event: where that pick was read
    events: Ints  # the rest are per problem
    bounds_km: Floats  # least and greatest depth; equal for a fixed depth
    stretches: Floats  # what the model's times are multiplied by
    epicentre: Sequence[float] | None = None  # where it is fixed
    lookup: Any = None  # tables that stand in for the model in a search

    def __len__(self) -> int:
        return len(self.events)

    def select(self, problems: ArrayLike) -> "Batch":
        chosen = np.asarray(problems)
        return replace(
            self,
            events=self.events[chosen],
            bounds_km=self.bounds_km[chosen],
            stretches=self.stretches[chosen],
        )

    def repeat(self, times: int) -> "Batch":
        return self.select(np.repeat(np.arange(len(self)), times))

    def at_depths(self, depths_km: Floats) -> "Batch":
        return replace(self, bounds_km=np.column_stack([depths_km, depths_km]))

    def at_vp(self, vp: Floats) -> "Batch":
        """In a half-space of another Vp for each problem, with the same Vp/Vs."""
        return replace(self, stretches=self.model.arrays.velocity[0, 0] / vp)

    @property
    def vp(self) -> Floats:
        """Of each problem's half-space; NaN in any other model."""
        return (self.model.half_space_vp or np.nan) / self.stretches

    def quickened(self) -> "Batch":
        """With tables standing in for the model, if it has any."""
        return replace(self, lookup=lookup_arrays(self.model, self.rays))

    def unshared(self) -> "Batch":
        """The same problems, each with its own rows: `trace` then lines up with `data`."""
        if np.array_equal(self.events, np.arange(len(self.reference_s))):
            return self
        rows, offsets = rows_of_groups(self.data.offsets, self.events)
        own = self._with_rows(rows, offsets)
        return replace(
            own,
            data=own.data._replace(origin_s=self.data.origin_s[self.events]),
            reference_s=self.reference_s[self.events],
            first_station=self.first_station[self.events],
            events=np.arange(len(self)),
        )

    def keeping(self, rows: Flags) -> "Batch":
        """Of an unshared batch, only the flagged rows. Every problem must keep one."""
        offsets = np.concatenate([[0], np.cumsum(rows)])[self.data.offsets]
        return self._with_rows(np.flatnonzero(rows), offsets)

    def with_times(self, time_s: Floats) -> "Batch":
        return replace(self, data=self.data._replace(time_s=np.array(time_s, dtype=float)))

    def with_bearings(self, bearings: Floats) -> "Batch":
        return replace(self, data=self.data._replace(bearings=bearings))

    def with_weights(self, weight: Floats) -> "Batch":
        return replace(self, data=self.data._replace(weight=np.array(weight, dtype=float)))

    def from_first_picks(self, settings: Settings) -> "Batch":
        """An unshared batch with the first stations, and so depth bounds, of its present rows."""
        first_station = self.rays.station[least_in_groups(self.picked_s, self.data.offsets)]
        bounds_km = np.empty((len(self), 2))
        bounds_km[:, 0] = self.stations.positions[first_station, 2]
        if settings.min_depth_km is not None:
            bounds_km[:, 0] = settings.min_depth_km
        bounds_km[:, 1] = settings.max_depth_km
        bounds_km[:, 0] = bounds_km.min(axis=1)
        if settings.fix_depth_km is not None:
            bounds_km[:] = settings.fix_depth_km
        return replace(self, first_station=first_station, bounds_km=bounds_km)

    @cached_property
    def counts(self) -> Ints:
        return np.diff(self.data.offsets)[self.events]

    @cached_property
    def clocks(self) -> Ints:
        """Per row, a number for each event's each station with a bad clock; −1 for a good one."""
        clocks, bad = np.full(len(self.sigma_s), -1), np.flatnonzero(self.data.timed == 0)
        event = np.searchsorted(self.data.offsets, bad, side="right")
        keys = event * len(self.stations) + self.rays.station[bad]
        clocks[bad] = np.unique(keys, return_inverse=True)[1]
        return clocks

    @cached_property
    def bad_clocks(self) -> Ints:
        """How many each problem has. Each is one more unknown."""
        if self.data.timed.all():
            return np.zeros(len(self), dtype=np.int64)
        firsts = np.zeros(len(self.clocks), dtype=bool)
        firsts[np.unique(self.clocks, return_index=True)[1]] = True
        return self.sums(firsts & (self.clocks >= 0)).astype(np.int64)

    @cached_property
    def bearing_counts(self) -> Ints:
        """How many back azimuths each problem has."""
        if not len(self.data.bearings):
            return np.zeros(len(self), dtype=np.int64)
        return self.sums(self.data.bearings[:, 1] > 0).astype(np.int64)

    @property
    def observations(self) -> Ints:
        """Each problem's times and back azimuths, less one for each bad clock."""
        return self.counts + self.bearing_counts - self.bad_clocks

    def differenced(self, columns: Floats) -> Floats:
        """Columns with a value per row, less the weighted mean of each bad clock's rows."""
        if self.data.timed.all():
            return columns
        bad = self.clocks >= 0
        clock, share = self.clocks[bad], self.data.weight[bad] ** 2 + 1e-12
        means = [np.bincount(clock, share * values) for values in columns[bad].T]
        columns = columns.copy()
        columns[bad] -= (np.array(means) / np.bincount(clock, share)).T[clock]
        return columns

    def sums(self, values: Floats | Flags) -> Floats:
        """Of a value per row, each problem's total."""
        return np.add.reduceat(values, self.data.offsets[:-1], dtype=float)[self.events]

    def rms_s(self, states: Floats) -> Floats:
        return np.sqrt(states[:, SQUARES] / self.sums(self.data.weight**2))

    def score(self, positions: Floats) -> Floats:
        """The state at each position, even one that the bounds or a fixed epicentre rule out."""
        return replace(self.at_depths(positions[:, 2]), epicentre=None).descend(positions, 0)

    def trace(self, states: Floats) -> Floats:
        """The table of each problem's rays, one problem after another."""
        first = self.data.offsets[self.events]
        table = trace_ranges(
            self.lookup or self.model.arrays, self.rays, first, first + self.counts, states
        )
        if np.any(self.stretches != 1):
            table[:, TIME : BY_DOWN + 1] *= np.repeat(self.stretches, self.counts)[:, None]
        return table

    def descend(
        self,
        starts: Floats,
        max_steps: int,
        tolerance: float = FINE,
        path: Floats | None = None,
    ) -> Floats:
        """The state at which each problem ends. With no steps, it scores the starts."""
        states = np.zeros((len(self), STATE_COLUMNS))
        states[:, :3] = starts[:, :3]
        if self.epicentre is not None:
            states[:, :2] = self.epicentre
        if self.data.power != 2:
            tolerance = max(tolerance, 1e-6)  # its valleys have nearly level floors
        path = states[:0] if path is None else path
        descend_all(*self._arguments(), max_steps, tolerance, self._scratch(), states, path)
        # A perfect fit can creep on for ever along a valley that the picks leave level.
        states[states[:, MISFIT] < 1e-3, CONVERGED] = 1
        return states

    def sweep(self, states: Floats, enclosed: Flags) -> tuple[Ints, Floats]:
        """Other dips in depth that may beat each state: their problems, and where they are."""
        found = np.zeros((len(self), _DIPS, STATE_COLUMNS))
        ceiling = np.where(enclosed, 1.1, 1.5)[:, None] * states[:, MISFIT, None]
        # With stations all round, no dip lies beyond a misfit that has climbed this far.
        give_up = np.where(enclosed, 2 * states[:, MISFIT] + 6 * self.counts, np.inf)
        found[..., MISFIT] = ceiling
        sweep_all(
            *self._arguments(), self.model.interfaces_km, give_up, self._scratch(), states, found
        )
        promising = found[..., MISFIT] < ceiling
        return np.nonzero(promising)[0], found[promising]

    def _with_rows(self, rows: Ints, offsets: Ints) -> "Batch":
        data = self.data
        return replace(
            self,
            rays=take_rays(self.rays, rows),
            data=data._replace(
                offsets=offsets,
                time_s=data.time_s[rows],
                weight=data.weight[rows],
                timed=data.timed[rows],
                bearings=data.bearings[rows] if len(data.bearings) else data.bearings,
            ),
            sigma_s=self.sigma_s[rows],
            picked_s=self.picked_s[rows],
        )

    def _arguments(self) -> tuple[Any, Rays, Observations, Ints, Floats, Floats]:
        arrays = self.lookup or self.model.arrays
        return arrays, self.rays, self.data, self.events, self.stretches, self.bounds_km

    def _scratch(self) -> Floats:
        return np.empty((self.counts.max(initial=0), COLUMNS))


def make_batch(
    readings: Readings, stations: StationSet, model: VelocityModel, settings: Settings
) -> tuple[Batch, Ints]:
    """A problem for each event that has a used pick, and the index of those events."""
    rows = np.flatnonzero(readings.used)
    counts = np.bincount(readings.picks.event_of_pick[rows], minlength=len(readings.picks.events))
    present = np.flatnonzero(counts)
    counts = counts[present]
    offsets = np.concatenate([[0], np.cumsum(counts)])
    rays = rays_to(stations, readings.station[rows], readings.wave[rows], readings.branch[rows])
    times_s, timed = readings.picks.columns["time_s"][rows], readings.timed[rows]
    first = least_in_groups(np.where(timed, times_s, np.inf), offsets)
    reference_s = times_s[first]
    picked_s = times_s - np.repeat(reference_s, counts)
    origin_s = (np.nan if settings.fix_time_s is None else settings.fix_time_s) - reference_s
    data = Observations(
        offsets,
        picked_s - readings.delay_s[rows],
        readings.weight[rows],
        timed.astype(float),
        origin_s,
        2.0 if settings.method == "posterior" else settings.power,
        float(settings.fix_epicentre is None),
        NO_BEARINGS if settings.method == "published" else bearings_of(readings.picks, rows),
    )
    batch = Batch(
        model=model,
        stations=stations,
        rays=rays,
        data=data,
        sigma_s=readings.sigma_s[rows],
        picked_s=np.where(timed, picked_s, np.inf),
        reference_s=reference_s,
        first_station=rays.station[first],
        events=np.arange(len(present)),
        bounds_km=np.empty((len(present), 2)),
        stretches=np.ones(len(present)),
        epicentre=settings.fix_epicentre,
    )
    return batch.from_first_picks(settings), present


def least_in_groups(values: Floats, offsets: Ints) -> Ints:
    """The row of the least value in each group, the first of equals. No group may be empty."""
    least = np.repeat(np.minimum.reduceat(values, offsets[:-1]), np.diff(offsets))
    rows = np.flatnonzero(~(values > least))
    return rows[np.searchsorted(rows, offsets[:-1])]
