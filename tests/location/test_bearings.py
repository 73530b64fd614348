from dataclasses import replace

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from scipy.optimize import least_squares

from hypodesk import HypodeskError, Settings, Station, appraise, export, locate, read
from hypodesk.catalog.stations import StationSet
from support.forward import offset
from support.synthetic import CRUST, ORIGIN_S, exact_picks, locate_all, miss_km

CENTRE = (61.0, -150.0)  # where meridians converge enough to matter
STATIONS = [Station("A", *offset(CENTRE, -20, 0)), Station("B", *offset(CENTRE, 25, 5))]
L2 = Settings(norm="l2", model_error=0)


def back_azimuth(station, source):
    return Geodesic.WGS84.Inverse(station.latitude, station.longitude, *source[:2])["azi1"] % 360


def picks_of(source, stations=STATIONS, wrong_deg=0.0):
    picks = exact_picks(CRUST, source, stations)
    for i, station in enumerate(stations):
        angle = (back_azimuth(station, source) + wrong_deg) % 360
        picks[2 * i] = replace(picks[2 * i], back_azimuth_deg=angle, back_azimuth_error_deg=2.0)
    return picks


@pytest.mark.parametrize("move", [(10, 30), (-5, -28), (-45, 20), (50, -25)])
def test_two_stations_locate_an_event_on_either_side(move):
    source = (*offset(CENTRE, *move), 12.0)
    location = locate(picks_of(source), STATIONS, CRUST)
    assert miss_km(location.solution.hypocentre, source) < 0.05
    assert location.fit.back_azimuth_residual_deg[::2] == pytest.approx([0, 0], abs=0.05)
    assert (
        miss_km(locate_all([picks_of(source)], StationSet(STATIONS), CRUST, L2).iloc[0], source)
        < 0.05
    )
    with pytest.raises(HypodeskError, match="fewer than three places"):
        locate(exact_picks(CRUST, source, STATIONS), STATIONS, CRUST)


def test_one_station_does_with_a_fixed_depth():
    source = (*offset(CENTRE, -60, -30), 12.0)
    found = locate(picks_of(source, STATIONS[:1]), STATIONS, CRUST, replace(L2, fix_depth_km=12))
    assert miss_km(found.solution.hypocentre, source) < 0.05


def test_the_answer_and_its_ellipse_match_scipy():
    source = (*offset(CENTRE, 5, 16), 14.0)
    picks = picks_of(source, wrong_deg=1.5)

    def scaled(x):
        at = (*offset(source, *x[:2]), x[2])
        trial = exact_picks(CRUST, at, STATIONS, origin_s=x[3])
        times = [(p.time_s - ORIGIN_S - t.time_s) / 0.1 for p, t in zip(picks, trial, strict=True)]
        angles = [
            (picks[2 * i].back_azimuth_deg - back_azimuth(s, at)) / 2
            for i, s in enumerate(STATIONS)
        ]
        return times + angles

    peer = least_squares(scaled, [1, 1, 14, 1], jac="3-point")
    semi_axes = np.sqrt(4.605 * np.linalg.eigvalsh(np.linalg.inv(peer.jac.T @ peer.jac)[:2, :2]))
    ours, best = (
        locate(picks, STATIONS, CRUST, L2).solution,
        (*offset(source, *peer.x[:2]), peer.x[2]),
    )
    assert miss_km(ours.hypocentre, best) < 0.03
    assert [ours.ellipse.minor_km, ours.ellipse.major_km] == pytest.approx(semi_axes, rel=0.01)
    posterior = locate(picks, STATIONS, CRUST, replace(L2, method="posterior")).posterior
    assert miss_km(posterior.maximum, best) < 0.1
    assert posterior.samples[:, 0].min() > CENTRE[0]  # none on the far side of the two stations


@pytest.mark.parametrize("form", ["picks", "quakeml"])
def test_back_azimuths_are_exported_and_read_back(form, tmp_path):
    picks = picks_of((*CENTRE, 9))
    export(tmp_path / "out", {"e": picks}, format=form)
    again = read(tmp_path / "out").picks.picks(0)
    assert [p.back_azimuth_error_deg for p in again] == [2, None, 2, None]
    assert again[2].back_azimuth_deg == pytest.approx(picks[2].back_azimuth_deg, abs=1e-3)


def test_appraisals_count_back_azimuths_and_their_errors():
    """At a fixed depth the problem is linear, so the cloud and the region match the ellipse."""
    settings = replace(L2, fix_depth_km=14)
    picks = picks_of((*offset(CENTRE, 5, 16), 14.0))
    ellipse = locate(picks, STATIONS, CRUST, settings).solution.ellipse
    cloud = appraise(picks, STATIONS, CRUST, settings, by="monte-carlo").summary.iloc[0]
    expected_km = np.hypot(ellipse.major_km, ellipse.minor_km) / 4.605**0.5
    spread_km = np.hypot(cloud.east_sigma_km, cloud.north_sigma_km)
    assert spread_km == pytest.approx(expected_km, rel=0.15)
    region = appraise(picks, STATIONS, CRUST, settings, by="likelihood").summary.iloc[0]
    assert region.area_km2 == pytest.approx(np.pi * ellipse.major_km * ellipse.minor_km, rel=0.2)
