from dataclasses import replace

import numpy as np
import pytest

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.layers import half_space
from hypodesk.location.jackknife import jackknife
from hypodesk.location.likelihood_regions import likelihood_region
from hypodesk.location.monte_carlo import monte_carlo
from hypodesk.location.station_bias import station_biases
from hypodesk.location.subsets import subsets
from hypodesk.messages import HypodeskError
from support.appraising import L2, holds, noisy_picks, region_coverage, solved
from support.forward import east_north_km, offset, travel_time
from support.synthetic import CENTRE, exact_picks, layers, miss_km, network, sources

UNIFORM = layers([0], [6.0])
STATIONS = network(10)
SOURCE = (*offset(CENTRE, 6, -4), 14.0)
EXACT = exact_picks(UNIFORM, SOURCE, STATIONS)
NOISY = noisy_picks(UNIFORM, SOURCE, STATIONS, np.random.default_rng(3))


def design():
    """Derivatives by east, north, down and time, from the independent forward model."""

    def times(east, north, down):
        at = (*offset(SOURCE, east, north), SOURCE[2] + down)
        return np.array([travel_time(UNIFORM, at, s, wave) for s in STATIONS for wave in "PS"])

    slopes = [(times(*step) - times(*-step)) / 0.02 for step in 0.01 * np.eye(3)]
    return np.column_stack([*slopes, np.ones(len(EXACT))])


def covariance(sigma_s):
    return sigma_s**2 * np.linalg.inv(design().T @ design())


def late(picks, station, by_s):
    return [replace(p, time_s=p.time_s + by_s * (p.station == station)) for p in picks]


@pytest.mark.parametrize(("error_s", "sigma_s"), [(None, 0.1), (0.25, 0.25)])
def test_the_cloud_has_the_covariance_of_linear_theory(error_s, sigma_s):
    cloud = monte_carlo(*solved(EXACT, STATIONS, UNIFORM), 2000, error_s)
    expected = covariance(sigma_s)
    sigmas = np.sqrt(np.diag(expected))
    assert (*cloud.sigmas_km, cloud.time_sigma_s) == pytest.approx(sigmas, rel=0.07)
    correlation = expected[2, 3] / sigmas[2] / sigmas[3]
    assert cloud.depth_time_correlation == pytest.approx(correlation, abs=0.05)
    assert cloud.samples[:, 3].mean() == pytest.approx(cloud.centre.time_s, abs=0.02)
    assert "reading error only" in cloud.notes[0].english()


def test_the_seed_decides_the_cloud():
    a, b, c = (
        monte_carlo(*solved(NOISY, STATIONS, UNIFORM, replace(L2, seed=seed))).samples
        for seed in (1, 1, 2)
    )
    assert a.shape == (500, 4)
    assert np.array_equal(a, b)
    assert not np.array_equal(a, c)


def test_a_fixed_depth_has_no_correlation():
    cloud = monte_carlo(*solved(NOISY, STATIONS, UNIFORM, replace(L2, fix_depth_km=10)), 50)
    assert set(cloud.samples[:, 2]) == {10}
    assert np.isnan(cloud.depth_time_correlation)


def test_relocations_that_run_off_are_counted():
    picks = exact_picks(UNIFORM, (*offset(CENTRE, 150, 0), 10), network(5), "P")
    cloud = monte_carlo(*solved(picks, network(5), UNIFORM), 200, 1.0)
    assert cloud.failed > 0
    assert len(cloud.samples) + cloud.failed == 200
    assert f"{cloud.failed} of 200" in cloud.notes[1].english()


@pytest.mark.parametrize("given", [(5, None), (100, 0.0), (100, np.nan)])
def test_a_senseless_simulation_is_refused(given):
    with pytest.raises(HypodeskError, match="must be"):
        monte_carlo(*solved(EXACT, STATIONS, UNIFORM), *given)


@pytest.mark.parametrize(
    "changes", [{}, {"norm": "l1"}, {"bad_clocks": ["S02"]}, {"fix_epicentre": SOURCE[:2]}]
)
def test_each_arrow_ends_where_the_event_is_without_that_station(changes):
    settings = replace(L2, **changes)
    knife = jackknife(*solved(NOISY, STATIONS, UNIFORM, settings))
    assert [each.name for each in knife.relocations] == [s.code for s in STATIONS]
    for each in knife.relocations:
        rest = [pick for pick in NOISY if pick.station != each.name]
        problem, at = solved(rest, STATIONS, UNIFORM, settings)
        assert miss_km(each.hypocentre, (at.latitude, at.longitude, at.depth_km)) < 0.03
        assert each.rms_s == pytest.approx(problem.fit(at).rms_s, abs=2e-3)


def test_leaving_out_a_late_station_returns_to_the_truth():
    knife = jackknife(*solved(late(EXACT, "S03", 1.0), STATIONS, UNIFORM))
    arrow = knife.relocations[3]
    to_truth = east_north_km((knife.centre.latitude, knife.centre.longitude), SOURCE)
    assert (arrow.east_km, arrow.north_km) == pytest.approx(to_truth, abs=0.01)
    assert arrow.shift_km > 0.3
    east_km = np.array([each.east_km for each in knife.relocations])
    assert knife.sigmas_km[0] == pytest.approx(
        (0.9 * np.sum((east_km - east_km.mean()) ** 2)) ** 0.5
    )


def test_stations_that_cannot_be_spared_keep_their_rows():
    picks = [pick for pick in EXACT if pick.station in ("S01", "S04", "S07")]
    knife = jackknife(*solved(picks, STATIONS, UNIFORM))
    assert [each.hypocentre for each in knife.relocations] == [None] * 3
    assert all("too few" in each.failure.english() for each in knife.relocations)
    assert np.isnan(knife.sigmas_km).all()


def test_subsets_expose_a_wrong_s_velocity():
    found = subsets(*solved(EXACT, STATIONS, half_space(6.0, 1.85))).relocations
    parts = {each.name: each for each in found}
    assert {name: each.n_phases for name, each in parts.items()} == {
        "all": 20, "p": 10, "s": 10, "near": 10, "far": 10
    }  # fmt: skip
    assert miss_km(parts["p"].hypocentre, SOURCE) < 0.02
    assert miss_km(parts["all"].hypocentre, SOURCE) > 1
    assert parts["all"].shift_km < 1e-3


def test_the_distance_in_the_subsets_titles_divides_their_stations():
    places = zip((10, 20, 30.4, 30.8, 50), np.radians([0, 70, 150, 220, 290]), strict=True)
    stations = StationSet(
        Station(str(km), *offset(SOURCE, km * np.sin(angle), km * np.cos(angle)))
        for km, angle in places
    )
    near = subsets(*solved(exact_picks(UNIFORM, SOURCE, stations), stations, UNIFORM)).relocations[
        3
    ]
    assert near.n_phases == 6
    assert 30.4 <= near.title.values["distance"] < 30.8


def test_a_subset_with_too_few_picks_says_so():
    picks = [pick for pick in EXACT if pick.phase == "P" or pick.station == "S01"]
    result = subsets(*solved(picks, STATIONS, UNIFORM))
    assert "1 usable pick remains" in result.relocations[2].failure.english()
    assert "1 of 5" in result.notes[1].english()


def test_a_late_stations_bias_is_what_linear_theory_says_in_chunks_of_any_size():
    random = np.random.default_rng(1)
    events = {
        str(i): [
            replace(p, time_s=p.time_s + random.normal(0, 0.005)) for p in late(EXACT, "S03", 0.1)
        ]
        for i in range(40)
    }
    events |= {"few": EXACT[:2], "bare": [EXACT[i] for i in (2, 3, 8, 9, 14, 15)]}
    given = PickTable.from_events(events), STATIONS, UNIFORM, L2
    (whole,), steps = station_biases(*given), list(station_biases(*given, chunk_rows=400))
    assert (whole.done, whole.unlocated, steps[0].done) == (42, 1, 1)
    assert "few" in whole.warnings[-1].english()
    assert [bias.failed for bias in whole.stations] == [0, 1, 0, 0, 1, 0, 0, 1, 0, 0]
    bias, chunked = whole.stations[3], steps[-1].stations[3]
    delays_s = np.array([0.1 * (pick.station == "S03") for pick in EXACT])
    expected = np.linalg.lstsq(design(), delays_s)[0]
    pull = bias.east_km, bias.north_km, bias.down_km, bias.later_s
    assert pull == pytest.approx(expected, abs=0.005)
    assert 0 < max(bias.errors_km) < 0.005
    assert (chunked.east_km, *chunked.errors_km) == pytest.approx((bias.east_km, *bias.errors_km))


def test_a_linear_gaussian_region_is_the_chi_square_ellipse():
    region = likelihood_region(*solved(EXACT, STATIONS, UNIFORM), count=3000)
    assert (region.epicentre_level, region.depth_level) == pytest.approx((4.605, 2.706), rel=0.12)
    expected = covariance(0.1)
    area_km2 = np.pi * region.epicentre_level * np.linalg.det(expected[:2, :2]) ** 0.5
    assert region.area_km2 == pytest.approx(area_km2, rel=0.03)
    half_km = (region.depth_level * expected[2, 2]) ** 0.5
    ends_km = region.depth_low_km, region.depth_high_km
    assert ends_km == pytest.approx((14 - half_km, 14 + half_km), abs=0.05 * half_km)
    assert holds(region.outlines, *SOURCE[:2])
    assert not holds(region.outlines, *offset(SOURCE, 1, 0))


def test_exponential_errors_resist_a_misread_pick():
    given = solved([replace(EXACT[0], time_s=EXACT[0].time_s - 2), *EXACT[1:]], STATIONS, UNIFORM)
    assert miss_km(likelihood_region(*given, "exponential", 50).centre, SOURCE) < 0.1
    assert miss_km(likelihood_region(*given, "gaussian", 50).centre, SOURCE) > 1


def test_what_is_fixed_has_no_region():
    region = likelihood_region(*solved(NOISY, STATIONS, UNIFORM, replace(L2, fix_depth_km=9)))
    assert (region.depth_low_km, region.depth_high_km, len(region.outlines)) == (9, 9, 1)
    settings = replace(L2, fix_epicentre=SOURCE[:2])
    region = likelihood_region(*solved(NOISY, STATIONS, UNIFORM, settings))
    assert region.outlines == ()
    assert region.depth_low_km < region.centre.depth_km < region.depth_high_km


def test_regions_widen_to_hold_the_truth_when_uncertainties_are_understated():
    held = region_coverage(STATIONS, sources(30, (0, 30), (3, 25)), "gaussian", 60, scale=3)
    assert min(held) >= 0.75  # regions of the stated scale would hold a quarter to two fifths


def test_a_phase_that_the_model_lacks_does_not_bias_its_station():
    picks = [*EXACT, replace(EXACT[6], phase="pP", time_s=EXACT[6].time_s + 3)]
    (result,) = station_biases(PickTable.from_events({"a": picks}), STATIONS, UNIFORM, L2)
    assert max(abs(bias.down_km) for bias in result.stations) < 0.01
    assert "not used: pP" in str(result.warnings[0])
