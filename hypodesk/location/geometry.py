"""Azimuthal gaps, and the layout of the stations that recorded each event."""

from typing import NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.earth.ray_kernels import Rays
from hypodesk.location.geometry_kernels import coverage_all, layout_all


class Coverage(NamedTuple):
    gap_deg: Floats
    secondary_gap_deg: Floats  # the widest gap that losing one station would leave
    nearest_km: Floats
    stations: Floats


class Layout(NamedTuple):
    stations: Floats
    latitude: Floats  # of the centre, roughly
    longitude: Floats
    along_km: Floats
    across_km: Floats


def coverage(table: Floats, rays: Rays, weight: Floats, offsets: Ints) -> Coverage:
    result = np.empty((len(offsets) - 1, 4))
    coverage_all(table, rays.station, weight, offsets, np.full((2, len(rays.sites)), -1.0), result)
    return Coverage(*result.T)


def layout(rays: Rays, offsets: Ints) -> Layout:
    result = np.empty((len(offsets) - 1, 6))
    layout_all(rays, offsets, np.full(len(rays.sites), -1), result)
    count, x, y, z, along_km, across_km = result.T
    latitude = np.degrees(np.arctan2(z * 1.00674, np.hypot(x, y)))
    return Layout(count, latitude, np.degrees(np.arctan2(y, x)), along_km, across_km)
