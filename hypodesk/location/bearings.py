"""Back azimuths as observations, beside the times of the picks that carry them."""

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.picks import BACK_AZIMUTH_ERROR_DEG, PickTable
from hypodesk.earth.ray_kernels import DISTANCE, TO_EAST, TO_NORTH

NO_BEARINGS = np.empty((0, 2))
NEAREST_KM = 0.5  # closer than this to a station, a direction means nothing


def bearings_of(picks: PickTable, rows: Ints) -> Floats:
    """Per row, the back azimuth in radians and its weight, 0 without one. No rows if none has."""
    angles_deg = picks.columns["back_azimuth_deg"][rows]
    if np.isnan(angles_deg).all():
        return NO_BEARINGS
    errors_deg = np.nan_to_num(
        picks.columns["back_azimuth_error_deg"][rows], nan=BACK_AZIMUTH_ERROR_DEG
    )
    weights = np.isfinite(angles_deg) / np.radians(errors_deg)
    return np.column_stack([np.radians(np.nan_to_num(angles_deg)), weights])


def scattered(bearings: Floats, copies: int, random: np.random.Generator) -> Floats:
    """Copies of the rows, each back azimuth with a Gaussian error of its own size."""
    rows = np.tile(bearings, (copies, 1))
    read = rows[:, 1] > 0
    rows[read, 0] += random.standard_normal(np.count_nonzero(read)) / rows[read, 1]
    return rows


def bearing_residuals(observed: Floats, stations: Floats, sources: Floats) -> Floats:
    """In radians. Stations and sources have latitude and longitude on their last axis."""
    ends = (stations[..., 0], stations[..., 1], sources[..., 0], sources[..., 1])
    return (observed - np.radians(distance_azimuth(*ends)[1]) + np.pi) % (2 * np.pi) - np.pi


def bearing_slopes(table: Floats) -> tuple[Floats, Floats]:
    """Of each traced ray's back azimuth, by the source's km east and north."""
    per_km = 1 / np.maximum(table[..., DISTANCE], NEAREST_KM)
    return -table[..., TO_NORTH] * per_km, table[..., TO_EAST] * per_km
