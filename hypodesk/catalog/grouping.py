"""Grouping picks that belong to no event yet, by their times alone."""

from collections.abc import Container
from itertools import count

import numpy as np
import pandas as pd

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.times import round_time

DEFAULT_GAP_S = 15.0
DEFAULT_MIN_STATIONS = 3


def group_by_time(
    loose: PickTable,
    gap_s: float = DEFAULT_GAP_S,
    min_stations: int = DEFAULT_MIN_STATIONS,
    taken: Container[str] = (),
) -> tuple[PickTable, PickTable]:
    """Events, and the picks left over. A silence longer than `gap_s` ends an event."""
    if not loose.pick_count:
        return PickTable.from_events({}), PickTable.from_events({})
    times_s = loose.columns["time_s"]
    order = np.argsort(times_s, kind="stable")
    starts = np.flatnonzero(np.diff(times_s[order], prepend=-np.inf) > gap_s)
    groups = PickTable(
        [""] * len(starts),
        np.append(starts, len(order)),
        {name: values[order] for name, values in loose.columns.items()},
    )
    heard = pd.DataFrame(
        {
            "group": groups.event_of_pick,
            **{name: groups.columns[name].codes for name in ("network", "station")},
        }
    )
    enough = np.bincount(heard.drop_duplicates()["group"]) >= min_stations
    events = groups.take(np.flatnonzero(enough))
    names: dict[str, None] = {}
    for first_s in times_s[order[starts[enough]]].tolist():
        base = event_name(first_s)
        choices = (base if n == 1 else f"{base} ({n})" for n in count(1))
        names[next(name for name in choices if name not in taken and name not in names)] = None
    rest = groups.take(np.flatnonzero(~enough)).as_one("")
    return PickTable(list(names), events.offsets, events.columns), rest


def event_name(first_pick_s: float) -> str:
    """For an event that its file does not name."""
    moment = round_time(first_pick_s, 3)
    return f"{moment.year:04d}{moment:%m%d-%H%M%S}"
