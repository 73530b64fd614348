from pathlib import Path

from support.garbling import assert_survives
from support.locator_files import readings, said, skipped_lines

PHASES = """\
# 2020 12 31 23 59 56.00 -0.25 -172.345 612.3 4.5 0.1 0.2 0.3 17
ANDE1 8.000 -0.5 P
0042 47.125 1.0 S
# 2021 1 2 3 4 5.06 -12.0 -77.0 -2.0 0.0 0 0 0 18
ANDE2 1.000 0.0 P
"""


def test_travel_times_count_from_the_origin(read_text):
    data = read_text(PHASES)
    assert readings(data) == [
        ("ANDE1", "P", "2021-01-01T00:00:04.000", 0.5),
        ("0042", "S", "2021-01-01T00:00:43.125", 1),
    ]
    assert said(data, "negative weight") == 1
    assert [(s.event, s.hypocentre.depth_km, s.magnitude) for s in data.solutions] == [
        ("17", 612.3, 4.5),
        ("18", -2, None),
    ]


def test_a_bad_header_does_not_lend_its_picks_to_another_event(read_text):
    data = read_text(PHASES.replace("2021 1 2", "2021 13 2"))
    assert (data.picks.events, data.picks.pick_count, skipped_lines(data)) == (["17"], 2, [4, 5])


def test_a_damaged_first_event(read_text):
    assert read_text(PHASES.replace("2020", "2x20")).picks.events == ["18"]


def test_repeated_ids_stay_apart(read_text):
    assert read_text(PHASES.replace(" 18", " 17")).picks.events == ["17", "17 (2)"]


def test_stations_with_and_without_elevation(read_text):
    data = read_text("ANDE1 -12.5 -77.25\n0042 -0.2500 179.5000\nMAR -13.0 -78.0 -4200\n")
    assert [(s.code, s.latitude, s.elevation_m) for s in data.stations] == [
        ("ANDE1", -12.5, 0),
        ("0042", -0.25, 0),
        ("MAR", -13, -4200),
    ]
    assert said(data, "sea level (2 in all)") == 1


def test_damage():
    assert_survives(Path("file"), PHASES.encode())
