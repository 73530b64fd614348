"""The curve of a run: RMS against iteration, layers, starting model or size of the anomalies."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Line, round_range
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.workspace.structure.picture import chosen_record
from hypodesk.workspace.structure.runs import Run


def misfit_drawing(run: Run, step: int | None) -> Drawing | None:
    """A dot's key is its record's index."""
    records: Sequence[Any] = run.stages or run.records
    if not records:
        return None
    if run.stages:
        series = {
            tr("All picks"): [stage.rms_s for stage in records],
            tr("Median event"): [float(np.median(stage.event_rms_s)) for stage in records],
        }
        chosen = len(records) - 1 if step is None else step
        return _drawing(tr("Iteration"), [stage.number for stage in records], series, chosen)
    chosen = chosen_record(run, step)
    if run.method == "scan":
        series = {
            tr("Fitted"): [found.fitted_rms_s for found in records],
            tr("Held out"): [found.held_out_rms_s for found in records],
        }
        return _drawing(tr("Layers"), [found.count for found in records], series, chosen)
    series = {"": [record.rms_s for record in records]}
    if run.method == "restarts":
        return _drawing(tr("Starting model"), range(1, len(records) + 1), series, chosen)
    if step is None and run.result is not None:
        chosen = records.index(run.result.knee)
    sizes, labels = [p.model_percent for p in records], [f"{p.damping:.3g}" for p in records]
    return _drawing(tr("RMS change of velocity (%), by damping"), sizes, series, chosen, labels)


def _drawing(
    title: str,
    xs: Sequence[float],
    series: dict[str, list[float]],
    chosen: int,
    labels: Sequence[str] = (),
) -> Drawing:
    lines, dots, legend = [], [], []
    styles = (colours().p_wave, "circle"), (colours().s_wave, "square")
    for (name, ys), (ink, shape) in zip(series.items(), styles, strict=False):
        lines.append(Line(xs, ys, ink))
        dots += [
            Dot(x, y, ink, shape, label=labels[i] if labels else "", keys=(i,))
            for i, (x, y) in enumerate(zip(xs, ys, strict=True))
            if np.isfinite(y)
        ]
        legend += [Dot(0, 0, ink, shape, label=name)] if name else []
    return Drawing(
        Axis(title, round_range(xs), whole=not labels),
        Axis(tr("RMS (s)"), round_range(list(series.values()))),
        lines=lines,
        dots=dots,
        selected=frozenset({chosen}),
        legend=tuple(legend),
    )
