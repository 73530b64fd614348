from dataclasses import replace

import numpy as np
import pytest

from hypodesk.catalog.phases import Branch
from hypodesk.earth import taup_tables
from hypodesk.earth.layers import LayeredModel
from hypodesk.earth.named import model_titles, named_model
from hypodesk.earth.ray_kernels import BRANCH, TIME
from hypodesk.earth.table_cache import cached_tables
from hypodesk.messages import HypodeskError
from hypodesk.workspace.project.decoding import Decoder
from hypodesk.workspace.project.encoding import encode
from support.round_earth import along_equator, derivative_error, taup, taup_time

AK135 = named_model("ak135")
# Over the source, the crossovers, the triplications, the far mantle and the core's shadow.
DEGREES = np.array([0, 0.05, 0.6, 1.35, 1.6, 9, 15.5, 18.3, 23.4, 43.3, 75, 98.5, 125])


def taup_times(name, phase, depth_km, degrees, station_km=0.0):
    return np.array([taup_time(taup(name), phase, depth_km, x, station_km) for x in degrees])


@pytest.mark.parametrize("name", ["ak135", "iasp91", "jb", "prem"])
def test_tables_agree_with_taup(name):
    model = named_model(name)
    jumps_km = taup(name).model.s_mod.v_mod.get_discontinuity_depths()
    assert model.interfaces_km.tolist() == [z for z in jumps_km if 0 < z < 800]
    for depth_km in (1.2, model.interfaces_km[1] + 0.4, 588.0):
        for phase in ("P", "S", "pP", "sP"):
            expected_s = taup_times(name, phase, depth_km, DEGREES)
            exists = np.isfinite(expected_s)
            assert exists.sum() >= 2
            times_s = along_equator(model, phase, depth_km, DEGREES)[:, TIME]
            assert times_s[exists] == pytest.approx(expected_s[exists], abs=0.05)


@pytest.mark.parametrize(
    ("name", "phase", "depth_km", "degrees"),
    [
        ("ak135", "pP", 0.02, 0.44),
        ("ak135", "pP", 11.03, 0.9),
        ("ak135", "pP", 87.43, 16.8),
        ("ak135", "sP", 210.81, 2.34),
        ("jb", "pP", 104.41, 18.8),
        ("prem", "pP", 351.79, 22.29),
    ],
)
def test_a_depth_phase_jumps_where_taups_does(name, phase, depth_km, degrees):
    across = degrees + np.linspace(-0.12, 0.12, 13)
    expected_s = taup_times(name, phase, depth_km, across)
    exists = np.isfinite(expected_s)
    assert exists.sum() > 5
    times_s = along_equator(named_model(name), phase, depth_km, across)[:, TIME]
    assert times_s[exists] == pytest.approx(expected_s[exists], abs=0.05)


def test_named_branches_agree_with_taup():
    for phase, branch in [("Pn", Branch.MANTLE), ("Sn", Branch.MANTLE)]:
        rays = along_equator(AK135, phase, 12.0, [1.0, 2.0, 4.0])
        assert rays[:, TIME] == pytest.approx(taup_times("ak135", phase, 12.0, [1, 2, 4]), abs=0.05)
        assert set(rays[:, BRANCH]) == {branch}
    # TauP's Pg is any ray in the crust: the earliest of them is Pb here, and the direct one is p.
    assert along_equator(AK135, "Pb", 12.0, 4.0)[0, TIME] == pytest.approx(
        taup_time(taup("ak135"), "Pg", 12.0, 4.0), abs=0.01
    )
    assert along_equator(AK135, "Sg", 12.0, 3.0)[0, TIME] == pytest.approx(
        taup_time(taup("ak135"), "s", 12.0, 3.0), abs=0.01
    )


def test_a_buried_station_agrees_with_taup():
    for depth_km in (9.0, 37.0, 150.0):
        times_s = along_equator(AK135, "S", depth_km, DEGREES[:-2], 4.0)[:, TIME]
        expected_s = taup_times("ak135", "S", depth_km, DEGREES[:-2], 4.0)
        assert times_s == pytest.approx(expected_s, abs=0.05)


def test_mountain_stations_and_sources_agree_with_shells():
    shells = LayeredModel([0, 20, 35], [5.8, 6.5, 8.04], [3.46, 3.85, 4.48])
    degrees = np.linspace(0, 2.5, 251)
    for phase in ("P", "S", "Pg", "Sb", "Pn"):
        for depth_km in (-4.0, 0.0, 19.0, 34.9, 35.0, 36.0):
            ours, exact = (
                along_equator(model, phase, depth_km, degrees, -5.0)[:, TIME]
                for model in (AK135, replace(shells, spherical=True))
            )
            assert ours == pytest.approx(exact, abs=0.02)


@pytest.mark.parametrize("phase", ["P", "S", "pP", "sP"])
def test_derivatives_match_differences(phase):
    assert derivative_error(AK135, phase, 100.0) < 2e-3


def test_a_damaged_or_unwritable_cache_is_rebuilt(tmp_path, monkeypatch):
    built = []

    def build(name):
        built.append(name)
        return {"nodes": np.arange(500.0)}

    monkeypatch.setattr(taup_tables, "build_tables", build)
    cached_tables("jb", tmp_path)
    (path,) = tmp_path.iterdir()
    whole = path.read_bytes()
    for count, content in enumerate([whole, b"", whole[:900], whole[:900] + b"x" + whole[901:]], 1):
        path.write_bytes(content)
        assert cached_tables("jb", tmp_path)["nodes"].tolist() == list(range(500))
        assert len(built) == count
    assert list(tmp_path.iterdir()) == [path]
    assert len(cached_tables("jb", path / "under a file")["nodes"]) == 500


def test_named_models_are_equal_by_value():
    for name in model_titles():
        assert named_model(name.upper()) == named_model(name)
        assert named_model(name).name == name
    with pytest.raises(HypodeskError, match="iasp91"):
        named_model("iasp92")


@pytest.mark.parametrize("model", [AK135, replace(named_model("colombia"), spherical=True)])
def test_a_project_can_hold_a_round_model(model):
    assert Decoder().decode(encode(model)) == model
