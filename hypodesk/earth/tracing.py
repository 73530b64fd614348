"""Travel times and their derivatives, for arrays of sources and rays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.geodesy import destination, geocentric_km
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.ray_kernels import COLUMNS, Rays, trace_all


def rays_to(
    stations: StationSet, station: ArrayLike, wave: ArrayLike = 0, branch: ArrayLike = 0
) -> Rays:
    sites = np.column_stack([stations.geocentric_km, stations.positions[:, 2]])
    return _rays(sites, station, wave, branch)


def take_rays(rays: Rays, rows: Ints) -> Rays:
    return Rays(rays.sites, rays.station[rows], rays.wave[rows], rays.branch[rows])


def trace_ranges(arrays: Any, rays: Rays, first: Ints, last: Ints, sources: Floats) -> Floats:
    """A table (see `ray_kernels`) of each source's rays `first` to `last`, one after another.

    A source is a row of latitude, longitude and depth in km.
    """
    table = np.empty((int(np.sum(last - first)), COLUMNS))
    positions = np.array(sources[:, :3], dtype=float, order="C")
    trace_all(arrays, rays, np.array(first), np.array(last), positions, table)
    return table


def trace_every(model: VelocityModel, rays: Rays, sources: ArrayLike) -> Floats:
    """Every ray from every source: an array indexed by source, ray and column."""
    positions = np.atleast_2d(np.asarray(sources, dtype=float))
    first = np.zeros(len(positions), dtype=np.int64)
    table = trace_ranges(model.arrays, rays, first, first + len(rays.station), positions)
    return table.reshape(len(positions), len(rays.station), COLUMNS)


def trace_profile(
    model: VelocityModel,
    source: tuple[float, float, float],
    distances_km: Floats,
    wave: int,
    branch: int = 0,
    station_depth_km: float = 0.0,
) -> Floats:
    """A table of rays to points due east of a source."""
    places = geocentric_km(*destination(source[0], source[1], 90.0, distances_km))
    sites = np.column_stack([places, np.full(len(places), station_depth_km)])
    return trace_every(model, _rays(sites, np.arange(len(sites)), wave, branch), source)[0]


def _rays(sites: Floats, *columns: ArrayLike) -> Rays:
    return Rays(sites, *(np.array(c, dtype=np.int64) for c in np.broadcast_arrays(*columns)))
