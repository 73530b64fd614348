"""The four direct searches, on picks from the independent forward model."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hypodesk import HypodeskError, Settings, half_space, load_example
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.named import named_model
from hypodesk.location import annealing, genetic, grid_search, multistart
from hypodesk.location.problem import Problem
from hypodesk.location.region import region_for
from support.forward import offset
from support.round_earth import taup, taup_time
from support.synthetic import CENTRE, CRUST, ORIGIN_S, SLOW_LAYER, exact_picks, miss_km, network

L2 = Settings(norm="l2")
STATIONS = network(8)
SOURCE = (*offset(CENTRE, 12, -9), 11.0)
PICKS = exact_picks(CRUST, SOURCE, STATIONS)


@pytest.fixture(params=[grid_search, multistart, annealing, genetic], ids=lambda m: m.__name__)
def run(request):
    def iterations(picks=PICKS, stations=STATIONS, model=CRUST, **settings):
        return list(request.param.steps(Problem(picks, stations, model, replace(L2, **settings))))

    return iterations


def tried(iterations):
    return np.concatenate([i.population for i in iterations if i.population is not None])


def end(iterations):
    return iterations[-1].fit.hypocentre


def test_the_search_closes_in_before_any_polish(run):
    iterations = run()
    *stages, polish = iterations
    assert 10 <= len(iterations) <= 40
    assert [i.number for i in iterations] == list(range(len(iterations)))
    assert miss_km(stages[0].fit.hypocentre, SOURCE) > 1
    assert miss_km(stages[-1].fit.hypocentre, SOURCE) < 0.2
    assert miss_km(end(iterations), SOURCE) < 0.01
    assert "polished" in str(polish.caption)
    least_s = np.minimum.accumulate([i.population[:, 3].min() for i in stages])
    rms_s = np.array([i.fit.rms_s for i in stages])
    assert np.all(np.diff(rms_s) < 1e-6)
    assert np.all(rms_s < least_s + 1e-6)
    assert all(str(i.caption) for i in stages)
    row = stages[0].population[7]
    scored = Problem(PICKS, STATIONS, CRUST, L2).fit(Hypocentre(*row[:3]))
    assert row[3] == pytest.approx(scored.rms_s)


def test_lima_ends_at_the_recomputed_minimum(run):
    lima = load_example("lima-2003").dataset
    at = end(run(lima.picks.picks(0), lima.stations, half_space(7.4), phases="P"))
    assert (at.latitude, at.longitude) == pytest.approx((-12.514, -77.170), abs=1e-3)
    assert at.depth_km == pytest.approx(39.8, abs=0.1)


@pytest.mark.parametrize("centre", [CENTRE, (-17.0, -179.2), (-89.5, 40.0)])
def test_an_offshore_event_under_a_slow_layer(run, centre):
    stations, source = network(7, centre=centre), (*offset(centre, -170, 30), 16.0)
    iterations = run(exact_picks(SLOW_LAYER, source, stations), stations, SLOW_LAYER)
    assert miss_km(end(iterations), source) < 0.1
    assert np.abs(tried(iterations)[:, 1]).max() <= 180


def test_the_region_grows_to_reach_a_far_event(run):
    stations, model = network(9, radius_km=15), half_space(6.0)
    source = (*offset(CENTRE, 200, 20), 30.0)
    picks = exact_picks(model, source, stations, "P")
    assert region_for(Problem(picks, stations, model)).reach_km < 150
    iterations = run(picks, stations, model, fix_depth_km=30)
    assert any("searching again" in str(i.caption) for i in iterations)
    assert miss_km(end(iterations), source) < 0.5


@cache
def distant_event():
    """Under the north pole, where a station's distance is its geocentric colatitude."""
    places = [(55, 10), (40, 35), (62, 60), (20, 20), (35, -15), (10, 55)]
    stations = StationSet(Station(f"T{i}", *place, 0) for i, place in enumerate(places))
    picks = []
    for station in stations:
        degrees = 90 - np.degrees(np.arctan(0.993306 * np.tan(np.radians(station.latitude))))
        for phase in ("P", "pP"):
            time_s = ORIGIN_S + taup_time(taup("ak135"), phase, 120.0, degrees)
            picks.append(Pick(station.code, phase, time_s))
    return picks, stations


def test_a_global_model_searches_the_whole_earth(run):
    iterations = run(*distant_event(), named_model("ak135"))
    assert iterations[0].population[:, 0].min() < -45
    assert miss_km(end(iterations), (90.0, 0.0, 120.0)) < 2


def test_depth_bounds_hold_every_point(run):
    iterations = run(min_depth_km=14, max_depth_km=17)
    depths_km = tried(iterations)[:, 2]
    assert 14 <= depths_km.min() < depths_km.max() <= 17
    assert end(iterations).depth_km == pytest.approx(14, abs=0.01)


def test_a_prior_across_180_degrees_holds_the_answer(run):
    centre = (-17.0, 179.9)
    stations, source = network(8, centre=centre), (-17.0, 179.7, 10.0)
    picks = exact_picks(CRUST, source, stations)
    iterations = run(picks, stations, prior_region=(-17.5, -16.5, 179.8, -179.5), fix_depth_km=10)
    assert np.all(np.abs(tried(iterations)[:, 1] % 360 - 180.15) <= 0.35 + 1e-6)
    assert "prior region" in str(iterations[-1].caption)
    problem = Problem(picks, stations, CRUST, L2)
    side = [problem.fit(Hypocentre(y, 179.8, 10.0)).rms_s for y in np.linspace(-17.05, -16.95, 51)]
    assert iterations[-1].fit.rms_s == pytest.approx(min(side), abs=1e-3)


def test_a_fixed_epicentre_and_time_leave_only_depth(run):
    iterations = run(fix_epicentre=SOURCE[:2], fix_time_s=ORIGIN_S)
    assert np.abs(tried(iterations)[:, :2] - SOURCE[:2]).max() < 1e-9
    assert miss_km(end(iterations), SOURCE) < 0.01


def test_the_l1_norm_ignores_a_misreading(run):
    picks = [replace(PICKS[0], time_s=PICKS[0].time_s + 3), *PICKS[1:]]
    assert miss_km(end(run(picks, norm="l1")), SOURCE) < 0.2
    assert miss_km(end(run(picks)), SOURCE) > 1


@pytest.mark.parametrize("method", [multistart, annealing, genetic])
def test_the_seed_decides_every_point(method):
    first, again, other = (
        tried(method.steps(Problem(PICKS, STATIONS, CRUST, replace(L2, seed=seed))))
        for seed in (3, 3, 4)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_fixed_epicentre_outside_the_prior_is_refused(run):
    with pytest.raises(HypodeskError, match="outside the prior"):
        run(fix_epicentre=SOURCE[:2], prior_region=(0, 1, 0, 1))
