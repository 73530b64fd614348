"""Sending a catalogue through in chunks, so that one bad event never stops the rest."""

import os
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.location.catalogue import Chunk, Job, locate_chunk
from hypodesk.location.columns import columns_for, failed_row
from hypodesk.location.problem import check_model
from hypodesk.location.settings import Settings
from hypodesk.messages import HypodeskError, Message
from hypodesk.pooling import on_threads

CHUNK_PICKS = 40_000
# Roughly how much more an event costs than by Geiger's method. An interruption waits for a chunk.
_COSTS = {"geiger": 1, "posterior": 10}
_ONE_BY_ONE_COST = 100
_FIT_VP_COST = 50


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
    job = Job(stations, model, settings, delays, starts or {})
    parts = split(picks, chunk_picks // cost(settings))
    yield from on_threads(partial(locate_surely, job=job), parts, jobs)


def cost(settings: Settings, *, one_by_one: bool = False) -> int:
    method = _ONE_BY_ONE_COST if one_by_one else _COSTS.get(settings.method, _ONE_BY_ONE_COST)
    return max(method, _FIT_VP_COST if settings.fit_vp else 1)


def split(picks: PickTable, chunk_picks: int, first_event: int = 0) -> Iterator[PickTable]:
    """Whole events, about `chunk_picks` picks at a time."""
    if first_event < len(picks.events):
        cuts = np.flatnonzero(np.diff(picks.offsets[first_event:-1] // max(1, chunk_picks))) + 1
        yield from map(picks.take, np.split(np.arange(first_event, len(picks.events)), cuts))


def locate_surely(picks: PickTable, job: Job) -> Chunk:
    """A chunk that fails is halved until the event at fault stands alone, and gets the reason."""
    try:
        return locate_chunk(picks, job)
    except Exception as error:  # noqa: BLE001 (it is reported in the event's row)
        reason = reason_for(error)
    if len(picks.events) == 1:
        row = failed_row(picks.events[0], reason)
        solutions = pd.DataFrame([row], columns=list(columns_for(job.settings)))
        return Chunk(solutions, (), {picks.events[0]: reason})
    halves = np.array_split(np.arange(len(picks.events)), 2)
    first, second = (locate_surely(picks.take(half), job) for half in halves)
    solutions = pd.concat([first.solutions, second.solutions], ignore_index=True)
    return Chunk(solutions, first.notes + second.notes, {**first.failures, **second.failures})


def reason_for(error: Exception) -> Message:
    if isinstance(error, HypodeskError):
        return error.message
    if os.environ.get("HYPODESK_TRACEBACK"):
        raise error
    return Message(
        "hypodesk failed unexpectedly on this event ({error}).",
        error=f"{type(error).__name__}: {error}",
    )
