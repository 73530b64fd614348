import numpy as np
import pytest

from hypodesk.catalog.phases import Branch
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth import ray_kernels as ray
from hypodesk.earth.layers import LayeredModel, half_space
from hypodesk.earth.tracing import rays_to, trace_every, trace_profile
from hypodesk.messages import HypodeskError
from support import forward
from support.synthetic import CENTRE, CRUST, SLOW_LAYER, layers, sources

SEPARATE_VS = LayeredModel([-1, 3, 15, 30], [4.5, 5.9, 6.6, 7.9], [2.2, 3.5, 3.3, 4.6])
MODELS = [half_space(6.0), CRUST, SLOW_LAYER, SEPARATE_VS, layers([0, 9, 30], [6.5, 5.5, 6.0])]
STATIONS = StationSet(
    Station(str(i), *forward.offset(CENTRE, east, north), elevation)
    for i, (east, north, elevation) in enumerate(
        [(1, 2, 0), (20, -9, 4800), (-70, 30, -4200), (150, 190, 900), (0, -400, -6000)]
    )
)


def every_ray(branch=0):
    return rays_to(STATIONS, np.repeat(range(5), 2), np.tile([0, 1], 5), branch)


@pytest.mark.parametrize("model", MODELS)
def test_first_arrivals_match_the_plain_forward_model(model):
    points = sources(60, (0, 80), (-4, 60))
    points += [(*CENTRE, top + nudge) for top in model.top_km for nudge in (-1e-6, 0, 1e-6)]
    expected = [
        [forward.travel_time(model, p, s, w) for s in STATIONS for w in "PS"] for p in points
    ]
    times = trace_every(model, every_ray(), points)[..., ray.TIME]
    np.testing.assert_allclose(times, expected, rtol=0, atol=2e-5)


@pytest.mark.parametrize("branch", Branch)
@pytest.mark.parametrize("model", MODELS)
def test_derivatives_match_finite_differences(model, branch):
    points, step_km = sources(40, (0, 80), (-4, 60), seed=5), 1e-3
    table = trace_every(model, every_ray(branch), points)
    for column, direction in zip((ray.BY_EAST, ray.BY_NORTH, ray.BY_DOWN), np.eye(3), strict=True):
        ahead, behind = (
            trace_every(
                model,
                every_ray(branch),
                [(*forward.offset(p, *move[:2]), p[2] + move[2]) for p in points],
            )[..., ray.TIME]
            for move in (step_km * direction, -step_km * direction)
        )
        np.testing.assert_allclose(table[..., column], (ahead - behind) / 2 / step_km, atol=2e-5)


@pytest.mark.parametrize("source", [(-12, -77), (61, -150), (0, 179.9), (89.5, 10), (-45, 0)])
def test_distances_are_geodesics(source):
    moves = [(r * np.sin(a), r * np.cos(a)) for r in (0.01, 30, 300, 1000) for a in range(7)]
    stations = StationSet(Station("A", *forward.offset(source, *move)) for move in moves)
    table = trace_every(half_space(6), rays_to(stations, range(len(moves))), (*source, 0))[0]
    np.testing.assert_allclose(table[:, ray.DISTANCE], np.hypot(*np.transpose(moves)), atol=1e-4)
    unit = np.array(moves) / np.hypot(*np.transpose(moves))[:, None]
    np.testing.assert_allclose(table[:, [ray.TO_EAST, ray.TO_NORTH]], unit, atol=2e-5)


def test_a_source_in_a_slow_layer_is_heard_everywhere():
    model = layers([0, 10, 20], [6, 5, 6.5])
    times = trace_profile(model, (0, 0, 15), np.linspace(0, 300, 301), 0)[:, ray.TIME]
    assert times[0] == pytest.approx(10 / 6 + 5 / 5)
    assert np.all((np.diff(times) > 0) & (np.diff(times) <= 1 / 6 + 1e-6))


@pytest.mark.parametrize("distance_km", [110.0, 160.0, 300.0])
def test_named_branches_are_followed_whether_or_not_they_come_first(distance_km):
    geometry = (CRUST.top_km, CRUST.vp, distance_km, 8.0, 0.0)
    expected = {
        Branch.UPPER_CRUST: forward.direct_time(*geometry),
        Branch.LOWER_CRUST: forward.head_time(*geometry, 2),
        Branch.MANTLE: forward.head_time(*geometry, 3),
    }
    rows = {b: trace_profile(CRUST, (0, 0, 8), np.array([distance_km]), 0, b)[0] for b in Branch}
    assert {b: rows[b][ray.TIME] for b in expected} == pytest.approx(expected)
    assert [rows[b][ray.BRANCH] for b in expected] == list(expected)
    assert rows[Branch.FIRST][ray.BRANCH] == min(expected, key=expected.get)


@pytest.mark.parametrize(
    ("top_km", "vp", "vs", "cause"),
    [
        ([], [], [], "needs layers"),
        ([0, 0], [5, 6], [3, 3.5], "increase"),
        ([0, np.nan], [5, 6], [3, 3.5], "increase"),
        ([0], [6000], [3500], "km/s"),
        ([0], [3], [5], "below Vp"),
    ],
)
def test_an_impossible_model_is_refused(top_km, vp, vs, cause):
    with pytest.raises(HypodeskError, match=cause):
        LayeredModel(top_km, vp, vs)


def test_a_gradient_keeps_its_nodes_and_gives_the_times_of_circular_rays():
    model = LayeredModel([0, 60], [5, 8], [3, 4.8], gradient=True)
    distances_km, slope = np.linspace(0, 150, 31), 3 / 60
    times = trace_profile(model, (0, 0, 12), distances_km, 0)[:, ray.TIME]
    exact = np.arccosh(1 + slope**2 * (distances_km**2 + 144) / (2 * 5 * 5.6)) / slope
    np.testing.assert_allclose(times, exact, atol=0.02)
    assert model.top_km == (0, 60)
