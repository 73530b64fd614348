"""Weighted samples of a posterior.

Depth is the non-linear direction, so each valley of the misfit is cut into depth cells with a
nearly Gaussian epicentre in each. Samples come from that stack and are weighted by the true
density. Where the stack fits badly, Metropolis steps take over.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.location.density import Density

SAMPLES = 512
_FREEDOM = 6.0  # of the Student distribution of epicentres, whose tails cover the true ones
_LADDER = np.concatenate([np.arange(0, 3.1, 0.6), 3 * 1.45 ** np.arange(1, 26)])
_WIDEST_KM = 500.0
_NEGLIGIBLE = 25.0  # in log density
_ENOUGH = 160  # effective samples
_RETRY = 4  # times the samples, where there are not enough
_SWEEPS = 60

# Columns of a valley's nodes: position, the epicentre's precision matrix, and log densities.
_EAST, _NORTH, _DOWN, _EE, _EN, _NN, _LOG_PEAK, _LOG_MASS = range(8)


@dataclass(frozen=True, eq=False)
class _Stack:
    """One valley as a distribution that can be sampled and evaluated."""

    nodes: Floats
    cell_shares: Floats  # one per gap between nodes, or a single one for a fixed depth
    log_mass: float

    def epicentres(self, depths_km: Floats) -> list[Floats]:
        columns = (_EAST, _NORTH, _EE, _EN, _NN)
        return [np.interp(depths_km, self.nodes[:, _DOWN], self.nodes[:, k]) for k in columns]

    def sample(self, uniform: Floats, roams: bool) -> Floats:
        edges = np.concatenate([[0], np.cumsum(self.cell_shares)])[: len(self.nodes)]
        depths_km = np.interp(uniform[:, 0], edges, self.nodes[:, _DOWN])
        east, north, ee, en, nn = self.epicentres(depths_km)
        radius = roams * np.sqrt(_FREEDOM * ((1 - uniform[:, 1]) ** (-2 / _FREEDOM) - 1))
        angle = 2 * np.pi * uniform[:, 2]
        along = radius * np.sin(angle) / np.sqrt(nn - en * en / ee)
        across = radius * np.cos(angle) / np.sqrt(ee) - en / ee * along
        return np.column_stack([east + across, north + along, depths_km])

    def density(self, points: Floats, roams: bool) -> Floats:
        value, depths_km = np.ones(len(points)), self.nodes[:, _DOWN]
        if len(depths_km) > 1:
            per_km = np.concatenate([[0], self.cell_shares / np.diff(depths_km), [0]])
            value = per_km[np.searchsorted(depths_km, points[:, 2])]
        if not roams:
            return value
        east, north, ee, en, nn = self.epicentres(points[:, 2])
        x, y = points[:, 0] - east, points[:, 1] - north
        squared = ee * x * x + 2 * en * x * y + nn * y * y
        return value * np.sqrt(ee * nn - en * en) * (1 + squared / _FREEDOM) ** (-_FREEDOM / 2 - 1)


def draw(
    density: Density, seeds: Floats, covariance: Floats, seed: int
) -> tuple[Floats, Floats, Floats, Floats] | None:
    """Points, their shares of the probability, an origin time for each, and the densest point."""
    from scipy.special import ndtri

    stacks = [_stack(density, point, covariance) for point in seeds]
    peaks = [stack.nodes[np.argmax(stack.nodes[:, _LOG_PEAK]), :3] for stack in stacks]
    for count in (SAMPLES, _RETRY * SAMPLES):
        uniform = _even_points(seed, count)
        points, proposal = _proposed(stacks, uniform, density.roams)
        candidates = np.vstack([points, seeds, peaks])
        log_density, origins_s = density.at(candidates)
        best = candidates[np.argmax(log_density)]
        log_density, origins_s = log_density[: len(points)], origins_s[: len(points)]
        if not np.isfinite(log_density.max()):
            return None
        shares = np.exp(log_density - log_density.max()) / np.maximum(proposal, 1e-300)
        shares /= shares.sum()
        if 1 / np.sum(shares**2) >= _ENOUGH:
            break
    else:
        spread = np.std(points[resampled(np.sqrt(shares) / np.sqrt(shares).sum())], axis=0)
        points = _metropolis(density, points[resampled(shares)[::_RETRY]], spread, seed)
        log_density, origins_s = density.at(np.vstack([points, best]))
        best = np.vstack([points, best])[np.argmax(log_density)]
        shares, origins_s = np.full(len(points), 1 / len(points)), origins_s[:-1]
    jitter = ndtri(np.resize(uniform[:, 3], len(points)))
    return points, shares, origins_s + density.origin_sigma_s * jitter, best


def _proposed(stacks: list[_Stack], uniform: Floats, roams: bool) -> tuple[Floats, Floats]:
    """Points from every valley, and the density from which they were drawn."""
    masses = np.array([stack.log_mass for stack in stacks])
    portions = np.exp((masses - masses.max()) / 3)
    counts = np.round(len(uniform) * portions / portions.sum()).astype(int)
    used = [(stack, count) for stack, count in zip(stacks, counts, strict=True) if count]
    points = np.vstack([stack.sample(uniform[:count], roams) for stack, count in used])
    return points, np.sum([count * stack.density(points, roams) for stack, count in used], axis=0)


def resampled(shares: Floats) -> Ints:
    """Indices of as many equally likely samples."""
    marks = (np.arange(len(shares)) + 0.5) / len(shares)
    return np.minimum(np.searchsorted(np.cumsum(shares), marks), len(shares) - 1)


@cache
def _even_points(seed: int, count: int) -> Floats:
    """A low-discrepancy sequence in four dimensions: it needs far fewer points than chance."""
    steps = 1.1673039782614187 ** -np.arange(1, 5)
    points = np.random.default_rng(seed).random(4) + np.arange(count)[:, None] * steps
    return np.clip(points % 1, 1e-9, 1 - 1e-9)


def _stack(density: Density, seed: Floats, covariance: Floats) -> _Stack:
    top_km, bottom_km = density.bounds_km
    sigma_km = float(np.clip(np.sqrt(covariance[2, 2]), 0.005, 4.0))
    depths_km = np.concatenate(
        [
            seed[2] + sigma_km * _LADDER,
            seed[2] - sigma_km * _LADDER,
            density.interfaces_km,
            density.prior_depths_km,
        ]
    )
    depths_km = np.unique(np.clip(depths_km, top_km, bottom_km))
    nodes = _valley_floor(
        density, np.column_stack([np.tile(seed[:2], (len(depths_km), 1)), depths_km])
    )
    if len(nodes) == 1:
        return _Stack(nodes, np.ones(1), float(nodes[0, _LOG_MASS]))
    for _ in range(3):
        # Halve the cells that matter and across which the density changes much.
        log_mass = np.maximum(nodes[:, _LOG_MASS] - nodes[:, _LOG_MASS].max(), -1e6)
        higher = np.maximum(log_mass[1:], log_mass[:-1])
        shares = np.exp(higher) * np.diff(nodes[:, _DOWN])
        coarse = (higher > -8) & (np.abs(np.diff(log_mass)) > 3) | (shares > 0.25 * shares.sum())
        if not coarse.any():
            break
        middles = _valley_floor(density, (nodes[1:, :3] + nodes[:-1, :3])[coarse] / 2)
        nodes = np.insert(nodes, np.flatnonzero(coarse) + 1, middles, axis=0)
    highest = nodes[:, _LOG_MASS].max()
    heights, widths_km = np.exp(nodes[:, _LOG_MASS] - highest), np.diff(nodes[:, _DOWN])
    heights = (heights[1:] + heights[:-1]) / 2
    shares = heights**0.7 * widths_km + 1e-200
    return _Stack(nodes, shares / shares.sum(), float(highest + np.log(heights @ widths_km)))


def _valley_floor(density: Density, starts: Floats) -> Floats:
    """Nodes at the best epicentre for each start's depth, by Gauss-Newton steps."""
    nodes = np.zeros((len(starts), 8))
    nodes[:, :3] = starts
    active, reach_km = np.arange(len(nodes)), 20.0
    for _ in range(7):
        scaled, east, north = density.linearized(nodes[active, :3])
        ee, en, nn, pull_e, pull_n, misfit = (
            np.einsum("ij,ij->i", a, b)
            for a, b in (
                *((east, east), (east, north), (north, north)),
                *((east, scaled), (north, scaled), (scaled, scaled)),
            )
        )
        ee, nn = ee + _WIDEST_KM**-2, nn + _WIDEST_KM**-2
        determinant = ee * nn - en * en
        x, y = (nn * pull_e - en * pull_n) / determinant, (ee * pull_n - en * pull_e) / determinant
        part = density.roams * np.minimum(1, reach_km / (np.hypot(x, y) + 1e-12))
        gain = part * (2 - part) * (x * pull_e + y * pull_n)
        nodes[active, _EAST] += part * x
        nodes[active, _NORTH] += part * y
        peak = density.log_depth_prior(nodes[active, _DOWN]) - (misfit - gain) / 2
        mass = peak - density.roams * np.log(determinant) / 2
        nodes[active, _EE:] = np.column_stack([ee, en, nn, peak, mass])
        hopeful = (peak > nodes[:, _LOG_PEAK].max() - 4 * _NEGLIGIBLE) | (part < 1)
        active, reach_km = active[(gain > 1) & hopeful], 1.5 * reach_km
        if not len(active):
            break
    # A node outside the prior's region may still have a tail inside it.
    nodes[np.isinf(density.log_prior(nodes[:, :3])), _LOG_MASS] -= 6
    return nodes


def _metropolis(density: Density, points: Floats, spread_km: Floats, seed: int) -> Floats:
    """Each point steps along the difference of two others, which follows the cloud's own shape."""
    rng, count = np.random.default_rng(seed), len(points)
    points, (top_km, bottom_km) = points.copy(), density.bounds_km
    free = np.array([density.roams, density.roams, top_km < bottom_km])
    log_density = density.at(points)[0]
    for _ in range(_SWEEPS):
        scale = 10 ** rng.uniform(-1.7, 0.1, (count, 1))
        step = points[rng.permutation(count)] - points[rng.permutation(count)]
        step += 0.05 * spread_km * rng.standard_normal((count, 3))
        trials = points + scale * step * free
        inside = (top_km <= trials[:, 2]) & (trials[:, 2] <= bottom_km)
        trials[~inside] = points[~inside]
        log_trials = density.at(trials)[0]
        taken = np.log(rng.random(count)) < log_trials - log_density
        points[taken], log_density[taken] = trials[taken], log_trials[taken]
    return points
