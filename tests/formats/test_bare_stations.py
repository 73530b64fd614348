"""Station lists without a header, and the checks on every station table."""

import pytest

from hypodesk.catalog.stations import Station
from hypodesk.formats.choices import NeedsChoice


@pytest.mark.parametrize(
    ("row", "network"),
    [
        ("XA, {code} ,  19.25, -99.5, 2250.0, 00, Valle", "XA"),
        ("{code};19,25;-99,5;2250", ""),
        ("{code}\tXA\t19.25\t-99.5\t2250", "XA"),
        ("{code},Cerro Alto,-99.5,19.25,2.25", ""),
        ("XA {code} 19.25 -99.5 2250 Cerro Alto", "XA"),
    ],
)
def test_columns_are_told_from_their_contents(read_text, row, network):
    codes = ("ANDE1", "ANDE2", "ANDE3", "0042")
    dataset = read_text("\n".join(row.format(code=code) for code in codes))
    assert list(dataset.stations) == [
        Station(c, 19.25, -99.5, 2250, network=network) for c in codes
    ]
    assert ["no header" in str(note) for note in dataset.notes] == [True]


@pytest.mark.parametrize(
    "row",
    [
        "AAA,0.12,0.21",
        "AAA,P,58.80,66.30",
        "e1,-12.5,-77.5,33.0,2003-05-28T21:26:45",
        "0,5.8,3.4",
        "AAA,70.0,-67.5",
    ],
)
def test_other_tables_are_not_taken_for_stations(read_text, row):
    with pytest.raises(NeedsChoice):
        read_text(f"{row}\n{row}\n")


def test_a_title_is_skipped_with_a_note(read_text):
    dataset = read_text("Red local,,,\nAAA,-12.5,-76.5,10\nBBB,-14.5,-74.5,10\n")
    assert len(dataset.stations) == 2
    assert [note.line for note in dataset.notes if note.skipped] == [1]


def test_a_code_at_two_places_keeps_both(read_text):
    dataset = read_text("XA,ALTO,-12.5,-76.5,10\nXB,ALTO,-14.5,-74.5,10\n")
    assert [station.label for station in dataset.stations] == ["XA.ALTO", "XB.ALTO"]
    assert str(dataset.notes[-1]) == "data.csv, line 2: Station ALTO is listed at two places."


@pytest.mark.parametrize(
    ("latitude", "longitude", "elevation_m", "warned"),
    [
        pytest.param(-76.0, -12.0, 3000, True, id="Peru swapped"),
        pytest.param(-69.0, -22.0, 0, True, id="Chile swapped"),
        pytest.param(-30.0, -20.0, 100, False, id="at sea either way"),
        pytest.param(-3.7, 42.4, 600, True, id="Spain swapped"),
        pytest.param(-3.7, 42.4, -3000, False, id="on the sea floor"),
        pytest.param(-12.0, -76.0, 3000, False, id="Peru"),
        pytest.param(27.72, -18.03, 500, False, id="El Hierro, which swapped is in Zimbabwe"),
    ],
)
def test_swapped_coordinates(read_text, latitude, longitude, elevation_m, warned):
    rows = (f"S{i},{latitude + i / 100},{longitude},{elevation_m}\n" for i in range(3))
    dataset = read_text("station,latitude,longitude,elevation_m\n" + "".join(rows))
    assert any("swapped" in str(note) for note in dataset.notes) == warned
    assert dataset.stations[0].latitude == latitude
