"""The misfit of a trial hypocentre, defined once for every method."""

import math
from typing import Any, NamedTuple

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.compiler import lean_inner_kernel
from hypodesk.earth.geodesy_kernels import back_azimuth, frame_at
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
    trace,
)
from hypodesk.location.bearings import NEAREST_KM, NO_BEARINGS

# Scoring reuses two columns of the traced table.
_RESIDUAL, _STIFFNESS = TIME, BRANCH
# Below a power of 2, |u| becomes √(u² + this²), so that the misfit has a slope everywhere.
_ROUNDING = 0.05
# Newton's curvature vanishes far from zero under L1; this much of the safe bound is kept.
_CAUTION = 0.2


class Observations(NamedTuple):
    """The used picks of a batch of events; event i owns rows `offsets[i]` to `offsets[i + 1]`."""

    offsets: Ints
    time_s: Floats  # from the event's reference time, less the station's delay
    weight: Floats  # in 1/s
    timed: Floats  # 1, or 0 where the station's clock is bad and only differences count
    origin_s: Floats  # per event: its fixed origin time, or NaN
    power: float  # of the norm
    roaming: float  # 1, or 0 to hold the epicentre
    bearings: Floats = NO_BEARINGS  # see location.bearings


class Trial(NamedTuple):
    """A scored hypocentre. The origin time is fitted, and eliminated from the normal equations."""

    latitude: float
    longitude: float
    depth_km: float
    origin_s: float
    misfit: float  # Σ|w·r|^power
    squares: float  # Σ(w·r)²
    normal: tuple[float, float, float, float, float, float]  # ee, en, ez, nn, nz, zz
    pull: tuple[float, float, float]  # GᵀW²r by east, north, down


@lean_inner_kernel
def _absorb_clocks(station: Ints, weight: Floats, timed: Floats, table: Floats) -> None:
    """Take each bad clock's own mean from its rows: for a P and an S, that is using S−P."""
    for row in range(len(station)):
        if timed[row] != 0:
            continue
        for column in range(_RESIDUAL, BY_DOWN + 1):
            total = mean = 0.0
            for other in range(len(station)):
                if station[other] == station[row]:
                    total += weight[other] ** 2
                    mean += weight[other] ** 2 * table[other, column]
            for other in range(len(station) if total > 0 else 0):
                if station[other] == station[row]:
                    table[other, column] -= mean / total


@lean_inner_kernel
def _slopes(scaled: float, power: float) -> tuple[float, float, float]:
    """Of a weighted residual: its misfit, and half of that's first and second derivatives."""
    squared = scaled * scaled + _ROUNDING**2
    value = math.sqrt(squared) if power == 1 else squared ** (power / 2)
    bound = power / 2 * value / squared
    return value, bound * scaled, bound * (1 + (power - 2) * scaled * scaled / squared)


@lean_inner_kernel
def _origin_s(weight: Floats, timed: Floats, power: float, table: Floats, start_s: float) -> float:
    """The origin time of least Lp misfit, by Newton's method inside a shrinking bracket."""
    low_s, high_s, origin_s = -1e7, 1e7, start_s
    reach_s = 1.0
    for _ in range(80):
        slope = curvature = 0.0
        for row in range(len(weight)):
            w = weight[row] * timed[row]
            _, first, second = _slopes(w * (table[row, _RESIDUAL] - origin_s), power)
            slope, curvature = slope + w * first, curvature + w * w * second
        step_s = slope / max(curvature, 1e-300)
        if abs(step_s) < 1e-8 or high_s - low_s < 1e-8:
            break
        low_s, high_s = (origin_s, high_s) if slope > 0 else (low_s, origin_s)
        origin_s += min(max(step_s, -reach_s), reach_s)
        reach_s *= 2
        if not low_s < origin_s < high_s:
            origin_s = (low_s + high_s) / 2
    return origin_s


@lean_inner_kernel
def score(
    model: Any,
    rays: Rays,
    data: Observations,
    event: int,
    stretch: float,
    latitude: float,
    longitude: float,
    depth_km: float,
    table: Floats,
) -> Trial:
    """The misfit at a hypocentre. `stretch` multiplies the model's times, to try another Vp."""
    first, last = data.offsets[event], data.offsets[event + 1]
    trace(model, rays, first, last, latitude, longitude, depth_km, table)
    times, weight, timed = data.time_s[first:last], data.weight[first:last], data.timed[first:last]
    count, power = last - first, data.power
    good_clocks = 0.0
    for row in range(count):
        table[row, _RESIDUAL] = times[row] - stretch * table[row, TIME]
        table[row, _STIFFNESS] = weight[row] ** 2
        good_clocks += timed[row]
    if good_clocks < count:
        _absorb_clocks(rays.station[first:last], weight, timed, table)

    origin_s = data.origin_s[event]
    free = math.isnan(origin_s)
    if free:
        total, origin_s = 1e-300, 0.0
        for row in range(count):
            total += table[row, _STIFFNESS] * timed[row]
            origin_s += table[row, _STIFFNESS] * timed[row] * table[row, _RESIDUAL]
        origin_s /= total
        if power != 2:
            origin_s = _origin_s(weight, timed, power, table, origin_s)

    # Each residual is replaced by its pull on the solution: w²r for least squares.
    misfit = squares = 0.0
    total, mean_e, mean_n, mean_z = 1e-300, 0.0, 0.0, 0.0
    for row in range(count):
        scaled = pull = weight[row] * (table[row, _RESIDUAL] - origin_s * timed[row])
        squares += scaled * scaled
        if power != 2:
            value, pull, curvature = _slopes(scaled, power)
            misfit += value - _ROUNDING**power
            bound = power / 2 * value / (scaled * scaled + _ROUNDING**2)
            table[row, _STIFFNESS] *= curvature + _CAUTION * (bound - curvature)
        table[row, _RESIDUAL] = weight[row] * pull
        share = table[row, _STIFFNESS] * timed[row]
        total += share
        mean_e += share * table[row, BY_EAST]
        mean_n += share * table[row, BY_NORTH]
        mean_z += share * table[row, BY_DOWN]
    per_total = 1 / total if free else 0.0
    mean_e, mean_n, mean_z = mean_e * per_total, mean_n * per_total, mean_z * per_total

    ee = en = ez = nn = nz = zz = pull_e = pull_n = pull_z = 0.0
    level = stretch * data.roaming
    for row in range(count):
        e = level * (table[row, BY_EAST] - mean_e * timed[row])
        n = level * (table[row, BY_NORTH] - mean_n * timed[row])
        z = stretch * (table[row, BY_DOWN] - mean_z * timed[row])
        k, pull = table[row, _STIFFNESS], table[row, _RESIDUAL]
        ee, en, ez = ee + k * e * e, en + k * e * n, ez + k * e * z
        nn, nz, zz = nn + k * n * n, nz + k * n * z, zz + k * z * z
        pull_e, pull_n, pull_z = pull_e + e * pull, pull_n + n * pull, pull_z + z * pull
    misfit = squares if power == 2 else max(misfit, 0.0)

    for row in range(count if len(data.bearings) else 0):
        w = data.bearings[first + row, 1]
        if w > 0:
            site = rays.sites[rays.station[first + row]]
            computed = back_azimuth(frame_at(latitude, longitude), site[0], site[1], site[2])
            r = w * ((data.bearings[first + row, 0] - computed + math.pi) % (2 * math.pi) - math.pi)
            per_km = w * data.roaming / max(table[row, DISTANCE], NEAREST_KM)
            e, n = -table[row, TO_NORTH] * per_km, table[row, TO_EAST] * per_km
            misfit, ee, en, nn = misfit + r * r, ee + e * e, en + e * n, nn + n * n
            pull_e, pull_n = pull_e + e * r, pull_n + n * r
    return Trial(
        latitude,
        longitude,
        depth_km,
        origin_s,
        misfit,
        squares,
        (ee, en, ez, nn, nz, zz),
        (pull_e, pull_n, pull_z),
    )
