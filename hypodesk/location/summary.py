"""The figures reported for each solution of a batch."""

from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.location.batch import Batch
from hypodesk.location.descent_kernels import DEPTH, LATITUDE, LONGITUDE, MISFIT, ORIGIN
from hypodesk.location.geometry import coverage
from hypodesk.location.quality import grades
from hypodesk.location.screening import unknown_count
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty import INTERVAL_SIGMAS, ellipses, errors


def summarise(batch: Batch, states: Floats, table: Floats, settings: Settings) -> dict[str, Any]:
    """An array for each numeric solution column, and for `quality`. The batch is unshared."""
    depth_km, rms_s = states[:, DEPTH], batch.rms_s(states)
    stations = coverage(table, batch.rays, batch.data.weight, batch.data.offsets)
    covariance, of_picks = errors(batch, states, table, settings)
    major_km, minor_km, azimuth_deg = ellipses(covariance)
    depth_error_km = INTERVAL_SIGMAS * np.sqrt(covariance[:, 2, 2])
    spare = batch.counts - unknown_count(settings)
    variance = np.where(spare > 0, states[:, MISFIT] / np.maximum(spare, 1), np.nan)
    erh_km = np.sqrt(variance * (of_picks[:, 0, 0] + of_picks[:, 1, 1]))
    erz_km = np.sqrt(variance * of_picks[:, 2, 2])
    top_km, bottom_km = batch.bounds_km.T
    return {
        "time_s": batch.reference_s + states[:, ORIGIN],
        "latitude": states[:, LATITUDE],
        "longitude": (states[:, LONGITUDE] + 180) % 360 - 180,
        "depth_km": depth_km + 0.0,  # no negative zero
        "rms_s": rms_s,
        "n_phases": batch.counts,
        "gap_deg": stations.gap_deg,
        "secondary_gap_deg": stations.secondary_gap_deg,
        "ellipse_major_km": major_km,
        "ellipse_minor_km": minor_km,
        "ellipse_azimuth_deg": azimuth_deg,
        "depth_low_km": np.maximum(depth_km - depth_error_km, np.minimum(top_km, depth_km)) + 0.0,
        "depth_high_km": np.minimum(depth_km + depth_error_km, np.maximum(bottom_km, depth_km)),
        "quality": grades(
            rms_s, erh_km, erz_km, batch.counts, stations.gap_deg, stations.nearest_km, depth_km
        ),
        "nearest_station_km": stations.nearest_km,
        "time_error_s": INTERVAL_SIGMAS * np.sqrt(covariance[:, 3, 3]),
        "vp": (batch.model.half_space_vp or np.nan) / batch.stretches,
    }
