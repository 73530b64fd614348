"""The contours of a posterior's samples in a plane. It takes a few milliseconds."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from contourpy import contour_generator

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.location.results import Posterior

Plane = tuple[int, int]  # two of the samples' columns
MAP, WEST_EAST, SOUTH_NORTH = (1, 0), (1, 2), (0, 2)
SHARES = (0.9, 0.7, 0.5, 0.25)

_CELLS = 72
_KM_PER_DEGREE = 111.2
_THINNEST = np.array([1e-5, 1e-5, 1e-3])  # about a metre: a fixed parameter still has a contour


@dataclass(frozen=True, eq=False)
class Density:
    """Arrays are rows of latitude, longitude and depth in km."""

    bands: tuple[tuple[Floats, ...], ...]  # for each of SHARES, the rings that hold that share
    strays: Floats  # the samples outside them all


def density(posterior: Posterior, plane: Plane) -> Density:
    samples = posterior.samples.copy()
    samples[:, 1] = wrap_longitude(samples[:, 1], posterior.maximum.longitude)
    # A grid for each peak: one over them all would be too coarse for peaks that are far apart.
    patches = [_Patch(group, plane) for group in _groups(samples, posterior, plane)]
    # Levels are set by counting samples, so smoothing does not change the share that is held.
    heights = np.concatenate([patch.heights for patch in patches])
    levels = np.quantile(heights, 1 - np.array(SHARES), method="lower") * (1 - 1e-9)
    return Density(
        tuple(tuple(ring for patch in patches for ring in patch.rings(at)) for at in levels),
        np.concatenate([patch.samples[patch.heights < levels[0]] for patch in patches]),
    )


def _groups(samples: Floats, posterior: Posterior, plane: Plane) -> list[Floats]:
    """The samples by their nearest peak. Groups that overlap in the plane are one."""
    if len(posterior.peaks) < 2:
        return [samples]
    peaks = np.array([(at.latitude, at.longitude, at.depth_km) for at, _ in posterior.peaks])
    peaks[:, 1] = wrap_longitude(peaks[:, 1], posterior.maximum.longitude)
    km = np.array([_KM_PER_DEGREE, _KM_PER_DEGREE * np.cos(np.radians(peaks[0, 0])), 1])
    nearest = (((samples[:, None] - peaks) * km) ** 2).sum(axis=2).argmin(axis=1)
    flat = samples[:, plane]
    while True:
        boxes = {
            i: (flat[nearest == i].min(axis=0), flat[nearest == i].max(axis=0))
            for i in np.unique(nearest)
        }
        for (i, a), (j, b) in combinations(boxes.items(), 2):
            gap = np.maximum(a[0], b[0]) - np.minimum(a[1], b[1])
            if np.all(gap <= 0.05 * np.maximum(a[1] - a[0], b[1] - b[0])):
                nearest[nearest == j] = i
                break
        else:
            return [samples[nearest == i] for i in boxes]


class _Patch:
    """A smoothed histogram along the samples' own axes, so that a thin cloud stays thin."""

    def __init__(self, samples: Floats, plane: Plane) -> None:
        self.samples, self._plane = samples, list(plane)
        self._centre = samples.mean(axis=0)
        offsets = (samples - self._centre)[:, plane]
        covariance = offsets.T @ offsets / len(samples) + np.diag(_THINNEST[self._plane] ** 2)
        self._stretch = np.linalg.cholesky(covariance)
        rounded = offsets @ np.linalg.inv(self._stretch).T
        width = len(samples) ** (-1 / 6)  # Scott's rule
        low, high = rounded.min(axis=0) - 4 * width, rounded.max(axis=0) + 4 * width
        axes, step = np.linspace(low, high, _CELLS).T, (high - low) / (_CELLS - 1)
        places = (rounded - low) / step
        cell = np.rint(places).astype(int) @ (_CELLS, 1)
        counts = np.bincount(cell, minlength=_CELLS**2).reshape(_CELLS, _CELLS)
        across, down = (np.exp(-0.5 * ((axis[:, None] - axis) / width) ** 2) for axis in axes)
        grid = across @ counts @ down / (width**2 * np.linalg.det(self._stretch))
        grid[[0, -1]] = grid[:, [0, -1]] = 0  # so that every ring closes
        (i, j), (u, v) = np.minimum(places, _CELLS - 2).astype(int).T, (places % 1).T
        self.heights: Floats = (1 - u) * ((1 - v) * grid[i, j] + v * grid[i, j + 1]) + u * (
            (1 - v) * grid[i + 1, j] + v * grid[i + 1, j + 1]
        )
        self._contours = contour_generator(axes[0], axes[1], grid.T)

    def rings(self, level: float) -> list[Floats]:
        rings = []
        for line in self._contours.lines(level):
            ring = np.tile(self._centre, (len(line), 1))
            ring[:, self._plane] += np.asarray(line) @ self._stretch.T
            # Smoothing must not carry probability past a bound, such as the ground.
            rings.append(np.clip(ring, self.samples.min(axis=0), self.samples.max(axis=0)))
        return rings
