"""The samples of a P window, and the window that suits a record."""

from collections.abc import Sequence

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.times import format_time
from hypodesk.messages import HypodeskError, Message
from hypodesk.waveforms.polarization import (
    LEAST_SAMPLES,
    POOR_RECTILINEARITY,
    Polarization,
    polarization,
)
from hypodesk.waveforms.records import Trace

Window = tuple[float, float]  # seconds from P

LONGEST_S = 30.0
_USUAL_S = 1.0
_LINEAR = 0.7  # the rectilinearity asked of a shortened window, which had many chances to pass
_LEAST_RISE = 3.0  # of the amplitude, over as long a stretch before P
_STEP = 2 ** (1 / 6)
_LEAST_NOISE_SAMPLES = 20


def polarization_in(zne: Sequence[Trace], p_s: float, window_s: Window) -> Polarization:
    return polarization(*_cut(zne, p_s, window_s))


def usual_window(lag_s: float) -> Window:
    """It stops well short of S, which comes `lag_s` after P."""
    return 0.0, min(_USUAL_S, lag_s / 2)


def fitted_window(zne: Sequence[Trace], p_s: float, lag_s: float) -> Window:
    """The usual window, unless P is too slow for it or scattered waves come within it."""
    trace, usual = zne[0], usual_window(lag_s)
    wave = polarization_in(zne, p_s, usual)
    if not _swings_both_ways(wave):
        longest_s = min(LONGEST_S, lag_s / 2, trace.end_s - p_s - 1 / trace.rate_hz)
        ends_s = usual[1] * _STEP ** np.arange(1, 60)
        ends_s = ends_s[ends_s <= longest_s]
    elif wave.rectilinearity < POOR_RECTILINEARITY:
        ends_s = usual[1] / _STEP ** np.arange(1, 60)
        ends_s = ends_s[ends_s * trace.rate_hz >= LEAST_SAMPLES]
    else:
        return usual
    windows = ((0.0, round(end_s * trace.rate_hz) / trace.rate_hz) for end_s in ends_s.tolist())
    return next((window for window in windows if _holds_p(zne, p_s, window)), usual)


def _holds_p(zne: Sequence[Trace], p_s: float, window_s: Window) -> bool:
    samples, before = _cut(zne, p_s, window_s)
    try:
        wave = polarization(samples, before)
    except HypodeskError:  # it reaches a gap, or is still flat
        return False
    noise = before.var(axis=1).sum() if before.size else 0.0
    clear = samples.var(axis=1).sum() > _LEAST_RISE**2 * noise
    return bool(clear and wave.rectilinearity >= _LINEAR and _swings_both_ways(wave))


def _swings_both_ways(wave: Polarization) -> bool:
    """Within one swing, any smooth motion looks like a line."""
    axis = np.linalg.eigh(wave.motion @ wave.motion.T)[1][:, 2]
    swing = axis @ (wave.motion - wave.motion[:, :1])
    return bool(min(swing.max(), -swing.min()) >= np.abs(swing).max() / 4)


def _cut(zne: Sequence[Trace], p_s: float, window_s: Window) -> tuple[Floats, Floats]:
    """The window's samples, and what is recorded of as long a stretch before it."""
    trace = zne[0]
    first, last = (round((p_s + end_s - trace.start_s) * trace.rate_hz) for end_s in window_s)
    if first < 0 or last >= len(trace.samples):
        raise HypodeskError(
            Message(
                "The P window is not within the record, which runs from {start} to {end}.",
                start=format_time(trace.start_s),
                end=format_time(trace.end_s),
            )
        )
    lead = min(max(last - first, _LEAST_NOISE_SAMPLES), first)
    rows = np.array([each.samples[first - lead : last + 1] for each in zne], dtype=float)
    before = rows[:, :lead]
    return rows[:, lead:], before[:, np.isfinite(before).all(axis=0)]
