"""Misreadings that show only against starting hypocentres.

An event with five picks moves to absorb a bad one. So its picks are compared, at its start, with
a smooth travel-time curve that is fitted to the whole catalogue: the model may be far off.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import station_label
from hypodesk.earth.ray_kernels import TIME
from hypodesk.inversion.events import inversion_settings
from hypodesk.inversion.held import FEW_PICKS
from hypodesk.inversion.records import Study
from hypodesk.location.batch import make_batch
from hypodesk.location.readings import Use, prepare
from hypodesk.location.screening import listed
from hypodesk.messages import Message

_FEWEST_TO_FIT = 30
_SIGMAS = 6.0
_LEAST_SHARE = 0.1  # of its travel time: a pick may be that far off because of the earth


def screened(study: Study) -> tuple[Study, list[Message]]:
    """The study with its misreadings switched off (under the robust norm), and their names."""
    settings, picks = inversion_settings(study), study.picks
    readings = prepare(picks, study.stations, settings, study.delays, study.model.branches)
    started = np.array([name in study.starts for name in picks.events], dtype=bool)
    rows = np.flatnonzero(readings.used & readings.timed & started[picks.event_of_pick])
    if len(rows) < _FEWEST_TO_FIT:
        return study, []
    others = np.setdiff1d(np.arange(picks.pick_count), rows).tolist()
    readings = readings.without(dict.fromkeys(others, Use.SWITCHED_OFF))
    batch, present = make_batch(readings, study.stations, study.model, settings)
    starts = [study.starts[picks.events[i]] for i in present]
    places = np.array([(at.latitude, at.longitude, at.depth_km) for at in starts])
    event = np.repeat(np.arange(len(batch)), batch.counts)
    model_s = batch.trace(places)[:, TIME]
    placed = np.isfinite(model_s) & np.isfinite(places[event]).all(axis=1)
    if placed.sum() < _FEWEST_TO_FIT or batch.counts.min() > FEW_PICKS:
        return study, []
    rows, event, model_s = rows[placed], event[placed], model_s[placed]
    off_s = _off_curve_s(batch.data.time_s[placed], model_s, places[event, 2], event)
    # Each event's median pick is off by nothing, and says nothing of the scatter.
    usual_s = np.quantile(np.abs(off_s), (1 + np.mean(off_s == 0)) / 2)
    scatter_s = np.maximum(1.4826 * usual_s, batch.sigma_s[placed])
    excess = np.abs(off_s) / np.maximum(_SIGMAS * scatter_s, _LEAST_SHARE * model_s)
    wild = (excess > 1) & (batch.counts[event] <= FEW_PICKS)
    # Where another of the event's picks is off by half as much, the start is likelier at fault.
    rivals = excess > 0.5 * pd.Series(excess).groupby(event).transform("max").to_numpy()
    alone = rivals & (np.bincount(event, rivals)[event] == 1)
    notes = [
        _misreading(picks.events[present[event[i]]], readings.pick_label(rows[i]), off_s[i])
        for i in np.flatnonzero(wild & alone)
    ]
    if notes and settings.norm == "robust":
        used = picks.columns["used"].copy()
        used[rows[wild & alone]] = False
        kept = PickTable(picks.events, picks.offsets, picks.columns | {"used": used})
        study = replace(study, picks=kept)
        notes.append(Message("Suspect picks left out: {count}.", count=len(notes)))
    doubtful = [picks.events[i] for i in present[np.unique(event[wild & ~alone])]]
    if len(doubtful) == 1:
        notes.append(
            Message(
                "Event {event}: several picks contradict its starting hypocentre. Check it.",
                event=doubtful[0],
            )
        )
    elif doubtful:
        notes.append(
            Message(
                "Events {events}: several picks contradict their starting hypocentres. Check them.",
                events=listed(doubtful),
            )
        )
    return study, notes


def with_misreadings(solutions: pd.DataFrame, given: PickTable, kept: PickTable) -> pd.DataFrame:
    """With the picks that `screened` switched off among each event's outliers."""
    names, columns = solutions["outliers"].tolist(), given.columns
    for row in np.flatnonzero(columns["used"] & ~kept.columns["used"]):
        station = station_label(columns["station"][row], columns["network"][row])
        event = given.event_of_pick[row]
        names[event] = "; ".join(filter(None, (names[event], f"{station} {columns['phase'][row]}")))
    return solutions.assign(outliers=names)


def _off_curve_s(time_s: Floats, model_s: Floats, depth_km: Floats, event: Ints) -> Floats:
    """Residuals from a robust curve in model time and depth, less each event's median."""
    terms = np.column_stack([model_s, model_s**2, model_s * depth_km, np.sqrt(model_s)])
    columns, weight = np.column_stack([terms, time_s]), np.ones(len(event))
    for _ in range(20):
        means = np.array([np.bincount(event, weight * column)[event] for column in columns.T])
        centred = (columns - (means / np.bincount(event, weight)[event]).T) * weight[:, None] ** 0.5
        off_s = time_s - terms @ np.linalg.lstsq(centred[:, :-1], centred[:, -1])[0]
        off_s -= pd.Series(off_s).groupby(event).transform("median").to_numpy()
        weight = 1 / (1 + (off_s / (3 * np.median(np.abs(off_s)) + 1e-3)) ** 2)
    return off_s


def _misreading(event: str, pick: str, off_s: float) -> Message:
    values = {"event": event, "pick": pick, "seconds": abs(float(off_s))}
    if off_s > 0:
        return Message(
            "Event {event}: {pick} is {seconds:.1f} s late for the starting hypocentre. It is "
            "probably a misreading or a misprint.",
            **values,
        )
    return Message(
        "Event {event}: {pick} is {seconds:.1f} s early for the starting hypocentre. It is "
        "probably a misreading or a misprint.",
        **values,
    )
