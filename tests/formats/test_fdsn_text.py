import pytest

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Station

STATIONS = "#Network | Station | Latitude | Longitude | Elevation | SiteName | StartTime | EndTime"
CHANNELS = "#Network|Station|Location|Channel|Latitude|Longitude|Elevation|Depth|Azimuth|Dip"
EVENTS = "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor"
ROW = 'XA|0042|-12.5|-76.5|4800|"Cerro, alto|2001-01-01T00:00:00|'


@pytest.mark.parametrize("header", [STATIONS + "\n", "#DATACENTER=X\n" + STATIONS + "\n", ""])
def test_stations_with_and_without_a_header(read_text, header):
    dataset = read_text(header + ROW)
    assert list(dataset.stations) == [Station("0042", -12.5, -76.5, 4800, network="XA")]
    assert not dataset.notes


def test_joined_lists_keep_their_rows_and_line_numbers(read_text):
    dataset = read_text(
        f"{STATIONS}\n{ROW}{CHANNELS}\nXA|B||HHZ|1|2|-200|500|0|-90\nXA|C||HHZ|x|2|3|0|0|-90\n"
    )
    assert [(s.code, s.elevation_m) for s in dataset.stations] == [("0042", 4800), ("B", -200)]
    assert [(note.line, note.skipped) for note in dataset.notes] == [(3, False), (4, True)]


def test_events_are_in_utc_and_carry_their_author(read_text):
    dataset = read_text(
        f"{EVENTS}\nus1|1970-01-01T00:00:01.5|-0.25|-172.345|612.3|us|us|us|1|mb|5.1|us|A|quake\n"
        "2|1970-01-01T00:00:02|1|2||ISC|||||||\n",
        time_zone="-5",
    )
    first, second = dataset.solutions
    assert first.hypocentre == Hypocentre(-0.25, -172.345, 612.3, 1.5)
    assert (first.event, first.agency, first.magnitude) == ("us1", "USGS", 5.1)
    assert (second.agency, second.magnitude) == ("ISC", None)


def test_a_reply_with_no_rows_is_empty(read_text):
    assert read_text(EVENTS + "\n").kinds == ()
