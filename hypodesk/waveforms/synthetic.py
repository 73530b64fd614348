"""Invented seismograms: a P and an S wavelet, polarized as a straight ray has them, in noise."""

import math

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.waveforms.records import Trace

NETWORK = "SY"  # the FDSN's code for synthetic seismograms
_P_HZ, _S_HZ = 5.0, 3.0
_SV, _SH = 1.5, 2.5  # against P


def seismograms(
    rng: np.random.Generator,
    station: str,
    *,
    start_s: float,
    p_s: float,
    s_s: float,
    back_azimuth_deg: float,
    incidence_deg: float,
    amplitude: float,
    noise: float,
    duration_s: float = 90.0,
    rate_hz: float = 100.0,
) -> tuple[Trace, ...]:
    """Z, N and E. With a positive amplitude, P first moves up and away from the source."""
    times_s = start_s + np.arange(round(duration_s * rate_hz)) / rate_hz
    azimuth, incidence = math.radians(back_azimuth_deg), math.radians(incidence_deg)
    up = np.array([1.0, 0, 0])
    radial = np.array([0, -math.cos(azimuth), -math.sin(azimuth)])
    transverse = np.array([0, math.sin(azimuth), -math.cos(azimuth)])
    along = math.cos(incidence) * up + math.sin(incidence) * radial
    across = math.cos(incidence) * radial - math.sin(incidence) * up
    motion = np.outer(along, _wavelet(times_s - p_s, _P_HZ))
    motion += np.outer(_SV * across + _SH * transverse, _wavelet(times_s - s_s, _S_HZ))
    motion = amplitude * motion + noise * rng.standard_normal(motion.shape)
    return tuple(
        Trace(
            network=NETWORK,
            station=station,
            location="",
            channel="HH" + letter,
            start_s=start_s,
            rate_hz=rate_hz,
            samples=samples.astype(np.float32),
        )
        for letter, samples in zip("ZNE", motion, strict=True)
    )


def _wavelet(after_s: Floats, frequency_hz: float) -> Floats:
    """Still until its onset, then a few fading cycles."""
    cycles = np.maximum(after_s, 0) * frequency_hz
    return np.sin(2 * np.pi * cycles) * np.exp(-cycles / 2.5)
