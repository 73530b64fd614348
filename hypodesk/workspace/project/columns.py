"""Many values of one kind as arrays, from which any run of them can be made again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

import numpy as np


class Column(Protocol):
    def take(self, start: int, stop: int) -> list[Any]: ...


@dataclass(frozen=True)
class Numbers:
    values: np.ndarray

    def take(self, start: int, stop: int) -> list[Any]:
        return self.values[start:stop].tolist()


@dataclass(frozen=True)
class Coded:
    """Each distinct value stands once."""

    distinct: list[Any]
    codes: np.ndarray

    def take(self, start: int, stop: int) -> list[Any]:
        return [self.distinct[code] for code in self.codes[start:stop].tolist()]


@dataclass(frozen=True)
class Sparse:
    """Values or None. `offsets[i]` counts the values before row `i`."""

    offsets: np.ndarray
    items: Column

    def take(self, start: int, stop: int) -> list[Any]:
        offsets = self.offsets[start : stop + 1].tolist()
        items = iter(self.items.take(offsets[0], offsets[-1]))
        return [next(items) if b > a else None for a, b in pairwise(offsets)]


@dataclass(frozen=True)
class Rows:
    """Dataclasses, as a column per field."""

    kind: type
    fields: Mapping[str, Column]

    def take(self, start: int, stop: int) -> list[Any]:
        names = tuple(self.fields)
        rows = zip(*(column.take(start, stop) for column in self.fields.values()), strict=True)
        return [self.kind(**dict(zip(names, row, strict=True))) for row in rows]


@dataclass(frozen=True)
class Runs:
    """Sequences, end to end. Their items are made only when someone looks at them."""

    offsets: np.ndarray
    items: Column

    def take(self, start: int, stop: int) -> list[Any]:
        offsets = self.offsets[start : stop + 1].tolist()
        return [Run(self.items, a, b) if b > a else () for a, b in pairwise(offsets)]


class Run(Sequence[Any]):
    """Reads like a tuple, and equals one."""

    __slots__ = ("_items", "_start", "_stop")

    def __init__(self, items: Column, start: int, stop: int) -> None:
        self._items, self._start, self._stop = items, start, stop

    def __len__(self) -> int:
        return self._stop - self._start

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items.take(self._start, self._stop))

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(self)[index]
        row = range(self._start, self._stop)[index]
        return self._items.take(row, row + 1)[0]

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, tuple | Run) and tuple(self) == tuple(other))

    def __repr__(self) -> str:
        return repr(tuple(self))
