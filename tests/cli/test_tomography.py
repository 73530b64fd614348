import re
from importlib.resources import files

import pytest

from support.command import as_rows, locate_csv, run

EXAMPLE = files("hypodesk.resources") / "examples" / "antofagasta-1964"
DATA = (EXAMPLE / "picks.csv", "--stations", EXAMPLE / "stations.csv")


@pytest.fixture(scope="module")
def antofagasta(tmp_path_factory):
    folder = tmp_path_factory.mktemp("antofagasta")
    options = ("--checkerboard", "--trade-off", "-o", folder)
    result = run("tomography", "--example", "antofagasta-1964", *options)
    assert result.exit_code == 0, result.stderr
    return folder, result.stdout


def table(folder, name):
    return as_rows((folder / f"{name}.csv").read_text())


def test_the_misprints_are_named_and_no_other_pick(antofagasta):
    folder, said = antofagasta
    named = re.findall(r"Event (\d+): (\w+) P is [\d.]+ s (\w+)", said)
    assert sorted(map(" ".join, named)) == [
        "10 SA late",
        "12 QU early",
        "17 QU early",
        "19 QU late",
        "20 QU late",
    ]
    left_out = [row["event"] for row in table(folder, "solutions") if row["outliers"]]
    assert left_out == ["10", "12", "17", "19", "20"]


def test_block_7_is_unknown_and_the_top_row_speeds_up_toward_the_coast(antofagasta):
    blocks = table(antofagasta[0], "blocks")
    assert list(blocks[0])[:6] == ["latitude", "longitude", "depth_km", "vp", "rays", "resolution"]
    assert [(row["block"], row["vp"]) for row in blocks if row["rays"] == "0"] == [("7", "")]
    coast, middle, inland = (float(row["vp"]) for row in blocks[:3])
    assert coast > middle > inland > 5.6
    iterations = table(antofagasta[0], "iterations")
    assert float(iterations[0]["rms_s"]) > 5
    assert float(iterations[-1]["rms_s"]) < 0.5


def test_held_events_stay_near_their_starts(antofagasta):
    starts = as_rows((EXAMPLE / "solutions.csv").read_text())
    for found, start in zip(table(antofagasta[0], "solutions"), starts, strict=True):
        assert float(found["depth_km"]) == pytest.approx(float(start["depth_km"]), abs=15)
        assert float(found["ellipse_major_km"]) < 2.15 * 5


def test_the_tests_of_trust_are_written(antofagasta):
    folder, said = antofagasta
    assert "Checkerboard: correlation" in said
    assert {row["true_percent"] for row in table(folder, "checkerboard")} == {"5.000", "-5.000"}
    assert [row["knee"] for row in table(folder, "trade_off")].count("true") == 1


def test_the_same_files_by_hand_give_the_same_blocks(antofagasta, tmp_path):
    grid = "--vp 5.6 --rays straight --block-km 78 322 38 --grid-origin -24 -70.8 --blocks 3 1 3"
    run("tomography", *DATA, *grid.split(), "--start", EXAMPLE / "solutions.csv", "-o", tmp_path)
    assert table(tmp_path, "blocks") == table(antofagasta[0], "blocks")


def test_locate_takes_the_model(antofagasta):
    rows = locate_csv(*DATA, "--model", antofagasta[0] / "model.nc")
    inside_the_network = rows[8]
    assert inside_the_network["status"] == "located"
    assert float(inside_the_network["depth_km"]) == pytest.approx(95, abs=25)


@pytest.mark.parametrize("options", ["", "--block-km 0 5 5", "--block-km 5 5 5 --damping 0"])
def test_wrong_options_are_wrong_usage(options, tmp_path):
    result = run("tomography", *DATA, "--vp", 6, *options.split(), "-o", tmp_path)
    assert result.exit_code == 2
    assert not list(tmp_path.iterdir())
