"""The non-linear posterior of one event: prior × exp(−½ rᵀ(C_pick + C_model)⁻¹ r)."""

from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import CONFIDENCE, Hypocentre
from hypodesk.location.batch import Batch
from hypodesk.location.density import Density
from hypodesk.location.descent_kernels import ORIGIN
from hypodesk.location.results import Posterior
from hypodesk.location.sampling import draw, resampled
from hypodesk.location.search import rivals
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty import ellipses, errors

_TAILS = ((1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2)
_CRUSTAL_KM = 10.0
_CELLS = 28
_LEAST_PEAK = 0.05


def posteriors(batch: Batch, states: Floats, settings: Settings) -> list[Posterior | None]:
    """For each problem of an unshared batch, given its best minimum.

    None stands for an event that has no probability inside the prior's region.
    """
    table = batch.trace(states)
    error = errors(batch, states, table, replace(settings, ellipse="model"))
    batch = batch.quickened()
    owners, others = rivals(batch, states, settings.max_iterations)
    widened = batch.with_weights(batch.data.weight / np.repeat(error.pick_scale, batch.counts))
    found = []
    for i in range(len(batch)):
        density = Density(widened, i, states[i], table, error.model_error[i], settings)
        seeds = density.plane.points(np.vstack([states[i], others[owners == i]]))
        seeds = np.vstack([seeds, density.mirrored(seeds[0])])
        sample = draw(density, seeds, error.covariance[i], settings.seed)
        found.append(sample and _described(density, *sample, batch.select([i])))
    return found


def _described(
    density: Density, points: Floats, shares: Floats, origins_s: Floats, best: Floats, batch: Batch
) -> Posterior:
    mean = shares @ points
    mean[2] = np.clip(mean[2], *density.bounds_km)
    offsets = points - mean
    covariance = offsets.T * shares @ offsets
    # The ellipse has the covariance's shape, and the size that really holds 90%.
    level = offsets[:, :2]
    inverse = np.linalg.inv(covariance[:2, :2] + 1e-14 * np.eye(2))
    radii = np.sqrt(np.sum(level @ inverse * level, axis=1))
    # A uniform prior gives the mantle far more room than earthquakes use. Unless the analyst has
    # a prior of their own, the regions must also hold 90% under one that favours the crust.
    beliefs = [shares]
    if not density.has_depth_prior:
        shallow = shares / (points[:, 2] - density.bounds_km[0] + _CRUSTAL_KM) ** 2
        beliefs.append(shallow / shallow.sum())
    reach = np.max([_quantiles(radii, belief, [CONFIDENCE]) for belief in beliefs], axis=0)
    major_km, minor_km, azimuth_deg = np.ravel(ellipses(covariance[None], reach))
    ends_km = np.array([_quantiles(points[:, 2], belief, _TAILS) for belief in beliefs])
    low_km, high_km = ends_km.min(), ends_km.max()

    peaks = _peaks(points, shares, covariance) or [(best, 1.0)]
    places = density.plane.positions(np.array([mean, best, *(peak for peak, _ in peaks)]))
    fitted_s = batch.repeat(len(places)).score(places)[:, ORIGIN]
    times_s = batch.reference_s[batch.events[0]] + fitted_s
    # The time reported is the one that the residuals are for. Under model error it need not be the
    # middle of the samples', so the error is measured from it.
    off_s = np.abs(origins_s - fitted_s[0]) if density.origin_sigma_s else np.zeros(len(points))
    time_error_s = max(_quantiles(off_s, belief, [CONFIDENCE])[0] for belief in beliefs)
    at = [Hypocentre(*row) for row in np.column_stack([places, times_s]).tolist()]
    depths_km, depth_density = _depth_curve(points[:, 2], shares, density.bounds_km)
    sigmas_km = np.sqrt(np.diag(covariance)).tolist()
    return Posterior(
        samples=density.plane.positions(points[resampled(shares)]),
        mean=at[0],
        maximum=at[1],
        sigmas_km=(sigmas_km[0], sigmas_km[1], sigmas_km[2]),
        depths_km=depths_km,
        depth_density=depth_density,
        peaks=tuple(zip(at[2:], (share for _, share in peaks), strict=True)),
        regions={
            "ellipse_major_km": major_km,
            "ellipse_minor_km": minor_km,
            "ellipse_azimuth_deg": azimuth_deg,
            "depth_low_km": low_km,
            "depth_high_km": high_km,
            "time_error_s": time_error_s,
            "model_error": density.model_error,
        },
    )


def _quantiles(values: Floats, shares: Floats, levels: tuple[float, ...] | list[float]) -> Floats:
    order = np.argsort(values)
    return np.interp(levels, np.cumsum(shares[order]) - shares[order] / 2, values[order])


def _blur(count: int, cells: float) -> Floats:
    """A smoothing matrix that loses nothing at the ends."""
    steps = np.arange(count)
    matrix = np.exp(-0.5 * ((steps[:, None] - steps) / cells) ** 2)
    return matrix / matrix.sum(axis=1, keepdims=True)


def _depth_curve(depths_km: Floats, shares: Floats, bounds_km: Floats) -> tuple[Floats, Floats]:
    low_km, high_km = _quantiles(depths_km, shares, (0.002, 0.998))
    margin_km = 0.1 * (high_km - low_km)
    if margin_km < 1e-9:
        return np.array([low_km]), np.ones(1)
    span = max(low_km - margin_km, bounds_km[0]), min(high_km + margin_km, bounds_km[1])
    mass, edges = np.histogram(depths_km, 60, span, weights=shares)
    return (edges[1:] + edges[:-1]) / 2, _blur(60, 2.0) @ mass / (edges[1] - edges[0])


def _peaks(points: Floats, shares: Floats, covariance: Floats) -> list[tuple[Floats, float]]:
    """The centres and shares of the separate parts of the 95% region, if it has several.

    Parts are sought in the section along the cloud's longer horizontal axis.
    """
    from scipy.ndimage import label

    along = np.linalg.eigh(covariance[:2, :2])[1][:, 1]
    cells = []
    for values in (points[:, :2] @ along, points[:, 2]):
        low, high = _quantiles(values, shares, (0.005, 0.995))
        scaled = (values - low) / max(high - low, 1e-9)
        cells.append(np.clip(scaled * (_CELLS - 6) + 3, 0, _CELLS - 1).astype(int))
    mass = np.bincount(cells[0] * _CELLS + cells[1], shares, _CELLS**2).reshape(_CELLS, _CELLS)
    blur = _blur(_CELLS, 1.3)
    smooth = blur @ mass @ blur.T
    level = _quantiles(smooth.ravel(), smooth.ravel() / smooth.sum(), [0.05])[0]
    part = label(smooth >= level, np.ones((3, 3)))[0][cells[0], cells[1]]
    totals = np.bincount(part, shares)
    large = [k for k in np.argsort(-totals).tolist() if k and totals[k] >= _LEAST_PEAK]
    if len(large) < 2:
        return []
    whole = totals[large].sum()
    return [((shares * (part == k)) @ points / totals[k], float(totals[k] / whole)) for k in large]
