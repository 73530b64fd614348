from pathlib import Path

import pytest

from hypodesk.messages import HypodeskError
from support.garbling import assert_survives
from support.locator_files import readings, said, skipped_lines

CNV = """\
701231 2359 56.00  0.2500S 172.3450W 612.30   4.50    120      0.25
ALTOP0  8.00ALTOS1112.500042P2  9.00MAR P3 10.00MAR S4 20.00SUR -0  3.00
SUR M0 11.00

 7 1 2  3 4  5.06 12.0000S  77.0000E  -2.00   0.00  EVID: abc
ALTOP0  1.00

9999
"""
STATIONS = """\
(a5,f7.4,a1,1x,f8.4,a1,1x,i5,1x,i1,1x,i3,1x,f5.2,2x,f5.2)
ANDE112.2500S  77.5000W  4800 1   1  0.25  -0.40
0042  0.2500N 179.7500E -4200 1   2  0.00   0.00
"""
MODEL = """\
Andes
 2   vel,depth,vdamp,phase (f5.2,5x,f7.2,2x,f7.3,3x,a1)
 5.00       -5.00    1.000   P-VELOCITY MODEL
 8.00       40.00    1.000
 3
 2.90       -5.00    1.000   S-VELOCITY MODEL
 3.50       10.00    1.000
 4.60       40.00    1.000
"""


def test_classes_and_travel_times(read_text):
    data = read_text(CNV)
    assert readings(data) == [
        ("ALTO", "P", "1971-01-01T00:00:04.000", 1),
        ("ALTO", "S", "1971-01-01T00:01:48.500", 0.5),
        ("0042", "P", "1971-01-01T00:00:05.000", 0.25),
        ("MAR", "P", "1971-01-01T00:00:06.000", 0.125),
        ("MAR", "S", "1971-01-01T00:00:16.000", 0),
        ("SUR", "PmP", "1971-01-01T00:00:07.000", 1),
    ]
    assert readings(data, 1) == [("ALTO", "P", "2007-01-02T03:04:06.060", 1)]
    assert said(data, "S-P times") == 1


def test_origins(read_text):
    first, second = read_text(CNV).solutions
    at = first.hypocentre
    assert (at.latitude, at.longitude, at.depth_km) == (-0.25, -172.345, 612.3)
    assert (first.magnitude, first.gap_deg, first.rms_s) == (4.5, 120, 0.25)
    assert (second.event, second.hypocentre.longitude, second.magnitude) == ("abc", 77, None)


def test_longer_codes(read_text):
    data = read_text(CNV.replace("ALTOP0  1.00", "ANDE1 P0  1.00ANDE2 S0  2.00"))
    assert [row[:2] for row in readings(data, 1)] == [("ANDE1", "P"), ("ANDE2", "S")]


def test_one_bad_reading_leaves_its_neighbours(read_text):
    data = read_text(CNV.replace("P2  9.00", "P2  x.00"))
    assert (data.picks.pick_count, skipped_lines(data)) == (6, [2])


def test_a_bad_header_does_not_lend_its_picks_to_another_event(read_text):
    data = read_text(CNV.replace("\n\n 7 1 2", "\n 7 x 2"))
    assert (data.picks.pick_count, skipped_lines(data)) == (6, [4, 5])


def test_stations_follow_their_format_line(read_text):
    data = read_text(STATIONS)
    assert [(s.code, s.latitude, s.longitude, s.elevation_m) for s in data.stations] == [
        ("ANDE1", -12.25, -77.5, 4800),
        ("0042", 0.25, 179.75, -4200),
    ]
    assert data.delays == {("ANDE1", "P"): 0.25, ("ANDE1", "S"): -0.4}


def test_blocks_with_different_tops(read_text):
    (model,) = read_text(MODEL).models
    assert (model.top_km, model.vp, model.vs) == ((-5, 10, 40), (5, 5, 8), (2.9, 3.5, 4.6))


def test_a_model_of_p_alone(read_text):
    assert read_text(MODEL.partition(" 3\n")[0], vpvs=2).models[0].vs == (2.5, 4)


def test_a_model_cut_short_is_refused(read_text):
    with pytest.raises(HypodeskError, match="fewer lines"):
        read_text(MODEL.partition(" 4.60")[0])


@pytest.mark.parametrize("text", [CNV, STATIONS, MODEL], ids=["cnv", "stations", "model"])
def test_damage(text):
    assert_survives(Path("file"), text.encode())
