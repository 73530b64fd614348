"""Travel times interpolated from distance-depth tables: within milliseconds, and far quicker."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.compiler import LEAN, lean_inner_kernel
from hypodesk.earth.geodesy_kernels import frame_at
from hypodesk.earth.ray_kernels import (
    BRANCH,
    BY_DOWN,
    BY_EAST,
    BY_NORTH,
    DISTANCE,
    TIME,
    TO_EAST,
    TO_NORTH,
    Rays,
    tracer,
)

# Distance nodes are evenly spaced in Δ / (Δ + KNEE_KM): dense nearby, where times curve most.
KNEE_KM = 60.0
NODES_PER_UNIT = 256
DISTANCE_NODES = 253
KINDS = 8  # of ray: wave × 4 + branch

_ARC = 1 / (24 * 6371.0**2)


class LookupArrays(NamedTuple):
    depths_km: Floats
    # Flat, by table, depth and distance: the time, its slopes by distance and by the source's
    # depth, and its change down to the next station level.
    values: NDArray[np.float32]
    first_value: Ints  # by station × KINDS + kind of ray
    level_share: Floats  # by station: how far it lies toward the next level


@tracer(LookupArrays, LEAN)
def _look_up(
    model: LookupArrays,
    rays: Rays,
    first: int,
    last: int,
    latitude: float,
    longitude: float,
    depth_km: float,
    table: Floats,
) -> None:
    depths_km, values, first_value, level_share = model
    x0, y0, z0, sin_phi, cos_phi, sin_lam, cos_lam = frame_at(latitude, longitude)
    upper, lower = 0, len(depths_km) - 1
    while lower - upper > 1:
        middle = (upper + lower) // 2
        upper, lower = (middle, lower) if depths_km[middle] < depth_km else (upper, middle)
    down = (depth_km - depths_km[upper]) / (depths_km[lower] - depths_km[upper])
    sites = rays.sites
    # Unsigned indices spare numba its test for negative ones, which would cost as much as the rest.
    four, line = np.uint64(4), np.uint64(4 * DISTANCE_NODES)
    for i in range(last - first):
        row, ray = np.uint64(i), np.uint64(first + i)
        site = np.uint64(rays.station[ray])
        dx, dy, dz = sites[site, 0] - x0, sites[site, 1] - y0, sites[site, 2] - z0
        east = dy * cos_lam - dx * sin_lam
        north = dz * cos_phi - (dx * cos_lam + dy * sin_lam) * sin_phi
        squared = dx * dx + dy * dy + dz * dz
        chord_km = math.sqrt(squared)
        distance_km = chord_km * (1 + squared * _ARC)
        per_km = (1 + 3 * squared * _ARC) / (chord_km + 1e-12)
        table[row, DISTANCE] = distance_km
        table[row, TO_EAST], table[row, TO_NORTH] = east * per_km, north * per_km
        table[row, BRANCH] = NODES_PER_UNIT * distance_km / (distance_km + KNEE_KM)
    for i in range(last - first):
        k, j = np.uint64(i), np.uint64(first + i)
        station = rays.station[j]
        node = min(int(table[k, BRANCH]), DISTANCE_NODES - 2)
        near_km = KNEE_KM * node / (NODES_PER_UNIT - node)
        out = (table[k, DISTANCE] - near_km) * (NODES_PER_UNIT - node) * (NODES_PER_UNIT - 1 - node)
        out *= 1 / (KNEE_KM * NODES_PER_UNIT)
        start = first_value[np.uint64(station * KINDS + 4 * rays.wave[j] + rays.branch[j])]
        at = np.uint64(start + 4 * (upper * DISTANCE_NODES + node))
        b, d = out * (1 - down), out * down
        a, c = 1 - down - b, down - d
        corners = (at, at + four, at + line, at + line + four)
        time_s = _mixed(values, corners, 0, a, b, c, d)
        slowness = _mixed(values, corners, 1, a, b, c, d)
        time_s += level_share[np.uint64(station)] * _mixed(values, corners, 3, a, b, c, d)
        table[k, TIME], table[k, BY_DOWN] = time_s, _mixed(values, corners, 2, a, b, c, d)
        table[k, BY_EAST] = -slowness * table[k, TO_EAST]
        table[k, BY_NORTH] = -slowness * table[k, TO_NORTH]


@lean_inner_kernel
def _mixed(
    values: NDArray[np.float32],
    corners: tuple[Any, Any, Any, Any],
    quantity: int,
    a: float,
    b: float,
    c: float,
    d: float,
) -> float:
    k = np.uint64(quantity)
    near = a * values[corners[0] + k] + c * values[corners[2] + k]
    return near + b * values[corners[1] + k] + d * values[corners[3] + k]
