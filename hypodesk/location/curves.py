"""Curves and surfaces that show how well the picks pin an event down."""

from collections import deque
from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import WAVES, Branch, phase_name
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.earth.layers import with_vp
from hypodesk.earth.ray_kernels import BRANCH, TIME
from hypodesk.earth.tracing import trace_profile
from hypodesk.location.batch import COARSE
from hypodesk.location.problem import Problem
from hypodesk.location.published import published_steps
from hypodesk.location.results import Curve, MisfitGrid
from hypodesk.location.search import VP_RANGE, scan_vp
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.location.wadati import wadati_points
from hypodesk.messages import HypodeskError, Message

_GRID_NODES = 60


def depth_curve(problem: Problem, near: Hypocentre) -> Curve:
    """RMS against depth, with the epicentre and origin time refitted."""
    problem.require_locatable()
    ground_km = problem.stations.positions[problem.batch.first_station[0], 2]
    top_km = ground_km if problem.settings.min_depth_km is None else problem.settings.min_depth_km
    top_km = min(top_km, near.depth_km)
    bottom_km = min(max(2.5 * near.depth_km, top_km + 40), MAX_DEPTH_KM)
    kinks_km = [z for z in problem.model.interfaces_km if top_km < z < bottom_km]
    depths_km = np.unique([*np.linspace(top_km, bottom_km, 81), *kinks_km, near.depth_km])
    if problem.is_published:
        rms_s = [_published_rms(problem, replace(near, depth_km=z)) for z in depths_km.tolist()]
        return Curve(depths_km, np.array(rms_s))
    batch = problem.batch.repeat(len(depths_km)).at_depths(depths_km)
    starts = np.tile([near.latitude, near.longitude, near.depth_km], (len(batch), 1))
    return Curve(depths_km, batch.rms_s(batch.descend(starts, 30, COARSE)))


def vp_curve(problem: Problem) -> Curve:
    """RMS against the Vp of a half-space; NaN where the published method diverges."""
    problem.require_locatable()
    if problem.is_published:
        values = np.arange(40, 91) / 10
        rms_s = np.array(
            [_published_rms(problem.with_model(with_vp(problem.model, vp))) for vp in values]
        )
        if np.isnan(rms_s).all():
            raise HypodeskError(Message("The published method did not converge with any Vp."))
        return Curve(values, rms_s)
    vp = problem.batch.vp[0]
    values = np.unique(np.round([vp, *(np.round(vp * 20) + np.arange(-24, 25)) / 20], 2))
    values = values[values >= min(VP_RANGE[0], vp / 2)]
    trials, states = scan_vp(problem.batch, values[None], problem.settings.max_iterations)
    return Curve(values, trials.rms_s(states))


def misfit_grid(
    problem: Problem, extent: tuple[float, float, float, float], depth_km: float
) -> MisfitGrid:
    """RMS over south, north, west, east. Longitudes keep the caller's range, past 180° too."""
    problem.require_locatable()
    latitudes = np.clip(np.linspace(*extent[:2], _GRID_NODES), -90, 90)
    longitudes = np.linspace(*extent[2:], _GRID_NODES)
    nodes = np.stack(np.meshgrid(latitudes, longitudes, [depth_km], indexing="ij"), axis=-1)
    starts = nodes.reshape(-1, 3)
    batch = problem.batch.repeat(len(starts))
    rms_s = batch.rms_s(batch.score(starts)).reshape(_GRID_NODES, _GRID_NODES)
    return MisfitGrid(latitudes=latitudes, longitudes=longitudes, depth_km=depth_km, rms_s=rms_s)


def travel_time_curves(
    problem: Problem, depth_km: float, max_distance_km: float
) -> dict[str, tuple[Floats, Floats]]:
    """First arrivals at sea level, and each named branch that was picked, where it exists."""
    distances_km = np.linspace(0, max_distance_km, 121)
    readings = problem.readings
    known = readings.wave >= 0
    picked = zip(readings.wave[known].tolist(), readings.branch[known].tolist(), strict=True)
    curves = {}
    for wave, branch in sorted({(0, 0), (1, 0), *picked}):
        table = trace_profile(problem.model, _source(problem, depth_km), distances_km, wave, branch)
        exists = (table[:, BRANCH] == branch) | (branch == Branch.FIRST)
        if exists.any():
            curves[phase_name(WAVES[wave], branch)] = distances_km[exists], table[exists, TIME]
    return curves


def circles_km(problem: Problem, depth_km: float) -> dict[int, float]:
    """By S pick, the epicentral distance at which the model gives the S−P that was read."""
    distances_km = np.concatenate([[0], np.geomspace(0.2, 2500, 160)])
    readings, source = problem.readings, _source(problem, depth_km)
    radii = {}
    for point in wadati_points(problem.picks):
        rows = (point.p_pick, point.s_pick)
        if (station := readings.station[point.s_pick]) < 0:
            continue
        station_km = problem.stations.positions[station, 2]
        p_s, s_s = (
            trace_profile(
                problem.model, source, distances_km, wave, readings.branch[row], station_km
            )[:, TIME]
            + readings.delay_s[row]
            for wave, row in enumerate(rows)
        )
        lags_s = np.maximum.accumulate(s_s - p_s)
        if lags_s[0] <= point.s_minus_p_s <= lags_s[-1]:
            radii[point.s_pick] = float(np.interp(point.s_minus_p_s, lags_s, distances_km))
    return radii


def _source(problem: Problem, depth_km: float) -> tuple[float, float, float]:
    known = problem.readings.station[problem.readings.station >= 0]
    latitude, longitude, _ = problem.stations.positions[known[0]] if len(known) else (0.0,) * 3
    return latitude, longitude, depth_km


def _published_rms(problem: Problem, held: Hypocentre | None = None) -> float:
    """From a start whose depth is held, if one is given."""
    try:
        if held is not None:
            settings = replace(problem.settings, fix_depth_km=held.depth_km)
            problem = problem.changed(settings=settings)
        return deque(published_steps(problem, held), 1)[0].fit.rms_s
    except HypodeskError:
        return np.nan
