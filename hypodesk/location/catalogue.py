"""Locating a catalogue in chunks, over a pool of threads."""

import os
from collections import deque
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.location.batch import make_batch
from hypodesk.location.columns import LOCATED, SOLUTION_COLUMNS, failed_row, solution_row
from hypodesk.location.problem import Problem, check_model
from hypodesk.location.readings import Readings, prepare
from hypodesk.location.screening import failures, pick_warnings, refusals
from hypodesk.location.search import best_vp, default_starts, locate_batch
from hypodesk.location.settings import Settings
from hypodesk.location.solve import finish, solve
from hypodesk.location.summary import summarise
from hypodesk.location.swapped import swap_warnings
from hypodesk.messages import HypodeskError, Message

CHUNK_PICKS = 20_000

# Solutions; by event index, why one was not located; warnings.
_Outcome = tuple[pd.DataFrame, dict[int, Message], list[Message]]


@dataclass(frozen=True, eq=False)
class Chunk:
    solutions: pd.DataFrame
    warnings: tuple[Message, ...]


@dataclass(frozen=True, eq=False)
class _Job:
    stations: StationSet
    model: VelocityModel
    settings: Settings
    delays: Delays | None
    starts: Mapping[str, Hypocentre]


def locate_table(
    picks: PickTable,
    stations: StationSet,
    model: VelocityModel,
    settings: Settings,
    delays: Delays | None = None,
    starts: Mapping[str, Hypocentre] | None = None,
    jobs: int | None = None,
    chunk_picks: int = CHUNK_PICKS,
) -> Iterator[Chunk]:
    """Solutions in event order. They do not depend on `jobs` or `chunk_picks`."""
    check_model(model, settings)
    job = _Job(stations, model, settings, delays, starts or {})
    jobs = jobs or os.cpu_count() or 1
    # Fitting Vp makes some fifty problems of each event.
    chunk_picks = max(1, chunk_picks // (50 if settings.fit_vp else 1))
    cuts = np.flatnonzero(np.diff(picks.offsets[:-1] // chunk_picks)) + 1
    groups = np.split(np.arange(len(picks.events)), cuts) if picks.events else []
    pool = ThreadPoolExecutor(jobs, thread_name_prefix="locate")
    running: deque[Future[Chunk]] = deque()
    try:
        for events in groups:
            running.append(pool.submit(_locate_chunk, picks.take(events), job))
            if len(running) > jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _locate_chunk(picks: PickTable, job: _Job) -> Chunk:
    readings = prepare(picks, job.stations, job.settings, job.delays)
    locate = _together if job.settings.method == "geiger" else _one_by_one
    solutions, reasons, warnings = locate(readings, job)
    warnings += pick_warnings(readings) + [
        Message("Event {event} was not located. {reason}", event=picks.events[i], reason=reasons[i])
        for i in sorted(reasons)
    ]
    return Chunk(solutions, tuple(warnings))


def _together(readings: Readings, job: _Job) -> _Outcome:
    names, settings = readings.picks.events, job.settings
    batch, present = make_batch(readings, job.stations, job.model, settings)
    reasons = refusals(readings, batch, present, settings)
    sound = np.flatnonzero(~np.isin(present, list(reasons)))
    batch, present = batch.select(sound).unshared(), present[sound]
    if settings.fit_vp:
        batch = batch.at_vp(best_vp(batch, settings.max_iterations))
    starts = default_starts(batch)
    for problem, event in enumerate(present if job.starts else ()):
        if start := job.starts.get(names[event]):
            given = np.array([start.latitude, start.longitude, start.depth_km])
            starts[problem] = np.where(np.isnan(given), starts[problem], given)
    states = locate_batch(batch, settings.max_iterations, starts)
    summary = summarise(batch, states, batch.trace(states), settings)
    failed = failures(states, summary["nearest_station_km"], settings)
    reasons |= {present[problem]: reason for problem, reason in failed.items()}

    located = ~np.isin(present, list(reasons))
    columns: dict[str, Any] = {"event": names, "status": [LOCATED] * len(names)}
    for name, values in summary.items():
        columns[name] = np.full(len(names), "" if name == "quality" else np.nan)
        columns[name][present[located]] = values[located]
    for event, reason in reasons.items():
        columns["status"][event] = reason.english()
    solutions = pd.DataFrame({name: columns[name] for name in SOLUTION_COLUMNS})
    return solutions, reasons, swap_warnings(batch, summary["rms_s"])


def _one_by_one(readings: Readings, job: _Job) -> _Outcome:
    rows, reasons = [], {}
    for index, event in enumerate(readings.picks.events):
        picks = readings.picks.picks(index)
        problem = Problem(picks, job.stations, job.model, job.settings, job.delays, event)
        try:
            rows.append(solution_row(finish(solve(problem, job.starts.get(event))).solution))
        except HypodeskError as error:
            reasons[index] = error.message
            rows.append(failed_row(event, error.message))
    return pd.DataFrame(rows, columns=SOLUTION_COLUMNS), reasons, []
