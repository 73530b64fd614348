"""The figures reported for each solution of a batch."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.earth.ray_kernels import DISTANCE
from hypodesk.location.batch import Batch
from hypodesk.location.descent_kernels import DEPTH, LATITUDE, LONGITUDE, ORIGIN, SQUARES
from hypodesk.location.geometry import coverage
from hypodesk.location.quality import GT5_REACH_KM, grades, meets_gt5
from hypodesk.location.results import Posterior
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty import ellipses, errors


def summarise(batch: Batch, states: Floats, table: Floats, settings: Settings) -> dict[str, Any]:
    """An array for each numeric solution column, and for `quality`. The batch is unshared."""
    depth_km, rms_s, offsets = states[:, DEPTH], batch.rms_s(states), batch.data.offsets
    stations = coverage(table, batch.rays, batch.data.weight, offsets)
    near = coverage(table, batch.rays, (table[:, DISTANCE] <= GT5_REACH_KM).astype(float), offsets)
    error = errors(batch, states, table, settings)
    major_km, minor_km, azimuth_deg = ellipses(error.covariance, error.ellipse_sigmas)
    depth_error_km = error.interval_sigmas * np.sqrt(error.covariance[:, 2, 2])
    variance = states[:, SQUARES] / np.where(error.spare > 0, error.spare, np.nan)
    erh_km = np.sqrt(variance * (error.of_picks[:, 0, 0] + error.of_picks[:, 1, 1]))
    erz_km = np.sqrt(variance * error.of_picks[:, 2, 2])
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
        "time_error_s": error.interval_sigmas * np.sqrt(error.covariance[:, 3, 3]),
        "vp": batch.vp,
        "gt5": 1.0 * meets_gt5(near),
        "model_error": error.model_error,
    }


def with_posteriors(summary: dict[str, Any], posteriors: Sequence[Posterior]) -> dict[str, Any]:
    """The posterior's own regions in place of the linearized ones, and its further columns."""
    rows = [posterior.columns for posterior in posteriors]
    return summary | {name: np.array([row[name] for row in rows]) for name in next(iter(rows), ())}
