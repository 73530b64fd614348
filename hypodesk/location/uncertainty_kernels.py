"""The sums from which each event's covariance follows."""

import math

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.compiler import lean_kernel
from hypodesk.earth.ray_kernels import Rays


@lean_kernel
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


@lean_kernel
def correlated_all(
    design: Floats, rays: Rays, offsets: Ints, length_km: float, sums: Floats
) -> None:
    """Put each event's GᵀRG into `sums[event]`, where R = exp(−station separation / length)."""
    size, sites = design.shape[1], rays.sites
    for event in range(len(offsets) - 1):
        for row in range(offsets[event], offsets[event + 1]):
            a = rays.station[row]
            east = north = down = time = stretch = 0.0
            for other in range(offsets[event], row + 1):
                b = rays.station[other]
                dx, dy = sites[a, 0] - sites[b, 0], sites[a, 1] - sites[b, 1]
                apart_km = math.sqrt(dx * dx + dy * dy + (sites[a, 2] - sites[b, 2]) ** 2)
                share = 0.5 if other == row else math.exp(-apart_km / length_km)
                east, north = east + share * design[other, 0], north + share * design[other, 1]
                down, time = down + share * design[other, 2], time + share * design[other, 3]
                stretch += share * design[other, size - 1]
            others = (east, north, down, time, stretch)
            for j in range(size):
                for k in range(size):
                    sums[event, j, k] += design[row, j] * others[k] + design[row, k] * others[j]


@lean_kernel
def multiply(left: Floats, right: Floats, product: Floats) -> None:
    """Put left @ rightᵀ in `product`; `right` is square.

    BLAS would start threads, which cost more than such small products.
    """
    size = left.shape[1]
    for i in range(left.shape[0]):
        row, out = left[i], product[i]
        for k in range(size):
            column, total = right[k], 0.0
            for j in range(size):
                total += row[j] * column[j]
            out[k] = total


@lean_kernel
def invert_root(matrix: Floats, inverse: Floats) -> None:
    """Make a covariance its Cholesky factor, and put that inverted into the zeroed `inverse`."""
    for i in range(len(matrix)):
        for j in range(i + 1):
            total = matrix[i, j]
            for k in range(j):
                total -= matrix[i, k] * matrix[j, k]
            matrix[i, j] = math.sqrt(max(total, 1e-12)) if i == j else total / matrix[j, j]
        inverse[i, i] = 1 / matrix[i, i]
        for k in range(i):
            share = matrix[i, k] / matrix[i, i]
            for j in range(k + 1):
                inverse[i, j] -= share * inverse[k, j]
