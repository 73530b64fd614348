"""Sending a catalogue through in chunks, over a pool of threads."""

import os
from collections import deque
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.location.catalogue import Chunk, Job, locate_chunk
from hypodesk.location.problem import check_model
from hypodesk.location.settings import Settings

CHUNK_PICKS = 40_000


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
    jobs = jobs or os.cpu_count() or 1
    # Fitting Vp makes some fifty problems of each event.
    chunk_picks = max(1, chunk_picks // (50 if settings.fit_vp else 1))
    cuts = np.flatnonzero(np.diff(picks.offsets[:-1] // chunk_picks)) + 1
    groups = np.split(np.arange(len(picks.events)), cuts) if picks.events else []
    pool = ThreadPoolExecutor(jobs, thread_name_prefix="locate")
    running: deque[Future[Chunk]] = deque()
    try:
        for events in groups:
            running.append(pool.submit(locate_chunk, picks.take(events), job))
            if len(running) > jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
