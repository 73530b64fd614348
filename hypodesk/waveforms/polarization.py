"""The direction of a P wave, from the ground's motion in three components."""

import math
from dataclasses import dataclass

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.picks import BACK_AZIMUTH_ERROR_DEG
from hypodesk.messages import HypodeskError, Message

LEAST_SAMPLES = 4
POOR_RECTILINEARITY = 0.5
_STEEP_DEG, _GRAZING_DEG = 10.0, 80.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Polarization:
    """The main axis of the motion. Incidence is the apparent one, from the vertical."""

    back_azimuth_deg: float
    back_azimuth_error_deg: float  # 1σ
    incidence_deg: float
    svd_back_azimuth_deg: float
    svd_incidence_deg: float
    rectilinearity: float
    planarity: float
    first_motion: str  # "up" or "down"
    motion: Floats  # rows Z, N and E, about their means
    notes: tuple[Message, ...]


def polarization(samples: Floats, before: Floats) -> Polarization:
    """From rows of Z (up), N and E. `before` is the noise ahead of them, and may be empty."""
    count = samples.shape[1]
    if count < LEAST_SAMPLES:
        raise HypodeskError(
            Message("The P window holds only {count} samples. Lengthen it.", count=count)
        )
    if not np.isfinite(samples).all():
        raise HypodeskError(Message("The record has a gap in the P window."))
    if not np.ptp(samples[0]) or not np.ptp(samples[1:], axis=1).any():
        raise HypodeskError(Message("The vertical, or both horizontals, are flat in the P window."))
    motion = samples - samples.mean(axis=1, keepdims=True)
    covariance = np.cov(motion)
    values, vectors = np.linalg.eigh(covariance)
    least, middle, most = np.maximum(values, 0)
    axis = vectors[:, 2]
    back_azimuth_deg, incidence_deg = _angles(axis)
    by_svd = _angles(np.linalg.svd(motion, full_matrices=False)[0][:, 0])
    rectilinearity = 1 - math.sqrt(middle / most)
    upward = math.copysign(1, axis[0]) * axis
    first = _first_swing(upward @ (samples - samples[:, :1]), upward @ before)
    scatter_deg = _scatter_deg(axis @ motion, most, middle, incidence_deg)
    return Polarization(
        back_azimuth_deg=back_azimuth_deg,
        # Structure and the sensor's alignment turn even a noiseless wave.
        back_azimuth_error_deg=min(math.hypot(scatter_deg, BACK_AZIMUTH_ERROR_DEG), 180.0),
        incidence_deg=incidence_deg,
        svd_back_azimuth_deg=by_svd[0],
        svd_incidence_deg=by_svd[1],
        rectilinearity=rectilinearity,
        planarity=float(1 - 2 * least / (most + middle)),
        first_motion="up" if first > 0 else "down",
        motion=motion,
        notes=_doubts(rectilinearity, incidence_deg),
    )


def _angles(axis: Floats) -> tuple[float, float]:
    """A P wave moves the ground up and away from its source, or down and toward it."""
    up, north, east = axis * math.copysign(1, axis[0])
    back_azimuth_deg = (math.degrees(math.atan2(east, north)) + 180) % 360
    return back_azimuth_deg, math.degrees(math.atan2(math.hypot(north, east), up))


def _first_swing(swing: Floats, noise: Floats) -> float:
    """The first that stands out of the noise: it is often far smaller than those that follow."""
    peak = np.abs(swing).max()
    least = np.clip(5 * noise.std(), peak / 12, peak / 3) if len(noise) > 1 else peak / 3
    return float(swing[np.argmax(np.abs(swing) >= least)])


def _scatter_deg(along: Floats, main: float, across: float, incidence_deg: float) -> float:
    """The sampling error of a principal axis, with an independent sample per half cycle.

    `main` and `across` are the two largest eigenvalues.
    """
    half_cycles = max(int(np.count_nonzero(np.diff(np.sign(along)))), 1)
    lever = (main - across) * math.sin(math.radians(incidence_deg))
    return math.degrees(math.sqrt(main * across / half_cycles) / lever) if lever > 0 else math.inf


def _doubts(rectilinearity: float, incidence_deg: float) -> tuple[Message, ...]:
    doubts = []
    if rectilinearity < POOR_RECTILINEARITY:
        doubts.append(
            Message("The motion is far from a line. Try a shorter P window, or another band.")
        )
    if incidence_deg < _STEEP_DEG:
        doubts.append(Message("The motion is nearly vertical, so its azimuth is poorly known."))
    if incidence_deg > _GRAZING_DEG:
        doubts.append(
            Message("The motion is nearly horizontal, so the source may lie on the opposite side.")
        )
    return tuple(doubts)
