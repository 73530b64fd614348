"""Bending a ray of flat layers to least time through a smooth change of their slowness.

A path is a chain of vertices in the ray's own frame: x toward the station, y to its left, z down.
Those on interfaces slide along them and the rest move across the ray, inside their layer. Each
step is Newton's with the curvature of the path's length alone, which is tridiagonal.
"""

import math

from hypodesk.catalog.arrays import Floats
from hypodesk.compiler import inner_kernel

# Columns of a path. SLOWNESS is the background's, on the way to the next vertex.
X, Y, Z, SLOWNESS, PULL_X, PULL_Y, PULL_Z, _TOP, _BOTTOM, _WAY_X, _WAY_Z = range(11)
_SHARE, _HEAD, _TAIL, _STIFF, _NORMAL_X, _NORMAL_Z = range(11, 17)
_MOVE_Y, _MOVE, _CARRY_Y, _CARRY, _OLD_X, _OLD_Y, _OLD_Z = range(17, 24)
PATH_COLUMNS = 24
MOST_SEGMENTS = 120  # besides one for each layer that is crossed
PADDING = 2  # nodes round the grid: one repeats its edge, and at the next the change is zero

_SEGMENT_BLOCKS = 0.75
_MOST_STEPS = 8

# The source in km east and north of the grid's corner, and the direction to the station.
Bearing = tuple[float, float, float, float]
Size = tuple[float, float, float]


@inner_kernel
def node_at(km: float, per_km: float, count: int) -> tuple[int, float, float]:
    """Along an axis of padded nodes: the one before a point, the share of the way on to the next,
    and that share's rate per km.
    """
    place = km * per_km + (PADDING - 0.5)
    if not place > 0:
        return 0, 0.0, 0.0
    if place >= count - 1:
        return count - 2, 1.0, 0.0
    return int(place), place - int(place), per_km


@inner_kernel
def lay_path(
    tops: Floats,
    velocity: Floats,
    wave: int,
    layers: tuple[int, int, int],
    ends_km: Size,
    parameter: float,
    block_km: Size,
    path: Floats,
) -> int:
    """The background's ray, from the layers of source, station and refractor (−1 for none), the
    two depths and the distance. It returns the last vertex.
    """
    source, station, refractor = layers
    source_km, station_km, distance_km = ends_km
    turn = refractor if refractor >= 0 else max(source, station)
    legs = 2 * turn - source - station + 1
    fastest = 0.0
    for layer in range(min(source, station), turn + 1):
        fastest = max(fastest, velocity[wave, layer])
    # Where a ray grazes, its parameter tells its reach poorly: those legs share what is left.
    reach_km = grazed_km = vertical_km = 0.0
    depth_km = source_km
    for leg in range(legs):
        layer = turn - abs(turn - source - leg)
        end_km = station_km if leg == legs - 1 else tops[layer + (source + leg < turn)]
        height_km, sine = abs(end_km - depth_km), parameter * velocity[wave, layer]
        if velocity[wave, layer] < fastest:
            path[leg, _OLD_X] = height_km * sine / math.sqrt(max(1 - sine * sine, 1e-12))
            reach_km += path[leg, _OLD_X]
        else:
            path[leg, _OLD_X] = -height_km - 1e-12
            grazed_km += height_km + 1e-12
        path[leg, _OLD_Z] = depth_km = end_km
        vertical_km += height_km
    left_km, shrink = max(distance_km - reach_km, 0.0), min(1.0, distance_km / (reach_km + 1e-30))
    per_x, per_z = 1 / min(block_km[0], block_km[1]), 1 / block_km[2]
    step = max(_SEGMENT_BLOCKS, (distance_km * per_x + vertical_km * per_z) / MOST_SEGMENTS)
    last, x, z = 0, 0.0, source_km
    for leg in range(legs):
        layer = turn - abs(turn - source - leg)
        dx, dz = path[leg, _OLD_X], path[leg, _OLD_Z] - z
        dx = dx * shrink if dx >= 0 else -dx * left_km / grazed_km
        # Segments are measured back from the leg's end, so times are continuous in the source.
        pieces = math.sqrt((dx * per_x) ** 2 + (dz * per_z) ** 2) / step
        count = int(pieces) + 1 if pieces < 2 * MOST_SEGMENTS else 1
        inverse = 1 / math.sqrt(dx * dx + dz * dz + 1e-30)
        for piece in range(count):
            share = 1 - (count - piece) / pieces if piece else 0.0
            i = last + piece
            path[i, X], path[i, Y], path[i, Z] = x + share * dx, 0.0, z + share * dz
            path[i, SLOWNESS] = 1 / velocity[wave, layer]
            path[i, _TOP], path[i, _BOTTOM] = tops[layer], tops[layer + 1]
            path[i, _NORMAL_X], path[i, _NORMAL_Z] = -dz * inverse, dx * inverse
            path[i, _WAY_X] = -dz * inverse if piece else 1.0
            path[i, _WAY_Z] = dx * inverse if piece else 0.0
            path[i, _SHARE], path[i, _HEAD], path[i, _TAIL] = share, last, last + count
        last, x, z = last + count, x + dx, path[leg, _OLD_Z]
    path[last, X], path[last, Y], path[last, Z] = distance_km, 0.0, station_km
    path[last, _WAY_X] = path[last, _WAY_Z] = 0.0
    return last


@inner_kernel
def path_time(
    field: Floats, wave: int, block_km: Size, bearing: Bearing, path: Floats, last: int
) -> float:
    """The time along a path. The PULL columns get its derivatives by each vertex."""
    east_km, north_km, to_east, to_north = bearing
    per_east, per_north, per_down = 1 / block_km[0], 1 / block_km[1], 1 / block_km[2]
    time_s = pull_x = pull_y = pull_z = 0.0
    for v in range(last):
        dx, dy = path[v + 1, X] - path[v, X], path[v + 1, Y] - path[v, Y]
        dz = path[v + 1, Z] - path[v, Z]
        x, y = path[v, X] + dx / 2, path[v, Y] + dy / 2
        i, a, rate_a = node_at(east_km + x * to_east - y * to_north, per_east, field.shape[3])
        j, b, rate_b = node_at(north_km + x * to_north + y * to_east, per_north, field.shape[2])
        k, c, rate_c = node_at(path[v, Z] + dz / 2, per_down, field.shape[1])
        f00, f01 = field[wave, k, j, i], field[wave, k, j + 1, i]
        f10, f11 = field[wave, k + 1, j, i], field[wave, k + 1, j + 1, i]
        e00, e01 = field[wave, k, j, i + 1] - f00, field[wave, k, j + 1, i + 1] - f01
        e10, e11 = field[wave, k + 1, j, i + 1] - f10, field[wave, k + 1, j + 1, i + 1] - f11
        f00, f01, f10, f11 = f00 + a * e00, f01 + a * e01, f10 + a * e10, f11 + a * e11
        above, below = f00 + b * (f01 - f00), f10 + b * (f11 - f10)
        by_east = rate_a * ((e00 + b * (e01 - e00)) * (1 - c) + (e10 + b * (e11 - e10)) * c)
        by_north = rate_b * ((f01 - f00) * (1 - c) + (f11 - f10) * c)
        length_km = math.sqrt(dx * dx + dy * dy + dz * dz + 1e-18)
        slowness = path[v, SLOWNESS] * (1 + above + c * (below - above))
        time_s += slowness * length_km
        half_s, stiffness = 0.5 * path[v, SLOWNESS] * length_km, slowness / length_km
        lean_x = half_s * (by_east * to_east + by_north * to_north)
        lean_y = half_s * (by_north * to_east - by_east * to_north)
        lean_z = half_s * rate_c * (below - above)
        path[v, PULL_X] = pull_x + lean_x - stiffness * dx
        path[v, PULL_Y] = pull_y + lean_y - stiffness * dy
        path[v, PULL_Z] = pull_z + lean_z - stiffness * dz
        path[v, _STIFF] = stiffness
        pull_x, pull_y = lean_x + stiffness * dx, lean_y + stiffness * dy
        pull_z = lean_z + stiffness * dz
    return time_s


@inner_kernel
def _newton_step(path: Floats, last: int) -> float:
    """Fill in each vertex's move, and return the time that it promises to save."""
    carry_y = carry = move_y = move = gain_s = 0.0
    for v in range(1, last):
        before, after = path[v - 1, _STIFF], path[v, _STIFF]
        way_x, way_z = path[v, _WAY_X], path[v, _WAY_Z]
        normal_x, normal_z = path[v - 1, _NORMAL_X], path[v - 1, _NORMAL_Z]
        behind = normal_x * way_x + normal_z * way_z
        link = before * behind * (normal_x * path[v - 1, _WAY_X] + normal_z * path[v - 1, _WAY_Z])
        normal_x, normal_z = path[v, _NORMAL_X], path[v, _NORMAL_Z]
        ahead = normal_x * way_x + normal_z * way_z
        onward = after * ahead * (normal_x * path[v + 1, _WAY_X] + normal_z * path[v + 1, _WAY_Z])
        pull = path[v, PULL_X] * way_x + path[v, PULL_Z] * way_z
        held = path[v, Z] <= path[v, _TOP] if pull * way_z > 0 else path[v, Z] >= path[v, _BOTTOM]
        pivot = before * behind * behind + after * ahead * ahead - link * carry + 1e-7
        inverse = 0.0 if held and way_z != 0 else 1 / pivot
        force = link * move - pull
        move, carry = force * inverse, onward * inverse
        inverse = 1 / (before + after - before * carry_y)
        force_y = before * move_y - path[v, PULL_Y]
        move_y, carry_y = force_y * inverse, after * inverse
        gain_s += 0.5 * (force * move + force_y * move_y)
        path[v, _MOVE], path[v, _CARRY] = move, carry
        path[v, _MOVE_Y], path[v, _CARRY_Y] = move_y, carry_y
    path[0, _MOVE] = path[last, _MOVE] = path[last, _MOVE_Y] = 0.0
    for v in range(last - 1, 0, -1):
        path[v, _MOVE] += path[v, _CARRY] * path[v + 1, _MOVE]
        path[v, _MOVE_Y] += path[v, _CARRY_Y] * path[v + 1, _MOVE_Y]
    return gain_s


@inner_kernel
def _move(path: Floats, last: int, scale: float) -> None:
    for v in range(1, last):
        way_x, way_z, share = path[v, _WAY_X], path[v, _WAY_Z], path[v, _SHARE]
        # Inside a leg, vertices also slide along it with its ends, or they would pass each other.
        ends = (1 - share) * path[int(path[v, _HEAD]), _MOVE]
        slide = way_z * (ends + share * path[int(path[v, _TAIL]), _MOVE])
        path[v, X] = path[v, _OLD_X] + scale * (path[v, _MOVE] * way_x + slide * way_z)
        path[v, Y] = path[v, _OLD_Y] + scale * path[v, _MOVE_Y]
        depth_km = path[v, _OLD_Z] + scale * (path[v, _MOVE] * way_z - slide * way_x)
        path[v, Z] = min(max(depth_km, path[v, _TOP]), path[v, _BOTTOM])


@inner_kernel
def bend(
    field: Floats,
    wave: int,
    block_km: Size,
    bearing: Bearing,
    path: Floats,
    last: int,
    time_s: float,
    tolerance_s: float,
) -> float:
    """Bend a path that `path_time` has just timed. The first row's PULL is then the source's."""
    for _ in range(_MOST_STEPS):
        gain_s = _newton_step(path, last)
        if gain_s < tolerance_s:
            # So small a step need not be taken to know its effect.
            across = path[0, _NORMAL_X] * path[1, _WAY_X] + path[0, _NORMAL_Z] * path[1, _WAY_Z]
            turn = path[0, _STIFF] * across * path[1, _MOVE]
            path[0, PULL_X] -= turn * path[0, _NORMAL_X]
            path[0, PULL_Z] -= turn * path[0, _NORMAL_Z]
            path[0, PULL_Y] -= path[0, _STIFF] * path[1, _MOVE_Y]
            return time_s - gain_s
        for v in range(1, last):
            path[v, _OLD_X], path[v, _OLD_Y], path[v, _OLD_Z] = path[v, X], path[v, Y], path[v, Z]
        before_s = time_s
        for scale in (1.0, 0.4, 0.1, 0.0):
            _move(path, last, scale)
            time_s = path_time(field, wave, block_km, bearing, path, last)
            if time_s < before_s:
                break
        if not before_s - time_s > 0.2 * tolerance_s:
            break
    return time_s
