"""A quick stand-in for flat layers, for the many trials of a search."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import destination, geocentric_km
from hypodesk.earth.layers import LayeredModel
from hypodesk.earth.lookup_kernels import (
    DISTANCE_NODES,
    KINDS,
    KNEE_KM,
    NODES_PER_UNIT,
    LookupArrays,
)
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.ray_kernels import BY_DOWN, BY_EAST, TIME, Rays
from hypodesk.earth.tracing import trace_every

_LEVEL_KM = 0.5  # between the station depths that have tables
_FEWEST_LAYERS = 3  # with fewer, exact rays are as quick
_DEPTHS_KM = np.concatenate([np.arange(-9, 30, 0.3), np.geomspace(30, 850, 150)])
# Just under a boundary, rays graze it and times change fastest.
_ABOUT_BOUNDARY_KM = np.array([0, 1e-6, 0.04, 0.12])


def lookup_arrays(model: VelocityModel, rays: Rays) -> LookupArrays | None:
    """Tables for these rays, or None where they would not help.

    A ray's table depends on its own station alone, so results do not depend on its company.
    """
    if not isinstance(model, LayeredModel) or model.spherical:
        return None
    if len(model.layers.vp) < _FEWEST_LAYERS:
        return None
    levels, share = np.divmod(rays.sites[:, 3] / _LEVEL_KM, 1)
    slots = np.flatnonzero(np.bincount(rays.station * KINDS + 4 * rays.wave + rays.branch))
    keys = [(int(levels[slot // KINDS]), slot % KINDS) for slot in slots.tolist()]
    distinct = tuple(sorted(set(keys)))
    if not distinct:
        return None
    values = _stacked(model, distinct)
    first_value = np.zeros(len(levels) * KINDS, dtype=np.int64)
    first_value[slots] = [distinct.index(key) * (len(values) // len(distinct)) for key in keys]
    return LookupArrays(_depths_km(model), values, first_value, share)


@lru_cache(4)
def _depths_km(model: LayeredModel) -> Floats:
    boundaries_km = model.interfaces_km[:, None] + _ABOUT_BOUNDARY_KM
    return np.unique(np.concatenate([_DEPTHS_KM, boundaries_km.ravel()]))


@lru_cache(2)
def _stacked(model: LayeredModel, keys: tuple[tuple[int, int], ...]) -> Any:
    tables = np.empty((len(keys), len(_depths_km(model)), DISTANCE_NODES, 4), dtype=np.float32)
    for table, (level, kind) in zip(tables, keys, strict=True):
        table[..., :3] = _traced(model, level, kind)
        table[..., 3] = _traced(model, level + 1, kind)[..., 0] - table[..., 0]
    return tables.ravel()


@lru_cache(96)
def _traced(model: LayeredModel, level: int, kind: int) -> NDArray[np.float32]:
    """The time and its slopes by distance and depth, to stations due east along the equator."""
    nodes, depths_km = np.arange(DISTANCE_NODES), _depths_km(model)
    places = geocentric_km(*destination(0, 0, 90, KNEE_KM * nodes / (NODES_PER_UNIT - nodes)))
    sites = np.column_stack([places, np.full(len(nodes), level * _LEVEL_KM)])
    rays = Rays(sites, nodes, np.full_like(nodes, kind // 4), np.full_like(nodes, kind % 4))
    table = trace_every(model, rays, depths_km[:, None] * [0, 0, 1])
    return (table[..., [TIME, BY_EAST, BY_DOWN]] * [1, -1, 1]).astype(np.float32)
