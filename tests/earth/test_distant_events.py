"""Events whose picks come from TauP itself, located from the default start."""

import numpy as np
import pytest

from hypodesk.api import locate
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.stations import Station
from hypodesk.earth.named import named_model
from hypodesk.location.settings import Settings
from support.forward import distance_km, offset
from support.round_earth import geocentric_degrees, taup, taup_time
from support.synthetic import ORIGIN_S


def ring(source, near_deg, far_deg, azimuths_deg, seed=0):
    reach_km = np.random.default_rng(seed).uniform(near_deg, far_deg, len(azimuths_deg)) * 111.2
    turns = np.radians(azimuths_deg)
    places = zip(reach_km * np.sin(turns), reach_km * np.cos(turns), strict=True)
    return [Station(f"S{i}", *offset(source, *place), 0.0) for i, place in enumerate(places)]


def taup_picks(source, stations, phases):
    picks = []
    for station in stations:
        degrees = geocentric_degrees(source, (station.latitude, station.longitude))
        for phase in phases:
            time_s = taup_time(taup("ak135"), phase, source[2], degrees)
            picks.append(Pick(station.code, phase, ORIGIN_S + time_s))
    return picks


@pytest.mark.parametrize(
    ("source", "distances_deg", "azimuths_deg", "phases"),
    [
        ((-23.0, -68.0, 120.0), (1, 18), range(0, 360, 40), ["P", "S"]),
        ((-13.8, -67.5, 630.0), (25, 90), range(0, 360, 40), ["P"]),
        ((-18.0, 179.9, 560.0), (60, 90), range(80, 150, 8), ["P", "S", "pP"]),
        ((-6.0, 130.0, 150.0), (80, 95), range(10, 30, 2), ["P"]),
        ((38.3, 142.4, 25.0), (70, 80), range(40, 58, 2), ["P", "S", "sP"]),
    ],
)
def test_an_event_is_recovered(source, distances_deg, azimuths_deg, phases):
    stations = ring(source, *distances_deg, azimuths_deg)
    picks = taup_picks(source, stations, phases)
    found = locate(picks, stations, named_model("ak135")).solution.hypocentre
    assert distance_km(source, (found.latitude, found.longitude)) < 1
    assert found.depth_km == pytest.approx(source[2], abs=1)
    assert found.time_s == pytest.approx(ORIGIN_S, abs=0.15)  # what 1 km of depth is worth


def test_pp_fixes_a_depth_that_p_alone_does_not():
    source = (-21.0, -68.5, 110.0)
    stations = ring(source, 50, 70, range(0, 360, 45))
    exact = taup_picks(source, stations, ["P", "pP"])
    random, errors_km = np.random.default_rng(1), []
    for _ in range(8):
        noisy = [Pick(p.station, p.phase, p.time_s + random.normal(0, 0.5)) for p in exact]
        found = [
            locate(picks, stations, named_model("ak135"), Settings(pick_error_s=0.5))
            for picks in (noisy[::2], noisy)
        ]
        errors_km.append([abs(f.solution.hypocentre.depth_km - source[2]) for f in found])
    alone_km, with_pp_km = np.median(errors_km, axis=0)
    assert alone_km > 20
    assert with_pp_km < 2
