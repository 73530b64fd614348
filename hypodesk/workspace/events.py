"""The open events. Picks stay in the columns they were read into, until an event is edited."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.picks import Pick, PickTable


@dataclass(frozen=True, eq=False)
class Events:
    """Immutable, so that a worker can read it while the analyst edits."""

    tables: tuple[PickTable, ...] = ()
    first_rows: tuple[int, ...] = ()  # of each table among `names`
    names: tuple[str, ...] = ()
    rows: Mapping[str, int] = field(default_factory=dict)
    edited: Mapping[str, tuple[Pick, ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, tables: Sequence[PickTable], edited: Mapping[str, tuple[Pick, ...]]) -> "Events":
        names = tuple(name for table in tables for name in table.events)
        first_rows = tuple(accumulate((len(table.events) for table in tables), initial=0))[:-1]
        return cls(tuple(tables), first_rows, names, {n: i for i, n in enumerate(names)}, edited)

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, name: object) -> bool:
        return name in self.rows

    def picks(self, name: str) -> tuple[Pick, ...]:
        return self.edited[name] if name in self.edited else self.picks_as_read(name)

    def picks_as_read(self, name: str) -> tuple[Pick, ...]:
        table, index = self.source(name)
        return table.picks(index)

    def pick_times_s(self, name: str) -> Floats:
        if name in self.edited:
            return np.array([pick.time_s for pick in self.edited[name]])
        table, index = self.source(name)
        return table.columns["time_s"][table.offsets[index] : table.offsets[index + 1]]

    def source(self, name: str) -> tuple[PickTable, int]:
        """The table that an event was read into, and its index there."""
        row = self.rows[name]
        number = bisect_right(self.first_rows, row) - 1
        return self.tables[number], row - self.first_rows[number]

    def table(self) -> PickTable:
        """Every event as it now stands, in order."""
        whole = PickTable.concatenate(self.tables)
        if not self.edited:
            return whole
        kept = [row for row, name in enumerate(self.names) if name not in self.edited]
        mixed = PickTable.concatenate([whole.take(kept), PickTable.from_events(self.edited)])
        return mixed.take(np.argsort([self.rows[name] for name in mixed.events]))

    def with_table(self, table: PickTable) -> "Events":
        added = {name: row for row, name in enumerate(table.events, len(self))}
        return replace(
            self,
            tables=(*self.tables, table),
            first_rows=(*self.first_rows, len(self)),
            names=(*self.names, *table.events),
            rows={**self.rows, **added},
        )

    def without_last_table(self) -> "Events":
        return Events.of(self.tables[:-1], self.edited)

    def without(self, name: str) -> "Events":
        source, index = self.source(name)
        table = source.take(np.delete(np.arange(len(source.events)), index))
        edited = {event: picks for event, picks in self.edited.items() if event != name}
        return Events.of([table if each is source else each for each in self.tables], edited)

    def renamed(self, old: str, new: str) -> "Events":
        source, _ = self.source(old)
        names = [new if name == old else name for name in source.events]
        table = PickTable(names, source.offsets, source.columns)
        edited = {new if name == old else name: picks for name, picks in self.edited.items()}
        return Events.of([table if each is source else each for each in self.tables], edited)

    def with_picks(self, name: str, picks: tuple[Pick, ...] | None) -> "Events":
        """None goes back to the picks as they were read."""
        edited = {**self.edited, name: picks}
        return replace(self, edited={k: v for k, v in edited.items() if v is not None})
