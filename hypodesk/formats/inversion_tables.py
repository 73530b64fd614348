"""An inversion's results as CSV tables. The model and the delays read back as inputs."""

from collections.abc import Iterable, Sequence
from typing import Any, TextIO

import numpy as np

from hypodesk.catalog.phases import WAVES
from hypodesk.earth.layers import LayeredModel
from hypodesk.earth.model import VelocityModel
from hypodesk.formats import table_writers
from hypodesk.formats.writing import cell, fixed, write_frames
from hypodesk.inversion.records import Inversion, LayerScan, Restart
from hypodesk.messages import HypodeskError, Message


def write_solutions(inversion: Inversion, stream: TextIO) -> None:
    write_frames([inversion.solutions], stream)


def write_delays(inversion: Inversion, stream: TextIO) -> None:
    """With half of each delay's 90% interval, and the picks behind it."""
    support = [inversion.delay_support.get(key, (None, None)) for key in inversion.delays]
    more = {
        "error_s": [fixed(error_s) for _, error_s in support],
        "n_picks": [fixed(count, 0) for count, _ in support],
    }
    table_writers.write_delays(inversion.delays, stream, more)


def write_model(inversion: Inversion, stream: TextIO) -> None:
    """With each layer's errors, resolution and rays, and whether the picks fix it."""
    more: dict[str, list[str]] = {}
    if layers := inversion.layers:
        for column, wave in enumerate(map(str.lower, WAVES)):
            more[f"v{wave}_error"] = [fixed(value) for value in layers.errors[:, column]]
            more[f"{wave}_resolution"] = [fixed(v, 3) for v in layers.resolution[:, column]]
            more[f"{wave}_rays"] = [fixed(count, 0) for count in layers.rays[:, column]]
            more[f"{wave}_known"] = [_flag(known) for known in layers.known[:, column]]
    table_writers.write_model(as_layers(inversion.model), stream, more)


def write_iterations(inversion: Inversion, stream: TextIO) -> None:
    rows = (
        (
            str(stage.number),
            fixed(stage.rms_s),
            fixed(float(np.median(stage.event_rms_s))),
            str(len(stage.events)),
            str(stage.down_weighted),
            f"{stage.damping:.4g}",
        )
        for stage in inversion.stages
    )
    headings = "iteration rms_s median_event_rms_s n_events n_down_weighted damping"
    table_writers.write_rows(headings.split(), rows, stream)


def write_layer_scan(scan: LayerScan, stream: TextIO) -> None:
    """A row for each layer of each model."""
    rows = (
        (
            str(found.count),
            fixed(found.fitted_rms_s),
            fixed(found.held_out_rms_s),
            _flag(found.count == scan.best.count),
            *layer,
        )
        for found in scan.counts
        for layer in _layer_cells(found.model)
    )
    headings = "layers fitted_rms_s held_out_rms_s best top_km vp vs"
    table_writers.write_rows(headings.split(), rows, stream)


def write_restarts(restarts: Sequence[Restart], stream: TextIO) -> None:
    """A row for each layer of each run. A run that failed keeps its start and says why."""
    rows = []
    for number, run in enumerate(restarts, start=1):
        starts = _layer_cells(run.start)
        ends = _layer_cells(run.model) if run.model else [("", "", "")] * len(starts)
        status = cell("status", run.failure.english()) if run.failure else "finished"
        for start, end in zip(starts, ends, strict=True):
            rows.append((str(number), fixed(run.rms_s), *start, *end[1:], status))
    headings = "run rms_s top_km start_vp start_vs vp vs status"
    table_writers.write_rows(headings.split(), rows, stream)


def as_layers(model: VelocityModel) -> LayeredModel:
    if not isinstance(model, LayeredModel):
        raise HypodeskError(
            Message(
                'The model "{name}" is not made of layers alone, so it cannot be written as a '
                "table of layers.",
                name=model.name,
            )
        )
    return model


def _layer_cells(model: VelocityModel) -> list[tuple[str, ...]]:
    layers = as_layers(model)
    rows: Iterable[Any] = zip(layers.top_km, layers.vp, layers.vs, strict=True)
    return [(fixed(top_km, 3), fixed(vp), fixed(vs)) for top_km, vp, vs in rows]


def _flag(value: bool) -> str:
    return "true" if value else "false"
