"""Mendoza's crust inversion: hypocentres with the Vp and Vs of layers of known thickness."""

from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from hypodesk.catalog.solutions import CONFIDENCE, INTERVAL_SIGMAS
from hypodesk.earth.layers import LayeredModel
from hypodesk.inversion.coupled import Fitted, Unknowns, couple
from hypodesk.inversion.delays import StationDelays
from hypodesk.inversion.events import Cast, choose_events
from hypodesk.inversion.layer_unknowns import LayerUnknowns, starting_layers
from hypodesk.inversion.records import ITERATIONS, Inversion, Layers, Stage, Study
from hypodesk.inversion.results import concluded, require_enough, variances
from hypodesk.messages import Message

_FEWEST_RAYS = 10
_LARGEST_ERROR = 0.5  # km/s


def crust(
    study: Study,
    delays: bool = True,
    reference: str | None = None,
    max_iterations: int = ITERATIONS,
) -> Generator[Stage, None, Inversion]:
    """With `delays`, station delays are found too; without, those of the study are held."""
    start = starting_layers(study.model)
    notes = []
    if start is not study.model:
        notes.append(Message("Each gradient of the starting model became a layer of its mean."))
    name = f"{start.name} (inverted)" if start.name else "inverted"
    study = replace(study, model=replace(start, name=name))
    layers, stations, cast = crust_unknowns(study, delays, reference)
    notes += [note for part in stations for note in part.notes]
    fitted = yield from couple(study, [layers, *stations], cast.noting(notes), max_iterations)
    report = _report(layers, fitted)
    support = {}
    for part in stations:
        support = part.support(variances(fitted)[len(layers.start) :])
    notes = list(_notes(layers, fitted, report))
    return concluded(study, fitted, notes, layers=report, delay_support=support)


def crust_unknowns(
    study: Study, delays: bool, reference: str | None = None, free_tops: bool = False
) -> tuple[LayerUnknowns, list[StationDelays], Cast]:
    layers = LayerUnknowns(starting_layers(study.model), free_tops)
    cast = choose_events(study, held=False)
    stations = [StationDelays(study, cast, reference)] if delays else []
    unknowns: list[Unknowns] = [layers, *stations]
    require_enough(study, cast, unknowns)
    return layers, stations, cast


def _report(layers: LayerUnknowns, fitted: Fitted) -> Layers:
    count, model = layers.count, layers.model(fitted.values[0])
    slopes = fitted.jacobian[:, : 2 * count]
    rays = np.asarray((slopes != 0).sum(axis=0)).reshape(2, count).T
    # A profile is read as a whole, so its bars hold jointly (Bonferroni).
    sigmas = ndtri(1 - (1 - CONFIDENCE) / 2 / max(int(np.count_nonzero(rays)), 1))
    errors = sigmas * np.sqrt(variances(fitted)[: 2 * count]).reshape(2, count).T
    known = (rays >= _FEWEST_RAYS) & (errors < _LARGEST_ERROR) & fitted.fits
    known[layers.at_limits(fitted.values[0])] = False

    vp, vs = np.array(model.vp), np.array(model.vs)
    path_km = -np.asarray(slopes.sum(axis=0)).ravel()[count:] * vs**2
    vpvs = vpvs_error = None
    if known[:, 1].any():
        s_time, p_time = path_km @ (1 / vs), path_km @ (1 / vp)
        vpvs, by_value = float(s_time / p_time), np.zeros((1, fitted.jacobian.shape[1]))
        by_value[0, : 2 * count] = np.concatenate([vpvs / vp**2, -1 / vs**2]) * np.tile(path_km, 2)
        vpvs_error = INTERVAL_SIGMAS * float(np.sqrt(variances(fitted, by_value / p_time)[0]))
    moho = model.moho_layer
    return Layers(
        errors=errors,
        resolution=fitted.equations.resolution()[: 2 * count].reshape(2, count).T,
        rays=rays,
        known=known,
        vpvs=vpvs,
        vpvs_error=vpvs_error,
        moho_km=model.top_km[moho] if moho < count and known[moho, 0] else None,
    )


def _notes(layers: LayerUnknowns, fitted: Fitted, report: Layers) -> Iterator[Message]:
    model: LayeredModel = layers.model(fitted.values[0])
    limited = layers.at_limits(fitted.values[0])
    for layer, top_km in enumerate(model.top_km):
        rays = int(report.rays[layer].sum())
        if limited[layer]:
            yield Message(
                "The layer at {top:g} km diverged to the limit of plausible velocities. Do not use "
                "it: merge it with a neighbour, add station delays, or check the picks.",
                top=top_km,
            )
        elif rays < _FEWEST_RAYS:
            yield Message(
                "The layer at {top:g} km is unsampled: {rays} rays cross it, so its velocities are "
                "those of the start.",
                top=top_km,
                rays=rays,
            )
        elif fitted.fits and (loose := ~report.known[layer] & (report.rays[layer] > 0)).any():
            yield Message(
                "The layer at {top:g} km is not resolved in {waves}: it trades off against its "
                "neighbours, the depths or the delays.",
                top=top_km,
                waves=", ".join(np.array(["Vp", "Vs"])[loose]),
            )
    if not report.rays[:, 1].any():
        yield Message("With no S picks, Vs keeps the starting Vp/Vs.")
