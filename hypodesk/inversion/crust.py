"""Mendoza's crust inversion: hypocentres with the Vp and Vs of layers of known thickness."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from hypodesk.inversion.coupled import Unknowns, couple
from hypodesk.inversion.delays import StationDelays
from hypodesk.inversion.events import Cast, choose_events
from hypodesk.inversion.layer_report import LayerReport
from hypodesk.inversion.layer_unknowns import LayerUnknowns, starting_layers
from hypodesk.inversion.records import ITERATIONS, Inversion, Stage, Study
from hypodesk.inversion.results import concluded, require_enough, variances
from hypodesk.messages import Message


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
    unknowns: list[Unknowns] = [layers, *stations]
    free = fitted = yield from couple(study, unknowns, cast.noting(notes), max_iterations)
    report = LayerReport(layers, free)
    # A layer that the picks do not fix soaks up whatever layers cannot explain. So it goes back
    # to its start, and the rest is fitted again.
    while fitted.converged and fitted.fits:
        layers.held |= report.to_hold(fitted)
        if report.is_held(fitted):
            break
        back = replace(fitted, values=[layers.as_held(fitted.values[0]), *fitted.values[1:]])
        fitted = yield from couple(study, unknowns, cast, max_iterations, after=back)
    support = {}
    for part in stations:
        moved_s = np.abs(fitted.values[1] - free.values[1])
        support = part.support(variances(free)[len(layers.start) :], moved_s)
    notes = list(report.notes(fitted))
    return concluded(study, fitted, notes, layers=report.of(fitted), delay_support=support)


def crust_unknowns(
    study: Study, delays: bool, reference: str | None = None, free_tops: bool = False
) -> tuple[LayerUnknowns, list[StationDelays], Cast]:
    layers = LayerUnknowns(starting_layers(study.model), free_tops)
    cast = choose_events(study, held=False)
    stations = [StationDelays(study, cast, reference)] if delays else []
    unknowns: list[Unknowns] = [layers, *stations]
    require_enough(study, cast, unknowns)
    return layers, stations, cast
