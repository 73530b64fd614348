"""The linearized errors at many sources, from their traced rays."""

import math

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.compiler import inner_kernel, kernel
from hypodesk.earth.ray_kernels import BY_DOWN, BY_EAST, BY_NORTH, TIME, TO_EAST, TO_NORTH

# Columns of the result. The last five are variances and a covariance.
STATIONS, GAP, FLATNESS, CONDITION, EE, EN, NN, ZZ, TT = range(9)
COLUMNS = 9


@inner_kernel
def _diagonalise(matrix: Floats, axes: Floats) -> None:
    """Jacobi's rotations of a symmetric 4 × 4 matrix, in place."""
    for j in range(4):
        for k in range(4):
            axes[j, k] = j == k
    for _ in range(8):
        turned = False
        for p in range(3):
            for q in range(p + 1, 4):
                if matrix[p, q] ** 2 <= 1e-13 * abs(matrix[p, p] * matrix[q, q]):
                    continue
                turned = True
                half = (matrix[q, q] - matrix[p, p]) / 2
                t = matrix[p, q] / (
                    half + math.copysign(math.sqrt(half**2 + matrix[p, q] ** 2), half)
                )
                c = 1 / math.sqrt(1 + t * t)
                s = t * c
                for k in range(4):
                    a, b = matrix[k, p], matrix[k, q]
                    matrix[k, p], matrix[k, q] = c * a - s * b, s * a + c * b
                    a, b = axes[k, p], axes[k, q]
                    axes[k, p], axes[k, q] = c * a - s * b, s * a + c * b
                for k in range(4):
                    a, b = matrix[p, k], matrix[q, k]
                    matrix[p, k], matrix[q, k] = c * a - s * b, s * a + c * b
        if not turned:
            break


@inner_kernel
def _gap_deg(turns: Floats, count: int) -> float:
    """`turns` rise with azimuth from 0 to 4, round a square: cheaper than an arctangent each."""
    for i in range(1, count):
        value, place = turns[i], i
        while place > 0 and turns[place - 1] > value:
            turns[place] = turns[place - 1]
            place -= 1
        turns[place] = value
    widest = 0.0
    for i in range(count):
        widest = max(widest, (turns[i + 1] if i + 1 < count else turns[0] + 4) - turns[i])
    gap = 0.0
    for i in range(count):
        start, end = turns[i], turns[i + 1] if i + 1 < count else turns[0] + 4
        # A turn is worth between 1 and 2 radians, so only these can be the widest.
        if end - start >= widest / 2:
            gap = max(gap, _radians(end) - _radians(start))
    return math.degrees(gap) if count else 360.0


@inner_kernel
def _radians(turn: float) -> float:
    quarter = math.floor(turn)
    return quarter * math.pi / 2 + math.atan2(turn - quarter, 1 - (turn - quarter))


@kernel
def precision_all(
    table: Floats,
    heard: Floats,
    errors_s: Floats,
    free_depth: float,
    places_km: Floats,
    model_covariance: Floats,
    result: Floats,
) -> None:
    """`table` is by source, station, wave and column. `model_covariance` is between stations, of
    the fractional error in travel time."""
    stations = table.shape[1]
    normal, axes = np.empty((4, 4)), np.empty((4, 4))
    inverse, spread = np.empty((4, 4)), np.empty((4, 4))
    pulls, shared, turns = np.empty((4, stations)), np.empty((4, stations)), np.empty(stations)
    for source in range(len(table)):
        normal[:], pulls[:] = 0.0, 0.0
        count, azimuths = 0, 0
        x = y = xx = xy = yy = 0.0
        for i in range(stations):
            if heard[source, i] == 0:
                continue
            count += 1
            a, b = places_km[i, 0], places_km[i, 1]
            x, y, xx, xy, yy = x + a, y + b, xx + a * a, xy + a * b, yy + b * b
            east, north = table[source, i, 0, TO_EAST], table[source, i, 0, TO_NORTH]
            if east != 0 or north != 0:
                part = north / (abs(east) + abs(north))
                turns[azimuths] = 1 - part if east >= 0 else 3 + part
                azimuths += 1
            for wave in range(table.shape[2]):
                ray, w2 = table[source, i, wave], errors_s[wave] ** -2
                row = (ray[BY_EAST], ray[BY_NORTH], free_depth * ray[BY_DOWN], 1.0)
                for j in range(4):
                    pulls[j, i] += w2 * ray[TIME] * row[j]
                    for k in range(4):
                        normal[j, k] += w2 * row[j] * row[k]
        out = result[source]
        out[STATIONS], out[GAP] = count, _gap_deg(turns, azimuths)
        share = 1 / max(count, 1)
        xx, xy, yy = xx - x * x * share, xy - x * y * share, yy - y * y * share
        mean, half = (xx + yy) / 2, math.sqrt(((xx - yy) / 2) ** 2 + xy * xy)
        out[FLATNESS] = math.sqrt(max(mean - half, 0.0) / max(mean + half, 1e-12))

        for i in range(stations):
            e = n = z = t = 0.0
            for other in range(stations):
                c = model_covariance[i, other]
                e, n = e + c * pulls[0, other], n + c * pulls[1, other]
                z, t = z + c * pulls[2, other], t + c * pulls[3, other]
            shared[0, i], shared[1, i], shared[2, i], shared[3, i] = e, n, z, t
        for j in range(4):
            for k in range(j + 1):
                total = normal[j, k]
                for i in range(stations):
                    total += pulls[j, i] * shared[k, i]
                spread[j, k] = spread[k, j] = total
        if free_depth == 0:
            normal[2, 2] = normal[0, 0]  # between the extremes, so it does not set the condition
        _diagonalise(normal, axes)
        least, most = math.inf, 0.0
        for k in range(4):
            least, most = min(least, normal[k, k]), max(most, normal[k, k])
        for k in range(4):  # The floor keeps rounding in a null direction out of the others.
            normal[k, k] = 1 / max(normal[k, k], 1e-13 * most, 1e-30)
        out[CONDITION] = math.sqrt(most / max(least, 1e-30)) if count else math.inf
        for j in range(4):
            for k in range(4):
                inverse[j, k] = 0.0
                for m in range(4):
                    inverse[j, k] += axes[j, m] * axes[k, m] * normal[m, m]
        for column, j, k in ((EE, 0, 0), (EN, 0, 1), (NN, 1, 1), (ZZ, 2, 2), (TT, 3, 3)):
            total = 0.0
            for m in range(4):
                for p in range(4):
                    total += inverse[j, m] * spread[m, p] * inverse[p, k]
            out[column] = total
