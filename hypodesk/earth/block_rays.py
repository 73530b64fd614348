"""The paths of rays in a 3-D model, and the blocks that they pass through."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.earth.block_kernels import node_times, padded, trace_paths
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.ray_kernels import Rays

_LOOKS = 4  # points on each segment of a bent ray at which its block is looked up


@dataclass(frozen=True, eq=False)
class RayPaths:
    """A row of `vertices` is km east and north of the grid's corner, depth in km, and the
    background's time to the ray's next vertex. Ray i has `counts[i]` rows, from its source.
    """

    model: BlockModel
    vertices: Floats
    counts: Ints
    wave: Ints

    def each(self) -> list[Floats]:
        """For each ray, its vertices' km east, north and down."""
        return np.split(self.vertices[:, :3], np.cumsum(self.counts))[:-1]

    def by_anomaly(self) -> Any:
        """∂time/∂F: a sparse matrix with a row per ray, and a column per wave and block."""
        if self.model.rays == "straight":
            return self._block_times(1)
        anomaly, offsets = self.model.anomaly, np.zeros(len(self.counts) + 1, dtype=np.int64)
        owner = padded(np.arange(anomaly.size).reshape(anomaly.shape), -1)
        block_km = self.model.arrays.block_km
        parts = node_times(self.vertices, self.counts, self.wave, owner, block_km, offsets)
        return sparse.csr_matrix((*parts, offsets), shape=(len(self.counts), anomaly.size))

    def ray_counts(self) -> Ints:
        """By wave and block."""
        crossed = self._block_times(1 if self.model.rays == "straight" else _LOOKS).indices
        anomaly = self.model.anomaly
        return np.bincount(crossed, minlength=anomaly.size).reshape(anomaly.shape)

    def _block_times(self, looks: int) -> Any:
        grid = self.model.grid
        first = np.flatnonzero(self.vertices[:, 3] > 1e-9)
        ray = np.repeat(np.arange(len(self.counts)), self.counts)[first]
        start, end = self.vertices[first], self.vertices[first + 1]
        times_s = sparse.csr_matrix((len(self.counts), 2 * grid.size))
        for share in (np.arange(looks) + 0.5) / looks:
            block = grid.block_of(start[:, :3] + share * (end[:, :3] - start[:, :3]))
            inside = block >= 0
            places = ray[inside], (block + grid.size * self.wave[ray])[inside]
            times_s += sparse.csr_matrix((start[inside, 3] / looks, places), shape=times_s.shape)
        return times_s


def ray_paths(model: BlockModel, rays: Rays, offsets: Ints, sources: Floats) -> RayPaths:
    """Source i, a row of latitude, longitude and depth, owns rays `offsets[i]` to the next."""
    counts = np.zeros(len(rays.station), dtype=np.int64)
    positions = np.array(np.asarray(sources)[:, :3], dtype=float, order="C")
    vertices = trace_paths(model.arrays, rays, np.array(offsets, np.int64), positions, counts)
    return RayPaths(model, vertices, counts, rays.wave)
