"""Whether 90% means 90%, and whether misread picks move events. Run with -s to see the figures."""

from dataclasses import replace

import numpy as np
import pytest

from hypodesk import Settings
from support.synthetic import CRUST, locate_all, misses_km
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
