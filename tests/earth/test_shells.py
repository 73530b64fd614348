from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from hypodesk.catalog.phases import Branch
from hypodesk.earth.layers import LayeredModel, half_space
from hypodesk.earth.named import named_model
from hypodesk.earth.ray_kernels import BRANCH, TIME
from support.round_earth import along_equator, derivative_error, geocentric_degrees, trace_to

RADIUS_KM = 6371.0
COLOMBIA = replace(named_model("colombia"), spherical=True)


def shells(tops_km, vp):
    return LayeredModel(tops_km, vp, [v / 1.75 for v in vp], spherical=True)


SLOW_LAYER = shells([0, 8, 20, 45, 120], [6.0, 6.6, 5.7, 8.1, 7.8])


def chord_km(a_km, b_km, angle):
    return np.sqrt((a_km - b_km) ** 2 + 4 * a_km * b_km * np.sin(angle / 2) ** 2)


def fermat_time(model, depth_km, station_km, degrees):
    """The least time over paths of straight pieces, found with no use of Snell's law."""
    upper_km, lower_km = sorted((depth_km, station_km))
    tops_km = np.array(model.top_km[1:])
    best_s = np.inf
    for turn_km in [lower_km, *tops_km[tops_km > lower_km]]:
        down = tops_km[(tops_km > upper_km) & (tops_km <= turn_km)]
        up = tops_km[(tops_km > lower_km) & (tops_km <= turn_km)]
        depths_km = np.array([upper_km, *down, *up[::-1], lower_km])
        layer = np.searchsorted(tops_km, (depths_km[1:] + depths_km[:-1]) / 2, side="right")
        path = (RADIUS_KM - depths_km, RADIUS_KM - np.append(tops_km, RADIUS_KM)[layer])
        start_km = np.ones(len(layer) - 1)
        start_km[len(down) :] *= -1
        total_km = np.radians(degrees) * RADIUS_KM
        guess_km = np.arange(1.0, len(layer)) + (start_km < 0) * (total_km - len(layer))
        given = (total_km, *path, np.array(model.vp)[layer])
        found = (
            minimize(path_time, guess_km, given, "Powell", tol=1e-9).x
            if len(guess_km)
            else guess_km
        )
        best_s = min(best_s, path_time(found, *given))
    return best_s


def path_time(crossings_km, total_km, radii_km, floors_km, speeds):
    """A piece that would cut its shell's floor goes round it."""
    angles = np.abs(np.diff([0, *crossings_km, total_km])) / RADIUS_KM
    ends_km = (radii_km[:-1], radii_km[1:])
    around = angles - sum(np.arccos(floors_km / end) for end in ends_km)
    taut_km = sum(np.sqrt(end**2 - floors_km**2) for end in ends_km) + around * floors_km
    return np.sum(np.where(around > 0, taut_km, chord_km(*ends_km, angles)) / speeds)


def test_a_uniform_sphere_gives_chords_on_geocentric_latitudes():
    model, source = replace(half_space(6.0), spherical=True), (-35.0, -72.0, 25.0)
    for station in [(-35.1, -72.0), (-20.0, -68.0), (40.0, 100.0)]:
        angle = np.radians(geocentric_degrees(source, station))
        expected_s = chord_km(RADIUS_KM - 25, RADIUS_KM + 4, angle) / 6
        time_s = trace_to(model, "P", source, *station, -4.0)[0, 0, TIME]
        assert time_s == pytest.approx(expected_s, abs=1e-4)


@pytest.mark.parametrize("model", [COLOMBIA, SLOW_LAYER])
def test_first_arrivals_are_fermats_least_times(model):
    random = np.random.default_rng(3)
    for _ in range(12):
        depth_km, degrees = 10 ** random.uniform(0, 2.3) - 3, 10 ** random.uniform(-1.5, 1.3)
        station_km = random.uniform(-5, 5)
        time_s = along_equator(model, "P", depth_km, degrees, station_km)[0, TIME]
        assert time_s == pytest.approx(fermat_time(model, depth_km, station_km, degrees), abs=1e-3)


@pytest.mark.parametrize("model", [COLOMBIA, SLOW_LAYER])
def test_time_has_no_step_on_an_interface_or_at_the_stations_level(model):
    degrees = np.array([0, 1e-6, 0.01, 0.3, 1, 3, 10, 25])
    for depth_km in (*model.top_km, -2.0):
        times_s = [
            along_equator(model, "S", depth_km + off_km, degrees, -2.0)[:, TIME]
            for off_km in (-1e-6, 0, 1e-6)
        ]
        assert np.ptp(times_s, axis=0).max() < 1e-4


def test_named_branches_follow_flat_layers_near_the_source():
    degrees = np.linspace(0.05, 1.0, 20)
    for phase in ("P", "Pg", "Pb", "Sn"):
        for depth_km in (2.0, 28.0, 60.0):
            flat, round_ = (
                along_equator(replace(COLOMBIA, spherical=s), phase, depth_km, degrees, -2.0)
                for s in (False, True)
            )
            assert round_[:, TIME] == pytest.approx(flat[:, TIME], rel=0.008)
            assert np.sum(round_[:, BRANCH] != flat[:, BRANCH]) <= 1


def test_named_branches_arrive_in_order_far_away():
    rays = [along_equator(COLOMBIA, phase, 10.0, 5.0)[0] for phase in ("P", "Pn", "Pb", "Pg")]
    assert rays[0][TIME] == rays[1][TIME] < rays[2][TIME] < rays[3][TIME]
    assert [ray[BRANCH] for ray in rays[1:]] == [Branch(k) for k in (3, 2, 1)]


@pytest.mark.parametrize("phase", ["P", "Sg", "Pb", "Sn"])
@pytest.mark.parametrize("model", [COLOMBIA, SLOW_LAYER])
def test_derivatives_match_differences(model, phase):
    assert derivative_error(model, phase, 15.0) < 1e-4
