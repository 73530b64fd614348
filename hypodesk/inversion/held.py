"""Events with too few picks to tell their place from the earth, held near trusted starts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import INTERVAL_SIGMAS
from hypodesk.inversion.events import Cast, inversion_settings
from hypodesk.inversion.records import Stage, Study
from hypodesk.location.batch import Batch, make_batch
from hypodesk.location.columns import LOCATED
from hypodesk.location.readings import prepare
from hypodesk.location.summary import summarise
from hypodesk.location.uncertainty import ellipses, errors

FEW_PICKS = 7  # with more, an event can check its own picks and place


def needs_holding(study: Study) -> bool:
    """Whether most events have a start, and few picks."""
    used, events = prepare(study.picks, study.stations, study.settings).used, study.picks.events
    counts = np.bincount(study.picks.event_of_pick, used, minlength=len(events))
    started = np.array([name in study.starts for name in events], dtype=bool)
    return 2 * int(np.sum(started & (counts <= FEW_PICKS))) > len(events)


def with_origins_kept(study: Study, cast: Cast) -> tuple[Study, Cast] | None:
    """With the starts' origin times fixed, if every event has one. Left free, they would absorb
    most of what so few picks say of velocity.
    """
    times_s = np.array([getattr(study.starts.get(name), "time_s", np.nan) for name in cast.names])
    if not np.isfinite(times_s).all():
        return None
    batch = _at_times(cast.batch, times_s)
    # The setting only tells the solver that origin times are not free: the batch has each one.
    study = replace(study, settings=replace(study.settings, fix_time_s=float(times_s[0])))
    return study, replace(cast, batch=batch, states=batch.score(cast.states))


def batch_of(study: Study, stage: Stage) -> Batch:
    """The stage's events, in its earth."""
    row_of = {name: row for row, name in enumerate(study.picks.events)}
    picks, settings = study.picks.take([row_of[n] for n in stage.events]), inversion_settings(study)
    readings = prepare(picks, study.stations, settings, stage.delays, stage.model.branches)
    return make_batch(readings, study.stations, stage.model, settings)[0]


def held_solutions(study: Study, stage: Stage, hold_km: float, free: pd.DataFrame) -> pd.DataFrame:
    """The stage's own hypocentres in place of free ones, with errors that count on the hold."""
    batch, settings = batch_of(study, stage), inversion_settings(study)
    states = _at_times(batch, stage.hypocentres[:, 3]).score(stage.hypocentres)
    traced = batch.trace(states)
    of_picks = errors(batch, states, traced, settings).covariance[:, :3, :3]
    covariance = np.linalg.solve(np.eye(3) + of_picks / hold_km**2, of_picks).astype(float)
    major_km, minor_km, azimuth_deg = ellipses(covariance)
    error_km = INTERVAL_SIGMAS * np.sqrt(covariance[:, 2, 2])
    depths_km = stage.hypocentres[:, 2] + np.outer([-1, 1], error_km)
    low_km, high_km = np.clip(depths_km, *batch.bounds_km.T)
    summary = summarise(batch, states, traced, settings) | {
        "ellipse_major_km": major_km,
        "ellipse_minor_km": minor_km,
        "ellipse_azimuth_deg": azimuth_deg,
        "depth_low_km": low_km,
        "depth_high_km": high_km,
        "time_error_s": np.nan,
        "model_error": np.nan,
        "status": LOCATED,
        "outliers": "",
    }
    table, rows = free.copy(), pd.Index(free["event"]).get_indexer(stage.events)
    for name, values in summary.items():
        table.loc[rows, name] = values
    return table


def _at_times(batch: Batch, times_s: Floats) -> Batch:
    return replace(batch, data=batch.data._replace(origin_s=times_s - batch.reference_s))
