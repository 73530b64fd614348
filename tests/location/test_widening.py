"""Whether the picks or the model take the blame for a misfit. Run with -s to see the figures."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hypodesk import Settings, Station, half_space, locate
from hypodesk.catalog.stations import StationSet
from support.forward import offset
from support.synthetic import CENTRE, ORIGIN_S, exact_picks, locate_all, network, sources
from support.trials import held

MODEL = half_space(6.0, 1.75)
THREE = StationSet(list(network(4))[1:])


def with_scatter(picks, sigma_s, rng):
    return [replace(pick, time_s=pick.time_s + rng.normal(0, sigma_s)) for pick in picks]


@pytest.mark.parametrize("method", ["geiger", "posterior"])
def test_a_misfit_that_no_model_error_could_leave_widens_the_picks_errors(method):
    """P and S at three stations absorb any stretch of each station's times."""
    picks = exact_picks(MODEL, (-12.1, -76.42, 30.0), THREE)
    picks[1] = replace(picks[1], time_s=picks[1].time_s + 1.2)
    settings = Settings(method=method, norm="l2")
    best = locate(picks, THREE, MODEL, Settings(norm="l2")).solution
    scatter_s = best.rms_s * math.sqrt(6 / (6 - 4))
    found = locate(picks, THREE, MODEL, settings).solution
    told = locate(picks, THREE, MODEL, replace(settings, pick_error_s=scatter_s)).solution
    assert found.model_error == pytest.approx(0.022, abs=0.001)
    assert found.ellipse.major_km == pytest.approx(told.ellipse.major_km, rel=0.05)
    assert found.time_error_s == pytest.approx(told.time_error_s, rel=0.05)
    assert f"call for {scatter_s / 0.1:.1f} times the picks'" in str(found.notes[0])


@pytest.mark.parametrize("stations", [THREE, network(8, 8)], ids=["three", "small"])
def test_picks_three_times_worse_than_stated_are_still_held(stations):
    truth, rng = sources(300, (0, 6), (4, 20)), np.random.default_rng(1)
    events = [with_scatter(exact_picks(MODEL, at, stations), 0.3, rng) for at in truth]
    found = locate_all(events, stations, MODEL, Settings())
    on_time = np.mean(abs(found.time_s - ORIGIN_S) <= found.time_error_s)
    shares = np.array([*held(found, truth).mean(axis=0), on_time])
    print(f"{len(stations)} stations: ellipse, depth and time {shares.round(2)}")
    assert np.all((shares >= 0.75) & (shares <= 0.99))
    assert found.model_error.max() < 0.11


def test_the_posterior_reports_the_model_error_that_it_used():
    """Beside a line of stations the mean lies between two peaks, and fits badly."""
    stations = [Station(str(km), *offset(CENTRE, km % 2, km)) for km in (-60, -21, 5, 30, 71)]
    picks = exact_picks(MODEL, (*offset(CENTRE, 50, 0), 10.0), stations)
    found = locate(picks, stations, MODEL, Settings(method="posterior", max_depth_km=20)).solution
    assert found.rms_s > 1
    assert found.model_error == 0.022
    assert not any("widened" in str(note) for note in found.notes)
