"""Picks through known 3-D earths, by forward models that share no code with the product's."""

import eikonalfm
import numpy as np
from pyproj import Proj
from scipy.ndimage import map_coordinates

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.inversion.records import Study
from support.synthetic import CENTRE, ORIGIN_S

# Places are rows of km east and north of CENTRE, and depth.
_MAP = Proj(proj="aeqd", lat_0=CENTRE[0], lon_0=CENTRE[1], ellps="WGS84", units="km")


def geographic(places):
    longitude, latitude = _MAP(places[:, 0], places[:, 1], inverse=True)
    return np.column_stack([latitude, longitude, places[:, 2]])


def local(latitude, longitude, depth_km):
    return *_MAP(longitude, latitude), depth_km


def scattered(count, half_km, depths_km, seed):
    low, high = (-half_km, -half_km, depths_km[0]), (half_km, half_km, depths_km[1])
    return np.random.default_rng(seed).uniform(low, high, (count, 3))


def stations_at(places):
    rows = enumerate(geographic(places).tolist())
    return StationSet(Station(f"S{i:02}", lat, lon, -1000 * z) for i, (lat, lon, z) in rows)


def straight_times(speed, sources, sites, samples=100):
    """By source and site, through speed(east, north, depth)."""
    span = sites[None] - sources[:, None]
    shares = (np.arange(samples) + 0.5) / samples
    slowness = sum(1 / speed(*(sources[:, None] + share * span).T).T for share in shares)
    return np.linalg.norm(span, axis=2) * slowness / samples


def eikonal_times(speed, sources, sites, half_km, bottom_km, cell_km):
    """First arrivals by fast marching. Sites must lie on its nodes, at sea level."""
    level, down = (
        np.arange(-half_km, half_km + 1e-9, cell_km[0]),
        np.arange(0, bottom_km, cell_km[2]),
    )
    axes = np.meshgrid(level, level, down, indexing="ij")
    # A node on an interface takes the mean slowness of its two sides.
    speeds = 2 / sum(1 / speed(*axes[:2], axes[2] + side) for side in (-1e-6, 1e-6))
    corner, times = np.array([-half_km, -half_km, 0]), []
    for site in sites:
        node = tuple(np.rint((site - corner) / cell_km).astype(int))
        factor = eikonalfm.factored_fast_marching(speeds, node, cell_km, 2)
        at_sources = map_coordinates(factor, ((sources - corner) / cell_km).T, order=1)
        times.append(at_sources * np.linalg.norm(sources - site, axis=1))
    return np.transpose(times)


def study_of(times_s, sites, model, settings, noise_s):
    """`times_s` has arrays by source and site, under the names of their phases."""
    stacked = np.stack(list(times_s.values()), axis=-1)
    source, site, phase = (index.ravel() for index in np.indices(stacked.shape))
    noise = np.random.default_rng(5).normal(0, noise_s, stacked.size)
    columns = {
        "station": [f"S{i:02}" for i in site],
        "phase": np.array(list(times_s))[phase],
        "time_s": ORIGIN_S + 600 * source + stacked.ravel() + noise,
        "uncertainty_s": np.full(stacked.size, noise_s),
    }
    return Study(PickTable.from_columns(source, columns), stations_at(sites), model, settings)


def misses_km(solutions, sources):
    found = local(*(solutions[name].to_numpy() for name in ("latitude", "longitude", "depth_km")))
    return np.linalg.norm(np.transpose(found) - sources, axis=1)
