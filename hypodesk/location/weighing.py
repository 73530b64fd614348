"""What depends on where the event is: outliers, weights by distance, the cut-off, a fitted Vp."""

from dataclasses import replace
from itertools import count

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.earth.ray_kernels import DISTANCE
from hypodesk.location.batch import Batch, least_in_groups
from hypodesk.location.readings import Use, distance_factor
from hypodesk.location.robust import find_outliers
from hypodesk.location.search import best_vp, locate_batch, rough_vp
from hypodesk.location.settings import Settings

_ROUNDS = 3


def settle(
    batch: Batch, settings: Settings, starts: Floats | None = None
) -> tuple[Batch, Floats, Ints]:
    """Locate an unshared batch. Gives the batch as fitted, its minima, and each row's Use."""
    steps, robust = settings.max_iterations, screens_outliers(settings)
    if settings.fit_vp:
        batch = batch.at_vp(rough_vp(batch) if robust else best_vp(batch, steps))
    batch = batch.quickened()
    states = locate_batch(batch, steps, starts)
    use = np.full(len(batch.sigma_s), Use.USED.value)
    fitted = batch
    if robust and len(batch):
        kept, moved = find_outliers(batch, states, settings)
        use[~kept] = Use.OUTLIER
        fitted = _without(batch, use, settings)
        _relocate(fitted, fitted.counts < batch.counts, moved, states, steps)

    if len(batch) and (settings.distance_weighting or settings.max_distance_km is not None):
        fitted, use = _by_distance(batch, states, use == Use.OUTLIER, settings)

    if settings.fit_vp and (robust or fitted is not batch):
        fitted = fitted.at_vp(best_vp(fitted, steps))
        states = locate_batch(fitted, steps)
    return replace(fitted, lookup=None), states, use


def screens_outliers(settings: Settings) -> bool:
    """The posterior's likelihood is Gaussian, so there L1 and Lp also mean `robust`."""
    return settings.norm == "robust" or (settings.method == "posterior" and settings.power != 2)


def _by_distance(
    batch: Batch, states: Floats, outlier: Flags, settings: Settings
) -> tuple[Batch, Ints]:
    """Weighs and cuts off by distance from the answer, which moves `states` in turn."""
    limit_km = settings.max_distance_km or np.inf
    distance_km = batch.trace(states)[:, DISTANCE]
    too_far, moving = distance_km > limit_km, np.ones(len(batch), dtype=bool)
    for done in count(1):
        use = np.where(outlier, Use.OUTLIER.value, Use.USED.value)
        use[too_far] = Use.TOO_FAR
        weighted = batch.with_weights(batch.data.weight * distance_factor(distance_km, settings))
        fitted = _without(weighted, use, settings)
        moving &= fitted.observations >= settings.unknowns
        _relocate(fitted, moving, states, states, settings.max_iterations)
        now_km = batch.trace(states)[:, DISTANCE]
        if done < _ROUNDS:
            distance_km, too_far, moving[:] = now_km, now_km > limit_km, True
            continue
        # A station at the limit can go in and out for ever, so from here on it only goes out.
        strayed = (now_km > limit_km) & (use == Use.USED)
        if not strayed.any():
            break
        too_far, moving = too_far | strayed, batch.sums(strayed.astype(float)) > 0
    return fitted, use


def _without(batch: Batch, use: Ints, settings: Settings) -> Batch:
    """A problem that would lose every row keeps one, and is then refused for too few picks."""
    if not batch.data.timed.all():
        clock = batch.clocks
        partners = np.bincount(clock[(clock >= 0) & (use == Use.USED)], minlength=len(use))
        use[(clock >= 0) & (use == Use.USED) & (partners[clock] < 2)] = Use.UNPAIRED
    kept = use == Use.USED
    if kept.all():
        return batch
    kept[least_in_groups(use.astype(float), batch.data.offsets)] = True
    return batch.keeping(kept).from_first_picks(settings)


def _relocate(batch: Batch, chosen: Flags, starts: Floats, states: Floats, max_steps: int) -> None:
    if chosen.any():
        states[chosen] = locate_batch(
            batch.select(np.flatnonzero(chosen)), max_steps, starts[chosen]
        )
