"""Travel times in a whole-earth model: tables for the mantle, and exact rays for the crust.

Keeping the two apart keeps the sharp crossovers and the cone around a shallow source out of the
tables, and lets each branch be carried up to a station on its own.
"""

import math
from typing import NamedTuple

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import Branch
from hypodesk.compiler import inner_kernel
from hypodesk.earth.bounce_kernels import BounceArrays, first_bounce
from hypodesk.earth.geodesy_kernels import frame_at
from hypodesk.earth.ray_kernels import Rays, measure, tracer
from hypodesk.earth.shell_kernels import (
    NEVER,
    RADIUS_KM,
    ShellArrays,
    central_angle,
    record,
    shell_ray,
)

# Distances are along the sphere's surface. Nodes are close out to the last triplication.
NEAR_STEP_KM, NEAR_CELLS = 4.0, 1200
FAR_STEP_KM, FAR_CELLS = 40.0, 381
_NEAR_KM = NEAR_STEP_KM * NEAR_CELLS
_CRUST_WINS_KM = 400.0  # no crustal path comes first beyond this
_SMOOTH_S = 0.03  # corners that disagree by more lie on different branches
_FIRST, _MANTLE = Branch.FIRST.value, Branch.MANTLE.value
_P_BOUNCE = Branch.P_BOUNCE.value


class TableArrays(NamedTuple):
    crust: ShellArrays
    depth_km: Floats  # an interface stands twice, for its upper and its lower side
    nodes: Floats  # [mantle P, mantle S, pP or sP; depth; distance; time, by distance, by depth]
    moho_km: float
    bounces: BounceArrays


@inner_kernel
def _look_up(
    nodes: Floats, phase: int, level: int, down: float, height_km: float, distance_km: float
) -> tuple[float, float, float, bool]:
    """Time, its derivatives by distance and depth, and whether pP or sP changes branch nearby.

    The point is `down` of the way through the cell. Each corner is carried to it by half of its
    slopes, which is exact for a quadratic.
    """
    if distance_km < _NEAR_KM:
        width_km, place = NEAR_STEP_KM, distance_km / NEAR_STEP_KM
    else:
        width_km, place = FAR_STEP_KM, NEAR_CELLS + (distance_km - _NEAR_KM) / FAR_STEP_KM
    cell = min(max(int(place), 0), NEAR_CELLS + FAR_CELLS - 1)
    along = place - cell
    time_s = by_distance = by_depth = 0.0
    earliest_s, latest_s = math.inf, -math.inf
    for i in range(2):
        for j in range(2):
            p, q = nodes[phase, level + i, cell + j, 1], nodes[phase, level + i, cell + j, 2]
            half_s = 0.5 * (p * (along - j) * width_km + q * (down - i) * height_km)
            corner_s = nodes[phase, level + i, cell + j, 0] + half_s
            if phase >= 2:
                earliest_s = min(earliest_s, corner_s + half_s)
                latest_s = max(latest_s, corner_s + half_s)
            tall, wide = down if i else 1 - down, along if j else 1 - along
            time_s += tall * wide * corner_s
            by_distance += tall * ((2 * j - 1) * corner_s / width_km + 0.5 * wide * p)
            by_depth += wide * ((2 * i - 1) * corner_s / height_km + 0.5 * tall * q)
    return time_s, by_distance, by_depth, latest_s - earliest_s > _SMOOTH_S


@inner_kernel
def _critical_km(crust: ShellArrays, wave: int, depth_km: float, moho_km: float, p: float) -> float:
    """How far a ray goes sideways between a depth and the Moho."""
    reach_km = 0.0
    for shell in range(len(crust.radius_km) - 1):
        top_km = max(RADIUS_KM - crust.radius_km[shell], depth_km)
        thickness_km = min(RADIUS_KM - crust.radius_km[shell + 1], moho_km) - top_km
        reach_km += max(thickness_km, 0.0) * p / _vertical(crust.slowness[wave, shell], p)
    return reach_km


@inner_kernel
def _vertical(slowness: float, p: float) -> float:
    return math.sqrt(max(slowness * slowness - p * p, 1e-12))


@tracer(TableArrays)
def _trace_tables(
    model: TableArrays,
    rays: Rays,
    first: int,
    last: int,
    latitude: float,
    longitude: float,
    depth_km: float,
    table: Floats,
) -> None:
    measure(rays, first, last, latitude, longitude, table)
    frame, sites = frame_at(latitude, longitude), rays.sites
    crust, depths_km, nodes, moho_km = model.crust, model.depth_km, model.nodes, model.moho_km
    inside_km = min(max(depth_km, 0.0), depths_km[-1])
    level, above = 0, len(depths_km) - 1
    while above - level > 1:
        middle = (level + above) // 2
        level, above = (middle, above) if depths_km[middle] < inside_km else (level, middle)
    height_km = depths_km[level + 1] - depths_km[level]
    down = (inside_km - depths_km[level]) / height_km

    for i in range(first, last):
        at, wave, asked = rays.station[i], rays.wave[i], rays.branch[i]
        angle, by_east, by_north = central_angle(frame, sites[at, 0], sites[at, 1], sites[at, 2])
        distance_km, station_km = angle * RADIUS_KM, sites[at, 3]
        in_crust = depth_km <= moho_km and asked < _P_BOUNCE
        ray = (NEVER, 0.0, 0.0, _FIRST)
        if not in_crust or asked in (_FIRST, _MANTLE):
            phase = wave if asked < _P_BOUNCE else 2 + asked - _P_BOUNCE
            time_s, p, q, jumps = _look_up(nodes, phase, level, down, height_km, distance_km)
            top, aside_km = crust.slowness[wave, 0], 0.0
            if station_km != 0:
                # The table is read again where the ray crosses sea level.
                aside_km = -station_km * p / max(_vertical(top, p), 0.4 * top)
                time_s, p, q, jumps = _look_up(
                    nodes, phase, level, down, height_km, distance_km - aside_km
                )
            if jumps:
                rising = asked - _P_BOUNCE
                traced = first_bounce(model.bounces, rising, inside_km, distance_km - aside_km)
                if traced[0] < NEVER:
                    time_s, p, q = traced
            if station_km != 0:
                time_s += p * aside_km - station_km * _vertical(top, p)
            time_s += q * (depth_km - inside_km)
            ray = (time_s, p * RADIUS_KM, q, max(asked, _MANTLE))
        if in_crust and (ray[0] == NEVER or distance_km < _CRUST_WINS_KM):
            crustal = shell_ray(
                crust, wave, _FIRST if asked == _MANTLE else asked, depth_km, station_km, angle
            )
            if ray[0] == NEVER or (asked == _FIRST and crustal[0] < ray[0]):
                ray = crustal
            elif ray[0] < crustal[0]:
                p = ray[1] / RADIUS_KM
                critical_km = _critical_km(crust, wave, depth_km, moho_km, p)
                if distance_km < critical_km + _critical_km(crust, wave, station_km, moho_km, p):
                    ray = crustal
        record(table, i - first, ray, by_east, by_north)
