import os
import random
from dataclasses import replace
from pathlib import Path

import pytest

import hypodesk
from hypodesk import LayeredModel, Pick, format_time, read
from hypodesk.formats import source, table_writers
from hypodesk.formats.exporting import EXPORTS
from support.command import as_rows, locate_csv, run
from support.garbling import assert_survives
from support.synthetic import CRUST, ORIGIN_S, exact_picks, network

STATIONS = network(6)
PICKS = exact_picks(CRUST, (-12.1, -76.42, 14.0), STATIONS)
READ_BACK = ["events.xml", "events.nor", "events.pha", "events.obs"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    hypodesk.export("in/picks.csv", {"e1": PICKS}, format="picks")
    with Path("in/stations.csv").open("w") as stream:
        table_writers.write_stations(STATIONS, stream)
    with Path("in/model.csv").open("w") as stream:
        table_writers.write_model(CRUST, stream)


def test_a_folder_opens_whole_and_names_what_it_skipped():
    Path("in/letter.txt").write_text("Dear colleague,\nhere are the data.\n")
    result = run("locate", "in", "--format", "csv")
    assert float(as_rows(result.stdout)[0]["depth_km"]) == pytest.approx(14, abs=0.01)
    assert "Skipped. letter.txt" in result.stderr
    assert run("locate", "in/letter.txt", "in").exit_code == 1


@pytest.mark.parametrize("seed", range(5))
def test_the_picks_table_reads_back_unchanged(seed):
    rng = random.Random(seed)
    events = {
        name: tuple(
            Pick(
                rng.choice(["0042", "NA", "=1+1", "Ñaña", "A,B"]),
                rng.choice(["P", "Sg", "pP"]),
                rng.randrange(10**9, 10**9 + 99) + rng.randrange(64) / 64,
                uncertainty_s=rng.choice([None, 0.035]),
                weight=rng.choice([0, 0.25, 1]),
                network=rng.choice(["", "PE"]),
                onset=rng.choice(["", "emergent"]),
                polarity=rng.choice(["", "down"]),
                used=rng.random() < 0.8,
                automatic=rng.random() < 0.5,
            )
            for _ in range(8)
        )
        for name in ("@a", "007")
    }
    hypodesk.export("out.csv", events, format="picks")
    table = read("out.csv").picks
    assert {name: table.picks(i) for i, name in enumerate(table.events)} == events
    assert ",=" not in Path("out.csv").read_text()


@pytest.mark.parametrize(("third_km", "marks"), [(20, {"gradient": True}), (30, {"moho_km": 30})])
def test_a_model_reads_back_with_its_marks(third_km, marks):
    model = LayeredModel([0, 20, third_km, 50], [5, 6, 7, 8], [3, 3.5, 4, 4.5], name="m", **marks)
    with Path("m.csv").open("w") as stream:
        table_writers.write_model(model, stream)
    assert read("m.csv").models == (model,)


@pytest.mark.parametrize("name", READ_BACK)
def test_located_events_read_back_from_each_bulletin(name):
    assert run("locate", "in", "-o", name).exit_code == 0
    rows = as_rows(run("convert", name, "--kind", "picks").stdout)
    assert [(row["station"], row["phase"]) for row in rows] == [(p.station, p.phase) for p in PICKS]
    times_s = [hypodesk.parse_time(row["time"]) for row in rows]
    assert times_s == pytest.approx([pick.time_s for pick in PICKS], abs=0.006, rel=0)
    assert_survives(Path(name), Path(name).read_bytes())


def test_a_catalogue_without_picks_converts_to_a_bulletin():
    Path("a.csv").write_text("time,lat,lon,depth\n2003-05-28 21:26:45,-12.6,-77.4,20\n")
    assert run("convert", "a.csv", "-o", "a.xml").exit_code == 0
    assert read("a.xml").solutions[0].hypocentre == read("a.csv").solutions[0].hypocentre


@pytest.mark.parametrize("choice", EXPORTS, ids=lambda choice: choice.name)
def test_a_failed_export_leaves_the_old_file(choice, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("out").write_text("before")
    monkeypatch.setattr(os, "fsync", full)
    solution = replace(hypodesk.locate(PICKS, STATIONS, CRUST).solution, event="1")
    with pytest.raises(hypodesk.HypodeskError, match="No space left"):
        hypodesk.export("out", {"1": PICKS}, [solution], format=choice.name)
    assert sorted(path.name for path in Path().iterdir()) == ["in", "out"]
    assert Path("out").read_text() == "before"


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (("in/picks.csv", "--kind", "model"), 1, "picks"),
        (("in/picks.csv", "-o", "in/picks.csv"), 2, "is an input"),
        (("in", "-o", "in/model.csv"), 2, "is an input"),
        (("in/picks.csv", "-o", "x.doc"), 2, "--format"),
        (("nothing",), 1, "no such file"),
    ],
)
def test_what_cannot_be_converted_is_named(arguments, status, cause):
    result = run("convert", *arguments)
    assert (result.exit_code, cause in result.stderr) == (status, True)


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_BYTES", "larger than"), ("MAX_FILES", "over 2")]
)
def test_limits_are_refused(limit, cause, monkeypatch):
    monkeypatch.setattr(source, limit, 2)
    assert cause in run("convert", "in").stderr


def test_loose_picks_are_grouped_by_time_for_locating():
    rows = [
        f"XX.{p.station}..HH,{format_time(p.time_s + later_s, 6)},0.9,{p.phase}"
        for later_s in (0, 300)
        for p in PICKS
    ]
    rows.append(f"XX.S01..HH,{format_time(ORIGIN_S + 150)},0.4,P")
    Path("auto.csv").write_text("\n".join(["station_id,phase_time,phase_score,phase_type", *rows]))
    inputs = ("auto.csv", "--stations", "in/stations.csv", "--model", "in/model.csv")
    assert [(row["n_phases"], row["depth_km"]) for row in locate_csv(*inputs)] == [
        ("12", "14.000")
    ] * 2
    assert "1 picks, in groups of fewer than 3" in run("locate", *inputs).stderr


@pytest.mark.parametrize("name", ["geojson", "kml", "quakeml"])
def test_an_origin_without_a_place_is_left_out_and_said_to_be(name):
    titles = "   Date       Time        Err   RMS Latitude Longitude"
    Path("a.isf").write_text(f"Event 1\n{titles}\n2019/12/31 23:59:56.00\n\n")
    result = run("convert", "a.isf", "--format", name)
    assert (result.exit_code, "left out: 1" in result.stderr) == (0, True)
    assert "nan" not in result.stdout
    assert "<origin " not in result.stdout


def test_two_catalogues_events_of_one_name_stay_two():
    for name, time in (("a", "2001-01-01"), ("b", "2002-01-01"), ("c", "2001-01-01")):
        Path(f"{name}.csv").write_text(f"event,time,lat,lon,depth\n1,{time}T00:00:00,-12,-77,9\n")
    assert run("convert", "a.csv", "b.csv", "c.csv", "-o", "all.xml").exit_code == 0
    data = read("all.xml")
    assert [s.agency for s in (*data.solutions, *data.other_origins)] == ["a", "b", "c"]
    assert [s.event for s in (*data.solutions, *data.other_origins)] == ["1", "1'", "1"]


def test_stations_alone_make_a_map_but_an_empty_bulletin():
    assert run("convert", "in/stations.csv", "-o", "map.kml").stderr == ""
    result = run("convert", "in/stations.csv", "-o", "stations.xml")
    assert (result.exit_code, "bulletin is empty" in result.stderr) == (0, True)
