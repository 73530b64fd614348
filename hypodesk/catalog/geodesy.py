"""Distances and directions on WGS-84. Every function takes numbers or arrays."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Floats

EQUATORIAL_RADIUS_KM = 6378.137
ECCENTRICITY_SQUARED = 6.69437999014e-3


@cache
def _ellipsoid() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")


def _solve(problem: Any, *values: ArrayLike) -> tuple[Any, ...]:
    arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))
    # pyproj mistakes an array of one element for a number, so it is given lists.
    results = problem(*(array.ravel().tolist() for array in arrays))
    return tuple(np.reshape(result, arrays[0].shape)[()] for result in results)


def distance_azimuth(
    latitude: ArrayLike, longitude: ArrayLike, to_latitude: ArrayLike, to_longitude: ArrayLike
) -> tuple[Any, Any]:
    """Geodesic distance in km, and the azimuth at the first point in degrees."""
    azimuth_deg, _, distance_m = _solve(
        _ellipsoid().inv, longitude, latitude, to_longitude, to_latitude
    )
    return distance_m / 1000, azimuth_deg % 360


def destination(
    latitude: ArrayLike, longitude: ArrayLike, azimuth_deg: ArrayLike, distance_km: ArrayLike
) -> tuple[Any, Any]:
    """Latitude and longitude at the end of a geodesic."""
    to_longitude, to_latitude, _ = _solve(
        _ellipsoid().fwd, longitude, latitude, azimuth_deg, np.multiply(distance_km, 1000)
    )
    return to_latitude, to_longitude


def to_local(
    origin_latitude: ArrayLike,
    origin_longitude: ArrayLike,
    latitude: ArrayLike,
    longitude: ArrayLike,
) -> tuple[Any, Any]:
    """Kilometres east and north of an origin, in its azimuthal equidistant projection."""
    distance_km, azimuth_deg = distance_azimuth(
        origin_latitude, origin_longitude, latitude, longitude
    )
    azimuth = np.radians(azimuth_deg)
    return distance_km * np.sin(azimuth), distance_km * np.cos(azimuth)


def from_local(
    origin_latitude: ArrayLike, origin_longitude: ArrayLike, east_km: ArrayLike, north_km: ArrayLike
) -> tuple[Any, Any]:
    """The inverse of `to_local`."""
    azimuth_deg = np.degrees(np.arctan2(east_km, north_km))
    return destination(origin_latitude, origin_longitude, azimuth_deg, np.hypot(east_km, north_km))


def geocentric_km(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Earth-centred x, y, z (the last axis) of points on the ellipsoid."""
    phi, lam = np.radians(latitude), np.radians(longitude)
    radius_km = EQUATORIAL_RADIUS_KM / np.sqrt(1 - ECCENTRICITY_SQUARED * np.sin(phi) ** 2)
    axial_km = radius_km * np.cos(phi)
    polar_km = radius_km * (1 - ECCENTRICITY_SQUARED) * np.sin(phi)
    return np.stack([axial_km * np.cos(lam), axial_km * np.sin(lam), polar_km], axis=-1)
