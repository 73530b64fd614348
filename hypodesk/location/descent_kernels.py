"""Geiger's damped descent to a minimum, and the sweep in depth that finds other minima."""

import math
from typing import Any

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.compiler import lean_inner_kernel, lean_kernel
from hypodesk.earth.geodesy_kernels import moved
from hypodesk.earth.ray_kernels import DISTANCE, Rays
from hypodesk.location.misfit_kernels import Observations, Trial, score

# Columns of a table of states: where a descent starts, passes or ends.
LATITUDE, LONGITUDE, DEPTH, ORIGIN, MISFIT, DAMPING, CONVERGED, SQUARES = range(8)
STATE_COLUMNS = 8

_FIRST_DAMPING = 1e-3
_LEAST_DAMPING = 1e-10
_SHORTEST_STEP_KM = 1e-3
_COARSE_STEP_KM = 0.02  # with a coarse tolerance


@lean_inner_kernel
def _step(
    at: Trial, damping: float, up_km: float, down_km: float, reach_km: float
) -> tuple[float, float, float, float]:
    """The damped step east, north and down within limits, and the fall in misfit it promises."""
    ee, en, ez, nn, nz, zz = at.normal
    pull_e, pull_n, pull_z = at.pull
    extra = damping * (ee + nn + zz) / 3 + 1e-30
    a, c = ee + extra, nn + extra
    inverse = 1 / max(a * c - en * en, 1e-300)
    # The best epicentre is linear in the depth step, so a limited depth step keeps its partner.
    east, north = (c * pull_e - en * pull_n) * inverse, (a * pull_n - en * pull_e) * inverse
    east_slope, north_slope = (en * nz - c * ez) * inverse, (en * ez - a * nz) * inverse
    curvature = max(zz + extra + ez * east_slope + nz * north_slope, 1e-30)
    down = min(max((pull_z - ez * east - nz * north) / curvature, up_km), down_km)
    east, north = east + east_slope * down, north + north_slope * down
    length_km = math.sqrt(east * east + north * north)
    if length_km > reach_km:
        shrink = reach_km / length_km
        east, north, down = east * shrink, north * shrink, down * shrink
    gain = 2 * (east * pull_e + north * pull_n + down * pull_z)
    gain -= ee * east * east + nn * north * north + zz * down * down
    gain -= 2 * (en * east * north + ez * east * down + nz * north * down)
    return east, north, down, gain


@lean_inner_kernel
def _reach_km(table: Floats, count: int) -> float:
    """How far a linearization is trusted: half the mean distance to the stations."""
    total_km = 0.0
    for row in range(count):
        total_km += table[row, DISTANCE]
    return max(10.0, 0.5 * total_km / count)


@lean_inner_kernel
def _record(states: Floats, row: int, at: Trial, damping: float, converged: float) -> None:
    states[row, LATITUDE], states[row, LONGITUDE] = at.latitude, at.longitude
    states[row, DEPTH], states[row, ORIGIN] = at.depth_km, at.origin_s
    states[row, MISFIT], states[row, DAMPING] = at.misfit, damping
    states[row, CONVERGED], states[row, SQUARES] = converged, at.squares


@lean_kernel
def descend_all(
    model: Any,
    rays: Rays,
    data: Observations,
    events: Ints,
    stretches: Floats,
    bounds_km: Floats,
    max_steps: int,
    tolerance: float,
    table: Floats,
    states: Floats,
    path: Floats,
) -> None:
    """Move each of `states` downhill in place, within its row of depth bounds.

    It has converged when a step promises less than `tolerance` times the misfit. The first
    problem's accepted steps go into `path`, as far as that has rows.
    """
    for i in range(len(events)):
        event, stretch = events[i], stretches[i]
        top_km, bottom_km = bounds_km[i, 0], bounds_km[i, 1]
        count = data.offsets[event + 1] - data.offsets[event]
        latitude, longitude = states[i, LATITUDE], states[i, LONGITUDE]
        depth_km = min(max(states[i, DEPTH], top_km), bottom_km)
        at = score(model, rays, data, event, stretch, latitude, longitude, depth_km, table)
        reach_km = _reach_km(table, count)
        # Depth has its own limit: at an interface's kink it must stall without the epicentre.
        depth_limit_km = reach_km
        damping, steps, converged = _FIRST_DAMPING, 0, 0.0
        if i == 0 and len(path) > 0:
            _record(path, steps, at, 0.0, 0.0)
        for _ in range(4 * max_steps + 40 if max_steps else 0):
            room_km = at.depth_km - top_km
            # The misfit is often level at the ground, so the ground is approached, not jumped to.
            up_km = -min(depth_limit_km, room_km if room_km < 0.5 else 0.9 * room_km)
            down_km = min(depth_limit_km, bottom_km - at.depth_km)
            east, north, down, gain = _step(at, _LEAST_DAMPING, up_km, down_km, reach_km)
            if gain <= tolerance * at.misfit + 1e-12:
                converged = 1.0
                break
            east, north, down, gain = _step(at, damping, up_km, down_km, reach_km)
            length_km = math.sqrt(east * east + north * north + down * down)
            short = length_km < (_SHORTEST_STEP_KM if tolerance < 5e-5 else _COARSE_STEP_KM)
            if steps == max_steps:
                converged = 1.0 if short else 0.0
                break
            latitude, longitude = moved(at.latitude, at.longitude, east, north)
            depth_km = min(max(at.depth_km + down, top_km), bottom_km)
            new = score(model, rays, data, event, stretch, latitude, longitude, depth_km, table)
            fall = at.misfit - new.misfit
            if fall > 0:
                at, steps = new, steps + 1
                reach_km = _reach_km(table, count)
                if i == 0 and steps < len(path):
                    _record(path, steps, at, damping, 0.0)
            if short and (fall < 0.25 * gain or damping < 1e-6):
                converged = 1.0
                break
            if fall > 0.6 * gain:
                damping = max(damping / 10, _LEAST_DAMPING)
                depth_limit_km = max(depth_limit_km, 2 * abs(down))
            elif not fall > 0.25 * gain:
                if abs(down) > 0.2 * length_km:
                    depth_limit_km = abs(down) / 3
                else:
                    damping = max(damping * 8, 1e-6)
                    reach_km = min(reach_km, length_km / 2)
                    depth_limit_km = min(depth_limit_km, length_km)
        _record(states, i, at, damping, converged)


@lean_inner_kernel
def _keep_best(
    found: Floats, latitude: float, longitude: float, depth_km: float, misfit: float
) -> None:
    worst = 0
    for row in range(1, len(found)):
        if found[row, MISFIT] > found[worst, MISFIT]:
            worst = row
    if misfit < found[worst, MISFIT]:
        found[worst, LATITUDE], found[worst, LONGITUDE] = latitude, longitude
        found[worst, DEPTH], found[worst, MISFIT] = depth_km, misfit


@lean_inner_kernel
def _far_edge(edge_km: float, sign: float, from_km: float, interfaces_km: Floats) -> float:
    """Cells widen away from the minimum and with depth, and end at each interface."""
    layered = len(interfaces_km) > 0 and edge_km < interfaces_km[-1] + 5
    widest_km = max(2.5, 0.1 * edge_km) if layered else max(5.0, 0.3 * edge_km)
    far_km = edge_km + sign * min(max(0.5 * abs(edge_km - from_km), 0.3), widest_km)
    for interface_km in interfaces_km:
        if sign * edge_km < sign * interface_km < sign * far_km:
            far_km = interface_km
    return far_km


@lean_kernel
def sweep_all(
    model: Any,
    rays: Rays,
    data: Observations,
    events: Ints,
    stretches: Floats,
    bounds_km: Floats,
    interfaces_km: Floats,
    give_up: Floats,
    table: Floats,
    states: Floats,
    found: Floats,
) -> None:
    """Follow the misfit's valley up and down from each minimum, and note its other dips.

    One linearization in each cell of depth predicts the cell's least misfit. The best dips go
    into `found[i]`, whose misfits must start at the highest value that is of interest.
    """
    deepest_km = interfaces_km[-1] if len(interfaces_km) > 0 else 0.0
    for i in range(len(events)):
        event, stretch = events[i], stretches[i]
        latitude, longitude, from_km = states[i, LATITUDE], states[i, LONGITUDE], states[i, DEPTH]
        best = score(model, rays, data, event, stretch, latitude, longitude, from_km, table)
        reach_km = _reach_km(table, data.offsets[event + 1] - data.offsets[event])
        for side in range(2):
            sign, end_km = 2.0 * side - 1, bounds_km[i, side]
            at, edge_km, falling = best, from_km, False
            last = (latitude, longitude, from_km, best.misfit)
            while sign * (end_km - edge_km) > 1e-6:
                far_km = _far_edge(edge_km, sign, from_km, interfaces_km)
                far_km = sign * min(sign * far_km, sign * end_km)
                depth_km, half_km = (edge_km + far_km) / 2, abs(far_km - edge_km) / 2
                down = depth_km - at.depth_km
                limit_km = min(reach_km, 2 + 4 * abs(down))
                east, north, _, _ = _step(at, 1e-6, down, down, limit_km)
                near = moved(at.latitude, at.longitude, east, north)
                at = score(model, rays, data, event, stretch, near[0], near[1], depth_km, table)
                east, north, down, gain = _step(at, 1e-6, -half_km, half_km, limit_km)
                misfit = at.misfit - gain
                if falling and (misfit >= last[3] or last[3] < best.misfit):
                    _keep_best(found[i], *last)
                falling = misfit < last[3] or misfit < best.misfit
                near = moved(at.latitude, at.longitude, east, north)
                last = (near[0], near[1], depth_km + 0.9 * down, misfit)
                edge_km = far_km
                # Under the last interface the valley is smooth: once it climbs, it goes on.
                below = side == 1 and depth_km > max(deepest_km, from_km) + 15
                if not falling and (
                    misfit > give_up[i] or (below and misfit > 2 * best.misfit + 1)
                ):
                    break
            if falling:
                _keep_best(found[i], *last)
