"""The sums from which each event's covariance follows."""

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.compiler import kernel


@kernel
def normal_all(design: Floats, offsets: Ints, normal: Floats) -> None:
    """Add each event's GᵀG into `normal[event]`."""
    size = design.shape[1]
    for event in range(len(offsets) - 1):
        for j in range(size):
            for k in range(j + 1):
                total = 0.0
                for row in range(offsets[event], offsets[event + 1]):
                    total += design[row, j] * design[row, k]
                normal[event, j, k] = normal[event, k, j] = total
