from dataclasses import replace

import numpy as np
import pytest

from hypodesk.catalog.geodesy import from_local
from hypodesk.catalog.phases import Branch
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.block_rays import ray_paths
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import half_space
from hypodesk.earth.ray_kernels import BRANCH, BY_DOWN, BY_EAST, TIME
from hypodesk.earth.tracing import rays_to, trace_every
from hypodesk.location.settings import Settings
from hypodesk.messages import HypodeskError
from hypodesk.workspace.project.decoding import Decoder
from hypodesk.workspace.project.encoding import encode
from support import anomalies
from support.synthetic import CENTRE, CRUST, SLOW_LAYER, network, offset, sources

GRID = Grid(*offset(CENTRE, -60, -60), (10, 10, 5), (12, 12, 8))
# Some of both lie outside the grid, and the stations are above it.
STATIONS = network(12, 110)
SOURCES = np.array(sources(30, (0, 100), (-1, 55)))
RAYS = rays_to(STATIONS, np.repeat(np.arange(12), 2), np.tile([0, 1], 12))


def wavy(rays, background=CRUST):
    down, north, east = np.indices(GRID.shape)
    anomaly = 0.05 * np.sin(0.8 * east) * np.sin(0.8 * north) * np.cos(0.6 * down)
    return BlockModel(GRID, background, [anomaly, -anomaly], rays)


@pytest.mark.parametrize("branch", list(Branch)[:4])
@pytest.mark.parametrize("background", [CRUST, SLOW_LAYER, half_space(6.0)])
def test_without_an_anomaly_bent_rays_are_those_of_the_layers(background, branch):
    model = BlockModel(GRID, background, np.zeros((2, *GRID.shape)))
    rays = rays_to(STATIONS, RAYS.station, RAYS.wave, branch)
    on_an_interface, under_a_station = [*CENTRE, 18.0], [*STATIONS.positions[0, :2], 40.0]
    points = [*SOURCES, on_an_interface, under_a_station]
    found, expected = trace_every(model, rays, points), trace_every(background, rays, points)
    assert found[..., : BY_DOWN + 1] == pytest.approx(expected[..., : BY_DOWN + 1], abs=1e-4)
    assert np.array_equal(found[..., BRANCH], expected[..., BRANCH])


def test_straight_rays_add_up_their_blocks():
    model = wavy("straight")

    def speed(east, north, depth):
        block = GRID.block_of(np.stack([east, north, depth], axis=-1))
        layered = np.array(CRUST.vp)[np.searchsorted(CRUST.top_km[1:], depth)]
        return layered / (1 + np.where(block >= 0, model.anomaly[0].ravel()[block], 0))

    ends = [
        np.column_stack([*GRID.to_local(*p.T[:2]), p[:, 2]]) for p in (SOURCES, STATIONS.positions)
    ]
    expected = anomalies.straight_times(speed, *ends, samples=2000)
    assert trace_every(model, RAYS, SOURCES)[:, ::2, TIME] == pytest.approx(expected, abs=0.01)


def test_rays_curve_in_a_gradient_as_theory_says():
    grid, gradient = replace(GRID, block_km=(10, 10, 2), blocks=(12, 12, 25)), 0.04
    speeds = 5 + gradient * grid.centres()[2]
    model = BlockModel(grid, half_space(5.0), [5 / speeds - 1] * 2)
    sites = anomalies.scattered(8, 50, (1, 1), 1)
    points = anomalies.scattered(20, 50, (2, 30), 2)
    rays = rays_to(anomalies.stations_at(sites), np.arange(8))
    length_km = np.linalg.norm(points[:, None] - sites, axis=2)
    product = np.outer(5 + gradient * points[:, 2], 5 + gradient * sites[:, 2])
    arc_s = np.arccosh(1 + (gradient * length_km) ** 2 / (2 * product)) / gradient

    def miss_s(model):
        return np.abs(trace_every(model, rays, anomalies.geographic(points))[..., TIME] - arc_s)

    assert miss_s(model).max() < 0.015
    assert miss_s(replace(model, rays="straight")).max() > 0.2


@pytest.mark.parametrize("rays", ["bent", "straight"])
def test_derivatives_by_the_source_match_differences(rays):
    model, step_km = wavy(rays), 0.02

    def times_s(east, north, down):
        moved = from_local(SOURCES[:, 0], SOURCES[:, 1], east, north)
        return trace_every(model, RAYS, np.column_stack([*moved, SOURCES[:, 2] + down]))[..., TIME]

    table = trace_every(model, RAYS, SOURCES)
    for axis, step in enumerate(step_km * np.eye(3)):
        slope = (times_s(*step) - times_s(*-step)) / (2 * step_km)
        # The few that differ straddle a kink. Slowness is 0.12 to 0.33 s/km.
        assert np.quantile(np.abs(slope - table[..., BY_EAST + axis]), 0.95) < 0.002


@pytest.mark.parametrize("rays", ["bent", "straight"])
def test_derivatives_by_the_blocks_match_differences(rays):
    model = wavy(rays)
    every = rays_to(STATIONS, np.tile(RAYS.station, 30), np.tile(RAYS.wave, 30))
    jacobian = ray_paths(model, every, 24 * np.arange(31), SOURCES).by_anomaly()
    change = np.random.default_rng(0).uniform(0, 0.004, model.anomaly.shape)
    slower, faster = (
        trace_every(replace(model, anomaly=model.anomaly + step), RAYS, SOURCES)[..., TIME].ravel()
        for step in (change, -change)
    )
    difference_s = (slower - faster) / 2
    miss_s = np.abs(difference_s - jacobian @ change.ravel())
    assert np.quantile(miss_s, 0.95) < 0.03 * difference_s.mean()


@pytest.mark.parametrize("method", ["geiger", "posterior"])
def test_events_are_located_in_it_inside_and_outside_the_grid(method):
    from hypodesk.location.chunks import locate_table

    model, sites = wavy("bent"), anomalies.scattered(14, 100, (-2, 0), 3)
    points = np.array([[5, -10, 12], [75, 20, 25], [0, 0, 60.0]])
    rays = rays_to(anomalies.stations_at(sites), np.repeat(np.arange(14), 2), np.tile([0, 1], 14))
    times_s = trace_every(model, rays, anomalies.geographic(points))[..., TIME]
    settings = Settings(method=method, model_error=0)
    study = anomalies.study_of(
        {"P": times_s[:, ::2], "S": times_s[:, 1::2]}, sites, model, settings, 0.01
    )
    (chunk,) = locate_table(study.picks, study.stations, model, settings)
    assert anomalies.misses_km(chunk.solutions, points).max() < 0.25


def test_a_project_keeps_it():
    model = replace(wavy("straight"), ray_counts=np.arange(2 * GRID.size).reshape(2, *GRID.shape))
    kept = Decoder().decode(encode(model))
    assert kept == model != wavy("bent")
    assert np.array_equal(kept.velocity, model.velocity, equal_nan=True)
    assert np.array_equal(trace_every(kept, RAYS, SOURCES), trace_every(model, RAYS, SOURCES))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"block_km": (10, 0, 5)}, "size above 0"),
        ({"block_km": (10, np.nan, 5)}, "size above 0"),
        ({"blocks": (3, 0, 3)}, "at least one block"),
        ({"blocks": (100, 100, 100)}, "larger blocks"),
        ({"latitude": 95}, "corner"),
    ],
)
def test_an_impossible_grid_is_refused(change, cause):
    with pytest.raises(HypodeskError, match=cause):
        replace(GRID, **change)
