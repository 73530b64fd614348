"""Picks: what was read. One at a time as `Pick`, or a whole catalogue as columns."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Ints
from hypodesk.messages import HypodeskError, Message

BACK_AZIMUTH_ERROR_DEG = 10.0


@dataclass(frozen=True, slots=True)
class Pick:
    """One reading. `time_s` counts from 1970 UTC.

    Without `uncertainty_s`, the uncertainty is the settings' pick error divided by `weight`.
    A pick of weight 0, or with `used` off, is listed but does not pull on the solution.
    """

    station: str
    phase: str
    time_s: float
    _: KW_ONLY
    uncertainty_s: float | None = None
    weight: float = 1.0
    network: str = ""
    channel: str = ""
    onset: str = ""  # "impulsive", "emergent", "questionable" or ""
    polarity: str = ""  # "up", "down" or ""
    used: bool = True
    automatic: bool = False
    back_azimuth_deg: float | None = None  # toward the source, from the wave's polarization
    back_azimuth_error_deg: float | None = None  # 1σ; by default BACK_AZIMUTH_ERROR_DEG

    def __post_init__(self) -> None:
        # A table's empty cell comes as None or NaN.
        if self.network is None or self.network != self.network:
            object.__setattr__(self, "network", "")
        if self.station is None or self.station != self.station or not isinstance(self.phase, str):
            problem = Message("it needs a station and a phase, as text")
        elif not math.isfinite(self.time_s):
            problem = Message("it has no time")
        elif self.uncertainty_s is not None and not 0 < self.uncertainty_s < math.inf:
            problem = Message("its uncertainty must be above 0 s")
        elif not 0 <= self.weight <= 1:
            problem = Message("its weight must be from 0 to 1")
        elif self.back_azimuth_deg is not None and not abs(self.back_azimuth_deg) <= 360:
            problem = Message("its back azimuth must be from 0° to 360°")
        elif self.back_azimuth_error_deg is not None and not 0 < self.back_azimuth_error_deg <= 180:
            problem = Message("the error of its back azimuth must be above 0° and at most 180°")
        else:
            return
        raise HypodeskError(
            Message(
                "The {phase} pick at {station} cannot be used: {problem}.",
                phase=self.phase,
                station=self.station,
                problem=problem,
            )
        )


_FIELDS = tuple(field.name for field in fields(Pick))
_OPTIONAL = ("uncertainty_s", "back_azimuth_deg", "back_azimuth_error_deg")
_NUMBERS = {"time_s": math.nan, "weight": 1.0} | dict.fromkeys(_OPTIONAL, math.nan)
_FLAGS = {"used": True, "automatic": False}


class PickTable:
    """The picks of many events, as one array per field of `Pick` and grouped by event.

    Event `i` is named `events[i]` and owns rows `offsets[i]` to `offsets[i + 1]`; it may own none.
    Text columns are pandas Categoricals, and a missing uncertainty is NaN. Treat it as immutable.
    """

    def __init__(self, events: Sequence[str], offsets: Ints, columns: Mapping[str, Any]) -> None:
        self.events = list(events)
        self.offsets = np.asarray(offsets, dtype=np.int64)
        count = int(self.offsets[-1])
        self.columns = {name: _column(name, columns.get(name), count) for name in _FIELDS}

    @classmethod
    def from_events(cls, events: Mapping[str, Sequence[Pick]]) -> "PickTable":
        picks = [pick for group in events.values() for pick in group]
        offsets = np.cumsum([0, *map(len, events.values())])
        columns = {name: list(map(attrgetter(name), picks)) for name in _FIELDS}
        return cls(list(events), offsets, columns)

    @classmethod
    def from_columns(cls, event: Any, columns: Mapping[str, Any]) -> "PickTable":
        """Group rows by the `event` column; events and their picks keep the order given."""
        codes, names = pd.factorize(pd.Series(event))
        offsets = np.concatenate([[0], np.cumsum(np.bincount(codes, minlength=len(names)))])
        table = cls([str(name) for name in names], offsets, columns)
        if np.any(np.diff(codes) < 0):
            order = np.argsort(codes, kind="stable")
            table.columns = {name: values[order] for name, values in table.columns.items()}
        return table

    @classmethod
    def concatenate(cls, tables: Iterable["PickTable"]) -> "PickTable":
        """One table after another. Events are not merged, so their names must differ."""
        filled = [table for table in tables if table.events]
        if len(filled) <= 1:
            return filled[0] if filled else cls.from_events({})
        counts = np.concatenate([np.diff(table.offsets) for table in filled])
        columns = {name: _joined([table.columns[name] for table in filled]) for name in _FIELDS}
        events = [event for table in filled for event in table.events]
        return cls(events, np.concatenate([[0], np.cumsum(counts)]), columns)

    @property
    def pick_count(self) -> int:
        return int(self.offsets[-1])

    @cached_property
    def event_of_pick(self) -> Ints:
        return np.repeat(np.arange(len(self.events)), np.diff(self.offsets))

    def picks(self, event_index: int) -> tuple[Pick, ...]:
        rows = slice(self.offsets[event_index], self.offsets[event_index + 1])
        columns = {name: np.asarray(values[rows]).tolist() for name, values in self.columns.items()}
        for name in _OPTIONAL:
            columns[name] = [None if math.isnan(value) else value for value in columns[name]]
        return tuple(
            Pick(**dict(zip(_FIELDS, row, strict=True)))
            for row in zip(*columns.values(), strict=True)
        )

    def as_one(self, name: str) -> "PickTable":
        """All the picks as one group, or no group if there are none."""
        if not self.pick_count:
            return PickTable.from_events({})
        return PickTable([name], np.array([0, self.pick_count]), self.columns)

    def take(self, event_indices: Sequence[int] | Ints) -> "PickTable":
        chosen = np.asarray(event_indices, dtype=np.int64)
        rows, offsets = rows_of_groups(self.offsets, chosen)
        columns = {name: values[rows] for name, values in self.columns.items()}
        return PickTable([self.events[i] for i in chosen], offsets, columns)


def rows_of_groups(offsets: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """The rows of the chosen groups, in order, and the offsets that divide those rows."""
    counts = offsets[groups + 1] - offsets[groups]
    new_offsets = np.concatenate([[0], np.cumsum(counts)])
    shifts = np.repeat(offsets[groups] - new_offsets[:-1], counts)
    return np.arange(new_offsets[-1]) + shifts, new_offsets


def _column(name: str, values: Any, count: int) -> Any:
    if name in _NUMBERS:
        return np.full(count, _NUMBERS[name]) if values is None else np.asarray(values, dtype=float)
    if name in _FLAGS:
        return np.full(count, _FLAGS[name]) if values is None else np.asarray(values, dtype=bool)
    if isinstance(values, pd.Series) and isinstance(values.dtype, pd.CategoricalDtype):
        values = values.array
    if isinstance(values, pd.Categorical):
        return values
    if values is None:
        codes, names = np.zeros(count, dtype=np.int8), np.array([""], dtype=object)
    else:
        codes, names = pd.factorize(np.asarray(values, dtype=object))
        if np.any(codes < 0):  # a missing text, whose code of −1 would index the last name
            codes, names = pd.factorize(np.where(codes < 0, "", np.asarray(values, dtype=object)))
    return pd.Categorical.from_codes(codes, pd.Index(names, dtype=object), validate=False)


def _joined(parts: list[Any]) -> Any:
    if not isinstance(parts[0], pd.Categorical):
        return np.concatenate(parts)
    return pd.api.types.union_categoricals(
        [part.rename_categories(part.categories.astype(object)) for part in parts]
    )
