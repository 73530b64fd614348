"""Locating many events at once: one chunk of a catalogue."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.ray_kernels import DISTANCE
from hypodesk.location.batch import Batch, make_batch
from hypodesk.location.columns import (
    LOCATED,
    SOLUTION_COLUMNS,
    columns_for,
    failed_row,
    solution_row,
)
from hypodesk.location.misplaced import (
    explained,
    find_strays,
    once_each,
    sign_warnings,
    station_faults,
    stray_picks,
)
from hypodesk.location.posterior import posteriors
from hypodesk.location.problem import Problem
from hypodesk.location.readings import Readings, Use, prepare
from hypodesk.location.screening import (
    OUTSIDE_PRIOR,
    failures,
    not_located,
    outlier_names,
    pick_warnings,
    refusals,
)
from hypodesk.location.search import given_starts
from hypodesk.location.settings import Settings
from hypodesk.location.solve import finish, solve
from hypodesk.location.summary import summarise, with_posteriors
from hypodesk.location.swapped import SWAPPED, swap_warnings
from hypodesk.location.weighing import settle
from hypodesk.messages import HypodeskError, Message

# Solutions; by event index, why one was not located; warnings.
_Outcome = tuple[pd.DataFrame, dict[int, Message], list[Message]]


@dataclass(frozen=True, eq=False)
class Chunk:
    solutions: pd.DataFrame
    notes: tuple[Message, ...]
    failures: Mapping[str, Message]  # by event; `status` has the same, but in English

    @property
    def warnings(self) -> tuple[Message, ...]:
        return (*self.notes, *(not_located(*failure) for failure in self.failures.items()))


@dataclass(frozen=True, eq=False)
class Job:
    stations: StationSet
    model: VelocityModel
    settings: Settings
    delays: Delays | None
    starts: Mapping[str, Hypocentre]


def locate_chunk(picks: PickTable, job: Job) -> Chunk:
    readings = prepare(picks, job.stations, job.settings, job.delays, job.model.branches)
    locate = _together if job.settings.method in ("geiger", "posterior") else _one_by_one
    solutions, reasons, warnings = locate(readings, job)
    failed = {picks.events[event]: reasons[event] for event in sorted(reasons)}
    return Chunk(solutions, (*warnings, *pick_warnings(readings)), failed)


def _together(readings: Readings, job: Job) -> _Outcome:
    names, settings = readings.picks.events, job.settings
    batch, present = make_batch(readings, job.stations, job.model, settings)
    strays = find_strays(batch, settings)
    stray_events = [int(present[stray.problem]) for stray in strays]
    if set_aside := stray_picks(strays, readings, settings):
        readings = readings.without(set_aside)
        batch, present = make_batch(readings, job.stations, job.model, settings)
    reasons = refusals(readings, batch, present, settings)
    sound = np.flatnonzero(~np.isin(present, list(reasons)))
    whole, present = batch.select(sound).unshared(), present[sound]
    starts = given_starts(whole, [job.starts.get(names[event]) for event in present])
    rows = np.flatnonzero(readings.used & np.isin(readings.picks.event_of_pick, present))
    batch, states, use = settle(whole, settings, starts)
    if use.any():
        readings = readings.without(dict(zip(rows[use > 0], use[use > 0], strict=True)))
        reasons = refusals(readings, batch, present, settings) | reasons
    table = batch.trace(states)
    nearest_km = np.minimum.reduceat(table[:, DISTANCE], batch.data.offsets[:-1])
    failed = failures(states, nearest_km, batch, settings)
    reasons = {present[problem]: reason for problem, reason in failed.items()} | reasons
    faults = [*(s.message for s in strays), *sign_warnings(whole, states, use == Use.OUTLIER)]
    warnings = once_each(faults) or swap_warnings(batch, states, whole)

    if reasons:  # their errors would be noise
        sound = np.flatnonzero(~np.isin(present, list(reasons)))
        table = table[np.repeat(np.isin(np.arange(len(batch)), sound), batch.counts)]
        batch, states, present = batch.select(sound).unshared(), states[sound], present[sound]
    if settings.method == "posterior":
        summary, found = _posteriors(batch, states, settings)
        reasons |= dict.fromkeys(present[~found].tolist(), OUTSIDE_PRIOR)
        present = present[found]
    else:
        summary = summarise(batch, states, table, settings)
    for event, stray in zip(stray_events, strays, strict=True):
        if event in reasons:
            reasons[event] = explained(reasons[event], [stray.message])
    columns: dict[str, Any] = {name: np.full(len(names), np.nan) for name in columns_for(settings)}
    columns |= {"event": names, "outliers": outlier_names(readings)}
    columns |= {"quality": np.full(len(names), ""), "status": [LOCATED] * len(names)}
    for name, values in summary.items():
        columns[name][present] = values
    for event, reason in reasons.items():
        columns["status"][event], columns["outliers"][event] = reason.english(), ""
    return pd.DataFrame(columns), reasons, warnings


def _posteriors(batch: Batch, states: Floats, settings: Settings) -> tuple[dict[str, Any], Flags]:
    """The summary at each posterior's mean, and which problems have one."""
    every = posteriors(batch, states, settings)
    found = np.array([posterior is not None for posterior in every], dtype=bool)
    kept = [posterior for posterior in every if posterior]
    batch = batch.select(np.flatnonzero(found)).unshared()
    states = batch.score(np.array([astuple(posterior.mean) for posterior in kept]).reshape(-1, 4))
    return with_posteriors(summarise(batch, states, batch.trace(states), settings), kept), found


def _one_by_one(readings: Readings, job: Job) -> _Outcome:
    rows, reasons, faults = [], {}, []
    for index, event in enumerate(readings.picks.events):
        picks = readings.picks.picks(index)
        problem = Problem(picks, job.stations, job.model, job.settings, job.delays, event)
        try:
            solution = finish(solve(problem, job.starts.get(event))).solution
        except HypodeskError as error:
            reasons[index] = error.message
            rows.append(failed_row(event, error.message))
        else:
            rows.append(solution_row(solution))
            faults += station_faults(solution.notes)
    swapped = 2 * faults.count(SWAPPED) > len(rows) - len(reasons)
    warnings = once_each(fault for fault in faults if swapped or fault != SWAPPED)
    return pd.DataFrame(rows, columns=SOLUTION_COLUMNS), reasons, warnings
