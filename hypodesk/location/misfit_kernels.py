"""The misfit of a trial hypocentre, defined once for every method."""

from typing import Any, NamedTuple

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.compiler import inner_kernel
from hypodesk.earth.ray_kernels import BY_DOWN, BY_EAST, BY_NORTH, TIME, Rays, trace


class Observations(NamedTuple):
    """The used picks of a batch of events; event i owns rows `offsets[i]` to `offsets[i + 1]`."""

    offsets: Ints
    time_s: Floats  # from the event's reference time, less the station's delay
    weight: Floats  # in 1/s


class Trial(NamedTuple):
    """A scored hypocentre. The origin time is fitted, and eliminated from the normal equations."""

    latitude: float
    longitude: float
    depth_km: float
    origin_s: float
    misfit: float
    normal: tuple[float, float, float, float, float, float]  # ee, en, ez, nn, nz, zz
    pull: tuple[float, float, float]  # GᵀW²r by east, north, down


@inner_kernel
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
    """Σ(w·r)² at a hypocentre. `stretch` multiplies the model's times, to try another Vp."""
    first, last = data.offsets[event], data.offsets[event + 1]
    trace(model, rays, first, last, latitude, longitude, depth_km, table)
    times, weights = data.time_s, data.weight
    total = origin_s = mean_e = mean_n = mean_z = 0.0
    for row in range(last - first):
        w2 = weights[first + row] ** 2
        total += w2
        origin_s += w2 * (times[first + row] - stretch * table[row, TIME])
        mean_e += w2 * table[row, BY_EAST]
        mean_n += w2 * table[row, BY_NORTH]
        mean_z += w2 * table[row, BY_DOWN]
    origin_s /= total
    mean_e, mean_n, mean_z = mean_e / total, mean_n / total, mean_z / total
    misfit = ee = en = ez = nn = nz = zz = pull_e = pull_n = pull_z = 0.0
    for row in range(last - first):
        w = weights[first + row]
        r = w * (times[first + row] - stretch * table[row, TIME] - origin_s)
        e = w * stretch * (table[row, BY_EAST] - mean_e)
        n = w * stretch * (table[row, BY_NORTH] - mean_n)
        z = w * stretch * (table[row, BY_DOWN] - mean_z)
        misfit += r * r
        ee, en, ez = ee + e * e, en + e * n, ez + e * z
        nn, nz, zz = nn + n * n, nz + n * z, zz + z * z
        pull_e, pull_n, pull_z = pull_e + e * r, pull_n + n * r, pull_z + z * r
    normal = (ee, en, ez, nn, nz, zz)
    return Trial(latitude, longitude, depth_km, origin_s, misfit, normal, (pull_e, pull_n, pull_z))
