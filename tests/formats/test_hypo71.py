from pathlib import Path

import pytest

from support.garbling import assert_survives
from support.locator_files import readings, said, skipped_lines

DECK = """\
HEAD
RESET TEST(01)=.1

  ALTO1215.00S 7730.00W4800  0.20
  0042 015.00S17945.00E-420
  MAR 1030.00  7000.00   12

  5.800  0.000
  8.000 35.000

  10. 100. 200. 1.75    2
ALTOIPU0 700531101572.30       80.10ES 2
0042EPD3 7005311015-0.40
MAR  P 4 7005311015 1234
                 10
ALTOIP 1 0712312359 58.0
MAR IP 0 0712312400 4.00
0042IP 0 0712310000 4.00
"""


def test_a_deck_gives_stations_delays_and_model(read_text):
    data = read_text(DECK)
    assert [(s.code, s.latitude, s.longitude, s.elevation_m) for s in data.stations] == [
        ("ALTO", -12.25, -77.5, 4800),
        ("0042", -0.25, 179.75, -420),
        ("MAR", 10.5, -70, 12),
    ]
    assert data.delays == pytest.approx({("ALTO", "P"): 0.2, ("ALTO", "S"): 0.35})
    assert data.models[0].top_km == (0, 35)
    assert data.models[0].vs == pytest.approx((5.8 / 1.75, 8 / 1.75))
    assert said(data, "north and west") == said(data, "Two-digit") == 1
    assert not skipped_lines(data)


@pytest.mark.parametrize(("end", "code"), [(" 2HHZ", "ANDE2"), ("0120", "ANDE"), (" 120", "ANDE")])
def test_column_78_is_a_fifth_letter_unless_it_numbers_the_card(read_text, end, code):
    data = read_text(f"{'ANDEIPU0 700531101512.30':76}{end}\n")
    assert data.picks.picks(0)[0].station == code


def test_seconds_carry_and_codes_become_weights(read_text):
    assert readings(read_text(DECK)) == [
        ("ALTO", "P", "1970-05-31T10:16:12.300", 1),
        ("ALTO", "S", "1970-05-31T10:16:20.100", 0.5),
        ("0042", "P", "1970-05-31T10:14:59.600", 0.25),
        ("MAR", "P", "1970-05-31T10:15:12.340", 0),
    ]


def test_both_spellings_of_midnight(read_text):
    times = [row[2] for row in readings(read_text(DECK), 1)]
    assert times == ["2007-12-31T23:59:58.000", *["2008-01-01T00:00:04.000"] * 2]


def test_clock_correction_and_a_station_without_a_clock(read_text):
    card = "ALTOIP 0 0701011015 2.00        4.00ES 0"
    data = read_text(f"{card:65}-1.50\n{card.replace('IP 0', 'IP 9')}\n")
    assert [(row[2][-6:], row[3]) for row in readings(data)] == [
        ("00.500", 1),
        ("02.500", 1),
        ("02.000", 0),
        ("04.000", 0),
    ]


def test_a_bad_card_is_named_and_the_rest_loads(read_text):
    data = read_text(DECK.replace("700531101572", "701331101572"))
    assert skipped_lines(data) == [12]
    assert data.picks.pick_count == 5


def test_a_model_with_a_bad_layer_is_left_out_whole(read_text):
    data = read_text(DECK.replace("35.000", "3x.000"))
    assert (data.models, skipped_lines(data), data.picks.pick_count) == ((), [9], 7)


def test_a_model_alone_takes_the_ratio_given(read_text):
    assert read_text("  5.000  0.000\n  8.000100.000\n", vpvs=2).models[0].vs == (2.5, 4)


def test_local_time(read_text):
    data = read_text("ALTOIP 0 0701012215 2.00\n", time_zone="-5")
    assert readings(data)[0][2] == "2007-01-02T03:15:02.000"


def test_damage():
    assert_survives(Path("deck"), DECK.encode())


def test_a_pick_a_day_early_at_noon_is_noted_and_not_moved(read_text):
    data = read_text("ALTOIP 0 0701021215 2.00\nMAR IP 0 0701011215 4.00\n")
    assert readings(data)[1][2] == "2007-01-01T12:15:04.000"
    assert said(data, "more than an hour") == 1


def test_a_star_is_no_part_of_a_code(read_text):
    assert read_text(" *ALTO1215.00S 7730.00W4800\n").stations[0].code == "ALTO"
