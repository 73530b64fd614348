"""A 3-D model as classic NetCDF, with the CF conventions' names, units and map projection."""

import io
import json
from pathlib import Path
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import LayeredModel
from hypodesk.formats.atomic import replacing
from hypodesk.formats.dataset import Dataset, file_error
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_CLASSIC = (b"CDF\x01", b"CDF\x02")
_LATER = (b"CDF\x05", b"\x89HDF")
_VERSION = 1
_BLOCKS = ("depth", "north", "east")
_WAVES = ("p", "s")


def recognises(source: Source) -> bool:
    return source.data.startswith(_CLASSIC + _LATER)


def read(source: Source, options: ReadOptions) -> Dataset:
    from scipy.io import netcdf_file

    if source.data.startswith(_LATER):
        problem = Message("It is HDF5 or NetCDF-4. A 3-D model must be classic NetCDF.")
        raise file_error(source.path, None, problem)
    try:
        with netcdf_file(io.BytesIO(source.data)) as file:
            return Dataset(models=(_model(file, source.path),))
    except HypodeskError as error:
        problem = error.message
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, MemoryError):
        problem = Message("This NetCDF file is damaged or incomplete.")
    raise file_error(source.path, None, problem)


def _model(file: Any, path: Path) -> BlockModel:
    if getattr(file, "hypodesk_model", None) != _VERSION:
        raise HypodeskError(
            Message("This NetCDF file is not a 3-D model that this release of hypodesk writes.")
        )
    variables, projection = file.variables, file.variables["projection"]

    def both(name: str, kind: type) -> Any:
        return np.array([variables[f"{wave}_{name}"].data for wave in _WAVES], dtype=kind)

    layers = json.loads(file.background)
    del layers["kind"]
    anomaly = both("slowness_change", float)
    grid = Grid(
        float(projection.latitude_of_projection_origin),
        float(projection.longitude_of_projection_origin),
        file.block_km.tolist(),
        anomaly.shape[:0:-1],
    )
    counts = both("rays", np.int64) if "p_rays" in variables else None
    model = BlockModel(grid, LayeredModel(**layers), anomaly, file.rays.decode(), path.stem, counts)
    shown = np.array([variables[f"v{wave}"].data for wave in _WAVES])
    if not np.allclose(shown, model.velocity, rtol=1e-5, equal_nan=True):
        raise HypodeskError(
            Message("Its velocities no longer agree with its changes of slowness: one was edited.")
        )
    return model


def write_netcdf(model: BlockModel, path: Path, resolution: Floats | None = None) -> None:
    from scipy.io import netcdf_file

    with replacing(path) as partial, netcdf_file(str(partial), "w", version=2) as file:
        file.Conventions, file.title = "CF-1.8", "Block tomography"
        file.hypodesk_model, file.rays = _VERSION, model.rays
        file.block_km = np.array(model.grid.block_km)
        file.background = json.dumps(model.background.to_json())
        _write_grid(file, model.grid)
        for index, wave in enumerate(_WAVES):
            fields = {
                f"v{wave}": (model.velocity, "km s-1", "velocity; NaN where no ray passed"),
                f"{wave}_slowness_change": (model.anomaly, "1", "fractional change of slowness"),
                f"{wave}_rays": (model.ray_counts, "1", "rays that bear on the block"),
                f"{wave}_resolution": (resolution, "1", "diagonal of the resolution matrix"),
            }
            for name, (values, units, meaning) in fields.items():
                if values is not None:
                    _add(
                        file,
                        name,
                        _BLOCKS,
                        values[index],
                        units=units,
                        long_name=f"{wave.upper()} wave: {meaning}",
                        coordinates="latitude longitude",
                        grid_mapping="projection",
                    )


def _write_grid(file: Any, grid: Grid) -> None:
    for name, count in zip(_BLOCKS, grid.shape, strict=True):
        file.createDimension(name, count)
    east_km, north_km, down_km = grid.axes_km
    _add(file, "east", ("east",), east_km, units="km", standard_name="projection_x_coordinate")
    _add(file, "north", ("north",), north_km, units="km", standard_name="projection_y_coordinate")
    _add(file, "depth", ("depth",), down_km, units="km", positive="down")
    latitude, longitude, _ = grid.centres()
    _add(file, "latitude", _BLOCKS[1:], latitude[0], units="degrees_north")
    _add(file, "longitude", _BLOCKS[1:], longitude[0], units="degrees_east")
    # A plain float would be stored in single precision.
    figures = {
        "latitude_of_projection_origin": grid.latitude,
        "longitude_of_projection_origin": grid.longitude,
        "false_easting": 0.0,
        "false_northing": 0.0,
        "semi_major_axis": 6378137.0,
        "inverse_flattening": 298.257223563,
    }
    doubles = {name: np.array([value], dtype=float) for name, value in figures.items()}
    _add(file, "projection", (), np.array(0), grid_mapping_name="azimuthal_equidistant", **doubles)


def _add(file: Any, name: str, axes: tuple[str, ...], values: Any, **attributes: Any) -> None:
    variable = file.createVariable(name, "d" if values.dtype.kind == "f" else "i", axes)
    variable.data[...] = values
    for key, value in attributes.items():
        setattr(variable, key, value)
