"""How many layers the picks support, judged on events that were kept out of the inversion."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.earth.layers import LayeredModel
from hypodesk.earth.ray_kernels import TIME
from hypodesk.inversion.coupled import Fitted, couple
from hypodesk.inversion.crust import crust_unknowns
from hypodesk.inversion.events import choose_events, inversion_settings, residuals_s
from hypodesk.inversion.layer_unknowns import LayerUnknowns, starting_layers
from hypodesk.inversion.records import LayerCount, LayerScan, Stage, Study
from hypodesk.location.descent_kernels import DEPTH
from hypodesk.location.solve import finish
from hypodesk.messages import HypodeskError, Message

_HELD_OUT_EVERY = 3
_MOST_EVENTS = 450
_TRIAL_ITERATIONS, _FINAL_ITERATIONS = 3, 15
_LEAST_GAIN = 0.01
_BLUNDER_SIGMAS = 6.0


def scan_layers(
    study: Study, most: int = 8, delays: bool = True
) -> Generator[LayerCount, None, LayerScan]:
    """From a half-space, split whichever layer helps most, and fit velocities and tops again."""
    if not 2 <= most <= 30:
        raise HypodeskError(Message("Scan from 2 to 30 layers, not {count}.", count=most))
    start, notes = starting_layers(study.model), []
    total = len(study.picks.events)
    events = np.unique(np.linspace(0, total - 1, min(total, _MOST_EVENTS)).astype(int))
    if len(events) < total:
        notes.append(Message("The scan used {count} evenly spread events.", count=len(events)))
    kept_out = np.arange(len(events)) % _HELD_OUT_EVERY == 1
    fitting, testing = (
        replace(study, picks=study.picks.take(events[k])) for k in (~kept_out, kept_out)
    )
    depths_km = choose_events(fitting, held=False).states[:, DEPTH]
    floor_km = max(float(np.percentile(depths_km, 95)), start.top_km[-1], start.top_km[0] + 10)
    middle = max(int(np.searchsorted(start.top_km, np.median(depths_km))) - 1, 0)
    uniform = LayeredModel(
        start.top_km[:1], [start.vp[middle]], [start.vs[middle]], spherical=start.spherical
    )

    counts, scores, candidates = [], [], [uniform]
    for count in range(1, most + 1):
        trials = _fitted(fitting, candidates, delays, _TRIAL_ITERATIONS)
        best = min(trials, key=lambda fitted: fitted.stages[-1].rms_s).stages[-1]
        fitting = _continued(fitting, best)
        (final,) = _fitted(fitting, [starting_layers(best.model)], delays, _FINAL_ITERATIONS)
        stage = final.stages[-1]
        fitting, model = _continued(fitting, stage), starting_layers(stage.model)
        scores.append(_scores(replace(testing, model=model, delays=stage.delays)))
        counts.append(
            LayerCount(
                count=count,
                model=replace(model, name=f"{count} layers"),
                fitted_rms_s=float(np.nanmean(_scores(fitting))),
                held_out_rms_s=float(np.nanmean(scores[-1])),
            )
        )
        yield counts[-1]
        candidates = [_split(model, layer, floor_km) for layer in range(count)]

    chosen = counts[_fewest_as_good(np.array(scores))]
    if chosen.count == most:
        notes.append(Message("The last layer still helped, so more may. Scan further."))
    return LayerScan(counts=tuple(counts), best=chosen, notes=tuple(notes))


def _fitted(
    study: Study, models: list[LayeredModel], delays: bool, iterations: int
) -> list[Fitted]:
    """The models differ little, so they share one cast."""
    study = replace(study, model=models[0])
    _, stations, cast = crust_unknowns(study, delays, free_tops=True)
    return [
        finish(couple(study, [LayerUnknowns(model, True), *stations], cast, iterations))
        for model in models
    ]


def _continued(study: Study, stage: Stage) -> Study:
    return replace(study, model=stage.model, delays=stage.delays, starts=stage.by_event())


def _split(model: LayeredModel, layer: int, floor_km: float) -> LayeredModel:
    top_km = model.top_km[layer]
    bottom_km = [*model.top_km, max(floor_km, 1.6 * top_km + 4)][layer + 1]
    # A slight step gives the new boundary a head wave, and so a derivative.
    vp, vs = (
        [*v[:layer], 0.99 * v[layer], 1.01 * v[layer], *v[layer + 1 :]]
        for v in (model.vp, model.vs)
    )
    return replace(model, top_km=sorted([*model.top_km, (top_km + bottom_km) / 2]), vp=vp, vs=vs)


def _scores(study: Study) -> Floats:
    """Each event's RMS, NaN if it cannot be located. Blunders are capped, not dropped, or a poor
    model would gain by calling more picks outliers."""
    cast, settings = choose_events(study, held=False), inversion_settings(study)
    batch, table = cast.batch, cast.batch.trace(cast.states)
    cap_s = _BLUNDER_SIGMAS * np.hypot(batch.sigma_s, settings.model_error * table[:, TIME])
    residual_s = np.minimum(np.abs(residuals_s(batch, cast.states, table)), cap_s)
    weight = batch.data.weight
    rms_s = np.sqrt(batch.sums((weight * residual_s) ** 2) / batch.sums(weight**2))
    by_name = dict(zip(cast.names, rms_s, strict=True))
    return np.array([by_name.get(name, np.nan) for name in study.picks.events])


def _fewest_as_good(scores: Floats) -> int:
    """The first row whose excess over the best is within 1%, or within two standard errors."""
    scores = scores[:, np.isfinite(scores).all(axis=0)]
    best = scores[np.argmin(scores.mean(axis=1))]
    excess = scores - best
    noise = 2 * excess.std(axis=1) / np.sqrt(scores.shape[1])
    return int(np.argmax(excess.mean(axis=1) <= np.maximum(noise, _LEAST_GAIN * best.mean())))
