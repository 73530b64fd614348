"""The linearized uncertainty of a batch of solutions."""

from typing import NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.solutions import ELLIPSE_SIGMAS, INTERVAL_SIGMAS
from hypodesk.earth.ray_kernels import BY_DOWN, BY_EAST, TIME
from hypodesk.location.batch import Batch
from hypodesk.location.descent_kernels import DEPTH
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty_kernels import normal_all

# Unknowns: east, north, down (km), origin time (s) and, for a fitted Vp, relative slowness.
# What is known before any pick, as standard deviations: it keeps a singular direction finite.
_PRIOR_SIGMAS = np.array([3000.0, 3000.0, 300.0, 1e4, 1.0])
_NONLINEAR_DEPTH_KM = 10.0


class Errors(NamedTuple):
    """Covariances with a matrix per event."""

    covariance: Floats
    of_picks: Floats  # from the picks' stated uncertainties alone


def design_matrix(table: Floats, settings: Settings) -> Floats:
    """G, unweighted, with a zero column for a fixed depth."""
    design = np.ones((len(table), 4 + settings.fit_vp))
    design[:, :3] = table[:, BY_EAST : BY_DOWN + 1]
    if settings.fix_depth_km is not None:
        design[:, 2] = 0
    if settings.fit_vp:
        design[:, 4] = table[:, TIME]
    return design


def inverse_normal(weighted_design: Floats, offsets: Ints) -> Floats:
    """(GᵀW²G)⁻¹ for each event."""
    size = weighted_design.shape[1]
    normal = np.empty((len(offsets) - 1, size, size))
    normal_all(weighted_design, offsets, normal)
    diagonal = np.einsum("ijj->ij", normal)
    diagonal += _PRIOR_SIGMAS[:size] ** -2 + 1e-13 * diagonal
    return np.asarray(np.linalg.inv(normal), dtype=float)


def errors(batch: Batch, states: Floats, table: Floats, settings: Settings) -> Errors:
    """For an unshared batch, whose rays at `states` are in `table`."""
    weight = batch.data.weight[:, None]
    design = design_matrix(table, settings)
    covariance = inverse_normal(design * weight, batch.data.offsets)
    if settings.fix_depth_km is not None:
        covariance[:, 2, 2] = 0
    elif settings.method != "published":
        _use_secants(batch, states, table, design, covariance)
    return Errors(covariance, covariance)


def ellipses(covariance: Floats, sigmas: Floats | float = ELLIPSE_SIGMAS) -> tuple[Floats, ...]:
    """Major and minor semi-axes in km, and the major one's azimuth, from 0° to 180°."""
    ee, en, nn = covariance[:, 0, 0], covariance[:, 0, 1], covariance[:, 1, 1]
    mean, spread = (ee + nn) / 2, np.hypot((nn - ee) / 2, en)
    azimuth_deg = np.degrees(np.arctan2(2 * en, nn - ee)) / 2 % 180
    minor_km = sigmas * np.sqrt(np.maximum(mean - spread, 0))
    return sigmas * np.sqrt(mean + spread), minor_km, azimuth_deg


def _use_secants(
    batch: Batch, states: Floats, table: Floats, design: Floats, covariance: Floats
) -> None:
    """Where rays leave level, time does not change with depth at first, yet it soon does.

    The derivative would call such a depth unbounded. The slope over the depth interval itself
    replaces it, in `design` and `covariance`, wherever that gives a much narrower interval.
    """
    linear_km = INTERVAL_SIGMAS * np.sqrt(covariance[:, 2, 2])
    loose = linear_km > _NONLINEAR_DEPTH_KM
    if not loose.any():
        return
    part, rows = batch.select(np.flatnonzero(loose)).unshared(), np.repeat(loose, batch.counts)
    secant, span_km = design[rows], np.minimum(linear_km[loose], 30.0)
    for _ in range(5):
        deeper = states[loose]
        deeper[:, DEPTH] += span_km
        change_s = part.trace(deeper)[:, TIME] - table[rows, TIME]
        secant[:, 2] = change_s / np.repeat(span_km, part.counts)
        inverse = inverse_normal(secant * part.data.weight[:, None], part.data.offsets)
        span_km = np.sqrt(span_km * INTERVAL_SIGMAS * np.sqrt(inverse[:, 2, 2]))
    narrower = inverse[:, 2, 2] < 0.25 * covariance[loose, 2, 2]
    covariance[np.flatnonzero(loose)[narrower]] = inverse[narrower]
    changed = np.repeat(narrower, part.counts)
    design[np.flatnonzero(rows)[changed]] = secant[changed]
