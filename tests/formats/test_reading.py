"""Each format's own rules, and reading several files as one."""

import math

import pytest

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.formats.reading import read
from hypodesk.messages import HypodeskError
from hypodesk.workspace.examples import example_titles, load_example

T = "1970-01-01T00:00:0"


def test_picks_are_grouped_by_event_with_all_their_fields(read_text):
    picks = read_text(
        "event,station,phase,time,uncertainty (ms),weight,network,onset,polarity,used\n"
        f"007,A,PG,{T}1Z,50,0.5,XA,i,U,yes\n2,A,pP,{T}2Z,,,,,,\n007,B,s,{T}3Z,,0,,,,false\n"
    ).picks
    assert picks.events == ["007", "2"]
    details = {"network": "XA", "onset": "impulsive", "polarity": "up"}
    assert picks.picks(0) == (
        Pick("A", "Pg", 1, uncertainty_s=0.05, weight=0.5, **details),
        Pick("B", "S", 3, weight=0, used=False),
    )
    assert picks.picks(1) == (Pick("A", "pP", 2),)


def test_picks_without_an_event_column_are_one_event(read_text):
    picks = read_text(f"station,phase,time\nA,P,{T}2Z\nB,P,{T}1Z\n").picks
    assert (picks.events, picks.pick_count) == (["19700101-000001"], 2)


def test_an_event_whose_only_row_is_bad_does_not_appear(read_text):
    dataset = read_text(f"event,station,phase,time\n1.0,A,P,x\n2.0,A,P,{T}1Z\n,B,P,{T}1Z\n")
    assert dataset.picks.events == ["2"]
    assert [note.line for note in dataset.notes if note.skipped] == [2, 4]


def test_weight_codes_are_not_taken_for_weights(read_text):
    with pytest.raises(HypodeskError, match="weight codes"):
        read_text(f"station,phase,time,peso\nA,P,{T}1Z,0\nB,P,{T}1Z,2\n")


def test_a_pick_past_midnight_under_the_events_date(read_text):
    dataset = read_text("sta,phase,date,time\nA,P,1969-12-31,23:59:58\nB,P,1969-12-31,00:00:04\n")
    assert dataset.picks.columns["time_s"].tolist() == [-2, 4]
    assert [note.line for note in dataset.notes] == [3]


def test_a_header_alone_is_an_empty_table(read_text):
    assert read_text("event,station,phase,time\n").kinds == ()


def test_the_papers_pick_file(read_text):
    dataset = read_text(
        "1 Enero 1970 0h 1m\nAAA 0EP 0.00 2IS 66,30\nBBB 4EP 3.4 0 0.00\nCCC 0EP x 0 0.00\n"
        "DDD 0EP 5 0EP 9\n31 Feb 1970 0h 1m\nEEE 0EP 1 0 0\n2 Jan 1970 0h 0m\nFFF 1IPn 1\n"
    )
    first, second = map(dataset.picks.picks, (0, 1))
    assert [(p.station, p.phase, p.time_s, p.weight) for p in first] == [
        ("AAA", "P", 60, 1),
        ("AAA", "S", 126.3, 0.5),
        ("BBB", "P", 63.4, 0),
        ("DDD", "P", 65, 1),
        ("DDD", "S", 69, 1),
    ]
    assert second == (Pick("FFF", "Pn", 86401, weight=0.75, onset="impulsive"),)
    assert [(n.line, n.skipped) for n in dataset.notes] == [
        (4, True),
        (5, False),
        (6, True),
        (7, True),
    ]


def test_stations_down_a_hole_and_at_two_places(read_text):
    dataset = read_text(
        "network,station,lat,lon,elevation,sensor depth\n"
        "XA,ALTO,1,2,300,500\nXB,ALTO,3,4,0,\nXB,ALTO,5,6,0,\n"
    )
    assert dataset.stations.find("ALTO", "XA").elevation_m == -200
    assert [str(note) for note in dataset.notes] == [
        "data.csv, line 4: Station ALTO is listed at two places."
    ]


def test_a_model_takes_units_and_fills_in_vs(read_text):
    dataset = read_text("Techo (m);Vp (m/s);Vs (m/s)\n0;5000;3000\n1500;6000;\nFuente: X\n", vpvs=2)
    (model,) = dataset.models
    assert (model.top_km, model.vp, model.vs) == ((0, 1.5), (5, 6), (3, 3))
    assert [(note.line, note.skipped) for note in dataset.notes] == [(3, False), (4, True)]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [("0,5\n5,x\n9,7", "line 3"), ("0,5\n5,", "line 3"), ("5,5\n0,6", "increase"), ("", "layers")],
)
def test_a_model_never_loses_a_layer(read_text, rows, cause):
    with pytest.raises(HypodeskError, match=cause):
        read_text("top_km,vp\n" + rows)


@pytest.mark.parametrize(
    "text",
    [
        "station,phase,delay_s\nA,P,0.1\nA,s,-0.2\n",
        "station,p_delay_s,s_delay_s\nA,0.1,-0.2\n",
        "Estación;Retardo P;Retardo S\nA;0,1;-0,2\n",
    ],
)
def test_delays(read_text, text):
    assert read_text(text).delays == {("A", "P"): 0.1, ("A", "S"): -0.2}


def test_solutions(read_text):
    dataset = read_text(
        f"time,latitude,longitude,depth_km,magnitude\n{T}1Z,-0.25,187.5,612.3,5.5\n"
        f"{T}2Z,1,2,,big\n{T}3Z,1,2,35000,\n"
    )
    first, second = dataset.solutions
    assert first.hypocentre == Hypocentre(-0.25, -172.5, 612.3, 1)
    assert (first.magnitude, first.agency, first.event) == (5.5, "data", "")
    assert math.isnan(second.hypocentre.depth_km)
    assert [(note.line, note.skipped) for note in dataset.notes] == [(3, False), (4, True)]


def test_a_dated_station_list_is_not_a_catalogue(read_text):
    assert read_text("station,lat,lon,depth,date\nA,1,2,0,2001-01-01\n").kinds == ("stations",)


def test_a_file_of_another_kind_is_an_error(read_text):
    with pytest.raises(HypodeskError, match="holds a velocity model, not stations"):
        read_text("top_km,vp\n0,6\n", kind="stations")


def test_events_of_one_name_in_several_files_stay_apart(tmp_path):
    paths = [tmp_path / f"{second}.csv" for second in (1, 2, 3)]
    for path in paths:
        path.write_text(f"event,station,phase,time\n1,S{path.stem},P,{T}{path.stem}Z\n")
    dataset = read(paths)
    assert dataset.picks.events == ["1", "1 (2)", "1 (3)"]
    assert dataset.picks.picks(2) == (Pick("S3", "P", 3),)
    assert len(dataset.notes) == 2


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_a_file_that_cannot_be_opened(tmp_path, name):
    with pytest.raises(HypodeskError, match=r"no such file|holds no files"):
        read(tmp_path / name)


def test_the_lima_example():
    example = load_example("lima-2003")
    dataset = example.dataset
    assert example.title == example_titles()["lima-2003"]
    assert (dataset.picks.pick_count, len(dataset.stations)) == (13, 9)
    assert [s.agency for s in dataset.solutions] == ["IGP", "NEIC", "Jiménez and Olcese 2017"]
    assert (example.settings.phases, example.settings.fit_vp) == ("P", True)
    with pytest.raises(HypodeskError, match="lima-2003"):
        load_example("lima")
