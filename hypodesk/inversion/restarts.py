"""The crust inversion from several starting models: where they agree, the picks have spoken."""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from hypodesk.inversion.coupled import couple
from hypodesk.inversion.crust import crust_unknowns
from hypodesk.inversion.layer_unknowns import starting_layers
from hypodesk.inversion.records import Restart, Study
from hypodesk.location.solve import finish
from hypodesk.messages import HypodeskError, Message

_LEVEL, _TILT, _ROUGHNESS = 0.07, 0.05, 0.02  # as fractions of velocity


def restarts(
    study: Study, count: int = 6, delays: bool = True
) -> Generator[Restart, None, tuple[Restart, ...]]:
    """The first start is the study's model; the rest are in turn slower and faster, and tilted."""
    if count < 2:
        raise HypodeskError(Message("Comparing starts needs at least 2, not {count}.", count=count))
    given, rng = starting_layers(study.model), np.random.default_rng(study.settings.seed)
    layers = len(given.vp)
    runs: list[Restart] = []
    for number in range(count):
        level = (-1) ** number * _LEVEL * rng.uniform(0.5, 1)
        change = level + _ROUGHNESS * rng.normal(size=layers)
        change += _TILT * rng.uniform(-1, 1) * np.linspace(-1, 1, layers)
        factor = 1 + change * (number > 0)
        start = replace(given, vp=given.vp * factor, vs=given.vs * factor)
        own = replace(study, model=start)
        try:
            speeds, stations, cast = crust_unknowns(own, delays)
            last = finish(couple(own, [speeds, *stations], cast)).stages[-1]
            runs.append(Restart(start=start, model=last.model, rms_s=last.rms_s))
        except HypodeskError as error:
            if not number:
                raise
            runs.append(Restart(start=start, model=None, rms_s=math.nan, failure=error.message))
        yield runs[-1]
    return tuple(runs)
