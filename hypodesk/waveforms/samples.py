"""Arrays of samples with gaps in them: resampling, joining, and what is wrong with them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hypodesk.messages import HypodeskError, Message
from hypodesk.waveforms.records import Trace

DEAD = Message("The channel is dead: it records no motion.")
CLIPPED = Message("The trace is clipped: its largest amplitudes are cut off.")
_MOST_SAMPLES = 50_000_000
_ALIGNED = 0.02  # of a sample: time stamps are rounded


def runs(mask: NDArray[np.bool_]) -> list[slice]:
    """The stretches where the mask holds."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return [slice(first, last) for first, last in edges.reshape(-1, 2).tolist()]


def sample_count(start_s: float, end_s: float, rate_hz: float) -> int:
    return math.floor((end_s - start_s) * rate_hz + _ALIGNED) + 1


def resampled(trace: Trace, start_s: float, rate_hz: float, count: int) -> NDArray[np.float32]:
    """The trace at other times, no sparser than its own. Gaps stay gaps."""
    at = (start_s - trace.start_s) * trace.rate_hz + np.arange(count) * (trace.rate_hz / rate_hz)
    nearest = np.rint(at).astype(int)
    values = np.full(count, np.nan, np.float32)
    if np.all(np.abs(at - nearest) <= _ALIGNED):
        inside = (nearest >= 0) & (nearest < len(trace.samples))
        values[inside] = trace.samples[nearest[inside]]
        return values
    from scipy.interpolate import CubicSpline

    for run in runs(np.isfinite(trace.samples)):
        if run.stop - run.start > 1:
            first, last = np.searchsorted(at, [run.start - _ALIGNED, run.stop - 1 + _ALIGNED])
            spline = CubicSpline(np.arange(run.start, run.stop), trace.samples[run])
            values[first:last] = spline(at[first:last])
    return values


def joined(pieces: Sequence[Trace]) -> Trace:
    """One channel's pieces as one trace, with remarks. Of two that overlap, the earlier counts."""
    pieces = sorted(pieces, key=lambda piece: piece.start_s)
    start_s, rate_hz = pieces[0].start_s, max(piece.rate_hz for piece in pieces)
    count = sample_count(start_s, max(piece.end_s for piece in pieces), rate_hz)
    if count > _MOST_SAMPLES:
        raise HypodeskError(
            Message(
                "The record of {station} {channel} is too long to load at once.",
                station=pieces[0].station,
                channel=pieces[0].channel,
            )
        )
    samples = np.full(count, np.nan, np.float32)
    disputed = 0
    for piece in pieces:
        first = round((piece.start_s - start_s) * rate_hz)
        last = round((piece.end_s - start_s) * rate_hz)
        place = samples[first : last + 1]
        if piece.rate_hz == rate_hz:  # to the nearest sample, as digitizers' clocks jitter
            place = samples[first : first + len(piece.samples)]
            values = piece.samples[: len(place)]
        else:
            values = resampled(piece, start_s + first / rate_hz, rate_hz, len(place))
        free = np.isnan(place)
        disputed += int(np.sum(~free & np.isfinite(values) & (place != values)))
        place[free] = values[free]
    remarks = _faults(samples, rate_hz)
    if disputed:
        remarks.append(
            Message(
                "Overlapping records disagree for {seconds:g} s; the earlier one is shown.",
                seconds=disputed / rate_hz,
            )
        )
    if min(piece.rate_hz for piece in pieces) < 0.999 * rate_hz:
        remarks.append(
            Message("The sampling rate changes; all is shown at {rate:g} Hz.", rate=rate_hz)
        )
    return replace(pieces[0], rate_hz=rate_hz, samples=samples, remarks=tuple(remarks))


def is_flat(samples: NDArray[Any]) -> bool:
    known = samples[np.isfinite(samples)]
    return not known.size or known.min() == known.max()


def _faults(samples: NDArray[np.float32], rate_hz: float) -> list[Message]:
    missing = np.isnan(samples)
    known = samples[~missing].astype(float)
    count = 1.0 if np.all(known == np.rint(known)) else 0.0  # the digitizer's step, if raw
    remarks = []
    if missing.any():
        seconds = int(missing.sum()) / rate_hz
        remarks.append(Message("The trace has gaps: {seconds:g} s are missing.", seconds=seconds))
    if is_flat(known) or np.ptp(known) <= count:
        remarks.append(DEAD)
    elif _is_clipped(known, max(4 * count, 0.002 * np.ptp(known))):
        remarks.append(CLIPPED)
    return remarks


def _is_clipped(known: NDArray[np.float64], step: float) -> bool:
    """A plateau at an extreme, entered abruptly: a slow crest is flat too, but rounds off."""
    return any(
        run.stop - run.start >= 3
        and run.start > 0
        and run.stop < len(known)
        and abs(known[run.start - 1] - limit) + abs(known[run.stop] - limit) > step
        for limit in (known.min(), known.max())
        for run in runs(known == limit)
    )
