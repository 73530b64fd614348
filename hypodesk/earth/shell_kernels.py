"""Travel times in spherical shells of constant velocity, where rays are straight between shells.

Ray parameters are in s/rad. A ray is horizontal where its parameter equals radius over velocity,
which is called the grazing parameter here.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import Branch
from hypodesk.compiler import inner_kernel
from hypodesk.earth.geodesy_kernels import Frame, frame_at
from hypodesk.earth.ray_kernels import (
    BRANCH,
    BY_DOWN,
    BY_EAST,
    BY_NORTH,
    TIME,
    Rays,
    measure,
    tracer,
)

RADIUS_KM = 6371.0
NEVER = 1e30
_FIRST, _UPPER_CRUST = Branch.FIRST.value, Branch.UPPER_CRUST.value
_LOWER_CRUST, _MANTLE = Branch.LOWER_CRUST.value, Branch.MANTLE.value

# The wave; the shells of the ray's upper and lower end; the radii of those ends.
Ends = tuple[int, int, int, float, float]


class ShellArrays(NamedTuple):
    radius_km: Floats  # of each shell's top, and last the centre; the first is far away
    velocity: Floats  # [wave, shell]
    slowness: Floats
    conrad: int  # first shell of the lower crust
    moho: int  # first shell of the mantle


def shell_arrays(
    top_km: Sequence[float], vp: Sequence[float], vs: Sequence[float], conrad: int, moho: int
) -> ShellArrays:
    radius_km = np.maximum(RADIUS_KM - np.array([-NEVER, *top_km[1:], RADIUS_KM]), 1e-3)
    velocity = np.array([vp, vs], dtype=float)
    return ShellArrays(radius_km, velocity, 1 / velocity, conrad, moho)


@inner_kernel
def _atan2(across: float, along: float) -> float:
    """Most angles here are small, and their series is several times quicker."""
    if across >= 0.1 * along:
        return math.atan2(across, along)
    tangent = across / along
    x = tangent * tangent
    return tangent * (1 - x * (1 / 3 - x * (1 / 5 - x * (1 / 7 - x * (1 / 9)))))


@inner_kernel
def central_angle(
    frame: Frame, x_km: float, y_km: float, z_km: float
) -> tuple[float, float, float]:
    """The geocentric angle to a point, and its change per km as the frame moves east and north."""
    x0, y0, z0, _, _, sin_lam, cos_lam = frame
    per_km = 1 / math.sqrt(x0 * x0 + y0 * y0 + z0 * z0)
    sin_phi, cos_phi = z0 * per_km, (x0 * cos_lam + y0 * sin_lam) * per_km
    outward = x_km * cos_lam + y_km * sin_lam
    east, north = y_km * cos_lam - x_km * sin_lam, z_km * cos_phi - outward * sin_phi
    level = math.sqrt(east * east + north * north)
    scale = -per_km / max(level, 1e-9)
    return _atan2(level, outward * cos_phi + z_km * sin_phi), east * scale, north * scale


@inner_kernel
def _leg(outer: float, inner: float, p: float) -> tuple[float, float, float]:
    """Angle, time, and the angle's derivative by p, between two grazing parameters of a shell."""
    far = math.sqrt(max((outer - p) * (outer + p), 1e-14))
    near = math.sqrt(max((inner - p) * (inner + p), 1e-14))
    time_s = max(far - near, 0.0)
    return _atan2(p * time_s, p * p + far * near), time_s, time_s / (far * near)


@inner_kernel
def _shoot(
    radii: Floats, slowness: Floats, ends: Ends, turn: int, p: float
) -> tuple[float, float, float]:
    """The sums of `_leg` for a ray that turns in a shell, or with −1 goes from end to end."""
    wave, upper, lower, upper_km, lower_km = ends
    angle = time_s = slope = 0.0
    for shell in range(upper, lower + 1):
        outer_km, inner_km = min(radii[shell], upper_km), max(radii[shell + 1], lower_km)
        a, t, s = _leg(outer_km * slowness[wave, shell], inner_km * slowness[wave, shell], p)
        angle, time_s, slope = angle + a, time_s + t, slope + s
    for shell in range(lower, turn + 1):
        outer = min(radii[shell], lower_km) * slowness[wave, shell]
        if shell < turn:
            a, t, s = _leg(outer, radii[shell + 1] * slowness[wave, shell], p)
        else:
            t = math.sqrt(max((outer - p) * (outer + p), 1e-14))
            a, s = _atan2(t, p), -1 / t
        angle, time_s, slope = angle + 2 * a, time_s + 2 * t, slope + 2 * s
    return angle, time_s, slope


@inner_kernel
def _rising(
    radii: Floats, slowness: Floats, ends: Ends, limit: float, angle: float, to_beat_s: float
) -> tuple[float, float]:
    """Time and parameter of the ray from end to end. It gives up once it cannot win.

    As in flat layers, the angle is concave in the tangent of the ray where it is flattest.
    """
    wave, upper, lower, upper_km, lower_km = ends
    slope = 0.0
    for shell in range(upper, lower + 1):
        outer_km, inner_km = min(radii[shell], upper_km), max(radii[shell + 1], lower_km)
        slope += (outer_km - inner_km) / (outer_km * inner_km * slowness[wave, shell])
    tangent = angle / max(slope * limit, 1e-15)
    time_s = 0.0
    for _ in range(60):
        cosine = 1 / math.sqrt(1 + tangent * tangent)
        p = limit * tangent * cosine
        reach, time_s, slope = _shoot(radii, slowness, ends, -1, p)
        time_s += p * (angle - reach)
        gain_s = 0.5 * (angle - reach) ** 2 / max(slope, 1e-15)
        if time_s >= to_beat_s or tangent > 1e6:
            break
        change = (angle - reach) / max(slope * limit * cosine**3, 1e-30)
        tangent = abs(tangent + change)
        if abs(change) <= 1e-3 * tangent:
            time_s += gain_s
            break
    return time_s, limit * tangent / math.sqrt(1 + tangent * tangent)


@inner_kernel
def _turning(
    radii: Floats,
    slowness: Floats,
    ends: Ends,
    turn: int,
    limit: float,
    angle: float,
    to_beat_s: float,
    subcritical: bool,
) -> tuple[float, float]:
    """Time and parameter of the ray that turns in a shell, if it can beat `to_beat_s`.

    Past the last such ray the wave creeps along the shell's floor, so no distance lacks a time.
    """
    floor = radii[turn + 1] * slowness[ends[0], turn]
    if floor > limit:
        return NEVER, 0.0
    reach, time_s, _ = _shoot(radii, slowness, ends, turn, limit)
    time_s += limit * (angle - reach)
    if angle <= reach:
        return (time_s if subcritical else NEVER), limit
    if time_s - (angle - reach) * min(limit - floor, limit * angle * angle / 8) >= to_beat_s:
        return NEVER, 0.0
    # The unknown is the cosine of the ray's angle where it is flattest: distance is nearly linear.
    low, high = 0.0, min(math.sqrt(1 - (floor / limit) ** 2), 1 - 1e-12)
    deepest = high
    cosine = min(math.sin(0.5 * (angle - reach)), high)
    for _ in range(60):
        p = limit * math.sqrt(1 - cosine * cosine)
        reach, time_s, slope = _shoot(radii, slowness, ends, turn, p)
        short = angle - reach
        time_s += p * short
        if short > 0 and cosine >= deepest:
            break
        low, high = (cosine, high) if short > 0 else (low, cosine)
        change = -short * p / (slope * limit * limit * cosine)
        settled = abs(change) <= (1e-3 * cosine + 1e-7) * (1 - cosine * cosine)
        if slope < 0 and settled and cosine + change < deepest:
            return time_s + 0.5 * short * short / slope, p + short / slope
        cosine += change
        if cosine >= high == deepest and short > 0:
            cosine = deepest
        elif not low < cosine < high:
            cosine = 0.5 * (low + high)
    return time_s, min(limit, limit * math.sqrt(1 - cosine * cosine))


@inner_kernel
def _earliest_turning(
    radii: Floats,
    slowness: Floats,
    ends: Ends,
    first: int,
    last: int,
    angle: float,
    subcritical: bool,
) -> tuple[float, float, int]:
    """Time, parameter and shell (−1 for none) of the best ray to turn in `first` to `last`."""
    wave, upper, lower, _, lower_km = ends
    best_s, best_p, best = NEVER, 0.0, -1
    for turn in range(last - 1, max(first, lower) - 1, -1):
        limit = min(radii[turn], lower_km) * slowness[wave, turn]
        for shell in range(upper, turn):
            limit = min(limit, radii[shell + 1] * slowness[wave, shell])
        time_s, p = _turning(radii, slowness, ends, turn, limit, angle, best_s, subcritical)
        if time_s < best_s:
            best_s, best_p, best = time_s, p, turn
    return best_s, best_p, best


@inner_kernel
def shell_ray(
    model: ShellArrays, wave: int, asked: int, depth_km: float, station_km: float, angle: float
) -> tuple[float, float, float, int]:
    """Time, its derivatives by the angle and by the source's depth, and the branch of one ray."""
    radii, _, slowness, conrad, moho = model
    count = len(radii) - 1
    upper_km = max(RADIUS_KM - min(depth_km, station_km), 1.0)
    lower_km = max(RADIUS_KM - max(depth_km, station_km), 1.0)
    # An end that lies on an interface belongs to the shell that the ray runs through.
    lower = upper = 0
    while radii[lower + 1] > lower_km:
        lower += 1
    while upper < lower and radii[upper + 1] >= upper_km:
        upper += 1
    ends = (wave, upper, lower, upper_km, lower_km)
    deepest = conrad if asked == _UPPER_CRUST else moho if asked == _LOWER_CRUST else count
    deepest = max(deepest, lower + 1)

    time_s, p, turn = _earliest_turning(radii, slowness, ends, 0, deepest, angle, False)
    limit = NEVER
    for shell in range(upper, lower + 1):
        limit = min(limit, max(radii[shell + 1], lower_km) * slowness[wave, shell])
    reach, rising_s, _ = _shoot(radii, slowness, ends, -1, limit)
    rising_s, rising_p = rising_s + limit * (angle - reach), limit
    if angle < reach:
        rising_s, rising_p = _rising(radii, slowness, ends, limit, angle, time_s)
    if rising_s < time_s:
        time_s, p, turn = rising_s, rising_p, -1
    shallowest = conrad if asked == _LOWER_CRUST else moho
    if asked >= _LOWER_CRUST and max(turn, lower) < shallowest:
        # A later Pb or Pn, followed inside its critical distance as in flat layers.
        later = _earliest_turning(radii, slowness, ends, shallowest, deepest, angle, True)
        if later[2] >= 0 and later[0] > time_s:
            time_s, p, turn = later

    rising = depth_km >= station_km
    source_km, shell = (lower_km, lower) if rising else (upper_km, upper)
    vertical = math.sqrt(max(slowness[wave, shell] ** 2 - (p / source_km) ** 2, 0.0))
    bottom = max(turn, lower)
    branch = _MANTLE if bottom >= moho else _LOWER_CRUST if bottom >= conrad else _UPPER_CRUST
    return (
        time_s,
        p,
        vertical if rising and turn < 0 else -vertical,
        branch if count > 1 else _FIRST,
    )


@inner_kernel
def record(
    table: Floats, row: int, ray: tuple[float, float, float, int], by_east: float, by_north: float
) -> None:
    """Write a ray as `shell_ray` gives it, with the derivatives that `central_angle` gives."""
    table[row, TIME], table[row, BY_DOWN], table[row, BRANCH] = ray[0], ray[2], ray[3]
    table[row, BY_EAST], table[row, BY_NORTH] = ray[1] * by_east, ray[1] * by_north


@tracer(ShellArrays)
def _trace_shells(
    model: ShellArrays,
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
    for i in range(first, last):
        at = rays.station[i]
        angle, by_east, by_north = central_angle(frame, sites[at, 0], sites[at, 1], sites[at, 2])
        ray = shell_ray(model, rays.wave[i], rays.branch[i], depth_km, sites[at, 3], angle)
        record(table, i - first, ray, by_east, by_north)
