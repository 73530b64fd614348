import numpy as np
import pytest

from hypodesk.catalog.times import format_time
from hypodesk.formats.choices import NeedsChoice
from hypodesk.messages import HypodeskError


def picks(dataset):
    table = dataset.picks
    return [
        f"{pick.station} {pick.phase} {format_time(pick.time_s, 2)[8:-1]}"
        for event in range(len(table.events))
        for pick in table.picks(event)
    ]


def notes(dataset):
    return [(note.line, note.skipped) for note in dataset.notes]


def test_a_night_shifts_sheet(read_text):
    sheet = """Lecturas de marzo 2024 - turno noche;;;;;
Sismo Nº;Cód. Est.;Día;Hora local P;Hora local S;Obs.
1;NNA;04/03/2024;21:15:21,05;21:15:29,13;
1;PAR;04/03/2024;21:15:31,07;-;ruido
2;NNA;05/03/2024;23:59:55,81;00:00:07,36;
2;CUS;05/03/2024;00:00:20,00;00:00:50,00;
2;QUI;05/03/2024;;23:59:59,00;
2;ZAM;05/03/2024;;;apagada
2;HLS;05/03/2024;23:59:58,00;ilegible;
"""
    with pytest.raises(NeedsChoice, match="Hora local P") as asked:
        read_text(sheet, date_order="dmy")
    assert asked.value.option == "time_zone"
    dataset = read_text(sheet, date_order="dmy", time_zone="Lima")
    numbers = {"event": "1", "station": "2", "date": "3", "p_time": "4", "s_time": "5"}
    chosen = read_text(sheet, date_order="dmy", time_zone="Lima", columns=numbers)
    assert picks(chosen) == picks(dataset)
    assert list(dataset.picks.events) == ["1", "2"]
    assert picks(dataset) == [
        *("NNA P 05T02:15:21.05", "NNA S 05T02:15:29.13", "PAR P 05T02:15:31.07"),
        *("NNA P 06T04:59:55.81", "NNA S 06T05:00:07.36"),
        *("CUS P 06T05:00:20.00", "CUS S 06T05:00:50.00"),
        *("QUI S 06T04:59:59.00", "HLS P 06T04:59:58.00"),
    ]
    assert notes(dataset) == [(5, False), (6, False), (8, True), (9, True)]


@pytest.mark.parametrize(
    "headings",
    [
        *("P,S", "Tp,Ts", "P time,S time", "time_p,time_s", "hora P,hora S", "P (UTC),S (UTC)"),
        *("Llegada P,Llegada S", "Onda P,Onda S", "Hora de llegada de la onda P,Arribo S"),
    ],
)
def test_usual_headings(read_text, headings):
    dataset = read_text(f"station,date,{headings}\nA,2024-03-04,10:00:01.5,100003.25")
    assert picks(dataset) == ["A P 04T10:00:01.50", "A S 04T10:00:03.25"]
    assumed = [] if "UTC" in headings else [True]
    assert ["taken as UTC" in str(note) for note in dataset.notes] == assumed


@pytest.mark.parametrize("heading", ["P (hora local)", "Hora P local", "P (UTC-5)"])
def test_the_zone_of_p_is_that_of_s(read_text, heading):
    text = f"station,{heading},S\nA,2024-03-04 10:00:01,2024-03-04 10:00:03"
    if "local" in heading:
        with pytest.raises(NeedsChoice, match="local time"):
            read_text(text)
    dataset = read_text(text, time_zone="Lima" if "local" in heading else None)
    assert picks(dataset) == ["A P 04T15:00:01.00", "A S 04T15:00:03.00"]


@pytest.mark.parametrize(
    ("headings", "cells", "uncertainties", "weights"),
    [
        ("P,error P,S,Error S (ms),peso S", "{p},0.05,{s},200,0.5", [0.05, 0.2], [1, 0.5]),
        ("P,Peso,S,Peso", "{p},0.75,{s},0.25", [np.nan] * 2, [0.75, 0.25]),
        ("P,S,uncertainty_s,weight", "{p},{s},0.3,0.5", [0.3, 0.3], [0.5, 0.5]),
    ],
)
def test_each_wave_has_its_own_uncertainty_and_weight(
    read_text, headings, cells, uncertainties, weights
):
    row = cells.format(p="10:00:01", s="10:00:03")
    for mapping in ({}, {"s_uncertainty_s": "6"} if "ms" in headings else {}):
        text = f"station,date,{headings},polarity\nA,2024-03-04,{row},C"
        columns = read_text(text, columns=mapping).picks.columns
        np.testing.assert_allclose(columns["uncertainty_s"], uncertainties)
        assert columns["weight"].tolist() == weights
        assert list(columns["polarity"]) == ["up", ""]


@pytest.mark.parametrize(("headings", "minute"), [("hora", "21:15"), ("hora,minuto", "21,15")])
def test_seconds_count_from_the_rows_minute(read_text, headings, minute):
    rows = [f"{code},2024-03-04,{minute},{cells}" for code, cells in SECONDS.items()]
    dataset = read_text("\n".join([f"est,fecha,{headings},P,S", *rows]))
    assert picks(dataset) == [
        *("A P 04T21:15:58.80", "A S 04T21:16:06.30", "B P 04T21:15:59.00"),
        *("B S 04T21:16:07.00", "C P 04T21:15:00.00"),
    ]
    assert notes(dataset) == [(1, False), (3, False), (4, False)]  # the first, that UTC was taken


SECONDS = {"A": "58.8,66.3", "B": "59,7", "C": "0,0"}


@pytest.mark.parametrize(
    "text",
    [
        "station,P,S\nA,0.1,0.2",
        "station,date,P,S\nA,2024-03-04,21.05,29.13",
        "station,date,time,P,S\nA,2024-03-04,21:15:10,21.05,29.13",
        "station,P,S\nA,21:15:21,21:15:29",
        "station,kind of wave,time_s\nA,P,2024-03-04T21:15:21",
    ],
)
def test_what_gives_no_sure_time_is_asked_about(read_text, text):
    with pytest.raises(NeedsChoice):
        read_text(text)


def test_other_kinds_of_table_come_first_unless_the_columns_are_named(read_text):
    text = "station,lat,lon,elev,date,P,S\nA,-12,-77,0,2024-03-04,10:00:01,10:00:03"
    assert read_text(text).kinds == ("stations",)
    assert "not read as such" in str(read_text(text).notes[0])
    assert len(picks(read_text(text, columns={"p_time": "P"}))) == 2
    assert len(picks(read_text(text, kind="picks"))) == 2
    text = "station,phase,time,first,second wave\nA,Pn,2024-03-04T10:00:09,2024-03-04T10:00:01,"
    assert picks(read_text(text.replace("first", "P"))) == ["A Pn 04T10:00:09.00"]
    assert picks(read_text(text, columns={"p_time": "first"})) == ["A P 04T10:00:01.00"]
    with pytest.raises(HypodeskError, match="p_time"):
        read_text(text, columns={"p_time": "absent"})


def test_only_the_column_that_is_lacking_is_asked_for(read_text):
    with pytest.raises(NeedsChoice, match=r"no column for: station\."):
        read_text("sitio,date,P,S\nA,2024-03-04,10:00:01,10:00:03")


def test_the_p_in_a_row_for_each_pick_is_no_heading(read_text):
    text = "sitio,fecha,clase,hora\nA,2024-03-04,P,10:00:01\nB,2024-03-04,P,10:00:02"
    with pytest.raises(NeedsChoice, match=r"no column for: phase\."):
        read_text(text, columns={"station": "1", "date": "2", "time": "4"})


def test_s_under_an_unknown_heading_is_not_dropped_silently(read_text):
    dataset = read_text("station,date,P,segunda\nA,2024-03-04,10:00:01,10:00:03")
    assert "only P was read" in str(dataset.notes[0])
