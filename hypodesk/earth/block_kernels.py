"""Travel times in blocks, along straight or bent rays, and the paths of those rays."""

import math
from typing import Any, NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.phases import Branch
from hypodesk.compiler import inner_kernel, kernel
from hypodesk.earth.bending_kernels import (
    MOST_SEGMENTS,
    PADDING,
    PATH_COLUMNS,
    PULL_X,
    PULL_Y,
    PULL_Z,
    SLOWNESS,
    Bearing,
    Size,
    X,
    Y,
    Z,
    bend,
    lay_path,
    node_at,
    path_time,
)
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.geodesy_kernels import frame_at, geodesic
from hypodesk.earth.layer_kernels import LayerArrays, direct_ray, head_wave
from hypodesk.earth.ray_kernels import (
    BRANCH,
    BY_DOWN,
    BY_EAST,
    BY_NORTH,
    COLUMNS,
    DISTANCE,
    TIME,
    TO_EAST,
    TO_NORTH,
    Rays,
    measure,
    tracer,
)

_FIRST, _UPPER_CRUST, _LOWER_CRUST, _MANTLE = map(
    int, (Branch.FIRST, Branch.UPPER_CRUST, Branch.LOWER_CRUST, Branch.MANTLE)
)
_TIME_TOLERANCE_S, _PATH_TOLERANCE_S = 2e-3, 2e-4
_MOST_OVERTAKING = 0.04  # of its time: how late a branch of the background may be, and be tried


class BlockArrays(NamedTuple):
    layers: LayerArrays
    field: Floats  # F by wave, down, north and east, padded
    corner: tuple[float, float]
    block_km: Size
    bent: bool
    overtaking: float


def padded(values: Any, outside: int) -> Any:
    """Of an array by wave and block. The top row extends up without end."""
    ring = np.pad(values, [(0, 0), (PADDING, 1), (1, 1), (1, 1)], mode="edge")
    return np.pad(ring, [(0, 0), (0, 1), (1, 1), (1, 1)], constant_values=outside)


def block_arrays(grid: Grid, layers: LayerArrays, anomaly: Floats, bent: bool) -> BlockArrays:
    field, (east_km, north_km, down_km) = padded(anomaly, 0), grid.block_km
    corner = float(grid.latitude), float(grid.longitude)
    overtaking = min(float(np.ptp(field)), _MOST_OVERTAKING)
    return BlockArrays(layers, field, corner, (east_km, north_km, down_km), bent, overtaking)


@inner_kernel
def _straight(
    tops: Floats,
    velocity: Floats,
    field: Floats,
    block_km: Size,
    wave: int,
    bearing: Bearing,
    ends_km: Size,
    path: Floats,
) -> tuple[float, int, int]:
    """Time, last vertex and deepest layer of a line with a vertex at each face that it crosses."""
    source_km, station_km, distance_km = ends_km
    start = (bearing[0], bearing[1], source_km)
    span = (bearing[2] * distance_km, bearing[3] * distance_km, station_km - source_km)
    counts = (field.shape[3] - 4, field.shape[2] - 4, field.shape[1] - 4)
    at = mean = before = by_east = by_north = by_down = 0.0
    last, deepest, crossed = 0, 0, -1
    while at < 1 and last < len(path) - 1:
        reached, face_axis, past = 1.0, -1, at + 1e-10
        for axis in range(3):
            place = (start[axis] + past * span[axis]) / block_km[axis]
            face = max(np.floor(place) + 1, 0.0) if span[axis] > 0 else np.floor(place)
            face = face if span[axis] > 0 else min(face, counts[axis])
            share = (face * block_km[axis] - start[axis]) / span[axis]
            if 0 <= face <= counts[axis] and at < share < reached:
                reached, face_axis = share, axis
        for layer in range(1, len(tops) - 1):
            share = (tops[layer] - source_km) / span[2]
            if past < share < reached:
                reached, face_axis = share, 2
        middle = (at + reached) / 2
        depth_km, layer = source_km + middle * span[2], 0
        while tops[layer + 1] <= depth_km:
            layer += 1
        i = (start[0] + middle * span[0]) / block_km[0]
        j = (start[1] + middle * span[1]) / block_km[1]
        k = max(depth_km, 0.0) / block_km[2]
        slowness = path[last, SLOWNESS] = 1 / velocity[wave, layer]
        if 0 <= i < counts[0] and 0 <= j < counts[1] and k < counts[2]:
            slowness *= 1 + field[wave, int(k) + PADDING, int(j) + PADDING, int(i) + PADDING]
        if crossed >= 0:
            # Moving the source moves the crossing, which trades one slowness for the other.
            trade = (before - slowness) * (at - 1) / span[crossed]
            by_east += trade if crossed == 0 else 0.0
            by_north += trade if crossed == 1 else 0.0
            by_down += trade if crossed == 2 else 0.0
        mean += slowness * (reached - at)
        path[last, X], path[last, Y] = at * distance_km, 0.0
        path[last, Z] = source_km + at * span[2]
        last, at, before, crossed = last + 1, reached, slowness, face_axis
        deepest = max(deepest, layer)
    path[last, X], path[last, Y], path[last, Z] = distance_km, 0.0, station_km
    length_km = math.sqrt(distance_km**2 + span[2] ** 2 + 1e-24)
    along = by_east * bearing[2] + by_north * bearing[3]
    path[0, PULL_X] = length_km * along - mean * distance_km / length_km
    path[0, PULL_Y] = length_km * (by_north * bearing[2] - by_east * bearing[3])
    path[0, PULL_Z] = length_km * by_down - mean * span[2] / length_km
    return mean * length_km, last, deepest


@inner_kernel
def _bent(
    model: BlockArrays,
    wave: int,
    asked: int,
    bearing: Bearing,
    ends_km: Size,
    tolerance_s: float,
    path: Floats,
    trial: Floats,
) -> tuple[float, int, int]:
    """Like `_straight`. Each branch of the background that could come first is bent in turn."""
    tops, velocity, legs, conrad, moho = model.layers
    field, block_km = model.field, model.block_km
    source_km, station_km, distance_km = ends_km
    for top_km in tops:  # from an end that lies on an interface, the first leg has no direction
        source_km -= 1e-6 if abs(source_km - top_km) < 5e-7 else 0.0
        station_km -= 1e-6 if abs(station_km - top_km) < 5e-7 else 0.0
    ends_km = (source_km, station_km, distance_km)
    upper_km, lower_km = min(source_km, station_km), max(source_km, station_km)
    upper = lower = 0
    while tops[lower + 1] < lower_km:
        lower += 1
    while upper < lower and tops[upper + 1] <= upper_km:
        upper += 1
    source, station = (lower, upper) if source_km >= station_km else (upper, lower)
    ends = (wave, upper, lower, upper_km, lower_km, distance_km)
    stop = conrad if asked == _UPPER_CRUST else moho if asked == _LOWER_CRUST else len(tops) - 1
    least_s, likeliest = head_wave(velocity, legs, *ends, 0, stop, False)
    direct_s, direct_parameter = direct_ray(tops, velocity, *ends, least_s * (1 + model.overtaking))
    if direct_s < least_s:
        least_s, likeliest = direct_s, -1
    shallowest = 0 if asked < _LOWER_CRUST else conrad if asked == _LOWER_CRUST else moho
    if lower < shallowest:
        named_s, named = head_wave(velocity, legs, *ends, shallowest, stop, True)
        if max(likeliest, lower) < shallowest and named >= 0 and named_s > least_s:
            least_s, likeliest = named_s, named
    best_s, margin_s, best_last, deepest = math.inf, 0.0, 0, 0
    for turn in range(lower - 1, max(stop, lower + 1)):
        refractor = likeliest if turn < lower else turn if turn > lower else -1
        own_s = direct_s
        if refractor >= 0:
            own_s = head_wave(velocity, legs, *ends, refractor, refractor + 1, False)[0]
        late = own_s >= least_s * (1 + model.overtaking)
        if turn >= lower and (refractor == likeliest or turn < shallowest or late):
            continue
        parameter = direct_parameter if refractor < 0 else 1 / velocity[wave, refractor]
        own = path if turn < lower else trial
        layers = (source, station, refractor)
        last = lay_path(tops, velocity, wave, layers, ends_km, parameter, block_km, own)
        unbent_s = path_time(field, wave, block_km, bearing, own, last)
        if late and own_s > 2 * least_s:
            # Inside its critical distance a named branch has no path: as in the layers, its line
            # is followed, here with the mean change along the reflection's path.
            reflected_s = 0.0
            for v in range(last):
                length_km = math.hypot(own[v + 1, X] - own[v, X], own[v + 1, Z] - own[v, Z])
                reflected_s += own[v, SLOWNESS] * length_km
            stretch, rise = unbent_s / reflected_s, velocity[wave, source] ** -2 - parameter**2
            own[0, PULL_X], own[0, PULL_Y] = -parameter * stretch, 0.0
            own[0, PULL_Z] = -math.sqrt(rise) * stretch
            return least_s * stretch, last, refractor
        if unbent_s > best_s + margin_s:
            continue
        time_s = bend(field, wave, block_km, bearing, own, last, unbent_s, tolerance_s)
        margin_s = max(margin_s, 2 * (unbent_s - time_s) + 0.05 * model.overtaking * time_s)
        if turn < lower or time_s < best_s:
            best_s, best_last, deepest = time_s, last, max(refractor, lower)
            for v in range(last + 1 if turn >= lower else 0):
                for column in range(PULL_Z + 1):
                    path[v, column] = trial[v, column]
    return best_s, best_last, deepest


@inner_kernel
def _trace_blocks(
    model: BlockArrays,
    rays: Rays,
    first: int,
    last: int,
    source: Size,
    table: Floats,
    vertices: Floats,
    counts: Ints,
) -> None:
    """Like `trace`. If `counts` has rows, it and `vertices` get the paths (see `trace_paths`)."""
    measure(rays, first, last, source[0], source[1], table)
    corner, at = frame_at(model.corner[0], model.corner[1]), frame_at(source[0], source[1])
    away_km, east, north = geodesic(corner, at[0], at[1], at[2])
    east_km, north_km, kept = away_km * east, away_km * north, 0
    tops, velocity, _, conrad, moho = model.layers
    field, sites = model.field, rays.sites
    path = np.empty((most_vertices(model), PATH_COLUMNS))
    trial = np.empty((len(path), PATH_COLUMNS))
    tolerance_s = _PATH_TOLERANCE_S if len(counts) else _TIME_TOLERANCE_S
    for row in range(last - first):
        site, wave = rays.station[first + row], rays.wave[first + row]
        away_km, east, north = geodesic(corner, sites[site, 0], sites[site, 1], sites[site, 2])
        distance_km, to_east, to_north = table[row, DISTANCE], 1.0, 0.0
        # A kilometre of the ray is not quite one of the map, so this is not quite a unit vector.
        bearing = (east_km, north_km, to_east, to_north)
        if distance_km > 1e-6:
            east, north = away_km * east - east_km, away_km * north - north_km
            bearing = (east_km, north_km, east / distance_km, north / distance_km)
            to_east, to_north = table[row, TO_EAST], table[row, TO_NORTH]
        ends_km = (source[2], sites[site, 3], distance_km)
        if model.bent:
            asked = rays.branch[first + row]
            found = _bent(model, wave, asked, bearing, ends_km, tolerance_s, path, trial)
        else:
            found = _straight(tops, velocity, field, model.block_km, wave, bearing, ends_km, path)
        table[row, TIME], end, deepest = found
        table[row, BY_EAST] = path[0, PULL_X] * to_east - path[0, PULL_Y] * to_north
        table[row, BY_NORTH] = path[0, PULL_X] * to_north + path[0, PULL_Y] * to_east
        table[row, BY_DOWN] = path[0, PULL_Z]
        crust = _LOWER_CRUST if deepest >= conrad else _UPPER_CRUST
        table[row, BRANCH] = _FIRST if len(tops) == 2 else _MANTLE if deepest >= moho else crust
        if len(counts):
            counts[row] = end + 1
            for v in range(end + 1):
                vertices[kept, 0] = east_km + path[v, X] * bearing[2] - path[v, Y] * bearing[3]
                vertices[kept, 1] = north_km + path[v, X] * bearing[3] + path[v, Y] * bearing[2]
                vertices[kept, 2], vertices[kept, 3] = path[v, Z], 0.0
                if v < end:
                    dx, dy = path[v + 1, X] - path[v, X], path[v + 1, Y] - path[v, Y]
                    length_km = math.sqrt(dx * dx + dy * dy + (path[v + 1, Z] - path[v, Z]) ** 2)
                    vertices[kept, 3] = path[v, SLOWNESS] * length_km
                kept += 1


@inner_kernel
def most_vertices(model: BlockArrays) -> int:
    faces = model.field.shape[1] + model.field.shape[2] + model.field.shape[3]
    return 2 * len(model.layers.top_km) + (MOST_SEGMENTS + 2 if model.bent else faces)


@tracer(BlockArrays)
def _trace(
    model: BlockArrays,
    rays: Rays,
    first: int,
    last: int,
    latitude: float,
    longitude: float,
    depth_km: float,
    table: Floats,
) -> None:
    source = (latitude, longitude, depth_km)
    _trace_blocks(model, rays, first, last, source, table, table[:0], rays.station[:0])


@kernel
def trace_paths(
    model: BlockArrays, rays: Rays, offsets: Ints, sources: Floats, counts: Ints
) -> Floats:
    """The vertices of each source's rays, one ray after another; `counts` gets how many each has.

    A row is km east, north and down in the grid, and the background's time to the next vertex.
    """
    vertices, kept = np.empty((16 * len(counts), 4)), 0
    for i in range(len(sources)):
        first, last = offsets[i], offsets[i + 1]
        needed = kept + (last - first) * most_vertices(model)
        if needed > len(vertices):
            vertices = np.concatenate((vertices, np.empty((needed, 4))))
        source = (sources[i, 0], sources[i, 1], sources[i, 2])
        table, own = np.empty((last - first, COLUMNS)), counts[first:last]
        _trace_blocks(model, rays, first, last, source, table, vertices[kept:], own)
        kept += own.sum()
    return vertices[:kept]


@kernel
def node_times(
    vertices: Floats, counts: Ints, wave: Ints, owner: Ints, block_km: Size, offsets: Ints
) -> tuple[Floats, Ints]:
    """Each bent ray's background time, shared among the unknowns that `owner` gives to the padded
    nodes: the values and columns of a sparse matrix, whose rows' `offsets` are filled in.
    """
    times_s, columns = np.zeros(8 * len(vertices)), np.empty(8 * len(vertices), np.int64)
    slot = np.full(owner.max() + 1, -1)
    kept = first = 0
    for ray in range(len(counts)):
        for v in range(first, first + counts[ray] - 1):
            east_km = (vertices[v, 0] + vertices[v + 1, 0]) / 2
            north_km = (vertices[v, 1] + vertices[v + 1, 1]) / 2
            depth_km = (vertices[v, 2] + vertices[v + 1, 2]) / 2
            i, a, _ = node_at(east_km, 1 / block_km[0], owner.shape[3])
            j, b, _ = node_at(north_km, 1 / block_km[1], owner.shape[2])
            k, c, _ = node_at(depth_km, 1 / block_km[2], owner.shape[1])
            for corner in range(8):
                di, dj, dk = corner & 1, corner >> 1 & 1, corner >> 2
                column = owner[wave[ray], k + dk, j + dj, i + di]
                if column < 0:
                    continue
                if slot[column] < offsets[ray]:
                    slot[column], columns[kept] = kept, column
                    kept += 1
                share = (a if di else 1 - a) * (b if dj else 1 - b) * (c if dk else 1 - c)
                times_s[slot[column]] += share * vertices[v, 3]
        first += counts[ray]
        offsets[ray + 1] = kept
    return times_s[:kept], columns[:kept]
