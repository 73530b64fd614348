"""Seismograms as plain data. It imports neither ObsPy nor kernels."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hypodesk.messages import Message


@dataclass(frozen=True, slots=True)
class Span:
    """What one file holds of one channel: enough to match it to events without reading it."""

    path: str
    network: str
    station: str
    location: str
    channel: str
    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Trace:
    """Evenly spaced samples, with NaN in gaps."""

    network: str
    station: str
    location: str
    channel: str  # its last letter is the component: Z, N, E, 1, 2, or R and T once rotated
    start_s: float
    rate_hz: float
    samples: NDArray[np.float32]
    remarks: tuple[Message, ...] = ()  # "has gaps", "clipped", "dead"

    @property
    def end_s(self) -> float:
        return self.start_s + (len(self.samples) - 1) / self.rate_hz


# By network, station, location and channel: the azimuth and dip in degrees, as in StationXML.
Orientations = Mapping[tuple[str, str, str, str], tuple[float, float]]
