from itertools import islice

import numpy as np
import pytest

import hypodesk
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.formats.netcdf_model import write_netcdf
from hypodesk.inversion import crust as crust_engine
from support.catalogue_files import DELAYS, START, STATIONS, TRUE, events, write_files
from support.command import as_rows, locate_csv, run


def table(folder, name):
    return as_rows((folder / f"{name}.csv").read_text())


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def succeed(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.stderr
    return result


def test_joint_recovers_delays_and_keeps_every_event(tmp_path):
    picks = events() | {"=few": events()["e0"][:2]}
    out = tmp_path / "new" / "out"
    result = succeed("joint", *write_files(tmp_path, picks, TRUE), "-o", out)
    assert {path.name for path in out.iterdir()} == {
        "solutions.csv",
        "delays.csv",
        "iterations.csv",
    }
    back = hypodesk.read(out / "delays.csv")
    assert (back.delays, back.notes) == (pytest.approx(DELAYS, abs=0.02), ())
    assert all(0 < float(row["error_s"]) < 0.05 for row in table(out, "delays"))
    *located, few = table(out, "solutions")
    assert [row["status"] for row in located] == ["located"] * 30
    assert (few["event"], few["latitude"]) == ("'=few", "")
    rms_s = column(table(out, "iterations"), "rms_s")
    assert rms_s[-1] < 0.01 < 0.05 < rms_s[0]
    assert result.stderr.count("Iteration ") == len(rms_s)
    assert "30 of 31 inverted" in result.stdout


def test_the_reference_station_has_no_delay(tmp_path):
    files = write_files(tmp_path, events(), TRUE)
    options = "--reference", "S05", "--phases", "P", "--norm", "l1"
    result = succeed("joint", *files, *options, "-o", tmp_path / "out")
    assert "robust is used in place of l1" in result.stderr
    assert {row["n_picks"] for row in table(tmp_path / "out", "delays")} == {"30"}
    delays = hypodesk.read(tmp_path / "out" / "delays.csv").delays
    assert delays["S05", "P"] == 0
    assert delays["S01", "P"] == pytest.approx(DELAYS["S01", "P"] - DELAYS["S05", "P"], abs=0.03)


def test_crust_writes_what_locate_reads_and_what_the_api_gives(tmp_path):
    files, out = write_files(tmp_path, events(), START), tmp_path / "out"
    result = succeed("crust", *files, "-o", out)
    back = hypodesk.read(out / "model.csv")
    assert back.notes == ()
    assert back.models[0].vp == pytest.approx(TRUE.vp, abs=0.03)
    assert back.models[0].vs == pytest.approx(TRUE.vs, abs=0.03)
    assert "Vp/Vs" in result.stdout

    found = hypodesk.crust(events(), STATIONS, START, hypodesk.Settings(model_error=0))
    assert found.model.vp == pytest.approx(back.models[0].vp, abs=1e-3)
    rows = table(out, "model")
    assert column(rows, "vs_error") == pytest.approx(found.layers.errors[:, 1], abs=1e-3)
    assert column(rows, "p_rays").tolist() == found.layers.rays[:, 0].tolist()

    again = locate_csv(*files, "--model", out / "model.csv", "--delays", out / "delays.csv")
    depths_km = column(table(out, "solutions"), "depth_km")
    assert column(again, "depth_km") == pytest.approx(depths_km, abs=0.02)


def test_scan_and_restarts_without_delays(tmp_path):
    files, out = write_files(tmp_path, events(delayed=False), START), tmp_path / "out"
    result = succeed("crust", *files, "--no-delays", "--scan-layers", 2, "--restarts", 2, "-o", out)
    assert hypodesk.read(out / "delays.csv", "delays").delays == {}
    scan = [(row["layers"], row["best"]) for row in table(out, "layer_scan")]
    assert scan == [("1", "false"), ("2", "true"), ("2", "true")]
    assert column(table(out, "restarts"), "vp") == pytest.approx(TRUE.vp * 2, abs=0.03)
    assert "Held-out RMS" in result.stdout
    assert "2 of 2 finished" in result.stdout


def test_an_unsampled_layer_is_marked(tmp_path):
    deep = hypodesk.LayeredModel([0, 8, 300], [*START.vp, 8.5], [*START.vs, 4.9])
    result = succeed("crust", *write_files(tmp_path, events(), deep), "-o", tmp_path / "out")
    assert [row["p_known"] for row in table(tmp_path / "out", "model")] == ["true", "true", "false"]
    assert "(8.50)" in result.stdout


@pytest.mark.parametrize("stages", [0, 2])
def test_ctrl_c_keeps_the_last_iteration_if_there_is_one(tmp_path, monkeypatch, stages):
    whole = crust_engine.crust

    def interrupted(*arguments):
        yield from islice(whole(*arguments), stages)
        raise KeyboardInterrupt

    monkeypatch.setattr(crust_engine, "crust", interrupted)
    out = tmp_path / "out"
    result = run("crust", *write_files(tmp_path, events(), START), "--restarts", 2, "-o", out)
    if not stages:
        assert (result.exit_code, out.exists()) == (1, False)
        return
    assert result.exit_code == 0
    assert len(table(out, "iterations")) == stages
    assert len(table(out, "solutions")) == 30
    assert column(table(out, "model"), "vp") != pytest.approx(START.vp, abs=0.01)
    assert not (out / "restarts.csv").exists()


@pytest.mark.parametrize(
    ("command", "options", "status", "cause"),
    [
        ("joint", (), 2, "--output"),
        ("joint", ("-o", "picks.csv"), 1, "is not a folder"),
        ("joint", ("-o", "picks.csv/out"), 1, "is not a folder"),
        ("crust", ("-o", "."), 2, "will not be overwritten"),
        ("joint", ("-o", "out", "--reference", "NOWHERE"), 1, "NOWHERE"),
        ("joint", ("-o", "out", "--iterations", 0), 2, "--iterations"),
        ("crust", ("-o", "out", "--no-delays", "--reference", "S01"), 2, "not both"),
        ("crust", ("-o", "out", "--model", "iasp91"), 1, "layer"),
    ],
)
def test_mistakes_touch_no_file(tmp_path, monkeypatch, command, options, status, cause):
    monkeypatch.chdir(tmp_path)
    files = write_files(tmp_path, events(), START)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = run(command, *files, *options)
    assert result.exit_code == status
    assert cause in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("command", ["joint", "crust"])
def test_one_event_is_too_few(tmp_path, command):
    result = run(command, "--example", "lima-2003", "-o", tmp_path / "out")
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert "events" in result.stderr


def test_the_api_finds_delays_and_refuses_nonsense():
    found = hypodesk.joint(events(), STATIONS, TRUE, hypodesk.Settings(model_error=0))
    assert found.converged
    assert dict(found.delays) == pytest.approx(DELAYS, abs=0.02)
    with pytest.raises(hypodesk.HypodeskError, match="iteration"):
        hypodesk.joint(events(), STATIONS, TRUE, iterations=0)
    with pytest.raises(hypodesk.HypodeskError, match="fit_delays"):
        hypodesk.crust(events(), STATIONS, TRUE, fit_delays=False, reference="S01")
    with pytest.raises(hypodesk.HypodeskError, match="events"):
        hypodesk.crust({}, STATIONS, TRUE)


def test_the_apis_tomography_follows_the_paper_at_antofagasta():
    example = hypodesk.load_example("antofagasta-1964")
    data, grid = example.dataset, example.grid
    found = hypodesk.tomography(
        data.picks,
        data.stations,
        example.model,
        example.settings,
        starts=example.starts,
        grid_origin=(grid["latitude"], grid["longitude"]),
        **{name: grid[name] for name in ("block_km", "blocks", "rays")},
    )
    vp = found.model.velocity[0, :, 0]
    assert np.argwhere(np.isnan(vp)).tolist() == [[2, 0]]  # the paper's block 7
    assert vp[0, 0] > vp[0, 2] > 5.6
    assert len(found.inversion.solutions) == 19


def test_a_3d_model_serves_for_delays_but_is_no_table_of_layers(tmp_path):
    grid = Grid(-12.6, -77.1, (65, 65, 15), (2, 2, 2))
    blocks, path = BlockModel(grid, TRUE, np.zeros((2, 2, 2, 2))), tmp_path / "blocks.nc"
    write_netcdf(blocks, path)
    files = [*write_files(tmp_path, events(), START), "--model", path, "-o", tmp_path / "out"]
    result = succeed("joint", *files, "--spherical")
    assert "--spherical is not used" in result.stderr
    assert hypodesk.read(tmp_path / "out" / "delays.csv").delays == pytest.approx(DELAYS, abs=0.02)
    for refused in (run("convert", path, "--kind", "model"), run("crust", *files)):
        assert (refused.exit_code, refused.stdout) == (1, "")
        assert "layer" in refused.stderr
