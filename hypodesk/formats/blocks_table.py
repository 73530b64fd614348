"""The tables of a tomography: its blocks, its checkerboard test and its trade-off curve."""

from collections.abc import Mapping
from typing import Any, TextIO

import numpy as np

from hypodesk.earth.blocks import BlockModel
from hypodesk.formats.table_writers import write_rows
from hypodesk.formats.writing import fixed
from hypodesk.inversion.tomography_records import Checkerboard, Tomogram, TradeOff


def write_blocks(tomogram: Tomogram, stream: TextIO) -> None:
    """A row per block, from the west, the south and the top. Without rays, velocity is empty."""
    model = tomogram.model
    columns: dict[str, tuple[Any, int]] = {}
    rays = model.known if model.ray_counts is None else model.ray_counts
    names = [("vp", "rays", "resolution"), ("vs", "s_rays", "s_resolution")]
    for wave, (speed, count, resolution) in enumerate(names[: 1 + tomogram.settings.with_s]):
        columns |= {
            speed: (model.velocity[wave], 4),
            count: (rays[wave], 0),
            resolution: (tomogram.resolution[wave], 4),
            f"{speed}_change_percent": (model.change_percent[wave], 3),
        }
    _write_by_block(model, columns, stream)


def write_checkerboard(test: Checkerboard, stream: TextIO) -> None:
    model = test.recovered.model
    columns = {
        "true_percent": (test.true.change_percent[0], 3),
        "recovered_percent": (model.change_percent[0], 3),
        "rays": ((model.known if model.ray_counts is None else model.ray_counts)[0], 0),
    }
    _write_by_block(model, columns, stream)


def write_trade_off(curve: TradeOff, stream: TextIO) -> None:
    names = ("damping", "smoothing", "rms_s", "model_percent")
    rows = (
        [*(f"{getattr(point, name):.5g}" for name in names), str(point == curve.knee).lower()]
        for point in curve.points
    )
    write_rows((*names, "knee"), rows, stream)


def _write_by_block(model: BlockModel, more: Mapping[str, tuple[Any, int]], stream: TextIO) -> None:
    """`more` gives arrays over the blocks, each with its number of decimals."""
    latitude, longitude, depth_km = model.grid.centres()
    columns = {
        "latitude": (latitude, 6),
        "longitude": (longitude, 6),
        "depth_km": (depth_km, 3),
        **more,
        "block": (np.arange(model.grid.size) + 1, 0),
    }
    cells = [
        [fixed(value, decimals) for value in values.flat] for values, decimals in columns.values()
    ]
    write_rows(list(columns), zip(*cells, strict=True), stream)
