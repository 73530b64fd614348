"""The checkerboard test: what a study's own rays recover of a known pattern."""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from hypodesk.catalog.geodesy import distance_azimuth, from_local
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.ray_kernels import TIME
from hypodesk.inversion.held import needs_holding
from hypodesk.inversion.misreadings import screened
from hypodesk.inversion.records import Stage, Study
from hypodesk.inversion.tomography import tomography
from hypodesk.inversion.tomography_records import Checkerboard, Tomogram
from hypodesk.location.batch import make_batch
from hypodesk.location.readings import prepare
from hypodesk.messages import HypodeskError, Message

_DENSE_RAYS = 50
_FEWEST_BLOCKS = 4


def checkerboard(
    study: Study, tomogram: Tomogram, cell_blocks: int | None = None, percent: float = 5.0
) -> Generator[Stage, None, Checkerboard]:
    """Cells are `cell_blocks` on a side (by default 2, or 1 along an axis of under 4 blocks), and
    alternately `percent` fast and slow. The picks get the noise of their stated uncertainty.
    """
    found, last = tomogram.model, tomogram.inversion.stages[-1]
    grid = found.grid
    sides = [cell_blocks or (2 if count >= 4 else 1) for count in grid.shape]
    cell = sum(index // side for index, side in zip(np.indices(grid.shape), sides, strict=True))
    anomaly = 1 / (1 + percent / 100 * (-1.0) ** cell) - 1
    true = BlockModel(grid, found.background, np.stack([anomaly] * 2), found.rays, "checkerboard")
    made = replace(study, picks=_picks_in(true, study, last), model=found.background)
    if needs_holding(study):
        # Held events must start as wrong as they are said to be, or the test would flatter.
        made = replace(made, starts=_shaken(last, tomogram.settings.hold_km, study.settings.seed))
    corner = grid.latitude, grid.longitude
    recovered = yield from tomography(
        made, replace(tomogram.settings, origin=corner, blocks=grid.blocks)
    )

    model, end = recovered.model, recovered.inversion.stages[-1]
    assert model.ray_counts is not None
    rays = model.ray_counts[0]
    least_rays = _DENSE_RAYS if np.sum(rays >= _DENSE_RAYS) >= _FEWEST_BLOCKS else 1
    dense = rays >= least_rays
    pair = np.array([true.change_percent[0][dense], model.change_percent[0][dense]])
    varied = dense.sum() >= _FEWEST_BLOCKS and np.ptp(pair, axis=1).min() > 1e-9
    row_of = {name: row for row, name in enumerate(last.events)}
    truth, located = last.hypocentres[[row_of[name] for name in end.events]], end.hypocentres
    level_km = distance_azimuth(*truth.T[:2], *located.T[:2])[0]
    return Checkerboard(
        true=true,
        recovered=recovered,
        least_rays=least_rays,
        blocks=int(dense.sum()),
        correlation=float(np.corrcoef(pair)[0, 1]) if varied else math.nan,
        mislocation_km=float(np.median(np.hypot(level_km, truth[:, 2] - located[:, 2]))),
    )


def _picks_in(model: BlockModel, study: Study, stage: Stage) -> PickTable:
    """The picks of the stage's events, retimed from its hypocentres through the model."""
    picks = screened(study)[0].picks
    row_of = {name: row for row, name in enumerate(picks.events)}
    picks = picks.take([row_of[name] for name in stage.events if name in row_of])
    readings = prepare(picks, study.stations, study.settings, study.delays, model.branches)
    if len(np.unique(picks.event_of_pick[readings.used])) < len(stage.events):
        raise HypodeskError(
            Message("The events have changed since the tomography. Run it again first.")
        )
    batch, _ = make_batch(readings, study.stations, model, study.settings)
    noise_s = np.random.default_rng(study.settings.seed).normal(0, batch.sigma_s)
    origins_s = np.repeat(stage.hypocentres[:, 3], batch.counts)
    times_s = picks.columns["time_s"].copy()
    travel_s = batch.trace(stage.hypocentres)[:, TIME] + readings.delay_s[readings.used]
    times_s[readings.used] = origins_s + travel_s + noise_s
    return PickTable(picks.events, picks.offsets, picks.columns | {"time_s": times_s})


def _shaken(stage: Stage, sigma_km: float, seed: int) -> dict[str, Hypocentre]:
    latitude, longitude, depth_km, time_s = stage.hypocentres.T
    east, north, down = np.random.default_rng(seed + 1).normal(0, sigma_km, (3, len(time_s)))
    rows = np.column_stack([*from_local(latitude, longitude, east, north), depth_km + down, time_s])
    return replace(stage, hypocentres=rows).by_event()
