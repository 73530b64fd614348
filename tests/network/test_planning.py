from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from hypodesk import HypodeskError, Settings, Station, half_space, load_example, locate
from hypodesk.catalog.stations import StationSet
from hypodesk.location.solve import finish
from hypodesk.network.analysis import analyse
from hypodesk.network.design import design
from hypodesk.network.monte_carlo import simulated
from hypodesk.network.precision import grid_sources, precision
from hypodesk.network.records import Detection, Status, Survey
from support.forward import east_north_km, offset, travel_time
from support.synthetic import CENTRE, CRUST, exact_picks, network, sources

STATIONS = network(9)
UNIFORM = half_space(6)
P_ONLY = Survey(model=UNIFORM, settings=Settings(phases="P", model_error=0))


def sites(moves):
    return [Station(f"C{i}", *offset(CENTRE, *move)) for i, move in enumerate(moves)]


def plain_rows(model, source, station, waves):
    """G by differences of the plain forward model."""
    moves = [
        (*offset(source, *h[:2]), source[2] + h[2])
        for h in 1e-3 * np.vstack([np.eye(3), -np.eye(3)])
    ]
    times = np.array([[travel_time(model, at, station, wave) for at in moves] for wave in waves])
    return np.column_stack([(times[:, :3] - times[:, 3:]) / 2e-3, np.ones(len(waves))])


@pytest.mark.parametrize("settings", [Settings(), Settings(phases="P", fix_depth_km=12)])
def test_the_map_is_what_locate_would_report(settings):
    points = sources(12, (0, 70), (12, 12))
    found = precision(STATIONS, points, Survey(model=CRUST, settings=settings))
    solutions = [
        locate(exact_picks(CRUST, p, STATIONS), STATIONS, CRUST, settings).solution for p in points
    ]
    assert found.epicentre_km == pytest.approx([s.ellipse.major_km for s in solutions], rel=0.01)
    assert found.depth_km == pytest.approx(
        [s.depth_high_km - 12 for s in solutions], rel=0.01, abs=1e-9
    )
    assert found.time_s == pytest.approx([s.time_error_s for s in solutions], rel=0.01)
    assert found.gap_deg == pytest.approx([s.gap_deg for s in solutions], abs=0.02)


def test_uhrhammers_matrices_and_importances():
    source = (-12.1, -76.42, 14.0)
    survey = Survey(model=CRUST, settings=Settings(model_error=0), s_error_s=0.2)
    rows = np.array([plain_rows(CRUST, source, s, "PS") / [[0.1], [0.2]] for s in STATIONS])
    whole = rows.reshape(-1, 4)
    found = analyse(STATIONS, source, survey)
    np.testing.assert_allclose(found.covariance, np.linalg.inv(whole.T @ whole), atol=1e-4)
    np.testing.assert_allclose(found.importance, np.diag(whole @ np.linalg.pinv(whole)), atol=1e-4)
    assert found.importance.sum() == pytest.approx(4)
    kept = np.linalg.det(whole[2:].T @ whole[2:]) / np.linalg.det(whole.T @ whole)
    assert found.station_share[0] == pytest.approx(1 - kept, abs=1e-4)
    assert precision(STATIONS, source, survey).condition == pytest.approx(
        [np.linalg.cond(whole)], rel=1e-3
    )
    wide = replace(survey, settings=Settings())
    depth_km = 1.645 * analyse(STATIONS, source, wide).covariance[2, 2] ** 0.5
    assert precision(STATIONS, source, wide).depth_km == pytest.approx([depth_km], rel=1e-3)


@pytest.mark.parametrize("model_error", [0, 0.022])
def test_monte_carlo_agrees_inside_the_network(model_error):
    points = sources(20, (0, 25), (10, 12))
    survey = Survey(model=CRUST, settings=Settings(model_error=model_error))
    linear, random = (
        precision(STATIONS, points, survey),
        finish(simulated(STATIONS, points, survey)),
    )
    for name in ("epicentre_km", "depth_km", "time_s"):
        ratios = getattr(random, name) / getattr(linear, name)
        print(name, ratios.min().round(2), ratios.max().round(2))
        assert np.abs(ratios - 1).max() < 0.15


@pytest.mark.parametrize(
    ("moves", "status"),
    [
        ([], Status.TOO_FEW),
        ([(0, 0), (30, 0), (0, 30)], Status.TOO_FEW),
        ([(9 * i, 12 * i) for i in range(-3, 4)], Status.IN_LINE),
        ([(30 * np.sin(a), 30 * np.cos(a)) for a in range(6)], Status.NO_DEPTH),  # a ring round it
    ],
)
def test_a_network_that_cannot_locate_is_shown_as_such(moves, status):
    stations, source = StationSet(sites(moves)), (*CENTRE, 10)
    for found in (precision(stations, source, P_ONLY), finish(simulated(stations, source, P_ONLY))):
        assert list(found.status) == [status]
        assert np.isnan([found.epicentre_km, found.depth_km, found.time_s, found.condition]).all()
    with pytest.raises(HypodeskError, match="cannot be located"):
        analyse(stations, source, P_ONLY)


def test_small_events_are_read_only_nearby():
    stations = StationSet(sites([(10, 0), (0, 29), (-41, 0), (0, -39), (-20, 5)]))
    survey = replace(P_ONLY, magnitude=1.5, detection=Detection((1, 2), (25, 100)))
    assert list(precision(stations, [(*CENTRE, 30), (*CENTRE, 45)], survey).stations) == [4, 2]


def test_an_ocean_bottom_station_shrinks_limas_offshore_errors():
    lima = load_example("lima-2003")
    offshore, survey = grid_sources((-13, -12.2, -78, -77.2), 30, 5, 5), Survey(model=lima.model)
    more = StationSet([*lima.dataset.stations, Station("OBS", -12.7, -77.9, -3000)])
    before, after = (precision(s, offshore, survey) for s in (lima.dataset.stations, more))
    print(
        np.median(after.epicentre_km / before.epicentre_km),
        np.median(after.depth_km / before.depth_km),
    )
    assert np.median(after.epicentre_km / before.epicentre_km) < 0.7


@pytest.mark.parametrize("seed", range(30))
def test_detmax_matches_an_exhaustive_search(seed):
    rng, waves = np.random.default_rng(seed), ("P", "PS")[seed % 2]
    candidates, points = sites(rng.uniform(-60, 60, (14, 2))), sources(3, (0, 50), (3, 30), seed)
    weights = rng.uniform(0.2, 1, 3)
    rows = np.array([[plain_rows(UNIFORM, p, s, waves) / 0.1 for s in candidates] for p in points])
    each = np.einsum("eswj,eswk->sejk", rows, rows)

    def criterion(subsets):
        return np.linalg.slogdet(each[subsets].sum(axis=1))[1] @ weights / weights.sum()

    survey = Survey(model=UNIFORM, settings=Settings(phases=waves, seed=seed))
    found = finish(design(candidates, points, 5, survey, weights=weights))
    ours, best = (
        criterion(np.array([found.chosen]))[0],
        criterion(np.array(list(combinations(range(14), 5)))).max(),
    )
    assert np.exp((ours - best) / 4) >= 0.995
    assert found.log_det == pytest.approx(ours, abs=1e-3)


def test_four_stations_go_one_above_the_source_and_three_evenly_round_it():
    angles = np.radians(np.arange(0, 360, 10))
    moves = [(0, 0)] + [(r * np.sin(a), r * np.cos(a)) for r in (5, 15, 30, 50) for a in angles]
    found = finish(design(sites(moves), (*CENTRE, 10), 4, P_ONLY))
    east, north = np.transpose(
        [east_north_km(CENTRE, (s.latitude, s.longitude)) for s in found.sites]
    )
    assert sorted(np.hypot(east, north)) == pytest.approx([0, 50, 50, 50], abs=1e-6)
    azimuths = np.sort(np.degrees(np.arctan2(east, north))[np.hypot(east, north) > 1])
    assert np.diff(azimuths) == pytest.approx([120, 120])
    assert found.shares == pytest.approx([1] * 4, abs=1e-3)
    assert np.isnan(found.gains).tolist() == [True] * 4 + [False]


def test_a_site_added_to_a_network_fills_its_gap():
    existing = StationSet(sites([(5, 0), (40, 30), (40, -30), (60, 0), (20, 50)]))
    candidates = [*sites([(50, 10), (-40, 0), (30, 30)]), existing[0]]
    found = finish(design(candidates, (*CENTRE, 10), 1, P_ONLY, existing))
    assert found.chosen == (1,)
    assert found.shares[-1] == pytest.approx(1 - np.exp(found.gains[0] - found.gains[1]))
    assert "stations already" in str(found.notes[0])


@pytest.mark.parametrize(
    ("choose", "more", "cause"),
    [(3, {}, "too few stations"), (10, {}, "from 9 free"), (4, {"weights": [-1]}, "weight")],
)
def test_an_impossible_design_is_refused(choose, more, cause):
    with pytest.raises(HypodeskError, match=cause):
        finish(design(list(STATIONS), (*CENTRE, 10), choose, P_ONLY, **more))


def test_model_error_in_the_weights_makes_distance_cost():
    existing = StationSet(sites([(5, 0), (40, 30), (40, -30), (60, 0), (20, 50)]))
    candidates, source = sites([(-30, 0), (-400, 0)]), (*CENTRE, 10)
    plain, weighted = (
        finish(design(candidates, source, 1, P_ONLY, existing, model_error=e)) for e in (0, 0.03)
    )
    assert (plain.chosen, weighted.chosen) == ((1,), (0,))
    rows = [
        plain_rows(UNIFORM, source, s, "P")[0]
        / np.hypot(0.1, 0.03 * travel_time(UNIFORM, source, s, "P"))
        for s in (*existing, candidates[0])
    ]
    assert weighted.log_det == pytest.approx(
        np.linalg.slogdet(np.dot(np.transpose(rows), rows))[1], abs=1e-3
    )
