"""Previews, and the questions that they help to answer."""

import pytest

from hypodesk.catalog.picks import Pick
from hypodesk.formats.choices import NeedsChoice
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.preview import Preview, preview, table_columns
from hypodesk.messages import HypodeskError

ROWS = "AAA;P;1970-01-01 00:00:01,5\n" * 30


@pytest.fixture
def preview_text(tmp_path):
    def preview_text(text, **options):
        (path := tmp_path / "table.csv").write_text(text)
        return preview(path, ReadOptions(**options))

    return preview_text


def test_a_known_table(preview_text):
    assert preview_text("Title\n\nSta;Fase;Hora\n\n" + ROWS) == Preview(
        ("Sta", "Fase", "Hora"),
        (("AAA", "P", "1970-01-01 00:00:01,5"),) * 20,
        "picks",
        {"station": "1", "phase": "2", "time": "3"},
    )


def test_a_table_that_lacks_a_column_keeps_those_found(preview_text):
    shown = preview_text("Sta;Fase;Lectura\n" + ROWS)
    assert (shown.kind, shown.columns) == ("picks", {"station": "1", "phase": "2"})


def test_a_bare_station_list(preview_text):
    shown = preview_text("AAA,-12.5,-77.5\nBBB,-13.5,-76.5\n")
    assert (shown.headings, shown.kind, len(shown.rows)) == (("", "", ""), "stations", 2)


@pytest.mark.parametrize(
    ("top", "headings"),
    [("Lima, 2003, a, b\nWo;Was;Wann\n", ("Wo", "Was", "Wann")), ("", ("",) * 3)],
)
def test_unknown_headings_are_shown_and_settled_by_number(preview_text, read_text, top, headings):
    with pytest.raises(NeedsChoice):
        read_text(top + ROWS)
    shown = preview_text(top + ROWS)
    assert (shown.headings, shown.kind, shown.columns) == (headings, None, {})
    dataset = read_text(
        top + ROWS, kind="picks", columns={"station": "1", "phase": "2", "time": "3"}
    )
    assert dataset.picks.picks(0) == (Pick("AAA", "P", 1.5),) * 30
    assert not dataset.notes


def test_prose_is_no_table(preview_text):
    with pytest.raises(HypodeskError) as caught:
        preview_text("Dear all,\nthe picks will follow.\n")
    assert not isinstance(caught.value, NeedsChoice)


def test_required_columns_come_first():
    assert table_columns("model")[:3] == [("top_km", True), ("vp", True), ("vs", False)]


@pytest.mark.parametrize(
    ("text", "option", "choices"),
    [
        ("sta,phase,time\nA,P,03/04/2020 01:02:03", "date_order", ("dmy", "mdy")),
        ("03/04/2020 21h 26m\nAAA 0EP 1.0 0 0.00", "date_order", ("dmy", "mdy")),
        ("sta,phase,hora local\nA,P,2020-03-04 01:02:03", "time_zone", ()),
        ("sta,phase,lectura\nA,P,2020-03-04 01:02:03", "columns", ()),
        ("sta,lat,lat,lon\nA,1,2,3", "columns", ()),
    ],
)
def test_a_question_names_its_option(read_text, text, option, choices):
    with pytest.raises(NeedsChoice) as caught:
        read_text(text)
    assert (caught.value.option, caught.value.choices) == (option, choices)
