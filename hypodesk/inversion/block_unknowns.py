"""The grid of a tomography, and its blocks' slownesses as unknowns of the coupled solver."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage, sparse

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.geodesy import from_local, to_local
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.block_rays import RayPaths, ray_paths
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import LayeredModel
from hypodesk.inversion.coupled import Earth
from hypodesk.inversion.events import Cast
from hypodesk.inversion.tomography_records import TomographySettings
from hypodesk.location.batch import Batch
from hypodesk.messages import HypodeskError, Message

_SMOOTHING_KM = 10.0
_SMALL_GRID = 500


def paths_of(model: BlockModel, batch: Batch, states: Floats) -> RayPaths:
    return ray_paths(model, batch.rays, batch.data.offsets, states)


def without_anomaly(grid: Grid, layers: LayeredModel, rays: str) -> BlockModel:
    return BlockModel(grid, layers, np.zeros((2, *grid.shape)), rays)


def choose_grid(cast: Cast, layers: LayeredModel, settings: TomographySettings) -> Grid:
    """Whatever the settings leave open is chosen so that the grid is centred on the rays."""
    size_km, stations = np.array(settings.block_km), cast.batch.stations
    ends = np.vstack([cast.states[:, :2], stations.positions[cast.batch.rays.station, :2]])
    ends = np.unique(ends, axis=0)
    latitude, longitude = settings.origin or ends[0]
    # Moving the corner turns the grid's north a little, so its place is found in a few rounds.
    for _ in range(0 if settings.origin else 6):
        places_km = np.array(to_local(latitude, longitude, *ends.T))
        low_km, span_km = places_km.min(axis=1), np.ptp(places_km, axis=1)
        counts = np.floor(span_km / size_km[:2]) + 1
        spare_km = size_km[:2] * (settings.blocks[:2] if settings.blocks else counts) - span_km
        latitude, longitude = from_local(latitude, longitude, *(low_km - spare_km / 2))
    grid = Grid(float(latitude), float(longitude), settings.block_km, settings.blocks or (1, 1, 1))
    if settings.blocks:
        return grid
    paths = paths_of(without_anomaly(grid, layers, settings.rays), cast.batch, cast.states)
    far_km = np.maximum(paths.vertices[:, :3].max(axis=0), 0)
    return replace(grid, blocks=[math.floor(count) + 1 for count in far_km / size_km])


class Blocks:
    """F of each block that rays come near: one value for both waves, or one for each."""

    max_step = 0.1

    def __init__(self, model: BlockModel, cast: Cast, settings: TomographySettings) -> None:
        self._model = model
        sampled = rays_in_blocks(model, cast.batch, cast.states, settings.with_s) > 0
        if not sampled.any():
            raise HypodeskError(
                Message("No ray passes through the grid. Check its south-west corner and its size.")
            )
        if settings.with_s and not sampled[1].any():
            raise HypodeskError(Message("Vs cannot be found: no S ray passes through the grid."))
        # Rays move as the model changes, so their neighbourhood is free too.
        free = ndimage.binary_dilation(sampled, np.ones((1, 3, 3, 3)))
        free |= model.grid.size <= _SMALL_GRID
        free = free if settings.with_s else free[:1]
        index = np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1)
        column = np.broadcast_to(index, model.anomaly.shape).ravel()
        rows = np.flatnonzero(column >= 0)
        self.start = np.zeros(free.sum())
        self._spread = sparse.csr_array(
            (np.ones(len(rows)), (rows, column[rows])), shape=(len(column), len(self.start))
        )
        unit = sparse.eye_array(len(self.start), format="csr")
        parts = [settings.damping * unit]
        for axis, km in zip((3, 2, 1), model.grid.block_km, strict=True):
            lined = np.moveaxis(index, axis, 0)
            pairs = (lined[1:] >= 0) & (lined[:-1] >= 0)
            # Neighbours may differ more where blocks are larger.
            weight = settings.smoothing * 2 / (1 + km / _SMOOTHING_KM)
            parts.append(weight * (unit[lined[1:][pairs]] - unit[lined[:-1][pairs]]))
        self.penalty = sparse.vstack(parts, format="csr")

    def by_block(self, values: Floats) -> Floats:
        return (self._spread @ values).reshape(self._model.anomaly.shape)

    def model_of(self, values: Floats) -> BlockModel:
        return replace(self._model, anomaly=self._model.anomaly + self.by_block(values))

    def applied(self, values: Floats, earth: Earth) -> Earth:
        return replace(earth, model=self.model_of(values))

    def jacobian(self, values: Floats, batch: Batch, states: Floats) -> Any:
        return paths_of(self.model_of(values), batch, states).by_anomaly() @ self._spread


def rays_in_blocks(model: BlockModel, batch: Batch, states: Floats, with_s: bool) -> Ints:
    """The rays that bear on each wave's blocks. Where the waves share F, that is all of them."""
    counts = paths_of(model, batch, states).ray_counts()
    return counts if with_s else np.stack([counts.sum(axis=0)] * 2)
