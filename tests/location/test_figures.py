"""The Wadati line, gaps, ellipses, grades and curves."""

from dataclasses import replace

import numpy as np
import pytest

from hypodesk import Hypocentre, Pick, Settings, Station, half_space, locate
from hypodesk.location import curves
from hypodesk.location.problem import Problem
from hypodesk.location.quality import grades
from hypodesk.location.uncertainty import ellipses
from hypodesk.location.wadati import wadati
from support.forward import distance_km, offset, travel_time
from support.synthetic import CENTRE, CRUST, ORIGIN_S, exact_picks, network

STATIONS = network(8)
SOURCE = (-12.1, -76.42, 14.0)
PICKS = exact_picks(CRUST, SOURCE, STATIONS)
PROBLEM = Problem(PICKS, STATIONS, CRUST, Settings(norm="l2"))


def test_wadati_finds_the_origin_and_ratio_despite_a_misread_s():
    line = wadati([*PICKS[:-1], replace(PICKS[-1], time_s=PICKS[-1].time_s + 4)])
    assert line.vpvs == pytest.approx(1.75, abs=1e-5)
    assert line.origin_time_s == pytest.approx(ORIGIN_S, abs=1e-4)
    assert [point.station for point in line.points if point.outlier] == ["S07"]


def test_wadati_pairs_like_phases_and_needs_two():
    picks = [Pick("A", "Pn", 30), Pick("A", "Pg", 33), Pick("A", "Sg", 57)]
    line = wadati([*picks, Pick("B", "Pn", 40), Pick("B", "Sg", 80)])
    assert [(point.p_pick, point.s_minus_p_s) for point in line.points] == [(1, 24)]
    assert line.vpvs is None
    assert "two or more" in str(line.note)


def test_gaps_count_stations_not_picks():
    stations = [
        Station(str(a), *offset(CENTRE, r * np.sin(np.radians(a)), r * np.cos(np.radians(a))))
        for a, r in ((0, 20), (60, 30), (120, 40), (240, 25))
    ]
    solution = locate(exact_picks(CRUST, (*CENTRE, 9), stations), stations, CRUST).solution
    assert (solution.gap_deg, solution.secondary_gap_deg) == pytest.approx((120, 240), abs=0.01)
    assert solution.nearest_station_km == pytest.approx(20, abs=0.01)


def test_ellipse_azimuth_runs_clockwise_from_north():
    axes = ellipses(np.array([[[1.75, 1.299], [1.299, 3.25]]]), sigmas=1)
    assert np.ravel(axes) == pytest.approx([2, 1, 30], abs=1e-3)


@pytest.mark.parametrize(
    ("figures", "grade"),
    [
        ((0.1, 1, 2, 6, 90, 8, 8), "A"),
        ((0.15, 1, 2, 6, 90, 8, 8), "B"),
        ((0.1, 1, 2, 6, 170, 8, 8), "B"),
        ((0.1, 1, 2, 5, 90, 8, 8), "C"),
        ((0.4, 5, 99, 6, 180, 50, 8), "C"),
        ((0.4, 5, 99, 6, 181, 50, 8), "D"),
    ],
)
def test_hypo71_grades(figures, grade):
    assert list(grades(*np.array(figures)[:, None])) == [grade]


def test_takeoff_angles_count_from_straight_down():
    model, station = half_space(6), Station("A", *offset(CENTRE, 10, 0))
    problem = Problem([Pick("A", "P", 0)], type(STATIONS)([station]), model)
    fit = problem.fit(Hypocentre(*CENTRE, 10))
    assert (fit.takeoff_deg[0], fit.azimuth_deg[0]) == pytest.approx((135, 90), abs=0.01)


def test_misfit_curves_and_grid_bottom_out_at_the_source():
    assert curves.depth_curve(PROBLEM, Hypocentre(-12, -76.5, 20)).best == pytest.approx(
        14, abs=0.4
    )
    grid = curves.misfit_grid(PROBLEM, (-12.3, -11.7, -76.9, -76.1), 14)
    row, column = np.unravel_index(np.argmin(grid.rms_s), grid.rms_s.shape)
    assert distance_km((grid.latitudes[row], grid.longitudes[column]), SOURCE) < 1.2


def test_circles_pass_through_the_epicentre():
    expected = {
        2 * i + 1: distance_km(SOURCE, (s.latitude, s.longitude)) for i, s in enumerate(STATIONS)
    }
    assert curves.circles_km(PROBLEM, 14) == pytest.approx(expected, abs=0.1)


def test_travel_time_curves_follow_the_model():
    distances_km, times_s = curves.travel_time_curves(PROBLEM, 14, 200)["S"]
    far = Station("A", *offset(SOURCE, distances_km[-1], 0))
    assert times_s[-1] == pytest.approx(travel_time(CRUST, SOURCE, far, "S"))
