"""Travel times in flat layers: the direct ray and head waves, with analytic derivatives."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import Branch
from hypodesk.compiler import LEAN, lean_inner_kernel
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
    measure,
    tracer,
)

_NEVER = 1e30
_FIRST, _UPPER_CRUST = Branch.FIRST.value, Branch.UPPER_CRUST.value
_LOWER_CRUST, _MANTLE = Branch.LOWER_CRUST.value, Branch.MANTLE.value

# A head wave's leg from depth z down to its refractor adds DELAY − z·SLOWNESS to the time, and
# covers REACH − z·TANGENT of the distance.
_DELAY, _SLOWNESS, _REACH, _TANGENT = range(4)


class LayerArrays(NamedTuple):
    top_km: Floats  # one more than layers; the first and last are far away
    velocity: Floats  # [wave, layer]
    legs: Floats  # [wave, layer of the leg's upper end, refractor, quantity]
    conrad: int  # first layer of the lower crust
    moho: int  # first layer of the mantle


def layer_arrays(
    top_km: Sequence[float], vp: Sequence[float], vs: Sequence[float], conrad: int, moho: int
) -> LayerArrays:
    tops = np.array([-_NEVER, *top_km[1:], _NEVER])
    velocity = np.array([vp, vs], dtype=float)
    count = len(vp)
    legs = np.zeros((2, count, count, 4))
    legs[..., _DELAY] = _NEVER
    for wave, speeds in enumerate(velocity.tolist()):
        for refractor in range(1, count):
            delay_s = reach_km = 0.0
            for layer in range(refractor - 1, -1, -1):
                if speeds[layer] >= speeds[refractor]:
                    break  # No head wave passes through a layer as fast as its refractor.
                slowness = math.sqrt(speeds[layer] ** -2 - speeds[refractor] ** -2)
                tangent = 1 / (speeds[refractor] * slowness)
                delay_s += tops[layer + 1] * slowness
                reach_km += tops[layer + 1] * tangent
                legs[wave, layer, refractor] = delay_s, slowness, reach_km, tangent
                delay_s -= tops[layer] * slowness
                reach_km -= tops[layer] * tangent
    return LayerArrays(tops, velocity, legs, conrad, moho)


@lean_inner_kernel
def direct_ray(
    tops: Floats,
    velocity: Floats,
    wave: int,
    upper: int,
    lower: int,
    upper_km: float,
    lower_km: float,
    distance_km: float,
    to_beat_s: float,
) -> tuple[float, float]:
    """Time and ray parameter between two depths. It gives up once it cannot beat `to_beat_s`.

    The unknown is the tangent of the ray's angle in the fastest layer. Distance is concave in
    it, so Newton's method rises to the root from the first guess and cannot overshoot.
    """
    if upper == lower:
        length_km = math.sqrt(distance_km**2 + (lower_km - upper_km) ** 2)
        slowness = 1 / velocity[wave, upper]
        return length_km * slowness, slowness * distance_km / max(length_km, 1e-12)
    fastest = stack = 0.0
    for layer in range(upper, lower + 1):
        fastest = max(fastest, velocity[wave, layer])
        stack += (min(tops[layer + 1], lower_km) - max(tops[layer], upper_km)) * velocity[
            wave, layer
        ]
    tangent = distance_km * fastest / stack
    least = 1 / fastest
    time_s = 0.0
    for _ in range(200):
        squared = tangent * tangent
        reach = slope = delay = 0.0
        for layer in range(upper, lower + 1):
            thickness_km = min(tops[layer + 1], lower_km) - max(tops[layer], upper_km)
            ratio = velocity[wave, layer] * least
            # Exactly zero in the fastest layer, or a grazing ray would never reach its station.
            slower = (fastest - velocity[wave, layer]) * least
            stretch = 1 + slower * (1 + ratio) * squared
            inverse = 1 / (ratio * math.sqrt(stretch))
            share = thickness_km * ratio * ratio * inverse
            reach += share
            slope += share * (ratio * inverse) ** 2
            delay += thickness_km * stretch * inverse
        cosine = 1 / math.sqrt(1 + squared)
        # p·Δ + τ(p) is greatest at the true ray, so each estimate is a lower bound.
        time_s = (tangent * distance_km + delay) * cosine * least
        if time_s >= to_beat_s:
            break
        short_km = distance_km - reach * tangent
        change = short_km / slope
        tangent += change
        if abs(change) <= 3e-4 * tangent:
            time_s += 0.5 * short_km * change * least * cosine**3
            break
    return time_s, least * tangent / math.sqrt(1 + tangent * tangent)


@lean_inner_kernel
def head_wave(
    velocity: Floats,
    legs: Floats,
    wave: int,
    upper: int,
    lower: int,
    upper_km: float,
    lower_km: float,
    distance_km: float,
    first: int,
    last: int,
    subcritical: bool,
) -> tuple[float, int]:
    """The earliest head wave along layers `first` to `last`, and its refractor (−1 for none)."""
    best_s, best = _NEVER, -1
    for k in range(max(first, lower + 1), last):
        time_s = (
            distance_km / velocity[wave, k]
            + (legs[wave, upper, k, _DELAY] - upper_km * legs[wave, upper, k, _SLOWNESS])
            + (legs[wave, lower, k, _DELAY] - lower_km * legs[wave, lower, k, _SLOWNESS])
        )
        if time_s < best_s:
            critical_km = (
                legs[wave, upper, k, _REACH] - upper_km * legs[wave, upper, k, _TANGENT]
            ) + (legs[wave, lower, k, _REACH] - lower_km * legs[wave, lower, k, _TANGENT])
            if subcritical or distance_km >= critical_km:
                best_s, best = time_s, k
    return best_s, best


@tracer(LayerArrays, LEAN)
def _trace_layers(
    model: LayerArrays,
    rays: Rays,
    first: int,
    last: int,
    latitude: float,
    longitude: float,
    depth_km: float,
    table: Floats,
) -> None:
    measure(rays, first, last, latitude, longitude, table)
    tops, velocity, legs, conrad, moho = model
    count = len(tops) - 1
    source_layer = 0
    while tops[source_layer + 1] < depth_km:
        source_layer += 1
    for row in range(last - first):
        wave, asked = rays.wave[first + row], rays.branch[first + row]
        station_km, distance_km = rays.sites[rays.station[first + row], 3], table[row, DISTANCE]
        rising = depth_km >= station_km
        upper_km, lower_km = min(depth_km, station_km), max(depth_km, station_km)
        # An end that lies on an interface belongs to the layer that the ray runs through.
        lower = source_layer
        while tops[lower + 1] < lower_km:
            lower += 1
        upper = 0
        while upper < lower and tops[upper + 1] <= upper_km:
            upper += 1

        ends = (wave, upper, lower, upper_km, lower_km, distance_km)
        deepest = conrad if asked == _UPPER_CRUST else moho if asked == _LOWER_CRUST else count
        time_s, refractor = head_wave(velocity, legs, *ends, 0, deepest, False)
        direct_s, slowness = direct_ray(tops, velocity, *ends, time_s)
        if direct_s < time_s:
            time_s, refractor = direct_s, -1
        shallowest = conrad if asked == _LOWER_CRUST else moho
        if asked >= _LOWER_CRUST and max(refractor, lower) < shallowest:
            # Pb or Pn that is not the first arrival. Its line is followed inside the critical
            # distance too, so that the misfit has no step for the solver to fall over.
            later_s, named = head_wave(velocity, legs, *ends, shallowest, deepest, True)
            if named >= 0 and later_s > time_s:
                time_s, refractor = later_s, named

        if refractor >= 0:
            slowness = 1 / velocity[wave, refractor]
        speed = velocity[wave, lower if rising else upper]
        vertical = math.sqrt(max(1 / (speed * speed) - slowness * slowness, 0.0))
        bottom = max(refractor, lower)
        table[row, TIME] = time_s
        table[row, BY_EAST] = -slowness * table[row, TO_EAST]
        table[row, BY_NORTH] = -slowness * table[row, TO_NORTH]
        table[row, BY_DOWN] = vertical if rising and refractor < 0 else -vertical
        if count == 1:
            table[row, BRANCH] = _FIRST
        else:
            crust = _LOWER_CRUST if bottom >= conrad else _UPPER_CRUST
            table[row, BRANCH] = _MANTLE if bottom >= moho else crust
