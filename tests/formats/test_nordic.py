import math

import pytest
from scipy.stats import chi2

from hypodesk.catalog.times import format_time
from hypodesk.formats import nordic
from support.fixed_columns import card, read_lines, said, skipped_lines
from support.garbling import assert_survives


def header(time="2020  3 4 1015  1.5", place="-12.500 -77.250 35.0", agency="LIM", kind="1"):
    return card({2: time, 22: "L", 24: place, 46: agency, 52: " 0.4 3.1L", 80: kind})


def phase(station="ALTO", name="P", time="1015  9.25", code=" "):
    return card({2: station, 7: "SZ", 10: "I", 11: name, 15: code, 19: time})


def errors(north, east, covariance):
    return card({2: "GAP=120", 25: north, 33: east, 39: "  2.0", 44: covariance, 80: "E"})


def read(*lines, **options):
    return read_lines(nordic, *lines, **options)


def times(dataset):
    return [format_time(time_s) for time_s in dataset.picks.columns["time_s"]]


@pytest.mark.parametrize(
    ("origin", "written", "meant"),
    [
        ("2019 1231 2359 56.0", "24 0  4.00", "2020-01-01T00:00:04.000Z"),
        ("2019 1231 2359 56.0", " 0 0  4.00", "2020-01-01T00:00:04.000Z"),
        ("2020  1 1 0000  0.2", "2359 59.90", "2019-12-31T23:59:59.900Z"),
        ("2020  1 1          ", "2359 59.90", "2020-01-01T23:59:59.900Z"),
        ("2020  3 4 1014 50.0", "1015 72.30", "2020-03-04T10:16:12.300Z"),
        ("2020  3 4 1014 50.0", "1015 -0.40", "2020-03-04T10:14:59.600Z"),
        ("2020  3 4 1014 50.0", "101547.125", "2020-03-04T10:15:47.125Z"),
        ("2020  3 4 1014 50.0", "1015 101.25", "2020-03-04T10:16:41.250Z"),
        ("1586  7 9 1014 50.0", "1015  1.00", "1586-07-09T10:15:01.000Z"),
    ],
)
def test_times(origin, written, meant):
    assert times(read(header(origin), phase(time=written))) == [meant]


@pytest.mark.parametrize(("short", "year"), [("70", "1970"), ("07", "2007")])
def test_two_digit_years_are_noted(short, year):
    dataset = read(header(f"  {short}  3 4 1015  1.5"), phase())
    assert times(dataset)[0].startswith(year)
    assert "Two-digit" in said(dataset)


def test_fields_that_touch():
    (origin,) = read(header(place="-17.125-172.345612.3")).solutions
    place = origin.hypocentre
    assert (place.latitude, place.longitude, place.depth_km) == (-17.125, -172.345, 612.3)
    assert (origin.agency, origin.rms_s, origin.magnitude) == ("LIM", 0.4, 3.1)


def test_weight_codes():
    dataset = read(header(), *(phase(code=code) for code in " 012349"))
    assert list(dataset.picks.columns["weight"]) == [1, 1, 0.75, 0.5, 0.25, 0, 0]
    assert "code 9" in said(dataset)


def test_both_layouts_long_names_and_other_readings():
    dataset = read(
        header(),
        card({2: "ANDE1HZ EPg  2AD", 19: "1015  9.25"}),
        card({2: "0042 BZ3EPKiKP", 19: "1015  9.25"}),
        card({2: "ANDE2HHZ XA00 IPn", 25: "1A1015 09.250", 44: "C"}),
        card({2: "ANDE2HHZ XA00  IAML", 27: "1015 19.250"}),
        phase(name="IAML"),
        phase(name=""),
    )
    old, long, new = dataset.picks.picks(0)
    assert (old.station, old.channel, old.phase, old.weight) == ("ANDE1", "HZ", "Pg", 0.5)
    assert (old.onset, old.polarity, old.automatic) == ("emergent", "down", True)
    assert (long.station, long.phase, long.weight) == ("0042", "PKiKP", 0.25)
    assert (new.network, new.channel, new.phase, new.weight) == ("XA", "HHZ", "Pn", 0.75)
    assert (new.polarity, new.automatic, new.time_s) == ("up", True, old.time_s)
    assert "left out: 3" in said(dataset)


@pytest.mark.parametrize(("latitude", "others"), [("-12.50031", []), ("-12.60031", [-12.60031])])
def test_a_type_h_line_refines_only_within_the_rounding(latitude, others):
    fine = card({2: "2020  3 4 1015  1.523", 24: f"{latitude}  -77.25012   35.021", 80: "H"})
    dataset = read(header(), fine, phase())
    assert dataset.solutions[0].hypocentre.latitude == (-12.5 if others else -12.50031)
    assert [origin.hypocentre.latitude for origin in dataset.other_origins] == others


def test_the_ellipse_comes_from_the_covariance():
    dataset = read(header(), header(agency="PDE"), errors("1.8028", "1.3229", "1.299"))
    ellipse = dataset.solutions[0].ellipse
    axes = (ellipse.major_km, ellipse.minor_km, ellipse.azimuth_deg)
    scale = math.sqrt(chi2.ppf(0.9, 2) / chi2.ppf(0.9, 4))
    assert axes == pytest.approx((2 * scale, scale, 30), abs=0.01)
    assert [(o.agency, o.ellipse) for o in dataset.other_origins] == [("PDE", None)]
    assert "90%" in said(dataset)


@pytest.mark.parametrize(
    ("comment", "depth_error", "major_km", "reach_km", "time_s"),
    [
        ("", "  5.0", 3 * 2.146 / 2.789, 5 * 1.645 / 2.789, None),
        ("", "  0.0", 3 * 2.146 / 2.500, None, None),
        (nordic.LEVEL_COMMENT, "  5.0", 3, 5, 0.75),
    ],
)
def test_seisans_errors_are_joint_and_ours_are_not(
    comment, depth_error, major_km, reach_km, time_s
):
    line = card({2: "GAP=120", 17: "0.75", 28: "3.0", 36: "2.0", 39: depth_error, 46: "0", 80: "E"})
    (origin,) = read(header(), line, card({1: comment, 80: "3"})).solutions
    assert origin.ellipse.major_km == pytest.approx(major_km, rel=1e-3)
    found_km = origin.depth_high_km and origin.depth_high_km - origin.hypocentre.depth_km
    assert (found_km, origin.time_error_s) == (pytest.approx(reach_km, abs=1e-3), time_s)


def test_an_impossible_covariance_costs_only_the_ellipse():
    dataset = read(header(), errors("1.0", "1.0", "2.0"), phase())
    assert (dataset.picks.pick_count, dataset.solutions[0].gap_deg) == (1, 120)
    assert dataset.solutions[0].ellipse is None
    assert "covariance" in said(dataset)


def test_damage_costs_a_line_or_an_event():
    dataset = read(
        *(header("2020 13 4 1015  1.5"), phase(), ""),
        *(header(), phase(time="10x5  9.25"), phase()),
        *(header(place="-99.500 -77.250 35.0"), phase(), phase()),
    )
    assert skipped_lines(dataset) == [1, 5, 7]
    assert dataset.picks.events == ["20200304-101501", "20200304-101501 (2)"]
    assert list(dataset.picks.offsets) == [0, 1, 3]
    assert len(dataset.solutions) == 1


def test_a_file_cut_inside_the_seconds_gives_no_wrong_time():
    dataset = read(header(), phase(), phase(time="1015 4"), end="")
    assert (dataset.picks.pick_count, skipped_lines(dataset)) == (1, [3])


def test_a_compact_file_has_an_event_a_line():
    dataset = read(header(), header("2020  3 5 1015  1.5"))
    assert (len(dataset.solutions), dataset.kinds) == (2, ("solutions",))


def test_accented_comments_padded_by_bytes_and_a_header_without_its_type():
    dataset = read(header(kind=" "), " Sismo en Junín".ljust(78) + "3", phase())
    assert (dataset.picks.pick_count, dataset.notes) == (1, ())


def test_garbling(tmp_path):
    lines = [header(), errors("1.8", "1.3", "1.2"), phase(), phase(name="S"), ""] * 3
    assert_survives(tmp_path / "select.out", "\n".join(lines).encode())
