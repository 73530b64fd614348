"""Confidence regions from a likelihood-ratio test, its level simulated (Rodi and Toksöz, 2001).

The errors' scale is unknown, but no less than the picks' stated uncertainties.
"""

import math
from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import from_local
from hypodesk.catalog.solutions import CONFIDENCE, Hypocentre
from hypodesk.earth.ray_kernels import TIME
from hypodesk.location.appraisals import RELOCATIONS, LikelihoodRegion, check_simulation
from hypodesk.location.batch import COARSE, Batch
from hypodesk.location.bearings import bearing_residuals, scattered
from hypodesk.location.descent_kernels import DEPTH, MISFIT, ORIGIN
from hypodesk.location.problem import Problem
from hypodesk.location.relocating import (
    failure_notes,
    find_centre,
    hypocentre_of,
    portions,
    relocate,
    shifts,
)
from hypodesk.location.search import locate_batch
from hypodesk.messages import HypodeskError, Message

_NODES = 20  # of the grid of epicentres, on each side of the centre
_DEPTH_NODES = 40
_WIDEST_KM = 2000.0
_INDEPENDENT = Message(
    "The region allows for independent errors in the picks. It widens when the residuals are "
    "large, but does not allow for an error of the velocity model that stations share."
)


def likelihood_region(
    problem: Problem, hypocentre: Hypocentre, errors: str = "gaussian", count: int = RELOCATIONS
) -> LikelihoodRegion:
    check_simulation(count, errors=errors)
    norm = "l2" if errors == "gaussian" else "l1"
    problem = problem.changed(settings=replace(problem.settings, method="geiger", norm=norm))
    centre, notes = find_centre(problem, hypocentre)
    test = _Test(problem, centre)
    ends, ratios = test.simulate(count)
    if len(ends) < 2:
        raise HypodeskError(failure_notes(count - len(ends), count)[0])
    epicentre_level, depth_level = np.quantile(ratios, CONFIDENCE, axis=0).tolist()
    moves_km = shifts(centre, ends)
    low_km, high_km = _depth_interval(test, depth_level, float(moves_km[:, 2].std()), notes)
    rings_km = []
    if problem.settings.fix_epicentre is None:
        depths_km = np.unique([low_km, centre[0, DEPTH], high_km])
        rings_km = _outlines(test, epicentre_level, moves_km[:, :2], depths_km, notes)
    at = hypocentre_of(problem, centre[0])
    return LikelihoodRegion(
        centre=at,
        errors=errors,
        outlines=tuple(
            np.column_stack(from_local(at.latitude, at.longitude, *ring.T)) for ring in rings_km
        ),
        # A hole runs the other way round, so its area subtracts.
        area_km2=abs(
            sum(float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) for x, y in map(np.transpose, rings_km))
        )
        / 2,
        depth_low_km=low_km,
        depth_high_km=high_km,
        epicentre_level=epicentre_level,
        depth_level=depth_level,
        simulations=count,
        failed=count - len(ends),
        notes=(_INDEPENDENT, *failure_notes(count - len(ends), count), *notes),
    )


class _Test:
    """Twice the log of the ratio between the greatest likelihood and that of a hypothesis."""

    def __init__(self, problem: Problem, centre: Floats) -> None:
        self.batch, self.settings, self.centre = problem.batch, problem.settings, centre
        held = replace(self.settings, fix_epicentre=centre[0, :2].tolist())
        self.pinned = problem.changed(settings=held).batch
        self._readings = int(self.batch.counts[0] + self.batch.bearing_counts[0])
        # What turns a misfit into one whose mean is 1 per pick, for errors of unit variance.
        self._unit = 1.0 if self.settings.power == 2 else math.sqrt(2)

    def ratio(self, misfit: Floats, least: Floats) -> Floats:
        return np.maximum(self._deviance(misfit) - self._deviance(least), 0)

    def least(self, batch: Batch, starts: Floats) -> Floats:
        return locate_batch(batch, self.settings.max_iterations, starts)[:, MISFIT]

    def simulate(self, count: int) -> tuple[Floats, Floats]:
        """Events made at the centre: where they are located, and the ratios of their true
        epicentre and depth. Those that cannot be located are left out."""
        batch, centre, settings = self.batch, self.centre, self.settings
        spare = max(1, int(batch.observations[0]) - settings.unknowns)
        scale = max(1.0, self._unit * centre[0, MISFIT] / spare) ** (1 / settings.power)
        exact_s = batch.trace(centre)[:, TIME] + centre[0, ORIGIN]
        exact = batch.data.bearings.copy()
        if len(exact):
            places = batch.stations.positions[batch.rays.station]
            exact[:, 0] -= bearing_residuals(exact[:, 0], places, centre[0])
        random = np.random.default_rng(settings.seed)
        draw = random.normal if settings.power == 2 else random.laplace
        results = []
        for portion in portions(count, batch):
            noise = draw(0, scale / self._unit, (len(portion), len(exact_s)))
            times_s = (exact_s + noise / batch.data.weight).ravel()
            bearings = scattered(exact, len(portion), random)
            free, pinned = (
                each.repeat(len(portion)).unshared().with_times(times_s).with_bearings(bearings)
                for each in (batch, self.pinned)
            )
            starts = np.repeat(centre, len(portion), axis=0)
            ends = relocate(free, starts, settings)[0]
            held = (pinned, free.at_depths(starts[:, DEPTH]))
            ratios = [self.ratio(self.least(each, starts), ends[:, MISFIT]) for each in held]
            results.append(np.column_stack([ends, *ratios])[~np.isnan(ends[:, 0])])
        table = np.concatenate(results)
        return table[:, :-2], table[:, -2:]

    def _deviance(self, misfit: Floats) -> Floats:
        """−2 log likelihood, but for a constant, at the likeliest scale."""
        spread = np.maximum(1.0, self._unit * misfit / self._readings)
        total = self._readings * np.log(spread) + self._unit * misfit / spread
        return 2 / self.settings.power * total


def _axis(typical_km: float, reach_km: float, nodes: int) -> Floats:
    """From 0 to `reach_km`: even steps as far as `typical_km`, then ever longer ones."""
    return typical_km * np.sinh(np.linspace(0, math.asinh(reach_km / typical_km), nodes + 1))


def _depth_interval(
    test: _Test, level: float, spread_km: float, notes: list[Message]
) -> tuple[float, float]:
    depth_km = float(test.centre[0, DEPTH])
    top_km, bottom_km = test.batch.bounds_km[0].tolist()
    if top_km == bottom_km:
        return depth_km, depth_km
    typical_km = min(max(spread_km, 1e-3), 5.0)
    up, down = (
        _axis(typical_km, km, _DEPTH_NODES) for km in (depth_km - top_km, bottom_km - depth_km)
    )
    depths_km = np.unique(np.clip(depth_km + np.concatenate([-up, down]), top_km, bottom_km))
    starts = np.repeat(test.centre, len(depths_km), axis=0)
    misfit = test.least(test.batch.repeat(len(depths_km)).at_depths(depths_km), starts)
    # The ratio's root is nearly linear in depth, so it interpolates well.
    excess = np.sqrt(test.ratio(misfit, test.centre[:, MISFIT])) - math.sqrt(level)
    inside = np.flatnonzero((excess <= 0) | (depths_km == depth_km))
    if np.any(np.diff(inside) > 1):
        notes.append(Message("The depths that fit form separate ranges. The interval spans them."))
    if inside[-1] == len(depths_km) - 1:
        notes.append(
            Message("The picks set no lower end to the depth: it is the greatest allowed.")
        )

    def edge_km(last: int, beyond: int) -> float:
        if not 0 <= beyond < len(depths_km):
            return float(depths_km[last])
        return float(np.interp(0, excess[[last, beyond]], depths_km[[last, beyond]]))

    return edge_km(inside[0], inside[0] - 1), edge_km(inside[-1], inside[-1] + 1)


def _outlines(
    test: _Test, level: float, cloud_km: Floats, depths_km: Floats, notes: list[Message]
) -> list[Floats]:
    """Rings of km east and north, from a grid along the simulated cloud's axes."""
    from contourpy import contour_generator

    axes = np.linalg.eigh(cloud_km.T @ cloud_km)[1].T
    spans_km = np.abs(cloud_km @ axes.T)
    typical_km = np.maximum(2 * np.median(spans_km, axis=0), 1e-4)
    reach_km = np.minimum(np.maximum(1.5 * spans_km.max(axis=0), 4 * typical_km), _WIDEST_KM)
    while True:
        halves = (_axis(*pair, _NODES) for pair in zip(typical_km, reach_km, strict=True))
        across, along = (np.concatenate([-half[:0:-1], half]) for half in halves)
        grid_km = np.stack(np.meshgrid(across, along), axis=-1) @ axes
        ratio = _ratio_at(test, grid_km.reshape(-1, 2), depths_km).reshape(len(along), -1)
        excess = np.sqrt(ratio) - math.sqrt(level)
        is_open = np.array([excess[:, [0, -1]].min(), excess[[0, -1]].min()]) <= 0
        if not np.any(is_open & (reach_km < _WIDEST_KM)):
            break
        reach_km = np.minimum(np.where(is_open, 3, 1.5) * reach_km, _WIDEST_KM)
    if is_open.any():
        notes.append(
            Message(
                "The picks do not close the region: it is cut off at {distance:.0f} km.",
                distance=_WIDEST_KM,
            )
        )
    # A rim of no width, outside the region, closes every ring.
    across, along = (np.pad(axis, 1, mode="edge") for axis in (across, along))
    lines = contour_generator(across, along, np.pad(excess, 1, constant_values=1)).lines(0.0)
    return [np.asarray(ring) @ axes for ring in lines]


def _ratio_at(test: _Test, places_km: Floats, depths_km: Floats) -> Floats:
    """The ratio of each epicentre, at the best depth that a descent from `depths_km` finds."""
    latitude, longitude = from_local(test.centre[0, 0], test.centre[0, 1], *places_km.T)
    trials = replace(test.pinned, epicentre=None).repeat(len(places_km))  # each stays at its start
    misfits = [
        trials.descend(
            np.column_stack([latitude, longitude, np.full(len(trials), depth_km)]),
            test.settings.max_iterations,
            COARSE,
        )[:, MISFIT]
        for depth_km in depths_km
    ]
    return test.ratio(np.min(misfits, axis=0), test.centre[:, MISFIT])
