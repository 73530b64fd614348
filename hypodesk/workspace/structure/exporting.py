"""A run as tables in a folder, and its 3-D model as NetCDF. Call it from a worker."""

from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import TextIO

from hypodesk.earth.layers import LayeredModel
from hypodesk.formats import inversion_tables as tables
from hypodesk.formats.atomic import replacing_text, write_error
from hypodesk.formats.blocks_table import write_blocks, write_trade_off
from hypodesk.formats.netcdf_model import write_netcdf
from hypodesk.inversion.tomography_records import Checkerboard
from hypodesk.workspace.structure.runs import Run


def export_run(run: Run, parent: Path) -> Path:
    """It makes a new folder in `parent`, and so never replaces a file. Gives that folder."""
    folder = _new_folder(parent, run.method.replace("_", "-"))
    for name, write in _tables(run).items():
        with replacing_text(folder / f"{name}.csv") as stream:
            write(stream)
    if tomogram := run.tomogram:
        write_netcdf(tomogram.model, folder / "model.nc", tomogram.resolution)
    if isinstance(run.result, Checkerboard):
        write_netcdf(run.result.true, folder / "pattern.nc")
    return folder


def _tables(run: Run) -> dict[str, Callable[[TextIO], None]]:
    if run.method == "scan":
        return {"layers": partial(tables.write_layer_scan, run.result)}
    if run.method == "restarts":
        return {"restarts": partial(tables.write_restarts, run.records)}
    if (inversion := run.inversion) is None:
        return {"trade_off": partial(write_trade_off, run.result)}
    writers = {"iterations": tables.write_iterations}
    if run.method != "checkerboard":  # whose solutions are of made-up picks
        writers |= {"solutions": tables.write_solutions, "delays": tables.write_delays}
    if isinstance(inversion.model, LayeredModel):
        writers["model"] = tables.write_model
    found: dict[str, Callable[[TextIO], None]] = {
        name: partial(write, inversion) for name, write in writers.items()
    }
    if tomogram := run.tomogram:
        found["blocks"] = partial(write_blocks, tomogram)
    return found


def _new_folder(parent: Path, stem: str) -> Path:
    try:
        folder = next(f for n in count(1) if not (f := parent / f"{stem}-{n}").exists())
        folder.mkdir()
    except OSError as error:
        raise write_error(parent, error) from None
    return folder
