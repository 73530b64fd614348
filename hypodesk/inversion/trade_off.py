"""The trade-off curve: how the fit improves as the model is allowed to change more."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from hypodesk.inversion.block_unknowns import Blocks, rays_in_blocks
from hypodesk.inversion.records import Study
from hypodesk.inversion.tomography import plan
from hypodesk.inversion.tomography_records import TomographySettings, TradeOff, TradeOffPoint
from hypodesk.location.solve import finish

_FACTORS = (30.0, 10.0, 3.0, 1.0, 0.3, 0.1)


def trade_off(
    study: Study, settings: TomographySettings
) -> Generator[TradeOffPoint, None, TradeOff]:
    """An inversion for each of several multiples of both the damping and the smoothing."""
    ready, points = plan(study, settings), []
    # Every point is measured in the same blocks.
    sampled = rays_in_blocks(ready.model, ready.cast.batch, ready.cast.states, False)[0] > 0
    for factor in _FACTORS:
        damping, smoothing = factor * settings.damping, factor * settings.smoothing
        tried = replace(settings, damping=damping, smoothing=smoothing)
        blocks = Blocks(ready.model, ready.cast, tried)
        fitted = finish(ready.fit(blocks, settings.max_iterations))
        change = blocks.model_of(fitted.values[0]).change_percent[0][sampled]
        points.append(
            TradeOffPoint(
                damping=damping,
                smoothing=smoothing,
                rms_s=fitted.stages[-1].rms_s,
                model_percent=float(np.sqrt(np.mean(change**2))),
            )
        )
        yield points[-1]
    # With both axes scaled from 0 to 1, the knee lies farthest below the line between the ends.
    curve = np.array([(point.rms_s, point.model_percent) for point in points])
    knee = np.argmin(np.sum(curve / (np.ptp(curve, axis=0) + 1e-12), axis=1))
    return TradeOff(points=tuple(points), knee=points[knee])
