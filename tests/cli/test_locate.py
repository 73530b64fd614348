import os
import re
from pathlib import Path

import pytest

from hypodesk.catalog.stations import Station
from hypodesk.catalog.times import format_time, parse_time
from hypodesk.earth.layers import half_space
from hypodesk.formats.reading import read
from support.command import as_rows, locate_csv, locate_json, located, run
from support.forward import offset, travel_time

SOURCE = (-12.0, -77.0, 14.0)
PLACES = [(5, 3), (-30, 10), (25, 28), (10, -35), (-22, -25), (40, -5)]
STATIONS = [Station(f"S{i}", *offset(SOURCE, *place), 100 * i) for i, place in enumerate(PLACES)]
INPUTS = ("picks.csv", "--stations", "stations.csv", "--vp", 6)
COLUMNS = (
    "event,time,latitude,longitude,depth_km,rms_s,n_phases,gap_deg,secondary_gap_deg,"
    "ellipse_major_km,ellipse_minor_km,ellipse_azimuth_deg,depth_low_km,depth_high_km,quality,status"
)


def write(name, *lines):
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_picks(*events, more=(), late_s=0.0):
    """Exact picks of events an hour apart. The first station's are `late_s` late."""
    rows = []
    for hour, event in enumerate(events):
        for station in STATIONS:
            for wave in "PS":
                time_s = 3600 * hour + travel_time(half_space(6), SOURCE, station, wave)
                time_s += late_s * (station is STATIONS[0])
                rows.append(f"{event},{station.code},{wave},{format_time(time_s, 6)}")
    write("picks.csv", "event,station,phase,time", *rows, *more)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = (f"{s.code},{s.latitude},{s.longitude},{s.elevation_m}" for s in STATIONS)
    write("stations.csv", "station,latitude,longitude,elevation_m", *rows)
    write("model.csv", "top_km,vp", "0,6", "50,8")
    write_picks("a", "b")
    return tmp_path


def test_csv_has_the_columns_in_order_and_finds_the_source():
    text = located(*INPUTS, form="csv")
    assert text.startswith(COLUMNS)
    assert "\nb,1970-01-01T01:00:00.000Z,-12.000000,-77.000000,14.000,0.0000,12," in text


def test_json_agrees_with_csv():
    write_picks("a", late_s=0.3)
    (row,), (solution,) = locate_csv(*INPUTS), locate_json(*INPUTS)
    for name, text in row.items():
        value = solution[name]
        assert value == (text if isinstance(value, str) else pytest.approx(float(text), abs=2e-3))
    assert solution["iterations"][0]["step"] == 0
    assert solution["iterations"][-1]["rms_s"] == solution["rms_s"] > 0.01
    assert len(solution["arrivals"]) == 12


def test_delays_are_added_to_computed_times():
    write_picks("a", late_s=0.5)
    write("delays.csv", "station,phase,delay_s", "S0,P,0.5", "S0,S,0.5")
    assert locate_csv(*INPUTS, "--delays", "delays.csv")[0]["rms_s"] == "0.0000"


def test_starts_and_comparisons_match_by_name_or_time():
    header = "event,time,latitude,longitude,depth_km"
    write("other.csv", header, "x9,1970-01-01T01:00:01Z,-12.1,-77,20")
    a, b = locate_json(*INPUTS, "--start", "other.csv", "--compare", "other.csv")
    assert b["iterations"][0]["latitude"] == -12.1 != a["iterations"][0]["latitude"]
    assert (a["comparisons"], b["comparisons"][0]["time_difference_s"]) == ([], 1)
    result = run("locate", *INPUTS, "--compare", "other.csv", "--format", "csv")
    a, b = as_rows(result.stdout)
    assert (a["compare_distance_km"], b["compare_depth_difference_km"]) == ("", "6.000")
    assert float(b["compare_distance_km"]) == pytest.approx(11.06, abs=0.01)
    assert "1 of 2 events have no solution" in result.stderr


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_an_event_that_fails_keeps_its_row_and_warnings_go_to_stderr(form):
    time = "1970-01-02T00:00:00Z"
    write_picks("a", more=[f"few,S0,P,{time}", f"few,NOWHERE,P,{time}", "a,S1,P,never"])
    result = run("locate", *INPUTS, "--format", form)
    assert result.exit_code == 0
    assert "few" in result.stdout
    assert "NaN" not in result.stdout
    assert "Warning" not in result.stdout
    for part in ("picks.csv, line 16: Skipped", "NOWHERE", "Event few was not located"):
        assert part in result.stderr


def test_nothing_located_is_status_1():
    write_picks(more=["few,S0,P,1970-01-02T00:00:00Z"])
    result = run("locate", *INPUTS, "--format", "csv")
    (row,) = as_rows(result.stdout)
    assert (result.exit_code, row["latitude"]) == (1, "")
    assert "pick" in row["status"]


def test_many_events_are_listed_in_a_table():
    write_picks(*range(12), more=["few,S0,P,1970-01-02T00:00:00Z"])
    assert run("locate", *INPUTS, "-o", "first.csv").exit_code == 0
    text = located(*INPUTS, "--compare", "first.csv", "--jobs", 1, form="text")
    assert len(re.findall(r"-12\.0000 +-77\.0000 +14\.0", text)) == 12
    assert "12 of 13 events located." in text
    assert "from 12 other solutions: 0.00 km in epicentre" in text


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ((), 2, "file of picks"),
        (INPUTS[:3], 2, "velocity model"),
        (("picks.csv", "--vp", 6), 2, "--stations"),
        ((*INPUTS, "--model", "model.csv"), 2, "not both"),
        ((*INPUTS[:3], "--model", "model.csv", "--fit-vp"), 2, "half-space"),
        ((*INPUTS[:4], "nan"), 2, "km/s"),
        ((*INPUTS, "--vpvs", 0.5), 2, "Vp/Vs"),
        ((*INPUTS, "--norm", "l9x"), 2, "norm"),
        ((*INPUTS, "--phases", "X"), 2, "phases"),
        ((*INPUTS, "--pick-error", 0), 2, "pick error"),
        ((*INPUTS, "--time-zone", "Mars"), 2, "time zone"),
        ((*INPUTS, "--column", "time"), 2, "--column"),
        ((*INPUTS, "-o", "out.doc"), 2, "--format"),
        ((*INPUTS, "-o", "absent/out.csv"), 1, "cannot be written"),
        (("absent.csv", *INPUTS[1:]), 1, "absent.csv: There is no such file"),
        (("stations.csv", *INPUTS[1:]), 1, "no picks in stations.csv"),
        ((*INPUTS, "--delays", "model.csv"), 1, "not station delays"),
    ],
)
def test_errors_name_their_cause(arguments, status, cause):
    result = run("locate", *arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert cause in result.stderr


def test_stations_and_a_model_may_stand_among_the_picks():
    assert locate_csv("picks.csv", "stations.csv", "model.csv")[0]["depth_km"] == "14.000"


def test_reading_options_reach_the_readers(folder):
    path = folder / "picks.csv"
    path.write_text(path.read_text().replace("time", "Lectura").replace("Z", ""))
    rows = locate_csv(*INPUTS, "--column", "time=Lectura", "--time-zone", "-05:00")
    assert parse_time(rows[0]["time"]) == 5 * 3600


@pytest.mark.parametrize(("name", "start"), [("o.CSV", "event,"), ("o.json", "{"), ("o.txt", "Ev")])
def test_the_extension_chooses_the_format(folder, name, start):
    assert run("locate", *INPUTS, "-o", name).stdout == ""
    assert (folder / name).read_text(encoding="utf-8").startswith(start)


def test_an_input_is_never_overwritten(folder):
    os.link("stations.csv", "alias.csv")
    before = (folder / "stations.csv").read_text()
    assert run("locate", *INPUTS, "-o", "alias.csv").exit_code == 2
    assert (folder / "alias.csv").read_text() == before


def test_an_interrupted_run_leaves_the_old_output(folder, monkeypatch):
    def interrupted(frames, stream):
        stream.write("half")
        raise KeyboardInterrupt

    write("out.csv", "old")
    before = set(folder.iterdir())
    monkeypatch.setattr("hypodesk.formats.writing.write_frames", interrupted)
    assert run("locate", *INPUTS, "-o", "out.csv").exit_code == 1
    assert ((folder / "out.csv").read_text(), set(folder.iterdir())) == ("old\n", before)


def test_names_are_no_formulas_and_read_back(folder):
    write_picks("=1+1", "@Ñ", "0042")
    run("locate", *INPUTS, "-o", "out.csv")
    rows = as_rows((folder / "out.csv").read_text(encoding="utf-8"))
    assert [row["event"] for row in rows] == ["'=1+1", "'@Ñ", "0042"]
    solutions = read("out.csv").solutions
    assert [solution.event for solution in solutions] == ["=1+1", "@Ñ", "0042"]
    assert solutions[0].ellipse.major_km == float(rows[0]["ellipse_major_km"])


@pytest.mark.parametrize("form", ["csv", "json"])
def test_swapped_coordinates_are_noticed(folder, form):
    write_picks("a", late_s=4)
    assert "swapped" not in run("locate", *INPUTS, "--format", form).stderr
    write_picks("a")
    path = folder / "stations.csv"
    path.write_text(path.read_text().replace("latitude,longitude", "longitude,latitude"))
    assert "longitudes are swapped" in run("locate", *INPUTS, "--format", form).stderr
