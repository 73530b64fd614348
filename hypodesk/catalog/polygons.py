"""Which points lie inside outlines."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Flags, Floats


def inside(rings: Sequence[Floats], x: ArrayLike, y: ArrayLike) -> Flags:
    """Whether a line towards +x crosses the rings (rows of x, y) an odd number of times."""
    xs, ys = np.atleast_1d(x), np.atleast_1d(y)
    found = np.zeros(len(xs), dtype=bool)
    if not rings:
        return found
    starts = np.concatenate(rings)
    ends = np.concatenate([part for ring in rings for part in (ring[1:], ring[:1])])
    for level in np.unique(ys):
        crossing = (starts[:, 1] > level) != (ends[:, 1] > level)
        (x0, y0), (x1, y1) = starts[crossing].T, ends[crossing].T
        crossings = np.sort(x0 + (level - y0) * (x1 - x0) / (y1 - y0))
        row = ys == level
        found[row] = (len(crossings) - np.searchsorted(crossings, xs[row], side="right")) % 2
    return found
