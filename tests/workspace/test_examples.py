import math

import numpy as np
import pytest

from hypodesk.workspace.examples import load_example
from support.command import locate_csv, run
from support.forward import offset, travel_time


def test_antofagasta_starts_from_olea():
    example = load_example("antofagasta-1964")
    data = example.dataset
    assert (len(data.picks.events), data.picks.pick_count, len(data.stations)) == (19, 94, 5)
    assert list(example.starts) == data.picks.events
    assert {solution.agency for solution in data.solutions} == {"Olea 1967"}
    assert example.starts["13"].depth_km == 107


def test_oleas_moho_is_level_along_strike_and_dips_east():
    moho, strike = load_example("antofagasta-1964").moho, math.radians(-5)
    along = offset((-22.5, -70), 50 * math.sin(strike), 50 * math.cos(strike))
    down = offset((-22.5, -70), 50 * math.cos(strike), -50 * math.sin(strike))
    assert moho.depth_km(*along) == pytest.approx(37, abs=0.05)
    assert moho.depth_km(*down) == pytest.approx(37 + 50 * math.tan(math.radians(9)), abs=0.05)


def test_the_synthetic_picks_follow_the_true_model_and_repeat():
    example = load_example("mendoza-synthetic")
    data = example.dataset
    smooth, true = data.models
    assert example.model == smooth
    assert np.all(np.diff(smooth.vp) > 0)
    assert [true.top_km[i + 1] for i in np.flatnonzero(np.diff(true.vp) < 0)] == [60, 140]
    errors = []
    for index, solution in enumerate(data.solutions[:10]):
        at = solution.hypocentre
        source = at.latitude, at.longitude, at.depth_km
        for pick in data.picks.picks(index):
            travel_s = travel_time(true, source, data.stations.find(pick.station), pick.phase)
            errors.append((pick.time_s - at.time_s - travel_s) / pick.uncertainty_s)
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(1, abs=0.15)
    assert load_example("mendoza-synthetic").dataset.picks.picks(599) == data.picks.picks(599)


def test_the_true_model_is_on_offer_and_all_is_called_synthetic():
    rows = locate_csv("--example", "mendoza-synthetic", "--model", "synthetic-true")
    assert len(rows) == 600
    assert np.median([float(row["compare_distance_km"]) for row in rows]) < 1
    assert all("synthetic" in row["event"] and "synthetic" in row["compare_agency"] for row in rows)
    misspelt = run("locate", "--example", "mendoza-synthetic", "--model", "true")
    assert "is synthetic" in misspelt.stderr
    assert "synthetic-true" in misspelt.stderr
