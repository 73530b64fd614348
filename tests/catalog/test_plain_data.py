import math

import pytest

from hypodesk import HypodeskError, Pick, Station, format_time, parse_time
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Ellipse
from hypodesk.catalog.stations import AMBIGUOUS, UNKNOWN, StationSet
from support.forward import east_north_km


@pytest.mark.parametrize("text", ["1586-07-10T00:30:00.250Z", "2003-05-28T21:26:05.060Z"])
def test_times_survive_writing(text):
    assert format_time(parse_time(text)) == text


def test_rounding_carries_into_the_next_year():
    assert format_time(parse_time("2019-12-31T23:59:59.9996")) == "2020-01-01T00:00:00.000Z"


def test_a_table_groups_joins_and_gives_back_its_picks():
    columns = {"station": ["A", "0042", "B"], "phase": ["P", "P", "S"], "time_s": [1, 2, 3]}
    table = PickTable.from_columns(["x", "y", "x"], columns)
    extra = (Pick("C", "Pn", 4, uncertainty_s=0.2, network="XA", used=False),)
    joined = PickTable.concatenate([table, PickTable.from_events({"none": [], "z": extra})])
    assert joined.events == ["x", "y", "none", "z"]
    assert joined.picks(0) == (Pick("A", "P", 1), Pick("B", "S", 3))
    assert [joined.take([3, 2]).picks(i) for i in (0, 1)] == [extra, ()]


def test_a_station_is_found_by_code_and_network_and_never_guessed():
    stations = StationSet(
        [
            Station("ALTO", 1, 1, network="XA"),
            Station("ALTO", 2, 2, network="XB"),
            Station("BAJO", 3, 3),
            Station("BAJO", 3.0001, 3),
        ]
    )
    names = [("ALTO",), ("ALTO", "XB"), ("XB.ALTO",), ("ALTO", "XC"), ("BAJO", "XA")]
    assert [stations.index_of(*name) for name in names] == [AMBIGUOUS, 1, 1, UNKNOWN, 2]


@pytest.mark.parametrize(
    "make",
    [
        lambda: Station("A", 91, 0),
        lambda: Station("A", 0, 0, math.nan),
        lambda: Pick("A", "P", math.nan),
        lambda: Pick("A", "P", 0, uncertainty_s=0),
        lambda: Pick("A", "P", 0, weight=2),
    ],
)
def test_impossible_values_are_refused(make):
    with pytest.raises(HypodeskError, match=" A "):
        make()


def test_an_ellipse_points_along_its_azimuth():
    ellipse = Ellipse(20, 5, 30)
    latitudes, longitudes = ellipse.outline(-12, 179.99)
    assert east_north_km((-12, 179.99), (latitudes[0], longitudes[0])) == pytest.approx(
        (10, 300**0.5)
    )
    assert ellipse.contains(9.9, 17.2)
    assert not ellipse.contains(17.2, 9.9)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2003-12-31T24:00:04", "2004-01-01T00:00:04.00Z"),
        ("2003-01-01T10:15:72.30Z", "2003-01-01T10:16:12.30Z"),
        ("2003-01-01 10:15:-0.40-05:00", "2003-01-01T15:14:59.60Z"),
    ],
)
def test_hour_24_and_seconds_out_of_range_carry(text, meant):
    assert format_time(parse_time(text), 2) == meant


@pytest.mark.parametrize("clock", ["25:00:00", "10:60:00", "10:15:100", "10:15:7x"])
def test_other_clocks_are_refused(clock):
    with pytest.raises(HypodeskError, match="not a time"):
        parse_time(f"2003-01-01T{clock}")


def test_a_time_is_written_without_decimals_or_refused():
    assert format_time(1.6, 0) == "1970-01-01T00:00:02Z"
    for value in (math.nan, 1.6e12):
        with pytest.raises(HypodeskError, match="seconds since 1970"):
            format_time(value)


def test_an_empty_cell_never_takes_another_picks_text():
    columns = {
        "station": ["A", "B"],
        "phase": ["P", "P"],
        "network": [None, "XB"],
        "time_s": [1, 2],
    }
    table = PickTable.from_columns(["x", "x"], columns)
    assert table.columns["network"].tolist() == ["", "XB"]
    assert Pick("A", "P", 1, network=math.nan) == Pick("A", "P", 1)
    for station, phase in [(math.nan, "P"), (None, "P"), ("A", math.nan)]:
        with pytest.raises(HypodeskError, match="a station and a phase"):
            Pick(station, phase, 1)
