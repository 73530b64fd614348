"""Tomography of 300 events and 23,000 picks in 1,300 blocks, in a crust of ten layers."""

import time

import numpy as np

from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.ray_kernels import TIME
from hypodesk.earth.tracing import rays_to, trace_every
from hypodesk.inversion.tomography import tomography
from hypodesk.inversion.tomography_records import TomographySettings
from hypodesk.location.settings import Settings
from hypodesk.location.solve import finish
from support.anomalies import geographic, scattered, stations_at, study_of
from support.synthetic import CENTRE, layers, offset

CRUST = layers([0, 2, 4, 6, 9, 12, 16, 20, 26, 34], [4.5, 5, 5.4, 5.7, 5.9, 6.1, 6.3, 6.5, 6.9, 8])
GRID = Grid(*offset(CENTRE, -65, -50), (10, 10, 3), (13, 10, 10))


def _seconds(events, rays):
    down, north, east = np.indices(GRID.shape)
    anomaly = 0.05 * np.sin(0.8 * east) * np.sin(0.8 * north) * np.cos(0.5 * down)
    true = BlockModel(GRID, CRUST, [anomaly, anomaly], rays)
    sites, sources = scattered(77, 50, (0, 0), 1), scattered(events, 45, (1, 28), 2)
    table = trace_every(true, rays_to(stations_at(sites), np.arange(77)), geographic(sources))
    study = study_of({"P": table[..., TIME]}, sites, CRUST, Settings(), 0.05)
    corner = GRID.latitude, GRID.longitude
    grid = TomographySettings(block_km=GRID.block_km, origin=corner, blocks=GRID.blocks, rays=rays)
    started, worked = time.perf_counter(), time.process_time()
    finish(tomography(study, grid))
    return time.perf_counter() - started, time.process_time() - worked


def run() -> list[tuple[str, float, str]]:
    _seconds(10, "bent")  # compiles
    figures = []
    for rays in ("bent", "straight"):
        elapsed_s, cpu_s = _seconds(300, rays)
        what = f"Tomography, {rays} rays: 23,100 picks, 1,300 blocks"
        figures += [(what, elapsed_s, "s"), (f"{what}, CPU", cpu_s, "s")]
    return figures
