"""Jiménez and Olcese (2017). Figures are the paper's, or an independent recomputation's."""

from dataclasses import replace

import numpy as np
import pytest

from hypodesk import HypodeskError, Settings, half_space, load_example, locate, parse_time
from hypodesk.location.compare import compare
from hypodesk.location.curves import depth_curve, vp_curve
from hypodesk.location.problem import Problem
from support.forward import east_north_km

LIMA = load_example("lima-2003")
PICKS, STATIONS = LIMA.dataset.picks.picks(0), LIMA.dataset.stations
MINUTE_S = parse_time("2003-05-28T21:26")
PUBLISHED = Settings(method="published")


def assert_at(location, latitude, longitude, depth_km, second, degrees, km):
    at = location.solution.hypocentre
    assert (at.latitude, at.longitude) == pytest.approx((latitude, longitude), abs=degrees)
    assert at.depth_km == pytest.approx(depth_km, abs=km)
    assert at.time_s - MINUTE_S == pytest.approx(second, abs=0.01)


def test_the_published_method_gives_the_papers_tables():
    location = locate(PICKS, STATIONS, half_space(7.6), PUBLISHED)
    assert_at(location, -12.5208, -77.1249, 29.98, 51.11, 6e-5, 0.006)
    assert location.wadati.origin_time_s - MINUTE_S == pytest.approx(51.808, abs=6e-4)
    assert location.wadati.vpvs == pytest.approx(1.8727, abs=6e-5)
    assert location.solution.rms_s == pytest.approx(0.410, abs=6e-4)
    assert "0.435" in str(location.solution.notes[0])
    depths = [step.fit.hypocentre.depth_km for step in location.iterations]
    assert depths[1::2] == pytest.approx([78.4, 36.8, 30.0], abs=0.06)
    eigen, fit = location.iterations[-1].eigen, location.fit
    assert eigen.values == pytest.approx([0.0025, 0.0103, 0.0922, 9.0509], abs=6e-5)
    printed = [
        [0.1801, 0.9454, 0.2627, -0.0689],
        [0.1440, 0.2391, -0.9602, -0.0035],
        [0.9729, -0.2092, 0.0937, 0.0295],
        [-0.0158, 0.0724, 0.0120, 0.9972],
    ]
    np.testing.assert_allclose(eigen.vectors * [1, 1, -1, 1], printed, atol=1e-3)
    assert (str(eigen.best), str(eigen.worst)) == ("origin time", "depth")
    table_3 = [-0.3, 0, 0.5, 0.6, 0, -0.9, -0.1, 0, 0.2]
    assert fit.residual_s[fit.used] == pytest.approx(table_3, abs=0.06)
    distances = [a.hypocentral_distance_km for a in location.solution.arrivals if a.weight]
    table_3 = [60.4, 93.4, 94.4, 172.7, 223.3, 293.6, 73.3, 584.8, 418.1]
    assert distances == pytest.approx(table_3, abs=0.15)


def test_the_published_scan_ties_at_7_6_and_7_7_and_then_diverges():
    curve = vp_curve(Problem(PICKS, STATIONS, half_space(7.6), PUBLISHED))
    assert curve.best in (7.6, 7.7)
    assert curve.rms_s[np.isin(curve.values, (7.6, 7.7))] == pytest.approx([0.41] * 2, abs=0.005)
    with pytest.raises(HypodeskError, match="diverge"):
        locate(PICKS, STATIONS, half_space(7.9), PUBLISHED)


def test_the_published_depth_curve_has_its_least_at_the_published_solution():
    at = locate(PICKS, STATIONS, half_space(7.6), PUBLISHED).solution
    curve = depth_curve(Problem(PICKS, STATIONS, half_space(7.6), PUBLISHED), at.hypocentre)
    assert curve.best == pytest.approx(30, abs=1)
    assert curve.rms_s.min() == pytest.approx(at.rms_s, abs=1e-3)


def test_a_fixed_depth_has_no_interval_for_another_to_lie_in():
    settings = Settings(fix_depth_km=30)
    ours = locate(PICKS, STATIONS, LIMA.model, settings).solution
    found = compare(Problem(PICKS, STATIONS, LIMA.model, settings), ours, LIMA.dataset.solutions[0])
    assert found.in_depth_interval is None and found.in_ellipse is not None


def test_true_geometry_prefers_7_40_and_40_km():
    location = locate(PICKS, STATIONS, LIMA.model, LIMA.settings)
    assert location.model.half_space_vp == 7.40
    assert_at(location, -12.514, -77.170, 39.8, 49.98, 6e-4, 0.06)
    assert location.solution.rms_s == pytest.approx(0.427, abs=6e-4)
    # The gap opens to the sea, between PAR and HLS.
    par, hls = (
        np.degrees(np.arctan2(*east_north_km((-12.514, -77.170), (s.latitude, s.longitude))))
        for s in map(STATIONS.find, ("PAR", "HLS"))
    )
    assert location.solution.gap_deg == pytest.approx((hls - par) % 360, abs=0.05)
    assert any("Depth is poorly constrained" in str(note) for note in location.solution.notes)


def test_with_the_papers_vp_true_geometry_runs_to_the_depth_bound():
    settings = Settings(norm="l2", phases="P", min_depth_km=0)
    location = locate(PICKS, STATIONS, half_space(7.6), settings)
    assert_at(location, -12.536, -77.199, 0, 51.37, 6e-4, 1e-9)
    assert location.solution.rms_s == pytest.approx(0.484, abs=6e-4)


@pytest.mark.parametrize("settings", [PUBLISHED, LIMA.settings])
def test_changing_a_pick_moves_the_answer(settings):
    changed = [replace(PICKS[0], time_s=PICKS[0].time_s + 0.2), *PICKS[1:]]
    before, after = (locate(p, STATIONS, half_space(7.6), settings) for p in (PICKS, changed))
    assert abs(after.solution.hypocentre.depth_km - before.solution.hypocentre.depth_km) > 1


def test_neic_lies_13_km_north_and_fits_our_picks_worse():
    location = locate(PICKS, STATIONS, LIMA.model, LIMA.settings)
    neic = next(s for s in LIMA.dataset.solutions if s.agency == "NEIC")
    seen = compare(Problem(PICKS, STATIONS, location.model, LIMA.settings), location.solution, neic)
    assert seen.distance_km == pytest.approx(0.120 * 110.6, abs=0.1)
    assert seen.bearing_deg == pytest.approx(359, abs=1)
    assert (seen.depth_difference_km, seen.time_difference_s) == pytest.approx(
        (3.2, -2.68), abs=0.05
    )
    assert seen.fit.rms_s > 2 * location.solution.rms_s
