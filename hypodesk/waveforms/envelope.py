"""The least and greatest sample under each pixel, at a cost that does not grow with the trace."""

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.waveforms.records import Trace

_FACTOR = 4


class Pyramid:
    """A trace's extremes over blocks of 1, 4, 16… samples."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self._levels = [(trace.samples, trace.samples)]
        while len(self._levels[-1][0]) > _FACTOR:
            low, high = self._levels[-1]
            starts = np.arange(0, len(low), _FACTOR)
            self._levels.append((np.fmin.reduceat(low, starts), np.fmax.reduceat(high, starts)))

    def envelope(self, start_s: float, span_s: float, columns: int) -> tuple[Floats, Floats]:
        """NaN where there are no samples. Neighbours touch, so that they draw as one line."""
        trace = self.trace
        step = span_s * trace.rate_hz / columns
        edges = (start_s - trace.start_s) * trace.rate_hz + step * np.arange(columns + 1)
        level = min(int(np.log(max(step / 2, 1)) / np.log(_FACTOR)), len(self._levels) - 1)
        lows, highs = self._levels[level]
        low, high = np.full(columns, np.nan), np.full(columns, np.nan)
        blocks = np.clip(np.ceil(edges / _FACTOR**level), 0, len(lows)).astype(np.intp)
        filled = np.flatnonzero(blocks[1:] > blocks[:-1])
        if len(filled):
            low[filled] = np.fmin.reduceat(lows[: blocks[-1]], blocks[filled])
            high[filled] = np.fmax.reduceat(highs[: blocks[-1]], blocks[filled])
        at_edges = self._interpolated(edges)
        for side in (at_edges[:-1], at_edges[1:]):
            low, high = np.fmin(low, side), np.fmax(high, side)
        return low, high

    def _interpolated(self, positions: Floats) -> Floats:
        samples = self.trace.samples
        if len(samples) < 2:
            return np.full(len(positions), np.nan)
        before = np.clip(positions, 0, len(samples) - 2).astype(np.intp)
        part = positions - before
        values = samples[before] * (1 - part) + samples[before + 1] * part
        return np.where((part >= 0) & (part <= 1), values, np.nan)
