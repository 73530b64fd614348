from dataclasses import replace

import numpy as np
import pytest
from scipy.io import netcdf_file

from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.formats.netcdf_model import write_netcdf
from hypodesk.formats.reading import read
from hypodesk.messages import HypodeskError
from support.synthetic import CRUST

GRID = Grid(-12.123456789, 179.9, (10.1, 20, 4), (4, 3, 2))
MODEL = BlockModel(
    GRID,
    replace(CRUST, name="Perú", moho_km=35.0),
    np.random.default_rng(0).normal(0, 0.03, (2, *GRID.shape)),
    "straight",
    "earth",
    np.arange(48).reshape(2, *GRID.shape),
)


@pytest.fixture
def path(tmp_path):
    write_netcdf(MODEL, tmp_path / "earth.txt", np.full(MODEL.anomaly.shape, 0.5))
    return tmp_path / "earth.txt"


def test_it_reads_back_whatever_its_name(path):
    (model,) = read(path, "model").models
    assert model == MODEL
    assert np.array_equal(model.ray_counts, MODEL.ray_counts)


def test_other_programs_find_velocities_and_unknown_blocks(path):
    with netcdf_file(path, mmap=False) as file:
        vp = file.variables["vp"]
        assert vp.dimensions == ("depth", "north", "east")
        assert np.isnan(vp[0, 0, 0])
        assert vp[1, 2, 3] == pytest.approx(6.0 / (1 + MODEL.anomaly[0, 1, 2, 3]))
        assert list(file.variables["depth"][:]) == [2, 6]


def test_a_file_cut_anywhere_is_refused(path):
    data = path.read_bytes()
    for length in range(4, len(data) - 8, 97):
        path.write_bytes(data[:length])
        with pytest.raises(HypodeskError, match="NetCDF"):
            read(path, "model")


def test_an_edited_velocity_is_not_ignored(path):
    with netcdf_file(path, "a", mmap=False) as file:
        file.variables["vp"][1, 1, 1] = 7.0
    with pytest.raises(HypodeskError, match="edited"):
        read(path, "model")


def test_another_programs_file_is_refused(path):
    netcdf_file(path, "w").close()
    with pytest.raises(HypodeskError, match="not a 3-D model"):
        read(path, "model")
