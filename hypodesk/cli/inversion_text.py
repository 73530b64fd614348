"""What the inversions print for people."""

from collections.abc import Iterator, Sequence

import numpy as np

from hypodesk.catalog.phases import WAVES
from hypodesk.earth.named import model_title
from hypodesk.formats.inversion_tables import as_layers
from hypodesk.inversion.records import Inversion, LayerCount, Layers, LayerScan, Restart
from hypodesk.location.columns import LOCATED
from hypodesk.messages import tr
from hypodesk.workspace.text_table import aligned, note_lines, number_cell


def summary(inversion: Inversion) -> Iterator[str]:
    yield from aligned([*_fit(inversion), *_delays(inversion), *_crust(inversion.layers)], "<<")
    if inversion.layers:
        yield ""
        yield from _layers(inversion, inversion.layers)
    yield from note_lines(inversion.notes)


def describe_count(found: LayerCount) -> str:
    return tr(
        "Layers {count}: held-out RMS {rms:.4f} s", count=found.count, rms=found.held_out_rms_s
    )


def describe_restart(run: Restart) -> str:
    if run.failure:
        return tr("Restart failed. {reason}", reason=run.failure)
    return tr("Restart finished: RMS {rms:.4f} s", rms=run.rms_s)


def scan_summary(scan: LayerScan) -> Iterator[str]:
    rows = [(tr("Layers"), tr("Fitted RMS (s)"), tr("Held-out RMS (s)"), "")]
    for found in scan.counts:
        fitted, held_out = number_cell(found.fitted_rms_s, 4), number_cell(found.held_out_rms_s, 4)
        mark = tr("best") if found.count == scan.best.count else ""
        rows.append((str(found.count), fitted, held_out, mark))
    yield ""
    yield from aligned(rows, ">>><")
    yield from note_lines(scan.notes)


def restarts_summary(runs: Sequence[Restart]) -> Iterator[str]:
    finished = [run for run in runs if run.model]
    yield ""
    yield tr(
        "Runs from other starting models: {finished} of {count} finished.",
        finished=len(finished),
        count=len(runs),
    )
    if len(finished) > 1:
        yield tr("RMS (s): {range}", range=_range([run.rms_s for run in finished], 4))
        starts = [as_layers(run.start) for run in finished]
        ends = [as_layers(run.model) for run in finished if run.model]
        rows = [[tr("Top (km)"), tr("Starting Vp"), tr("Final Vp"), tr("Final Vs")]]
        for layer, top_km in enumerate(ends[0].top_km):
            speeds = ([m.vp for m in starts], [m.vp for m in ends], [m.vs for m in ends])
            rows.append([f"{top_km:.1f}", *(_range([v[layer] for v in vs], 2) for vs in speeds)])
        yield from aligned(rows, ">>>>")
        yield tr("The picks do not fix a layer whose final velocities differ from run to run.")
    yield from note_lines(list(dict.fromkeys(run.failure for run in runs if run.failure)))


def _fit(inversion: Inversion) -> Iterator[tuple[str, str]]:
    first, last = inversion.stages[0], inversion.stages[-1]
    status = inversion.solutions["status"]
    yield tr("Model"), model_title(inversion.model.name) or "-"
    yield (
        tr("Events"),
        tr(
            "{used} of {count} inverted, {located} located",
            used=len(last.events),
            count=len(status),
            located=int((status == LOCATED).sum()),
        ),
    )
    yield (
        tr("Iterations"),
        tr("{count}, converged", count=last.number)
        if inversion.converged
        else tr("{count}, not converged", count=last.number),
    )
    yield tr("RMS of all picks"), _change(first.rms_s, last.rms_s)
    medians_s = (float(np.median(stage.event_rms_s)) for stage in (first, last))
    yield tr("Median event RMS"), _change(*medians_s)
    yield tr("Picks down-weighted"), str(last.down_weighted)


def _change(before_s: float, after_s: float) -> str:
    return tr("{before:.3f} s before, {after:.3f} s after", before=before_s, after=after_s)


def _delays(inversion: Inversion) -> Iterator[tuple[str, str]]:
    for wave in WAVES:
        found = sorted((s, code) for (code, w), s in inversion.delays.items() if w == wave)
        if found:
            text = tr(
                "{count}, from {least:+z.3f} s at {early} to {most:+z.3f} s at {late}",
                count=len(found),
                least=found[0][0],
                early=found[0][1],
                most=found[-1][0],
                late=found[-1][1],
            )
            yield tr("{wave} delays", wave=wave), text


def _crust(layers: Layers | None) -> Iterator[tuple[str, str]]:
    if layers is None:
        return
    if layers.vpvs is not None:
        yield "Vp/Vs", _with_error(layers.vpvs, layers.vpvs_error)
    found = layers.moho_km is not None
    yield tr("Moho"), tr("{depth:g} km", depth=layers.moho_km) if found else tr("not found")


def _layers(inversion: Inversion, layers: Layers) -> Iterator[str]:
    model = as_layers(inversion.model)
    # Without S picks, Vs is not a result.
    columns = [column for column in range(len(WAVES)) if layers.rays[:, column].any()]
    heading = [tr("Top (km)")]
    for column in columns:
        heading += [(tr("Vp (km/s)"), tr("Vs (km/s)"))[column], tr("Resolution"), tr("Rays")]
    rows = [heading]
    for layer, (top_km, *speeds) in enumerate(zip(model.top_km, model.vp, model.vs, strict=True)):
        rows.append([f"{top_km:.1f}"])
        for column in columns:
            at = layer, column
            speed = speeds[column]
            text = _with_error(speed, layers.errors[at]) if layers.known[at] else f"({speed:.2f})"
            rows[-1] += [text, number_cell(layers.resolution[at], 2), str(layers.rays[at])]
    yield from aligned(rows, ">" * len(heading))
    yield tr("With 90% probability, every layer lies within its error.")
    if not layers.known[:, columns].all():
        yield tr("The picks do not fix a velocity in brackets.")


def _with_error(value: float, error: float | None) -> str:
    return f"{value:.3f} ± {number_cell(error, 3)}"


def _range(values: Sequence[float], digits: int) -> str:
    return f"{min(values):.{digits}f} – {max(values):.{digits}f}"
