from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from hypodesk.formats.dates import iso_times
from hypodesk.messages import HypodeskError


def seconds(*fields):
    return (datetime(*fields, tzinfo=UTC) - datetime(1970, 1, 1, tzinfo=UTC)).total_seconds()


LIMA_S = seconds(2003, 5, 28, 21, 26, 58, 800_000)


@pytest.fixture
def picks_at(read_text):
    def picks_at(headings, *rows, **options):
        lines = [f"{i};A;P;{row}" for i, row in enumerate(rows)]
        return read_text("\n".join([f"event;station;phase;{headings}", *lines]), **options)

    return picks_at


def times(dataset):
    return pytest.approx(dataset.picks.columns["time_s"].tolist(), abs=1e-4, rel=0)


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("time", "2003-05-28T21:26:58.8Z"),
        ("time", "2003-05-28 21:26:58.800000000"),
        ("time", "2003-05-28T16:26:58,8-05:00"),
        ("time", "2003/5/28 21:26:58.8 UTC"),
        ("time", "28/05/2003 21:26:58.8"),
        ("time", "5/28/2003 9:26:58.8 PM"),
        ("time", "28.05.03 9:26:58.8 p. m."),
        ("time", "miércoles, 28 de mayo de 2003 21h 26m 58.8s"),
        ("time", "May 28, 2003 21:26:58.8"),
        ("time", "28-MAY-2003 21:26:58.8"),
        ("time", "20030528T212658.8Z"),
        ("time", "20030528212658.8"),
        ("time", "2003-05-28T21:25:118.8"),
        ("time", "2003-05-28T21:27:-1.2"),
        ("time", "1054157218.8"),
        ("time", "37769.893736111"),
        ("Hora (UTC-5)", "2003-05-28 16:26:58.8"),
        ("fecha;hora", "28/05/2003;21:26:58,8"),
        ("FECHA_UTC;HORA_UTC", "20030528;212658.8"),
        ("hora local;fecha;hora UTC", "16:26:58.8;2003-05-28;21:26:58.8"),
        ("date;time", "2003-05-28T00:00:00;0.893736111"),
        ("date;time;sec", "2003-05-28;21:25;118.8"),
        ("date", "2003-05-28 21:26:58.8"),
        ("year;month;day;hour;minute;second", "2003;5;28;21;26;58.8"),
        ("año;mes;día;hora;minuto;segundo", "2003;mayo;28;21;26;58,8"),
        ("año;mes;día;hora", "2003;5;28;21:26:58.8"),
    ],
)
def test_spellings_of_one_time(picks_at, headings, row):
    assert times(picks_at(headings, row)) == [LIMA_S]


@pytest.mark.parametrize(
    ("headings", "row", "fields"),
    [
        ("time", "2019-12-31T24:00:04Z", (2020, 1, 1, 0, 0, 4)),
        ("time", "2020-01-01T10:15:72.30Z", (2020, 1, 1, 10, 16, 12, 300_000)),
        ("time", "1586-07-10T00:30:00Z", (1586, 7, 10, 0, 30)),
        ("date;time", "19610830;34528", (1961, 8, 30, 3, 45, 28)),
        ("date;time", "19610830;7", (1961, 8, 30, 0, 0, 7)),
        ("time", "31/05/70 01:02:03", (1970, 5, 31, 1, 2, 3)),
        ("time", "15/08/07 01:02:03", (2007, 8, 15, 1, 2, 3)),
        ("time", "04/04/2020 01:02:03", (2020, 4, 4, 1, 2, 3)),
        ("fecha (dd/mm/aaaa);hora", "03/04/2020;01:02:03", (2020, 4, 3, 1, 2, 3)),
    ],
)
def test_edges(picks_at, headings, row, fields):
    assert times(picks_at(headings, row)) == [seconds(*fields)]


def test_assumptions_are_noted(picks_at):
    assert "Two-digit years" in str(picks_at("time", "31/05/70 01:02:03").notes[0])
    assert "no seconds" in str(picks_at("time", "31/05/1970 01:02").notes[0])


@pytest.mark.parametrize(
    "text",
    ["2003-02-29T01:02:03Z", "2003-05-28T25:00:00Z", "2003-05-28", "21:26:58.8", "26:58.8", "soon",
     "2003-05-28T21:26:58.8ZZ", "2003-05-28T21:26:58.8 PET", "9999-12-31T24:00:00Z", "58.8", ""],
)  # fmt: skip
def test_what_is_not_a_time_skips_its_row(picks_at, text):
    dataset = picks_at("time", text, "2003-05-28T21:26:58.8Z")
    assert times(dataset) == [LIMA_S]
    assert [(note.line, note.skipped) for note in dataset.notes] == [(2, True)]


def test_day_and_month_are_never_guessed(picks_at):
    row = "03/04/2020 00:00:00"
    with pytest.raises(HypodeskError, match=r'line 2: The date "03/04/2020" is ambiguous'):
        picks_at("time", row)
    assert times(picks_at("time", row, date_order="dmy")) == [seconds(2020, 4, 3)]
    assert times(picks_at("time", row, date_order="mdy")) == [seconds(2020, 3, 4)]
    settled = picks_at("time", row, "03/13/2020 00:00:00")
    assert times(settled) == [seconds(2020, 3, 4), seconds(2020, 3, 13)]
    with pytest.raises(HypodeskError, match=r"line 3: .* another order"):
        picks_at("time", "13/03/2020 00:00:00", "03/13/2020 00:00:00")


@pytest.mark.parametrize("zone", ["America/Lima", "-5", "UTC-05:00"])
def test_a_time_zone_applies_where_none_is_stated(picks_at, zone):
    rows = "2003-05-28 16:26:58.8", "2003-05-28T21:26:58.8Z"
    assert times(picks_at("hora local", *rows, time_zone=zone)) == [LIMA_S, LIMA_S]
    assert times(picks_at("hora UTC", "2003-05-28 21:26:58.8", time_zone=zone)) == [LIMA_S]
    with pytest.raises(HypodeskError, match="local time"):
        picks_at("hora local", *rows)


def test_a_local_time_that_happened_twice_is_not_guessed(picks_at):
    rows = "2019-04-06 23:30:00", "2019-04-07 01:00:00"
    dataset = picks_at("time", *rows, time_zone="America/Santiago")
    assert times(dataset) == [seconds(2019, 4, 7, 5)]
    assert "clocks changed" in str(dataset.notes[0])


def test_the_columnar_parser_agrees_with_datetime():
    offsets = np.random.default_rng(1).integers(0, 3e16, 2000).tolist()
    moments = [datetime(1400, 1, 1) + timedelta(microseconds=offset) for offset in offsets]
    time_s, _ = iso_times(np.array([m.isoformat() + "Z" for m in moments], dtype=np.bytes_))
    expected = [(moment - datetime(1970, 1, 1)).total_seconds() for moment in moments]
    np.testing.assert_allclose(time_s, expected, atol=1e-5, rtol=0)


def test_a_day_column_may_hold_whole_dates(picks_at):
    assert times(picks_at("Día;Hora", "28/05/2003;21:26:58,8")) == [LIMA_S]
    with pytest.raises(HypodeskError, match='"28" in the column "Día" is not a whole date'):
        picks_at("Día;Hora", "28;21:26:58,8")
    with pytest.raises(HypodeskError, match="no column gives the date"):
        picks_at("Jornada;Hora", "28/05/2003;21:26:58,8")


@pytest.mark.parametrize(
    ("city", "hours"), [("Lima", 5), ("bogotá", 5), ("La Paz", 4), ("Buenos Aires", 3)]
)
def test_a_city_names_its_zone(picks_at, city, hours):
    dataset = picks_at("time", "2003-05-28 21:26:58.8", time_zone=city)
    assert times(dataset) == [LIMA_S + 3600 * hours]


def test_a_name_for_several_zones_is_refused(picks_at):
    with pytest.raises(HypodeskError, match="Canada/Central, US/Central"):
        picks_at("time", "2003-05-28 21:26:58.8", time_zone="Central")
