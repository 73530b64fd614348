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


def swap_warnings(batch: Batch, rms_s: Floats) -> list[Message]:
    """Given the RMS that each problem of an unshared batch has reached."""
    sample = np.flatnonzero(batch.counts >= _SPARE_PICKS)[:_SAMPLE_EVENTS]
    if not len(sample) or np.median(rms_s[sample]) < _POOR_RMS_S:
        return []
    if np.any(np.abs(batch.stations.positions[:, 1]) > 90):
        return []
    trial = batch.select(sample).unshared()
    stations = StationSet(
        replace(s, latitude=s.longitude, longitude=s.latitude) for s in batch.stations
    )
    rays = rays_to(stations, trial.rays.station, trial.rays.wave, trial.rays.branch)
    trial = replace(trial, stations=stations, rays=rays)
    if not np.median(trial.rms_s(locate_batch(trial, 30))) < np.median(rms_s[sample]) / 4:
        return []
    return [SWAPPED]
