"""Noticing a station list whose latitudes and longitudes stand under each other's headings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hypodesk.catalog.stations import StationSet
from hypodesk.cli.loading import Inputs
from hypodesk.location.catalogue import locate_table
from hypodesk.messages import Message

SAMPLE_EVENTS = 20
_POOR_RMS_S = 0.5


def swap_warning(inputs: Inputs, rms_s: Sequence[float]) -> Message | None:
    """Given the RMS of the first events, NaN for those not located."""
    as_given_s = _median_s(rms_s)
    if as_given_s < _POOR_RMS_S or any(abs(s.longitude) > 90 for s in inputs.stations):
        return None
    swapped = StationSet(
        replace(s, latitude=s.longitude, longitude=s.latitude) for s in inputs.stations
    )
    sample = inputs.picks.take(range(len(rms_s)))
    chunks = locate_table(sample, swapped, inputs.model, inputs.settings, inputs.delays, jobs=1)
    swapped_s = _median_s([rms for chunk in chunks for rms in chunk.solutions["rms_s"]])
    if not swapped_s < as_given_s / 2:
        return None
    return Message(
        "The picks fit far better, with an RMS of {rms:.2f} s, if the stations' latitudes and "
        "longitudes are swapped. Check the headings of the station file.",
        rms=swapped_s,
    )


def _median_s(rms_s: Sequence[float]) -> float:
    return float(np.median(np.where(np.isnan(rms_s), np.inf, rms_s)))
