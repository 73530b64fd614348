from dataclasses import replace

import pytest

from hypodesk import (
    HypodeskError,
    Pick,
    Settings,
    Station,
    appraise,
    half_space,
    locate,
    locate_catalogue,
)
from support.forward import offset
from support.synthetic import CENTRE, CRUST, ORIGIN_S, exact_picks, miss_km, network

STATIONS = network(6)
SOURCE = (-12.1, -76.42, 14.0)
PICKS = exact_picks(CRUST, SOURCE, STATIONS)
P_PICKS = PICKS[::2]
LINE = [Station(str(i), *offset(CENTRE, 9 * i, 12 * i)) for i in range(-3, 4)]
SWAPPED = [replace(pick, phase={"P": "S", "S": "P"}[pick.phase]) for pick in PICKS]


@pytest.mark.parametrize(
    ("picks", "stations", "cause"),
    [
        ([], STATIONS, "Too few picks: 0"),
        (P_PICKS[:3], STATIONS, "Too few picks: 3 .* at least 4"),
        (P_PICKS, list(STATIONS)[:2], "2 usable picks remain.*S02, S03, S04, S05"),
        (PICKS, [], "0 usable.*Unknown stations"),
        (PICKS[:4], STATIONS, "fewer than three places"),
        (exact_picks(CRUST, SOURCE, LINE), LINE, "in a line"),
        (SWAPPED, STATIONS, "S is read before P"),
    ],
)
def test_picks_that_cannot_give_an_answer_get_the_cause(picks, stations, cause):
    with pytest.raises(HypodeskError, match=cause) as refusal:
        locate(picks, stations, CRUST)
    with pytest.warns(UserWarning) as caught:
        table = locate_catalogue({"bad": picks}, stations, CRUST)
    assert list(table.status) == [str(refusal.value)]
    assert table.latitude.isna().all()
    assert "Event bad was not located" in str(caught[-1].message)


def test_one_bad_event_does_not_stop_the_rest():
    with pytest.warns(UserWarning, match="Event b "):
        table = locate_catalogue({"a": PICKS, "b": PICKS[:2], "c": P_PICKS}, STATIONS, CRUST)
    assert list(table.status == "located") == [True, False, True]
    assert miss_km(table.iloc[2], SOURCE) < 0.01


def test_a_run_that_does_not_converge_says_so():
    picks = exact_picks(CRUST, (-13.5, -78, 30), STATIONS)
    with pytest.raises(HypodeskError, match="did not converge in 1 iterations"):
        locate(picks, STATIONS, CRUST, Settings(norm="l2", max_iterations=1, fix_depth_km=30))


def test_a_plane_wave_is_not_given_an_epicentre():
    picks = [Pick(s.code, "P", ORIGIN_S + 110.6 * s.latitude / 6) for s in STATIONS]
    stations = [replace(s, elevation_m=0) for s in STATIONS]
    with pytest.raises(HypodeskError, match="ran off"):
        locate(picks, stations, half_space(6), Settings(norm="l2"))


def test_three_picks_do_with_a_fixed_depth():
    assert locate(P_PICKS[:3], STATIONS, CRUST, Settings(fix_depth_km=14)).solution.rms_s < 1e-3


def test_a_repeat_counts_once_and_two_branches_count_twice():
    time_s = PICKS[0].time_s
    extra = [Pick("S00", name, time_s) for name in ("Pn", "Pg", "Pn", "Lg")]
    solution = locate([*PICKS[1:], *extra], STATIONS, CRUST, Settings(norm="l2")).solution
    assert [arrival.weight > 0 for arrival in solution.arrivals[-4:]] == [True, True, False, False]
    notes = " ".join(map(str, solution.notes))
    assert "Repeated picks count once: S00 Pn" in notes
    assert "not used: Lg" in notes


def test_a_code_at_two_places_needs_its_network():
    stations = [*STATIONS, Station("ALTO", -12, -76, network="XA")]
    stations.append(Station("ALTO", -12.4, -76.9, network="XB"))
    bare = exact_picks(CRUST, SOURCE, stations[-1:], "P")[0]
    solution = locate([*PICKS, bare, replace(bare, network="XB")], stations, CRUST).solution
    assert "more than one place" in str(solution.arrivals[-2].remark)
    assert solution.arrivals[-1].residual_s == pytest.approx(0, abs=1e-3)
    assert solution.n_phases == len(PICKS) + 1


def test_one_swapped_pair_among_many_is_named():
    notes = locate([*SWAPPED[:2], *PICKS[2:]], STATIONS, CRUST).solution.notes
    assert any("S is read before P, which cannot be: S00 S" in str(note) for note in notes)


@pytest.mark.parametrize(
    "bad", [{"method": "x"}, {"phases": "Q"}, {"pick_error_s": 0}, {"fix_depth_km": float("nan")}]
)
def test_impossible_settings_are_refused(bad):
    with pytest.raises(HypodeskError, match="cannot be"):
        Settings(**bad)


def test_a_station_at_two_elevations_and_a_bad_clock_at_no_station_are_named():
    stations = [*STATIONS, replace(STATIONS[2], elevation_m=-500), STATIONS[3]]
    settings = Settings(bad_clocks=["s01", "S04"])
    with pytest.warns(UserWarning, match="S02 is listed|s01 is marked") as caught:
        locate_catalogue({"a": PICKS}, stations, CRUST, settings)
    notes = {str(note) for note in locate(PICKS, stations, CRUST, settings).solution.notes}
    assert len(notes & {str(warning.message) for warning in caught}) == 2


def test_swapped_coordinates_are_noticed_by_searches_and_appraisals_too():
    stations = [replace(s, latitude=s.longitude, longitude=s.latitude) for s in STATIONS]
    with pytest.warns(UserWarning, match="swapped"):
        locate_catalogue({"a": PICKS}, stations, CRUST, Settings(method="grid"))
    with pytest.warns(UserWarning, match="swapped"):
        appraise(PICKS, stations, CRUST, by="jackknife")


@pytest.mark.parametrize(
    "changes",
    [{"max_iterations": 10.5}, {"seed": 1.5}, {"max_depth_km": None}, {"pick_error_s": None}],
)
def test_a_setting_that_the_solver_cannot_take_is_refused(changes):
    with pytest.raises(HypodeskError, match="cannot be"):
        Settings(**changes)


@pytest.mark.parametrize("phases", ["P", "S"])
def test_s_before_p_is_named_whatever_phases_are_in_use(phases):
    picks = [PICKS[0], replace(PICKS[1], time_s=PICKS[0].time_s - 1), *PICKS[2:]]
    notes = locate(picks, STATIONS, CRUST, Settings(phases=phases)).solution.notes
    assert "S is read before P, which cannot be: S00 S" in str(notes[0])


def test_s_before_p_is_named_ahead_of_the_useless_solution_that_it_causes_and_in_a_refusal():
    picks = [replace(PICKS[0], time_s=PICKS[0].time_s + 60), *PICKS[1:10]]
    settings = Settings(method="posterior", norm="l2", phases="P", fit_vp=True)
    with pytest.raises(HypodeskError, match=r"^S is read before P.*ran off"):
        locate(picks, STATIONS, half_space(6), settings)
    first, second = locate(picks, STATIONS, half_space(6), Settings(norm="l2")).solution.notes[:2]
    assert str(first).startswith("S is read before P")
    assert "not a usable location" in str(second)
    with pytest.raises(HypodeskError, match=r"^Too few picks: 4 .* needed\. S is read before P"):
        locate(picks[:8], STATIONS, half_space(6), settings)


@pytest.mark.parametrize(
    ("picks", "settings", "cures"),
    [
        (PICKS[:8], Settings(phases="P", fit_vp=True), {"The S picks", "Vp fixed"}),
        (PICKS[:6], Settings(phases="S"), {"The P picks"}),
        (P_PICKS[:3], Settings(phases="P", fit_vp=True), set()),
        (PICKS[:6], Settings(method="published"), set()),
        ([*P_PICKS[:3], replace(PICKS[1], used=False)], Settings(), {"off: S00 S"}),
    ],
)
def test_too_few_picks_come_with_the_cures_that_apply(picks, settings, cures):
    with pytest.raises(HypodeskError, match=r"^Too few picks") as refusal:
        locate(picks, STATIONS, half_space(6), settings)
    every = ("The S picks", "The P picks", "Vp fixed", "off: S00 S")
    assert {cure for cure in every if cure in str(refusal.value)} == cures


def test_the_worst_pick_and_unused_picks_come_before_what_cannot_be_mended():
    picks = exact_picks(CRUST, (-12.9, -77.2, 14.0), STATIONS)
    picks[3] = replace(picks[3], time_s=picks[3].time_s + 3)
    picks.append(Pick("NEW", "P", ORIGIN_S + 20))
    notes = list(map(str, locate(picks, STATIONS, CRUST, Settings(norm="l2")).solution.notes))
    assert "The worst is S01 S" in notes[0]
    assert notes[1].startswith("Unknown stations")
    assert any("outside the network" in note for note in notes[2:])


@pytest.mark.parametrize(("code", "listed"), [("s01", "S01"), (42, "0042")])
def test_an_unknown_code_is_not_guessed_but_its_lookalike_is_named(code, listed):
    stations = [*STATIONS, Station("0042", -12, -76)]
    solution = locate([*PICKS, replace(PICKS[2], station=code)], stations, CRUST).solution
    assert solution.n_phases == len(PICKS)
    assert listed in str(solution.arrivals[-1].remark)
    assert any(f"{code} ≠ {listed}" in str(note) for note in solution.notes)
