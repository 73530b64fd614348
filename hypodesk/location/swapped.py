"""Noticing a station list whose latitudes and longitudes stand under each other's headings."""

from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.tracing import rays_to
from hypodesk.location.batch import Batch
from hypodesk.location.search import locate_batch
from hypodesk.messages import Message

SWAPPED = Message(
    "The picks fit far better if the stations' latitudes and longitudes are swapped. "
    "Check the headings of the station file."
)
_SAMPLE_EVENTS = 20
_POOR_RMS_S = 0.5
_SPARE_PICKS = 6  # with fewer, any geometry may fit by chance


def swap_warnings(kept: Batch, states: Floats, whole: Batch) -> list[Message]:
    """Given the minima of an unshared batch, and the same problems with their outliers."""
    sample = np.flatnonzero(kept.counts >= _SPARE_PICKS)[:_SAMPLE_EVENTS]
    if not len(sample) or np.any(np.abs(kept.stations.positions[:, 1]) > 90):
        return []
    kept, whole, states = kept.select(sample), whole.select(sample), states[sample]
    kept_s = np.median(kept.rms_s(kept.score(states)))
    if kept_s >= _POOR_RMS_S and _swapped_rms_s(kept) < kept_s / 4:
        return [SWAPPED]
    # Setting picks aside can hide the poor fit. Then a swap must also fit those.
    if np.median(whole.counts - kept.counts) >= 1:
        whole_s = np.median(whole.rms_s(whole.score(states)))
        if whole_s >= _POOR_RMS_S and _swapped_rms_s(whole) < min(whole_s / 4, kept_s):
            return [SWAPPED]
    return []


def _swapped_rms_s(batch: Batch) -> float:
    trial = batch.unshared()
    stations = StationSet(
        replace(s, latitude=s.longitude, longitude=s.latitude) for s in batch.stations
    )
    rays = rays_to(stations, trial.rays.station, trial.rays.wave, trial.rays.branch)
    trial = replace(trial, stations=stations, rays=rays)
    return float(np.median(trial.rms_s(locate_batch(trial, 30))))
