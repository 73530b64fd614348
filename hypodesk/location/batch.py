"""A batch of location problems, and the compiled solver's entry points.

One event, a catalogue, a scan over Vp and a set of restarts are all batches.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.picks import rows_of_groups
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.ray_kernels import BY_DOWN, COLUMNS, TIME, Rays
from hypodesk.earth.tracing import rays_to, take_rays, trace_ranges
from hypodesk.location.descent_kernels import MISFIT, STATE_COLUMNS, descend_all, sweep_all
from hypodesk.location.misfit_kernels import Observations
from hypodesk.location.readings import Readings
from hypodesk.location.settings import MAX_DEPTH_KM, Settings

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
    reference_s: Floats  # per event: the time of its first pick
    first_station: Ints  # per event: where that pick was read
    events: Ints  # the rest are per problem
    bounds_km: Floats  # least and greatest depth; equal for a fixed depth
    stretches: Floats  # what the model's times are multiplied by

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

    def unshared(self) -> "Batch":
        """The same problems, each with its own rows: `trace` then lines up with `data`."""
        if np.array_equal(self.events, np.arange(len(self.reference_s))):
            return self
        rows, offsets = rows_of_groups(self.data.offsets, self.events)
        return replace(
            self,
            rays=take_rays(self.rays, rows),
            data=Observations(offsets, self.data.time_s[rows], self.data.weight[rows]),
            reference_s=self.reference_s[self.events],
            first_station=self.first_station[self.events],
            events=np.arange(len(self)),
        )

    @cached_property
    def counts(self) -> Ints:
        return np.diff(self.data.offsets)[self.events]

    def rms_s(self, states: Floats) -> Floats:
        total = np.add.reduceat(self.data.weight**2, self.data.offsets[:-1])
        return np.sqrt(states[:, MISFIT] / total[self.events])

    def trace(self, states: Floats) -> Floats:
        """The table of each problem's rays, one problem after another."""
        first = self.data.offsets[self.events]
        table = trace_ranges(self.model, self.rays, first, first + self.counts, states)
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
        path = states[:0] if path is None else path
        descend_all(*self._arguments(), max_steps, tolerance, self._scratch(), states, path)
        return states

    def sweep(self, states: Floats) -> tuple[Ints, Floats]:
        """Other dips in depth that may beat each state: their problems, and where they are."""
        found = np.zeros((len(self), _DIPS, STATE_COLUMNS))
        ceiling = 1.5 * states[:, MISFIT, None]
        found[..., MISFIT] = ceiling
        sweep_all(*self._arguments(), self.model.interfaces_km, self._scratch(), states, found)
        promising = found[..., MISFIT] < ceiling
        return np.nonzero(promising)[0], found[promising]

    def _arguments(self) -> tuple[Any, Rays, Observations, Ints, Floats, Floats]:
        return self.model.arrays, self.rays, self.data, self.events, self.stretches, self.bounds_km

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
    times_s = readings.picks.columns["time_s"][rows]
    first = least_in_groups(times_s, offsets)
    reference_s, first_station = times_s[first], rays.station[first]
    relative_s = times_s - np.repeat(reference_s, counts) - readings.delay_s[rows]

    bounds_km = np.empty((len(present), 2))
    bounds_km[:, 0] = stations.positions[first_station, 2]
    bounds_km[:, 1] = MAX_DEPTH_KM
    if settings.min_depth_km is not None:
        bounds_km[:, 0] = settings.min_depth_km
    if settings.fix_depth_km is not None:
        bounds_km[:] = settings.fix_depth_km
    data = Observations(offsets, relative_s, readings.weight[rows])
    problems = np.arange(len(present))
    stretches = np.ones(len(present))
    batch = Batch(
        model, stations, rays, data, reference_s, first_station, problems, bounds_km, stretches
    )
    return batch, present


def least_in_groups(values: Floats, offsets: Ints) -> Ints:
    """The row of the least value in each group, the first of equals. No group may be empty."""
    least = np.repeat(np.minimum.reduceat(values, offsets[:-1]), np.diff(offsets))
    rows = np.flatnonzero(~(values > least))
    return rows[np.searchsorted(rows, offsets[:-1])]
