"""Public files as agencies write them, against values taken by independent readers."""

import csv
from pathlib import Path

import pytest

from hypodesk import parse_time
from support.command import as_rows, locate_csv, run
from support.garbling import assert_survives

FOLDER = Path(__file__).resolve().parents[3] / "shared/formats"
LISTING = FOLDER / "expected.tsv"
LINES = LISTING.read_text(encoding="utf-8").splitlines() if LISTING.exists() else []
EXPECTED = list(csv.DictReader(LINES, delimiter="\t", quoting=csv.QUOTE_NONE))
# Their faults cannot be mended from the file, so a warning that names the fault is the answer.
WARNINGS = {"ipoc_swapped_header.csv": "swapped", "phasenet_old_chile.csv": "100 Hz"}
# The listing gives Nordic's rounded type 1 line; we give the line that refines it, as ObsPy does.
REFINED = {row["file"] for row in EXPECTED if "a type H line refines it" in row["notes"]}


def test_the_listing_is_there(shared):
    assert len({row["file"] for row in EXPECTED}) == 76


def assert_place(row, expected):
    coarseness = 84 if expected["file"] in REFINED and expected["kind"] == "solutions" else 1
    for ours, theirs, tolerance in (
        ("latitude", "lat", 6e-6),
        ("longitude", "lon", 6e-6),
        ("depth_km", "depth_km", 6e-4),
        ("elevation_m", "elev_m", 0.06),
    ):
        if expected[theirs]:
            assert abs(float(row[ours]) - float(expected[theirs])) <= tolerance * coarseness
    if expected["time"]:
        assert abs(parse_time(row["time"]) - parse_time(expected["time"])) <= 6e-4 * coarseness


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda row: f"{row['file']}-{row['kind']}")
def test_convert_gives_the_expected_row(expected):
    path, kind = FOLDER / expected["file"], expected["kind"]
    result = run("convert", path, "--kind", kind)
    assert result.exit_code == 0, result.stderr
    assert WARNINGS.get(path.name, "") in result.stderr
    rows = as_rows(result.stdout)
    if kind == "picks":
        waves = [row for row in rows if row["phase"][:1] in ("P", "S")]
        counts = [sum(row["phase"][0] == wave for row in waves) for wave in "PS"]
        assert counts == [int(expected["n_P"]), int(expected["n_S"])]
        assert len({row["event"] for row in rows} - {""}) == int(expected["events"] or 0)
        assert (waves[0]["station"], waves[0]["phase"]) == (expected["station"], expected["phase"])
        assert_place(waves[0], expected)
    elif kind == "stations":
        assert len({row["station"] for row in rows}) == int(expected["stations"])
        assert rows[0]["station"] == expected["station"]
        if path.name not in WARNINGS:
            assert_place(rows[0], expected)
    elif kind == "model":
        words = expected["model"].split()
        nodes = [tuple(map(float, word.split(":"))) for word in words if ":" in word]
        assert [(float(row["top_km"]), float(row["vp"])) for row in rows] == nodes
        if words[-1].startswith("vp/vs"):
            ratios = [float(row["vp"]) / float(row["vs"]) for row in rows]
            assert ratios == pytest.approx([float(words[-1][6:])] * len(rows))
    else:
        assert len(rows) == int(expected["events"])
        if rows:
            assert_place(rows[0], expected)


@pytest.mark.parametrize("name", sorted({row["file"] for row in EXPECTED}))
def test_a_damaged_copy_gives_a_report_or_an_error(name):
    assert_survives(FOLDER / name, (FOLDER / name).read_bytes())


def test_a_nordic_month_is_located_and_compared_without_editing(shared):
    rows = locate_csv(
        FOLDER / "nordic/sgc_2018-02_select.out",
        FOLDER / "station0/sgc_STATION0.HYP",
        FOLDER / "stations_csv/sgc_stations_noheader.csv",
    )
    apart_km = sorted(float(row["compare_distance_km"]) for row in rows if row["latitude"])
    assert len(rows) == 90
    assert len(apart_km) >= 88
    assert apart_km[len(apart_km) // 2] < 2
