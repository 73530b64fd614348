from dataclasses import replace

import pytest

from hypodesk import HypodeskError, Settings, half_space
from hypodesk.location import circles
from hypodesk.location.problem import Problem
from hypodesk.location.readings import Use
from hypodesk.location.solve import finish
from hypodesk.location.wadati import wadati
from support.forward import distance_km, offset
from support.synthetic import CENTRE, CRUST, ORIGIN_S, exact_picks, miss_km, network

STATIONS = network(7)
SOURCE = (*offset(CENTRE, 12, -9), 11.0)
PICKS = exact_picks(CRUST, SOURCE, STATIONS)


def answer(problem):
    return list(circles.steps(problem))[-1].fit.hypocentre


def late(picks, by_s):
    return [replace(pick, time_s=pick.time_s + by_s.get(i, 0)) for i, pick in enumerate(picks)]


@pytest.mark.parametrize("model", [half_space(6.0), CRUST])
@pytest.mark.parametrize("centre", [CENTRE, (52.0, 179.9)])
@pytest.mark.parametrize(("east_km", "depth_km"), [(12, 11.0), (-110, 28.0), (20, 140.0)])
def test_exact_picks_give_the_true_distances(model, centre, east_km, depth_km):
    stations, source = network(7, centre=centre), (*offset(centre, east_km, -9), depth_km)
    problem = Problem(exact_picks(model, source, stations), stations, model)
    assert miss_km(answer(problem), source) < 0.1
    true_km = {
        2 * i: distance_km(source, (s.latitude, s.longitude)) for i, s in enumerate(stations)
    }
    assert finish(circles.steps(problem))["circles_km"] == pytest.approx(true_km, abs=0.2)


def test_the_origin_time_is_wadatis():
    picks = late(PICKS, {1: 0.3, 4: -0.2, 7: -0.2})
    origin_s = wadati(picks).origin_time_s
    assert abs(origin_s - ORIGIN_S) > 0.05
    assert answer(Problem(picks, STATIONS, CRUST)).time_s == pytest.approx(origin_s, abs=1e-5)


def test_bad_clocks_and_outliers_draw_no_circle():
    picks, settings = late(PICKS, {2: 0.4, 3: 0.4, 6: 0.4}), Settings(bad_clocks=["S01"])
    problem = Problem(picks, STATIONS, CRUST, settings, set_aside={6: Use.OUTLIER})
    assert set(finish(circles.steps(problem))["circles_km"]) == {0, 4, 8, 10, 12}
    assert miss_km(answer(problem), SOURCE) < 0.1


def test_a_fixed_origin_time_stands_in_for_the_line():
    settings = Settings(fix_time_s=ORIGIN_S, fix_depth_km=11)
    assert miss_km(answer(Problem(PICKS[::2], STATIONS, CRUST, settings)), SOURCE) < 0.01


def test_refusals_name_the_cause():
    with pytest.raises(HypodeskError, match="Wadati line needs P and S"):
        answer(Problem(PICKS[::2], STATIONS, CRUST))
    with pytest.raises(HypodeskError, match="2, where it needs 3"):
        answer(Problem(PICKS[:4], STATIONS, CRUST))
    with pytest.raises(HypodeskError, match="0, where it needs 3"):
        answer(Problem(PICKS, STATIONS, CRUST, Settings(phases="S")))
