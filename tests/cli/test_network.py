import json
import math

import numpy as np
import pytest

import hypodesk
from support.command import as_rows, run

RING = [
    (f"R{a}", 0.5 * math.cos(math.radians(a)), 0.5 * math.sin(math.radians(a)))
    for a in range(0, 360, 30)
]
PLAIN = ("--vp", 6, "--phases", "P", "--model-error", 0)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lists = {
        "sites": [("MID", 0, 0), *RING],
        "quad": [("MID", 0, 0), *RING[::4]],
        "ring": RING[::4],
        "line": [(f"L{i}", 0, i / 10) for i in range(5)],
    }
    for name, rows in lists.items():
        lines = ["station,latitude,longitude", *(",".join(map(str, row)) for row in rows)]
        (tmp_path / f"{name}.csv").write_text("\n".join(lines))
    (tmp_path / "one.csv").write_text("latitude,longitude,depth_km\n0,0,10\n")


def network(line, *more, status=0):
    result = run("network", *line.split(), *more)
    assert result.exit_code == status, result.output
    return result


def test_design_prints_the_known_optimum_as_a_stations_table():
    result = network("design --candidates sites.csv --sources one.csv --choose 4", *PLAIN)
    assert result.stdout.startswith("station,latitude,longitude,elevation_m,network,share\n")
    codes = sorted(row["station"] for row in as_rows(result.stdout))
    assert codes[0] == "MID"
    assert np.diff(sorted(int(code[1:]) for code in codes[1:])).tolist() == [120, 120]
    assert "under water" in result.stderr
    assert "Gain" in result.stderr


def test_design_adds_to_a_network_and_reads_solutions(tmp_path):
    (tmp_path / "s.csv").write_text("time,latitude,longitude,depth_km\n2020-01-01T00:00Z,0,0,10\n")
    line = "design --candidates sites.csv --sources s.csv --choose 1 --stations ring.csv"
    found = json.loads(network(line, *PLAIN, "--format", "json").stdout)
    assert [site["station"] for site in found["sites"]] == ["MID"]
    assert found["gains"][0]["log_det"] is None
    assert [s["share"] for s in found["existing"]] == pytest.approx([1, 1, 1], abs=1e-3)


@pytest.mark.parametrize(("weights", "site"), [((50, 1), "R0"), ((1, 50), "R180")])
def test_the_heavier_source_draws_the_site(tmp_path, weights, site):
    (tmp_path / "w.csv").write_text("lat;lon;prof;peso\n0,5;0;5;{}\n-0,5;0;5;{}\n".format(*weights))
    (tmp_path / "c.csv").write_text("station,lat,lon\nR0,0.52,0\nR180,-0.52,0\n")
    (tmp_path / "e.csv").write_text("station,lat,lon\nA,0,1\nB,0,-1\nC,1.5,0\nD,-1.5,0\nE,0,0\n")
    line = "design --candidates c.csv --sources w.csv --choose 1 --stations e.csv"
    assert [row["station"] for row in as_rows(network(line, *PLAIN).stdout)] == [site]


def test_a_grid_goes_to_sea_only_when_allowed():
    line = "design --example lima-2003 --candidate-grid 20 --region -13 -12.5 -78.5 -78 --choose 1"
    assert "on land" in network(line, status=1).stderr
    (site,) = json.loads(network(line, "--ocean-bottom", "--format", "geojson").stdout)["features"]
    assert -78.5 <= site["geometry"]["coordinates"][0] <= -78


def test_precision_covers_the_grid_and_scales_with_the_pick_error():
    line = "precision --stations sites.csv --region -0.2 0.2 -0.2 0.2 --size 2 3 --format csv"
    fine, coarse = (as_rows(network(line, *PLAIN, "--pick-error", s).stdout) for s in (0.1, 0.2))
    assert [float(row["longitude"]) for row in fine] == [-0.2, 0, 0.2] * 2
    ratio = float(coarse[0]["depth_error_km"]) / float(fine[0]["depth_error_km"])
    assert ratio == pytest.approx(2, rel=0.01)


def test_monte_carlo_agrees_inside_the_network():
    line = "precision --stations sites.csv --sources one.csv --format json"
    linear, drawn = (
        json.loads(network(line, *PLAIN, *more).stdout)["sources"][0]["epicentre_error_km"]
        for more in ((), ("--monte-carlo",))
    )
    assert drawn != linear
    assert drawn == pytest.approx(linear, rel=0.15)


@pytest.mark.parametrize(
    ("more", "reason"),
    [("line.csv", "in a line"), ("sites.csv --magnitude 2 --detection 2 15", "too few")],
)
def test_a_blind_network_gives_reasons_and_no_numbers(more, reason):
    result = network(f"precision --size 2 2 --format csv --stations {more}", *PLAIN, status=1)
    assert reason in result.stderr
    assert {(r["depth_error_km"], reason in r["status"]) for r in as_rows(result.stdout)} == {
        ("", True)
    }


def test_each_of_four_readings_is_indispensable():
    line = "analyse --stations quad.csv --source 0 0 10"
    found = json.loads(network(line, *PLAIN, "--format", "json").stdout)
    assert [r["importance"] for r in found["readings"]] == pytest.approx([1] * 4)
    assert as_rows(network(line, *PLAIN, "--format", "csv").stdout)[0]["share"] == "1.0000"
    assert "Correlation" in network(line, *PLAIN).stdout


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("design --sources one.csv --choose 4", 2, "--candidates"),
        ("design --candidates sites.csv --choose 4", 2, "--sources"),
        ("design --candidates sites.csv --sources sites.csv --choose 4", 1, "depth"),
        ("design --candidates sites.csv --sources none.csv --choose 4", 1, "no such file"),
        ("design --candidates sites.csv --sources one.csv --choose 40", 1, "13"),
        ("design --candidate-grid 5 --sources one.csv --choose 4", 2, "--region"),
        ("design --candidates sites.csv --sources one.csv --choose 4 -o one.csv", 2, "an input"),
        ("precision", 2, "--stations"),
        ("precision --stations quad.csv --region 1 0 0 1", 2, "south, north"),
        ("precision --stations quad.csv --spacing 1e-300", 2, "more than"),
        ("precision --stations quad.csv --depth nan", 2, "depth"),
        ("precision --stations quad.csv --s-error 0", 2, "error of S"),
        ("precision --stations quad.csv -o map.kml", 2, "geojson"),
        ("analyse --stations quad.csv --source 100 0 10", 2, "latitude"),
        ("analyse --stations line.csv --source 1 0 10", 1, "line"),
    ],
)
def test_bad_input_is_named(line, status, cause):
    assert cause in network(line, *PLAIN, status=status).stderr


def test_bad_sources_are_skipped_aloud(tmp_path):
    (tmp_path / "s.csv").write_text("lat,lon,depth,weight\n0,0,10,1\n0,0,,1\n0,0,5,-1\n")
    result = network("precision --stations quad.csv --sources s.csv", *PLAIN)
    assert "Sources: 1" in result.stdout
    assert result.stderr.count("Skipped") == 2


def test_the_api_plans_a_network():
    sites, model = hypodesk.read("sites.csv").stations, hypodesk.half_space(6, 1.73)
    plan = hypodesk.network_design(
        sites, [(0, 0, 10)], model, hypodesk.Settings(phases="P"), choose=4
    )
    assert "MID" in [site.code for site in plan.sites]
    errors = hypodesk.network_precision(plan.sites, [(0, 0, 10), (0, 1, 10)], model)
    assert errors.epicentre_error_km[0] < errors.epicentre_error_km[1]
    assert hypodesk.network_analysis(sites, (0, 0, 10), model).importance.sum() == pytest.approx(4)


def test_sources_under_own_headings_and_with_no_weights_filled_in(tmp_path):
    (tmp_path / "s.csv").write_text("lat,lon,hondura,weight\n0,0,10,\n0,0.1,12,\n")
    line = "precision --stations quad.csv --sources s.csv --column sources.depth_km=hondura"
    rows = as_rows(network(line, *PLAIN, "--format", "csv").stdout)
    assert [row["depth_km"] for row in rows] == ["10", "12"]
