"""Expected figures are the paper's, and those of an independent recomputation."""

from importlib.resources import files

import numpy as np
import pytest

from hypodesk.catalog.times import parse_time
from support.command import locate_csv, locate_json, located

LIMA = ("--example", "lima-2003")
FOLDER = files("hypodesk.resources") / "examples" / "lima-2003"
PUBLISHED = ("--method", "published", "--vp", 7.6)
FITTED = ("--phases", "P", "--fit-vp", "--norm", "l2")


def seconds(text):
    return parse_time(text) - parse_time("2003-05-28T21:26:00Z")


def from_files(options, picks=FOLDER / "sismo.txt"):
    return locate_json(picks, "--stations", FOLDER / "estacion.txt", *options)[0]


def test_as_published():
    solution = from_files(PUBLISHED)
    place = solution["latitude"], solution["longitude"]
    assert place == pytest.approx((-12.5208, -77.1249), abs=1e-4)
    assert solution["depth_km"] == pytest.approx(29.98, abs=0.01)
    assert seconds(solution["time"]) == pytest.approx(51.11, abs=0.01)
    assert solution["rms_s"] == pytest.approx(0.410, abs=0.001)
    assert solution["wadati"]["vpvs"] == pytest.approx(1.8727, abs=1e-4)
    assert seconds(solution["wadati"]["origin_time"]) == pytest.approx(51.808, abs=0.001)
    assert solution["eigenvalues"] == pytest.approx([0.0025, 0.0103, 0.0922, 9.0509], abs=1e-4)
    # The origin time is by far the best constrained, and depth the worst.
    assert np.argmax(np.abs(solution["eigenvectors"]), axis=1)[[0, 3]].tolist() == [2, 3]
    depths_km = [step["depth_km"] for step in solution["iterations"]]
    assert depths_km[0] == 33
    assert depths_km[1:6:2] == pytest.approx([78.4, 36.8, 30.0], abs=0.06)


def test_with_vp_fitted():
    solution = from_files(FITTED)
    assert solution["vp"] == pytest.approx(7.40, abs=0.005)
    assert solution["depth_km"] == pytest.approx(39.8, abs=0.3)
    place = solution["latitude"], solution["longitude"]
    assert place == pytest.approx((-12.514, -77.170), abs=1e-3)


@pytest.mark.parametrize("options", [PUBLISHED, FITTED])
def test_changing_a_pick_moves_the_answer(tmp_path, options):
    changed = tmp_path / "sismo.txt"
    changed.write_text((FOLDER / "sismo.txt").read_text().replace("64.00", "64.40"))
    before, after = from_files(options), from_files(options, changed)
    assert abs(after["depth_km"] - before["depth_km"]) > 0.5
    assert after["latitude"] > before["latitude"]  # away from QUI, whose pick is now later


@pytest.mark.parametrize(
    ("options", "vp", "depth_km"),
    [
        ((), 7.40, 39.8),
        (("--method", "published"), 7.6, 29.98),
        (("--vp", 7.6, "--min-depth", 0), 7.6, 0),
        (("--vp", 5, "--fit-vp"), 7.40, 39.8),
        (("--no-fit-vp", "--fix-depth", 12), 7.6, 12),
    ],
)
def test_options_override_the_examples_settings(options, vp, depth_km):
    (row,) = locate_csv(*LIMA, *options)
    assert float(row["vp"]) == pytest.approx(vp, abs=0.005)
    assert float(row["depth_km"]) == pytest.approx(depth_km, abs=0.3)
    assert row["n_phases"] == "9"


def test_a_model_overrides_the_examples_fitted_vp(tmp_path):
    (model := tmp_path / "model.csv").write_text("top_km,vp\n0,6.2\n30,8\n")
    assert locate_csv(*LIMA, "--model", model)[0]["vp"] == ""


def test_the_example_is_compared_with_the_agencies():
    (solution,) = locate_json(*LIMA, "--compare", FOLDER / "solutions.csv")
    igp, neic, _ = solution["comparisons"]
    assert (igp["agency"], neic["agency"]) == ("IGP", "NEIC")
    assert neic["distance_km"] == pytest.approx(0.120 * 110.6, abs=0.2)  # due north
    assert neic["depth_difference_km"] == pytest.approx(43 - solution["depth_km"], abs=0.002)


def test_the_bulletin():
    text = located(*LIMA, form="text")
    for part in ("-12.514", "39.8 km", "Vp 7.40 km/s (fitted)", "outside the network", "NEIC"):
        assert part in text
    assert sum(line.startswith("CAM ") for line in text.splitlines()) == 2
