from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hypodesk import Hypocentre, Settings, Station, half_space, locate
from hypodesk.catalog.stations import StationSet
from hypodesk.location.columns import solution_row
from hypodesk.location.problem import Problem
from hypodesk.location.solve import finish, solve
from support import forward
from support.synthetic import (
    CENTRE,
    CRUST,
    ORIGIN_S,
    SLOW_LAYER,
    exact_picks,
    layers,
    locate_all,
    miss_km,
    misses_km,
    network,
    sources,
)

L2 = Settings(norm="l2", model_error=0)
STATIONS = network(9)
SOURCE = (-12.1, -76.42, 14.0)


def noisy(picks, seed=0, sigma_s=0.1):
    rng = np.random.default_rng(seed)
    return [replace(pick, time_s=pick.time_s + rng.normal(0, sigma_s)) for pick in picks]


def test_exact_picks_give_the_source_by_steps_that_only_improve():
    location = locate(exact_picks(CRUST, SOURCE, STATIONS), STATIONS, CRUST, L2)
    assert miss_km(location.solution.hypocentre, SOURCE) < 0.002
    assert location.solution.hypocentre.time_s == pytest.approx(ORIGIN_S, abs=1e-3)
    assert np.all(np.diff([step.fit.rms_s for step in location.iterations]) <= 1e-6)
    assert location.fit.importance.sum() == pytest.approx(4, abs=1e-3)


@pytest.mark.parametrize("waves", ["PS", "P"])
def test_events_outside_the_network_reach_the_global_minimum(waves):
    stations = network(7, radius_km=40)
    truth = sources(500, (70, 190), (1, 60))
    events = [exact_picks(SLOW_LAYER, source, stations, waves) for source in truth]
    assert np.mean(locate_all(events, stations, SLOW_LAYER, L2).rms_s < 0.01) >= 0.99


def test_depths_do_not_pile_up_on_an_interface():
    model, truth = layers([0, 20], [6.0, 7.0]), sources(200, (0, 30), (5, 35))
    found = locate_all([exact_picks(model, s, STATIONS) for s in truth], STATIONS, model, L2)
    assert misses_km(found, truth).max() < 0.05


@pytest.mark.parametrize("centre", [(-17.0, 180.0), (51.0, 0.0), (89.9, 30.0)])
def test_the_date_line_greenwich_and_the_pole_are_not_special(centre):
    stations, source = network(8, centre=centre), (*forward.offset(centre, -8, 15), 11.0)
    at = locate(exact_picks(CRUST, source, stations), stations, CRUST, L2).solution.hypocentre
    assert miss_km(at, source) < 0.002
    assert -180 <= at.longitude <= 180


def test_a_source_above_sea_level_is_located_there():
    stations = [replace(s, elevation_m=s.elevation_m + 3000) for s in network(8, radius_km=8)]
    picks = exact_picks(CRUST, (*CENTRE, -2.0), stations)
    found = locate(picks, stations, CRUST, L2).solution
    assert found.hypocentre.depth_km == pytest.approx(-2, abs=0.002)
    held = locate(picks, stations, CRUST, replace(L2, min_depth_km=0)).solution
    assert held.hypocentre.depth_km == held.depth_low_km == 0
    assert any("bound" in str(note) for note in held.notes)


def test_a_fixed_depth_stays():
    picks = exact_picks(CRUST, SOURCE, STATIONS)
    location = locate(picks, STATIONS, CRUST, replace(L2, fix_depth_km=25))
    assert {step.fit.hypocentre.depth_km for step in location.iterations} == {25}
    assert location.solution.depth_low_km == location.solution.depth_high_km == 25
    assert location.fit.importance.sum() == pytest.approx(3, abs=1e-3)


def test_delays_are_added_to_computed_times():
    delays = {("S01", "P"): 0.7, ("S04", "S"): -1.1}
    picks = [
        replace(pick, time_s=pick.time_s + delays.get((pick.station, pick.phase), 0))
        for pick in exact_picks(CRUST, SOURCE, STATIONS)
    ]
    assert locate(picks, STATIONS, CRUST, L2, delays=delays).solution.rms_s < 1e-3
    assert locate(picks, STATIONS, CRUST, L2).solution.rms_s > 0.1


def test_the_weighted_answer_and_its_errors_match_scipy():
    from scipy.optimize import least_squares

    picks = noisy(exact_picks(CRUST, SOURCE, STATIONS))
    picks = [
        replace(p, uncertainty_s=0.05) if p.phase == "P" else replace(p, weight=0.25) for p in picks
    ]
    weights = np.array([20 if p.phase == "P" else 2.5 for p in picks])

    def scaled(x):
        trial = exact_picks(CRUST, (*forward.offset(SOURCE, *x[:2]), x[2]), STATIONS, origin_s=x[3])
        return weights * [p.time_s - ORIGIN_S - t.time_s for p, t in zip(picks, trial, strict=True)]

    peer = least_squares(scaled, [1, 1, 14, 1], diff_step=1e-3)
    covariance = np.linalg.inv(peer.jac.T @ peer.jac)
    variances, axes = np.linalg.eigh(covariance[:2, :2])
    ours = locate(picks, STATIONS, CRUST, L2).solution
    assert miss_km(ours.hypocentre, (*forward.offset(SOURCE, *peer.x[:2]), peer.x[2])) < 0.003
    assert ours.rms_s == pytest.approx(np.sqrt(2 * peer.cost / np.sum(weights**2)), abs=1e-5)
    semi_axes = [ours.ellipse.minor_km, ours.ellipse.major_km]
    assert semi_axes == pytest.approx(np.sqrt(4.605 * variances), rel=0.01)
    assert ours.ellipse.azimuth_deg == pytest.approx(
        np.degrees(np.arctan2(*axes[:, 1])) % 180, abs=1
    )
    span_km = ours.depth_high_km - ours.depth_low_km
    assert span_km == pytest.approx(2 * 1.645 * np.sqrt(covariance[2, 2]), rel=0.01)


def test_a_depth_level_with_the_stations_has_a_finite_interval():
    stations, model = network(9, highest_m=0), half_space(6)
    solution = locate(exact_picks(model, (*CENTRE, 0), stations), stations, model, L2).solution
    assert solution.depth_low_km == 0
    assert 0.5 < solution.depth_high_km < 6


def test_vp_is_recovered_and_widens_the_errors():
    picks = exact_picks(half_space(6.37), SOURCE, STATIONS)
    fitted = locate(picks, STATIONS, half_space(5), replace(L2, fit_vp=True))
    known = locate(picks, STATIONS, half_space(6.37), L2).solution
    assert fitted.model.half_space_vp == 6.37
    assert fitted.solution.time_error_s > 1.1 * known.time_error_s


def test_an_analysts_start_keeps_its_minimum_and_is_told_of_a_better_one():
    moves = [(0, -40), (1, -15), (-1, 10), (1, 25), (0, 45)]
    stations = StationSet(Station(str(m), *forward.offset(CENTRE, *m)) for m in moves)
    model, source = half_space(6), (*forward.offset(CENTRE, 50, 0), 10.0)
    settings = replace(L2, fix_depth_km=10)
    problem = Problem(exact_picks(model, source, stations), stations, model, settings)
    mirror = Hypocentre(*forward.offset(CENTRE, -50, 0), 10.0)
    stayed = finish(solve(problem, mirror, stay=True))
    assert miss_km(stayed.solution.hypocentre, source) > 30
    assert miss_km(stayed.better, source) < 0.05
    assert "better minimum" in str(stayed.solution.notes[0])
    searched = finish(solve(problem, mirror))
    assert miss_km(searched.solution.hypocentre, source) < 0.05
    assert searched.iterations[-1].kind == "search"


@pytest.mark.parametrize(
    ("model", "settings"), [(CRUST, Settings()), (half_space(6), replace(L2, fit_vp=True))]
)
def test_a_catalogue_gives_each_events_own_answer_however_it_is_split(model, settings):
    truth = sources(12, (0, 90), (2, 40))
    events = [noisy(exact_picks(model, s, STATIONS), seed) for seed, s in enumerate(truth)]
    whole = locate_all(events, STATIONS, model, settings, jobs=1)
    split = locate_all(events, STATIONS, model, settings, jobs=2, chunk_picks=40)
    pd.testing.assert_frame_equal(whole, split, check_exact=True)
    single = pd.DataFrame(
        solution_row(locate(e, STATIONS, model, settings).solution) for e in events
    )
    numbers = whole.select_dtypes("number").columns
    np.testing.assert_allclose(single[numbers], whole[numbers], rtol=0, atol=5e-3)
    assert list(single.quality) == list(whole.quality)
