from pathlib import Path

import pytest

from support.garbling import assert_survives
from support.locator_files import readings, said, skipped_lines

OBS = """\
PUBLIC_ID first
ANDE1 ? HHZ i Pn U 20201231 2359 72.30 GAU 5.0e-02 -1 -1 -1
0042 ? ? ? S ? 20210101 0 47.125 GAU 0.0 -1 -1 -1 0 > 1.0 2.0
0042 ? ? ? IAML ? 20210101 0000 50.0 GAU 0.1 -1 12 0.3

# a comment
ANDE2 ? ? ? P ? 20210102 1015 -0.40 GAU 0.1 -1 -1 -1
"""
HYP = """\
NLLOC "loc" "LOCATED" "Location completed."
GEOGRAPHIC OT 2020 12 31 23 59 56.0 Lat -0.25 Long -172.345 Depth 35.0
QUALITY Pmax 1 RMS 0.2 Nphs 8 Gap 120 Dist 10 Mamp -9.90 0 Mdur 2.5 3
STATISTICS ExpectX 0 Y 0 Z 35 CovXX 1.75 XY 1.299 XZ 0 YY 3.25 YZ 0 ZZ 4
TRANSFORM SIMPLE LatOrig 0 LongOrig -172 RotCW 0.0
PHASE ID Ins Cmp On Pha FM Date HrMn Sec Err ErrMag Coda Amp Per > TTpred
ANDE1 ? ? ? P ? 20210101 0000 4.0 GAU 0.1 -1 -1 -1 > 8.0
END_PHASE
END_NLLOC

"""
STATIONS = """\
GTSRCE HOLE LATLON -12.25 -77.5 0.5 0.3
GTSRCE 0042 LATLONDM 0 15.0 S 179 45.0 E 0 -4.2
GTSRCE ALTO LATLONDS 12 15 36 N 77 30 0 W 0 4.8
GTSRCE GRID XYZ 1 2 0 0
"""


def test_observations(read_text):
    data = read_text(OBS)
    assert data.picks.events == ["first", "20210102-101459"]
    assert readings(data) == [
        ("ANDE1", "Pn", "2021-01-01T00:00:12.300", 1),
        ("0042", "S", "2021-01-01T00:00:47.125", 0),
    ]
    assert [pick.uncertainty_s for pick in data.picks.picks(0)] == [0.05, None]
    assert said(data, "left out: 1") == 1


def test_picks_that_nonlinloc_gave_no_weight_are_noted(read_text):
    assert said(read_text(HYP.replace("> 8.0", "> 8.0 3.0 0.0000")), "no weight") == 1
    assert said(read_text(HYP.replace("> 8.0", "> 8.0 0.0000 1.0000")), "no weight") == 0


def test_a_bad_line_is_named(read_text):
    data = read_text(OBS.replace("72.30", "nan"))
    assert (skipped_lines(data), data.picks.pick_count) == ([2], 2)


@pytest.mark.parametrize(("rotation", "azimuth"), [("0.0", 30), ("40.0", 170)])
def test_the_covariance_becomes_a_90_percent_ellipse(read_text, rotation, azimuth):
    (origin,) = read_text(HYP.replace("RotCW 0.0", f"RotCW {rotation}")).solutions
    ellipse = origin.ellipse
    axes = (ellipse.major_km, ellipse.minor_km, ellipse.azimuth_deg)
    assert axes == pytest.approx((4.292, 2.146, azimuth), abs=1e-3)
    assert (origin.magnitude, origin.rms_s, origin.n_phases) == (2.5, 0.2, 8)


def test_a_bad_covariance_keeps_the_picks(read_text):
    data = read_text(HYP.replace("1.75 XY 1.299", "1 XY 2").replace("3.25", "1"))
    assert (data.solutions[0].ellipse, data.picks.pick_count) == (None, 1)
    assert said(data, "covariance") == 1


def test_an_aborted_location_is_no_solution(read_text):
    data = read_text(HYP.replace("LOCATED", "ABORTED") + HYP)
    assert [solution.event for solution in data.solutions] == data.picks.events[1:]
    assert skipped_lines(data) == [1]


def test_stations_in_each_spelling(read_text):
    data = read_text(STATIONS)
    assert [(s.code, round(s.latitude, 9), s.longitude, s.elevation_m) for s in data.stations] == [
        ("HOLE", -12.25, -77.5, -200),
        ("0042", -0.25, 179.75, -4200),
        ("ALTO", 12.26, -77.5, 4800),
    ]
    assert skipped_lines(data) == [4]


@pytest.mark.parametrize("text", [OBS, HYP, STATIONS], ids=["obs", "hyp", "stations"])
def test_damage(text):
    assert_survives(Path("file"), text.encode())
