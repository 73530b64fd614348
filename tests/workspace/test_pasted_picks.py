import pytest

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.times import parse_time
from hypodesk.messages import HypodeskError
from hypodesk.workspace.pasted_picks import read_pasted, read_time
from hypodesk.workspace.spreadsheet_text import spreadsheet_text

MINUTE_S = parse_time("2003-05-28T23:59:00")
PICKS = (Pick("CAM", "P", MINUTE_S + 50),)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("2003/05/28 23:59:58,5", 58.5),
        ("2003-05-28T18:59:58-05:00", 58),
        ("00:00:03.5", 63.5),
        ("00:03.5", 63.5),
        ("66.3", 66.3),
        ("+7.5", 57.5),
    ],
)
def test_times_across_midnight(text, seconds):
    assert read_time(text, PICKS) - MINUTE_S == pytest.approx(seconds)


@pytest.mark.parametrize(("text", "seconds"), [("3.6", 63.6), ("63.6", 63.6), ("-0.4", 63)])
def test_a_correction_counts_from_its_own_pick(text, seconds):
    assert read_time(text, PICKS, MINUTE_S + 63.4) - MINUTE_S == pytest.approx(seconds)


@pytest.mark.parametrize(
    "text", ["", "nan", "23:59", "2003-05-28", "20030528", "25:00:00", "2003-02-30 01:02:03"]
)
def test_what_is_not_clearly_a_time_is_refused(text):
    with pytest.raises(HypodeskError, match="not a time"):
        read_time(text, PICKS)


@pytest.mark.parametrize(
    "text",
    [
        "PE.NNA S 2003-05-28 23:59:58,5 0,2",
        "PE.NNA;S;58.5;0.2\n;;;",
        "\nPE.NNA\tS\t58,5\t0,2\t\r\n",
        'PE.NNA, S, 23:59:58.5,"0.2"',
        "\ufeffHora;Fase;Estación;Red;Nota;Incertidumbre\n58,5;S;NNA;PE;x;0,2",
    ],
)
def test_dialects(text):
    expected = Pick("NNA", "S", MINUTE_S + 58.5, uncertainty_s=0.2, network="PE")
    assert read_pasted(text, PICKS) == (expected,)


@pytest.mark.parametrize(
    "row", ["NNA S", "NNA S late", "NNA\0 S 58", "NNA S 58 0", "NNA S 58 0.1 7", ";S;58"]
)
def test_one_bad_row_refuses_all_and_is_named(row):
    with pytest.raises(HypodeskError, match="Line 3"):
        read_pasted(f"NNA P 52\n\n{row}", PICKS)


def test_only_numbers_may_start_like_a_formula():
    text = spreadsheet_text([["-1.5", "+2e-05", "-A1", " =A1", "@x", "a\tb"]])
    assert text == "-1.5\t+2e-05\t'-A1\t'=A1\t'@x\ta b\n"


def test_a_date_with_its_year_last_is_taken_only_where_it_has_one_meaning():
    for text in ("20/12/2026 14:05:25,5", "12-20-2026 14:05:25.5"):
        assert read_time(text, ()) == read_time("2026-12-20 14:05:25.5", ())
    assert read_pasted("CAM P 3/3/2026 1:00:00", ())[0].time_s == read_time(
        "2026-03-03 1:00:00", ()
    )
    with pytest.raises(HypodeskError, match="2026-03-04 or 2026-04-03"):
        read_time("04/03/2026 14:05:25", ())
