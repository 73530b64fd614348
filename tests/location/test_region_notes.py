from dataclasses import replace

import pytest

from hypodesk import Pick, Settings, Station, half_space, locate
from support.synthetic import ORIGIN_S, exact_picks, network

MODEL = half_space(6.0, 1.75)
STATIONS = network(8)
PICKS = exact_picks(MODEL, (-12.1, -76.42, 14.0), STATIONS)


def note(solution, words):
    return next((each for each in solution.notes if words in str(each)), None)


def test_a_good_event_has_nothing_to_say():
    assert locate(PICKS, STATIONS, MODEL).solution.notes == ()


@pytest.mark.parametrize(("depth_km", "too_deep"), [(10, True), (5, False)])
def test_a_fixed_depth_beyond_s_minus_p_is_named(depth_km, too_deep):
    picks = [
        Pick("A", "P", ORIGIN_S + 8 / 6, back_azimuth_deg=0),
        Pick("A", "S", ORIGIN_S + 1.75 * 8 / 6),
    ]
    station = Station("A", -12, -76, 1000)
    solution = locate(picks, [station], MODEL, Settings(fix_depth_km=depth_km)).solution
    assert ("not a usable location" in str(solution.notes[0])) == too_deep
    assert bool(note(solution, "1.00 s at A puts the source at most 7.0 km deep")) == too_deep


def test_an_absurd_rms_leads_the_notes():
    picks = [*PICKS[:-1], replace(PICKS[-1], time_s=PICKS[-1].time_s + 60)]
    solution = locate(picks, STATIONS, MODEL, Settings(norm="l2")).solution
    assert str(solution.notes[0]).startswith("This is not a usable location: its RMS")


def test_no_spare_pick_is_grade_d_and_one_lucky_spare_pick_flatters():
    stations = list(network(5, 15))
    picks = exact_picks(MODEL, (-12.35, -76.5, 10.0), stations, "P")
    assert locate(picks[:4], stations, MODEL).solution.quality == "D"
    solution = locate(picks, stations, MODEL).solution
    assert solution.ellipse.major_km > 30
    assert note(solution, "Quality C flatters")


def test_the_gain_promised_for_distance_weighting_is_real():
    places = [
        (-11.99, -76.84),
        (-12.08, -76.97),
        (-11.96, -76.55),
        (-12.95, -76.44),
        (-13.83, -76.33),
    ]
    stations = [Station(str(i), *place) for i, place in enumerate(places)]
    picks = exact_picks(MODEL, (-12.4, -76.9, 30.0), stations)
    promised = note(locate(picks, stations, MODEL).solution, "Distance weighting")
    weighted = locate(picks, stations, MODEL, Settings(distance_weighting=True)).solution
    assert promised.values["time"] == pytest.approx(weighted.time_error_s, rel=0.01)
    assert promised.values["major"] == pytest.approx(weighted.ellipse.major_km, rel=0.01)
    assert not note(weighted, "Distance weighting")
