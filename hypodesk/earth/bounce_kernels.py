"""pP and sP from the rays themselves, for where their first arrival jumps to another branch.

Such a step is seconds high and moves quickly with the source's depth, so no table can hold it.
As in TauP, r / v follows a power of r in each shell. It falls with depth in all the models.
Distances are in radians, and ray parameters in s per radian.
"""

import math
from typing import NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.compiler import inner_kernel, kernel
from hypodesk.earth.shell_kernels import NEVER, RADIUS_KM

_HALVINGS = 16


class BounceArrays(NamedTuple):
    radius_km: Floats  # of each shell's top, and of the core
    shells: Floats  # [wave; shell; r / v at the top, at the bottom, and its power of r]
    ray_parameters: Floats  # falling
    legs: Floats  # [wave; radius; ray; distance and time from there up to sea level]


def bounce_arrays(radius_km: Floats, shells: Floats, ray_parameters: Floats) -> BounceArrays:
    legs = np.zeros((2, len(radius_km), len(ray_parameters), 2))
    _cross_all(shells, ray_parameters, legs[:, 1:])
    return BounceArrays(radius_km, shells, ray_parameters, np.cumsum(legs, axis=1))


@kernel
def _cross_all(shells: Floats, ray_parameters: Floats, legs: Floats) -> None:
    for wave in range(2):
        for shell in range(shells.shape[1]):
            for ray in range(len(ray_parameters)):
                legs[wave, shell, ray, 0], legs[wave, shell, ray, 1] = _crossing(
                    shells, wave, shell, 0.0, ray_parameters[ray]
                )


@inner_kernel
def _crossing(shells: Floats, wave: int, shell: int, until: float, p: float) -> tuple[float, float]:
    """Distance and time down a shell, until r / v has fallen to `until` or the ray turns."""
    top, power = shells[wave, shell, 0], shells[wave, shell, 2]
    if p >= top:
        return 0.0, 0.0
    end = max(shells[wave, shell, 1], until, p)
    above, below = math.sqrt((top - p) * (top + p)), math.sqrt((end - p) * (end + p))
    return math.atan2(p * (above - below), p * p + above * below) / power, (above - below) / power


@inner_kernel
def _flattest(shells: Floats, wave: int, source: float, p: float) -> tuple[float, float]:
    """Distance and time of a ray that is not among the sampled ones."""
    angle = time_s = 0.0
    for shell in range(shells.shape[1]):
        turn, turn_s = _crossing(shells, 0, shell, 0.0, p)
        angle, time_s = angle + 2 * turn, time_s + 2 * turn_s
        if shells[wave, shell, 0] > source:
            rise, rise_s = _crossing(shells, wave, shell, source, p)
            angle, time_s = angle + rise, time_s + rise_s
    return angle, time_s


@inner_kernel
def _between(
    before: tuple[float, float, float], after: tuple[float, float, float], angle: float
) -> tuple[float, float]:
    """Time and ray parameter between two rays, on the curve that `taup_tables._refine` takes."""
    (p, start, start_s), (next_p, end, end_s) = before, after
    fall, span, delay_s = p - next_p, end - start, start_s - p * start
    mean = (end_s - next_p * end - delay_s) / fall - start
    linear = 6 * mean - 3 * span if fall > 1e-4 else span
    root, step = 0.5, 0.25
    for _ in range(_HALVINGS):
        short = (start + root * (linear + root * (span - linear)) - angle) * span < 0
        root, step = root + (step if short else -step), step / 2
    average = start + root * (2 / 3 * linear + root * (span - linear) / 2)
    p -= fall * root * root
    return delay_s + fall * root * root * average + p * angle, p


@inner_kernel
def first_bounce(
    model: BounceArrays, wave: int, depth_km: float, distance_km: float
) -> tuple[float, float, float]:
    """The earliest path that rises as `wave`: its time or NEVER, by distance and by depth."""
    radii_km, shells, ray_parameters, legs = model
    radius_km, angle, shell = RADIUS_KM - depth_km, distance_km / RADIUS_KM, 0
    while radii_km[shell + 1] > radius_km:
        shell += 1
    source = shells[wave, shell, 0] * (radius_km / radii_km[shell]) ** shells[wave, shell, 2]
    p = min(source, shells[0, 0, 0])
    reach, time_s = _flattest(shells, wave, source, p)
    before, first_s, first_p = (p, reach, time_s), NEVER, 0.0
    for ray in range(len(ray_parameters)):
        p = ray_parameters[ray]
        if p < before[0]:
            reach, time_s = _crossing(shells, wave, shell, source, p)
            reach += legs[wave, shell, ray, 0] + 2 * legs[0, -1, ray, 0]
            time_s += legs[wave, shell, ray, 1] + 2 * legs[0, -1, ray, 1]
            if (before[1] - angle) * (reach - angle) <= 0:
                arrival_s, arrival_p = _between(before, (p, reach, time_s), angle)
                if arrival_s < first_s:
                    first_s, first_p = arrival_s, arrival_p
            before = (p, reach, time_s)
    return first_s, first_p / RADIUS_KM, math.sqrt(max(source**2 - first_p**2, 0.0)) / radius_km
