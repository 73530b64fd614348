from pathlib import Path

import pytest

from hypodesk.catalog.times import parse_time
from hypodesk.messages import HypodeskError
from support.garbling import assert_survives
from support.locator_files import readings, said, skipped_lines

# Standard errors: 3 km straight down, 2 km towards 30°, and 1 km.
HEADER = "202012312359560012S1500 77 3000 3500     8120 10  25  090 300 30 0 200310    100"
ARCHIVE = f"""\
{HEADER}
$1 shadow
ANDE1XA  HHZ IPU0202012312359 6400
ANDE2XB  HHE    4202012312359    0       70.25ES 2
0042 XA  HHZ EPD9202101010000 5.00
ANDE1XA  HHN    4202012312359    0    {"":16}  12.50
{"77":>72}
"""
STATIONS = """\
ALTO  XA  HHZ  12 15.0000S 77 30.0000 48000.2     0.30
ALTO  XB  HHZ   0 15.0000 179 45.0000E4200{sign:>44}
""".format(sign="-")


def test_picks_keep_their_codes_and_weights(read_text):
    data = read_text(ARCHIVE)
    assert data.picks.events == ["77"]
    assert readings(data) == [
        ("ANDE1", "P", "2021-01-01T00:00:04.000", 1),
        ("ANDE2", "S", "2021-01-01T00:00:10.250", 0.5),
        ("0042", "P", "2021-01-01T00:00:05.000", 0),
    ]
    first = data.picks.picks(0)[0]
    assert (first.network, first.channel, first.polarity) == ("XA", "HHZ", "up")
    assert said(data, "left out: 1") == 1


def test_the_origin_and_its_errors_at_90_percent(read_text):
    (origin,) = read_text(ARCHIVE).solutions
    at = origin.hypocentre
    assert (at.latitude, at.longitude, at.depth_km) == (-12.25, -77.5, 35)
    assert at.time_s == parse_time("2020-12-31T23:59:56")
    assert (origin.event, origin.magnitude, origin.rms_s, origin.gap_deg) == ("77", 3.1, 0.25, 120)
    ellipse = origin.ellipse
    axes = (ellipse.major_km, ellipse.minor_km, ellipse.azimuth_deg)
    assert axes == pytest.approx((4.292, 2.146, 30), abs=1e-3)
    assert origin.depth_high_km == pytest.approx(35 + 3 * 1.645, abs=1e-3)


def test_an_s_remark_without_a_time_does_not_cost_the_p(read_text):
    data = read_text(f"ANDE1XA  HHZ IPU0202012312359 6400{'':12}ES 2\n")
    assert (readings(data), data.notes) == ([("ANDE1", "P", "2021-01-01T00:00:04.000", 1)], ())


def test_a_summary_file_has_only_solutions(read_text):
    data = read_text(f"{HEADER}\n{HEADER}\n")
    assert data.kinds == ("solutions",)
    assert len({solution.event for solution in data.solutions}) == 2


def test_picks_outlive_a_bad_origin_and_a_bad_line(read_text):
    data = read_text(ARCHIVE.replace("12S15", "12S95").replace("70.25", "7x.25"))
    assert (data.solutions, data.picks.pick_count, skipped_lines(data)) == ((), 2, [4])
    assert said(data, "origin cannot be read") == 1


def test_seconds_cut_short_are_not_a_time(read_text):
    assert skipped_lines(read_text(ARCHIVE + "ANDE1XA  HHZ IPU0202012312359 64")) == [8]


def test_stations(read_text):
    data = read_text(STATIONS, vpvs=2)
    assert [(s.label, s.latitude, s.longitude, s.elevation_m) for s in data.stations] == [
        ("XA.ALTO", -12.25, -77.5, 4800),
        ("XB.ALTO", 0.25, 179.75, -4200),
    ]
    assert data.delays == {("XA.ALTO", "P"): 0.3, ("XA.ALTO", "S"): 0.6}
    assert said(data, "north and west") == 1


def test_stations_in_the_first_format(read_text):
    (station,) = read_text("ALTO 12 15.00S 77 30.00W 950\n").stations
    assert (station.latitude, station.longitude, station.elevation_m) == (-12.25, -77.5, 950)


def test_model_fields_may_touch_or_overflow(read_text):
    (model,) = read_text("ANDES\n 5.00 0.00\n 6.5015.00\n 8.00 120.50\n").models
    assert (model.top_km, model.vp) == ((0, 15, 120.5), (5, 6.5, 8))


def test_a_model_with_a_bad_layer_is_refused(read_text):
    with pytest.raises(HypodeskError, match="line 3"):
        read_text("ANDES\n 5.00 0.00\n 6.x015.00\n 8.0040.00\n")


@pytest.mark.parametrize("text", [ARCHIVE, STATIONS], ids=["archive", "stations"])
def test_damage(text):
    assert_survives(Path("file"), text.encode())
