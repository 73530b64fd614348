"""Each station's pull on the events of a catalogue, by the jackknife (Iversen and Lees, 1996)."""

from collections.abc import Iterator

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.location.appraisals import StationBias, StationBiases
from hypodesk.location.batch import Batch, make_batch
from hypodesk.location.problem import check_model
from hypodesk.location.readings import Readings, prepare
from hypodesk.location.relocating import ROWS_AT_ONCE, relocate_keeping, shifts, without_failures
from hypodesk.location.screening import catalogue_warnings, refusals
from hypodesk.location.settings import Settings
from hypodesk.location.weighing import settle
from hypodesk.messages import Message


def station_biases(
    picks: PickTable,
    stations: StationSet,
    model: VelocityModel,
    settings: Settings,
    delays: Delays | None = None,
    chunk_rows: int = ROWS_AT_ONCE // 4,
) -> Iterator[StationBiases]:
    """The biases so far, after each chunk of events. The last result is that of them all."""
    check_model(model, settings)
    # An event is copied once for each of its stations, and some fifty times to fit Vp.
    counts = np.diff(picks.offsets)
    rows = counts * (counts + 50 * settings.fit_vp)
    cuts = np.flatnonzero(np.diff((np.cumsum(rows) - rows) // chunk_rows)) + 1
    sums = _Sums(stations)
    done = unlocated = 0
    for events in np.split(np.arange(len(counts)), cuts) if len(counts) else []:
        readings = prepare(picks.take(events), stations, settings, delays, model.branches)
        reasons = _add_events(sums, readings, model, settings)
        done, unlocated = done + len(events), unlocated + len(reasons)
        warnings = catalogue_warnings(readings, reasons)
        yield StationBiases(
            stations=sums.biases(), done=done, unlocated=unlocated, warnings=tuple(warnings)
        )


class _Sums:
    """By station, running sums of pulls: east, north, down and origin time."""

    def __init__(self, stations: StationSet) -> None:
        self.stations = stations
        self._events, self._failed = np.zeros((2, len(stations)), dtype=np.int64)
        self._pulls, self._squares = np.zeros((2, len(stations), 4))

    def add(self, station: Ints, pulls: Floats) -> None:
        found = ~np.isnan(pulls[:, 0])
        np.add.at(self._failed, station[~found], 1)
        np.add.at(self._events, station[found], 1)
        np.add.at(self._pulls, station[found], pulls[found])
        np.add.at(self._squares, station[found], pulls[found] ** 2)

    def biases(self) -> tuple[StationBias, ...]:
        count = self._events[:, None]
        means = self._pulls / np.where(count > 0, count, np.nan)
        variances = np.maximum(self._squares - self._pulls * means, 0)
        errors = np.sqrt(variances / np.where(count > 1, count * (count - 1), np.nan)).tolist()
        return tuple(
            StationBias(
                station=self.stations[i].label,
                latitude=self.stations[i].latitude,
                longitude=self.stations[i].longitude,
                events=int(self._events[i]),
                failed=int(self._failed[i]),
                east_km=float(means[i, 0]),
                north_km=float(means[i, 1]),
                down_km=float(means[i, 2]),
                later_s=float(means[i, 3]),
                errors_km=tuple(errors[i][:3]),
            )
            for i in np.flatnonzero(self._events + self._failed).tolist()
        )


def _add_events(
    sums: _Sums, readings: Readings, model: VelocityModel, settings: Settings
) -> dict[int, Message]:
    """Gives, by event index, the reason for each event that cannot be located."""
    batch, present = make_batch(readings, sums.stations, model, settings)
    reasons = refusals(readings, batch, present, settings)
    sound = np.flatnonzero(~np.isin(present, list(reasons)))
    if not len(sound):
        return reasons
    batch, states, _ = settle(batch.select(sound).unshared(), settings)
    states, failed = without_failures(batch, states, settings)
    located = np.flatnonzero(~np.isnan(states[:, 0]))
    if len(located):
        sums.add(*_pulls(batch.select(located).unshared(), states[located], settings))
    return reasons | {int(present[sound[i]]): reason for i, reason in failed.items()}


def _pulls(batch: Batch, states: Floats, settings: Settings) -> tuple[Ints, Floats]:
    """For each event and each of its stations: the station, and how far it moves the event."""
    event_of_row = np.repeat(np.arange(len(batch)), batch.counts)
    pairs = np.unique(event_of_row * len(batch.stations) + batch.rays.station)
    event, station = np.divmod(pairs, len(batch.stations))
    trials = batch.select(event).unshared()
    keep = trials.rays.station != np.repeat(station, trials.counts)
    without = relocate_keeping(trials, keep, states[event], settings)[0]
    return station, -shifts(states[event], without)
