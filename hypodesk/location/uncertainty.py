"""The linearized uncertainty of a batch of solutions: A (C_pick + C_model) Aᵀ."""

import math
from typing import NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.solutions import CONFIDENCE, ELLIPSE_SIGMAS, INTERVAL_SIGMAS
from hypodesk.earth.ray_kernels import BY_DOWN, BY_EAST, TIME
from hypodesk.location.batch import Batch
from hypodesk.location.bearings import bearing_slopes
from hypodesk.location.descent_kernels import DEPTH, SQUARES
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty_kernels import correlated_all, normal_all

# Unknowns: east, north, down (km), origin time (s) and, for a fitted Vp, relative slowness.
# What is known before any pick, as standard deviations: it keeps a singular direction finite.
_PRIOR_SIGMAS = np.array([3000.0, 3000.0, 300.0, 1e4, 1.0])
_NONLINEAR_DEPTH_KM = 10.0
# Errors start to widen at the first ratio of misfit to its expectation, fully at the second.
_WIDENING_RATIOS = (1.0, 1.5)
_LEAST_MISFIT = 0.5  # what is expected even with no spare pick
# The model takes all the blame for a misfit if its stated error would leave this much of what the
# picks' errors leave, or if it need add no more than this fraction of travel time.
_VISIBLE_MODEL = 0.5
_PLAUSIBLE_MODEL_ERROR = 0.1
_JORDAN_SVERDRUP_K = 8


class Errors(NamedTuple):
    """Arrays with an entry per event."""

    covariance: Floats
    of_picks: Floats  # (GᵀW²G)⁻¹, the textbook covariance
    model_error: Floats  # the fraction of travel time in force, after widening
    pick_scale: Floats  # what the picks' uncertainties were multiplied by
    spare: Ints  # degrees of freedom
    ellipse_sigmas: Floats  # how many standard deviations make 90%
    interval_sigmas: Floats


def design_matrix(batch: Batch, table: Floats, settings: Settings) -> Floats:
    """G for an unshared batch, unweighted, with a zero column for whatever is fixed."""
    design = np.ones((len(table), 4 + settings.fit_vp))
    design[:, :3] = table[:, BY_EAST : BY_DOWN + 1]
    if not all(settings.free):
        design[:, :4] *= settings.free
    if settings.fit_vp:
        design[:, 4] = table[:, TIME]
    return batch.differenced(design)


def normal_matrices(weighted_design: Floats, offsets: Ints) -> Floats:
    size = weighted_design.shape[1]
    normal = np.empty((len(offsets) - 1, size, size))
    normal_all(np.ascontiguousarray(weighted_design), offsets, normal)
    return normal


def bearing_normals(batch: Batch, table: Floats, settings: Settings) -> Floats | float:
    """What the back azimuths of an unshared batch add to each GᵀW²G."""
    if not len(batch.data.bearings):
        return 0.0
    design = np.zeros((len(table), 4 + settings.fit_vp))
    design[:, 0], design[:, 1] = bearing_slopes(table)
    return normal_matrices(
        design * batch.data.bearings[:, 1:] * settings.free[0], batch.data.offsets
    )


def inverse_normal(weighted_design: Floats, offsets: Ints, more: Floats | float = 0.0) -> Floats:
    """(GᵀW²G + `more`)⁻¹ for each event."""
    normal = normal_matrices(weighted_design, offsets) + more
    diagonal = np.einsum("ijj->ij", normal)
    diagonal += _PRIOR_SIGMAS[: normal.shape[1]] ** -2 + 1e-13 * diagonal
    return np.asarray(np.linalg.inv(normal), dtype=float)


def leverages(
    batch: Batch, design: Floats, row_weight: Floats, more: Floats | float = 0.0
) -> Floats:
    """Each row's importance, were it to have `row_weight`, in the batch's own weighted fit."""
    inverse = inverse_normal(design * batch.data.weight[:, None], batch.data.offsets, more)
    rows = design * row_weight[:, None]
    return np.einsum("ij,ijk,ik->i", rows, np.repeat(inverse, batch.counts, axis=0), rows)


def errors(batch: Batch, states: Floats, table: Floats, settings: Settings) -> Errors:
    """For an unshared batch, whose rays at `states` are in `table`."""
    design = design_matrix(batch, table, settings)
    pointing = bearing_normals(batch, table, settings)
    inverse = inverse_normal(design * batch.data.weight[:, None], batch.data.offsets, pointing)
    if settings.fix_depth_km is None and settings.method != "published":
        _use_secants(batch, states, table, design, inverse, settings)
    fixed = np.flatnonzero(np.logical_not(settings.free))
    inverse[:, fixed, :] = inverse[:, :, fixed] = 0
    spare = batch.observations - settings.unknowns
    if settings.ellipse != "model":
        return _classical(inverse, states[:, SQUARES], spare, settings)
    covariance, model_error, pick_scale = _propagated(
        batch, states, table, design, inverse, settings
    )
    sigmas = (np.full(len(batch), value) for value in (ELLIPSE_SIGMAS, INTERVAL_SIGMAS))
    return Errors(covariance, inverse, model_error, pick_scale, spare, *sigmas)


def ellipses(covariance: Floats, sigmas: Floats | float = ELLIPSE_SIGMAS) -> tuple[Floats, ...]:
    """Major and minor semi-axes in km, and the major one's azimuth, from 0° to 180°."""
    ee, en, nn = covariance[:, 0, 0], covariance[:, 0, 1], covariance[:, 1, 1]
    mean, spread = (ee + nn) / 2, np.hypot((nn - ee) / 2, en)
    azimuth_deg = np.degrees(np.arctan2(2 * en, nn - ee)) / 2 % 180
    minor_km = sigmas * np.sqrt(np.maximum(mean - spread, 0))
    return sigmas * np.sqrt(mean + spread), minor_km, azimuth_deg


def _propagated(
    batch: Batch, states: Floats, table: Floats, design: Floats, inverse: Floats, settings: Settings
) -> tuple[Floats, Floats, Floats]:
    """The covariance that the picks' and the model's errors cause, and `_widened`'s figures."""
    offsets, weight = batch.data.offsets, batch.data.weight
    pulls = design * weight[:, None] ** 2
    of_picks = normal_matrices(pulls * batch.sigma_s[:, None], offsets)
    spread = np.zeros_like(of_picks) + np.diag(_PRIOR_SIGMAS[: design.shape[1]] ** -2)
    spread += bearing_normals(batch, table, settings)
    model_error, pick_scale = np.full(len(batch), settings.model_error), np.ones(len(batch))
    if settings.model_error and len(batch):
        times_s = batch.differenced(table[:, [TIME]])
        of_model = np.zeros_like(of_picks)
        length_km = settings.model_correlation_km
        correlated_all(pulls * times_s, batch.rays, offsets, length_km, of_model)
        # What each kind of error leaves in the residuals is its total less what the fit absorbs.
        left_by_picks = batch.sums((weight * batch.sigma_s) ** 2) - batch.bad_clocks
        left_by_picks -= np.einsum("ijk,ikj->i", inverse, of_picks)
        left_by_model = batch.sums((weight * times_s[:, 0]) ** 2)
        left_by_model -= np.einsum("ijk,ikj->i", inverse, of_model)
        model_error, pick_scale = _widened(
            states[:, SQUARES], left_by_picks, left_by_model, settings.model_error
        )
        spread += model_error[:, None, None] ** 2 * of_model
    spread += pick_scale[:, None, None] ** 2 * _inefficiency(settings.power) * of_picks
    return inverse @ spread @ inverse, model_error, pick_scale


def _widened(
    squares: Floats, of_picks: Floats, of_model: Floats, stated: float
) -> tuple[Floats, Floats]:
    """The model error, and the factor on the picks' errors, that together explain the misfit.

    Where the fit absorbs nearly all model error, as with P and S at three places, only an absurd
    one would show in the residuals. They then speak of the picks, which take the blame.
    """
    of_picks, of_model = np.maximum(of_picks, 0), np.maximum(of_model, 1e-6)
    expected = of_picks + stated**2 * of_model
    ratio = squares / np.maximum(expected, _LEAST_MISFIT)
    excess = np.interp(ratio, _WIDENING_RATIOS, (0, 1)) * np.maximum(squares - expected, 0)
    of_picks = np.maximum(of_picks, _LEAST_MISFIT)
    visible = stated**2 * of_model / (_VISIBLE_MODEL * of_picks)
    plausible = _PLAUSIBLE_MODEL_ERROR**2 * of_model / np.maximum(excess, 1e-12)
    # Squared, so that a model error that leaves no trace is not widened at all.
    blame = np.minimum(np.maximum(visible, plausible), 1) ** 2
    model_error = np.sqrt(stated**2 + blame * excess / of_model)
    return model_error, np.sqrt(1 + (1 - blame) * excess / of_picks)


def _inefficiency(power: float) -> float:
    """The variance of an Lp estimate over that of least squares, for Gaussian errors."""

    def moment(order: float) -> float:
        return 2 ** (order / 2) * math.gamma((order + 1) / 2) / math.sqrt(math.pi)

    return moment(2 * power - 2) / moment(power) ** 2


def _classical(inverse: Floats, squares: Floats, spare: Ints, settings: Settings) -> Errors:
    """Flinn scales by the residuals alone; Jordan and Sverdrup add K degrees of prior belief."""
    from scipy.special import fdtri

    prior = _JORDAN_SVERDRUP_K if settings.ellipse == "jordan-sverdrup" else 0
    freedom = np.where(spare + prior > 0, spare + prior, np.nan)
    covariance = inverse * ((squares + prior) / freedom)[:, None, None]
    sigmas = (np.sqrt(size * fdtri(size, freedom, CONFIDENCE)) for size in (2, 1))
    return Errors(covariance, inverse, np.zeros(len(spare)), np.ones(len(spare)), spare, *sigmas)


def _use_secants(
    batch: Batch, states: Floats, table: Floats, design: Floats, inverse: Floats, settings: Settings
) -> None:
    """Where rays leave level, time does not change with depth at first, yet it soon does.

    The derivative would call such a depth unbounded. The slope over the depth interval itself
    replaces it, in `design` and `inverse`, wherever that gives a much narrower interval.
    """
    linear_km = INTERVAL_SIGMAS * np.sqrt(inverse[:, 2, 2])
    loose = linear_km > _NONLINEAR_DEPTH_KM
    if not loose.any():
        return
    part, rows = batch.select(np.flatnonzero(loose)).unshared(), np.repeat(loose, batch.counts)
    secant, span_km = design[rows], np.minimum(linear_km[loose], 30.0)
    pointing = bearing_normals(part, table[rows], settings)
    for _ in range(5):
        deeper = states[loose]
        deeper[:, DEPTH] += span_km
        change_s = part.differenced(part.trace(deeper)[:, [TIME]] - table[rows, TIME, None])
        secant[:, 2] = change_s[:, 0] / np.repeat(span_km, part.counts)
        other = inverse_normal(secant * part.data.weight[:, None], part.data.offsets, pointing)
        span_km = np.sqrt(span_km * INTERVAL_SIGMAS * np.sqrt(other[:, 2, 2]))
    narrower = other[:, 2, 2] < 0.25 * inverse[loose, 2, 2]
    inverse[np.flatnonzero(loose)[narrower]] = other[narrower]
    changed = np.repeat(narrower, part.counts)
    design[np.flatnonzero(rows)[changed]] = secant[changed]
