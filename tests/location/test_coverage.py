"""Whether 90% means 90%, and whether misread picks move events. Run with -s to see the figures."""

from dataclasses import replace

import numpy as np
import pytest

from hypodesk import Settings, locate
from support.forward import east_north_km
from support.synthetic import CENTRE, CRUST, ORIGIN_S, locate_all, misses_km
from support.trials import exact_catalogue, held, in_another_earth, with_noise

PICKS_ALONE = Settings(model_error=0)
INSIDE_KM, OUTSIDE_KM = (0, 45), (80, 200)


def test_misread_picks_do_not_move_events():
    stations, truth, exact = exact_catalogue(12, INSIDE_KM)
    events, faults = with_noise(exact, 1, misread=0.08)
    found = locate_all(events, stations, CRUST, PICKS_ALONE)
    misses = misses_km(found, truth)
    named = [set(filter(None, names.split("; "))) for names in found.outliers]
    caught = sum(len(a & b) for a, b in zip(named, faults, strict=True))
    wrongly = sum(map(len, named)) - caught
    print(f"median, 95% and most: {np.percentile(misses, [50, 95, 100]).round(2)} km")
    print(f"named {caught} of {sum(map(len, faults))} misreadings, and {wrongly} good picks")
    assert np.median(misses) <= 0.68
    assert np.percentile(misses, 95) <= 3.3
    assert np.mean(~(misses <= 10)) <= 0.006
    assert caught >= 0.98 * sum(map(len, faults))
    assert wrongly <= 10


def test_on_clean_picks_robust_is_least_squares():
    stations, _, exact = exact_catalogue(12, INSIDE_KM)
    events = with_noise(exact, 2)[0]
    robust, l2 = (
        locate_all(events, stations, CRUST, replace(PICKS_ALONE, norm=norm))
        for norm in ("robust", "l2")
    )
    assert np.mean(robust.depth_km == l2.depth_km) >= 0.99


def test_optimistic_uncertainties_do_not_make_outliers():
    stations, _, exact = exact_catalogue(12, INSIDE_KM)
    events = [
        [replace(p, uncertainty_s=p.uncertainty_s / 5) for p in e]
        for e in with_noise(exact[:200], 3)[0]
    ]
    assert locate_all(events, stations, CRUST, PICKS_ALONE).n_phases.mean() > 23.8


def test_the_posterior_holds_the_truth_outside_the_network():
    stations, truth, exact = exact_catalogue(7, OUTSIDE_KM)
    settings = replace(PICKS_ALONE, method="posterior")
    shares = held(locate_all(with_noise(exact, 4)[0], stations, CRUST, settings), truth).mean(
        axis=0
    )
    print(f"posterior outside the network: ellipse {shares[0]:.1%}, depth {shares[1]:.1%}")
    assert np.all((shares >= 0.86) & (shares <= 0.94))


@pytest.mark.parametrize("ellipse", ["model", "flinn", "jordan-sverdrup"])
def test_with_the_right_model_every_kind_of_ellipse_holds_90_percent(ellipse):
    stations, truth, exact = exact_catalogue(12, INSIDE_KM)
    settings = replace(PICKS_ALONE, ellipse=ellipse)
    shares = held(locate_all(with_noise(exact, 5)[0], stations, CRUST, settings), truth).mean(
        axis=0
    )
    print(f"{ellipse}, right model: ellipse {shares[0]:.1%}, depth {shares[1]:.1%}")
    assert np.all((shares >= 0.85) & (shares <= 0.95))


def with_model_error(stations, exact, settings):
    """Each station's P and S stretched alike, by a draw from the error that the settings assume."""
    rng = np.random.default_rng(6)
    places = np.array([east_north_km(CENTRE, (s.latitude, s.longitude)) for s in stations])
    shared = np.exp(
        -np.linalg.norm(places[:, None] - places, axis=2) / settings.model_correlation_km
    )
    for picks in exact:
        draw = settings.model_error * np.linalg.cholesky(shared) @ rng.normal(size=len(places))
        stretch = dict(zip((s.code for s in stations), draw, strict=True))
        yield [
            replace(p, time_s=p.time_s + stretch[p.station] * (p.time_s - ORIGIN_S)) for p in picks
        ]


@pytest.mark.parametrize("settings", [PICKS_ALONE, Settings()])
def test_outside_the_network_a_note_makes_up_for_geigers_depth_interval(settings):
    stations, truth, exact = exact_catalogue(7, OUTSIDE_KM)
    events = with_noise(list(with_model_error(stations, exact[:300], settings)), 4)[0]
    found = [locate(picks, stations, CRUST, settings).solution for picks in events]
    plain, noted = [], []
    for solution, (_, _, depth_km) in zip(found, truth, strict=False):
        wider = [note.values for note in solution.notes if "Depths well" in note.template]
        plain.append(solution.depth_low_km <= depth_km <= solution.depth_high_km)
        noted.append(wider[0]["low"] <= depth_km <= wider[0]["high"] if wider else plain[-1])
    ellipse = held(locate_all(events, stations, CRUST, settings), truth[:300]).mean(axis=0)[0]
    print(f"outside, model error {settings.model_error}: ellipse {ellipse:.1%}")
    print(f"depth {np.mean(plain):.1%}, with the note {np.mean(noted):.1%}")
    assert 0.85 <= np.mean(noted) <= 0.97


def coverage_in_other_earths(size, settings):
    """Pooled over 50 earths, since the errors of one earth's events are not independent."""
    stations, truth, exact = exact_catalogue(12, INSIDE_KM)
    events = []
    for earth in range(50):
        part = slice(earth * 10, earth * 10 + 10)
        picks = in_another_earth(stations, truth[part], exact[part], size, earth)
        events += with_noise(picks, earth)[0]
    shares = held(locate_all(events, stations, CRUST, settings), truth).mean(axis=0)
    print(f"{size:.0%}, {settings.method}, model error {settings.model_error}: {shares}")
    return shares


@pytest.mark.parametrize("method", ["geiger", "posterior"])
def test_the_defaults_hold_the_truth_among_3_percent_anomalies(method):
    shares = coverage_in_other_earths(0.03, Settings(method=method))
    assert np.all((shares >= 0.82) & (shares <= 0.97))


@pytest.mark.parametrize("size", [0.01, 0.03, 0.05])
def test_the_defaults_hold_it_far_more_often_than_the_textbook_ellipse(size):
    ours, textbook = (coverage_in_other_earths(size, s)[0] for s in (Settings(), PICKS_ALONE))
    assert ours > textbook + 0.3
