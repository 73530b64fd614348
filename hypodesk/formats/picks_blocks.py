"""Reading a large table of picks in blocks, so that its text is never in memory at once.

Rows are parsed block by block into columns, and only then grouped into events: the rows of an
event may lie anywhere in the file.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from hypodesk.formats import picks_table
from hypodesk.formats.dataset import Dataset, Note
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table
from hypodesk.messages import Message
from hypodesk.pooling import on_threads

BLOCK_BYTES = 4 << 20
_QUOTED_LINES = 21  # a quoted cell runs over no more


@dataclass(frozen=True)
class Pace:
    """How many threads read a large file, and whom to tell each number of bytes read."""

    jobs: int | None = 1
    advance: Callable[[int], Any] = lambda count: None


class NeedsWholeFile(Exception):
    """How the file is to be read cannot be told from its blocks."""


def head_of(path: Path, options: ReadOptions) -> Source | None:
    """The first lines of a file that is large enough to be read in blocks."""
    if not path.is_file() or path.stat().st_size <= 2 * BLOCK_BYTES:
        return None
    with path.open("rb") as stream:
        return Source(path, next(_blocks(stream)), options.encoding)


def read(head: Source, options: ReadOptions, pace: Pace) -> Dataset:
    """What `picks_table.read` gives for the whole file."""
    header = picks_table.SCHEMA.find_header(head, options.columns)
    if header is None or not header.separator or b"\0" in head.data or head.notes:
        raise NeedsWholeFile
    preamble = b"".join(head.data.splitlines(keepends=True)[: header.line])

    def parse(block: bytes) -> tuple[Table, dict[str, Any], int, int]:
        data = preamble + block
        if b"\r" in data and data.count(b"\r") != data.count(b"\r\n"):
            raise NeedsWholeFile
        source = Source(head.path, data, options.encoding or "utf-8")
        table = Table(source, picks_table.SCHEMA, options, header)
        columns = picks_table.pick_columns(table) | {"event": table.text("event")}
        return table, columns, _newlines(block), len(block)

    with head.path.open("rb") as stream:
        joined = _Joined(1 + sum(map(_newlines, iter(lambda: stream.read(BLOCK_BYTES), b""))))
        stream.seek(len(preamble))
        with closing(on_threads(parse, _blocks(stream), pace.jobs)) as parsed:
            for table, columns, line_count, byte_count in parsed:
                joined.add(table, columns, line_count)
                pace.advance(byte_count)
    table, columns = joined.finish()
    return picks_table.into_events(table, columns.pop("event"), columns)


def _newlines(block: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def _blocks(stream: BinaryIO) -> Iterator[bytes]:
    """Whole lines, never cut inside a quoted cell."""
    while block := stream.read(BLOCK_BYTES):
        block += stream.readline(BLOCK_BYTES)
        last = block.rsplit(b"\n", _QUOTED_LINES + 1)[-_QUOTED_LINES - 1 :]
        wanted = _QUOTED_LINES if any(line.count(b'"') % 2 for line in last) else 0
        more = []
        while wanted and (line := stream.readline()):
            more.append(line)
            wanted = _QUOTED_LINES if line.count(b'"') % 2 else wanted - 1
        block += b"".join(more)
        yield block if block.endswith(b"\n") else block + stream.readline()


class _Joined:
    """The blocks' columns, end to end, in arrays that are allocated once."""

    def __init__(self, most_rows: int) -> None:
        self._most_rows, self._rows, self._lines_before = most_rows, 0, 0
        self._arrays: dict[str, Any] = {}
        self._codes: dict[str, dict[str, int]] = {}
        self._notes: list[Note] = []
        self._general: set[Message] = set()
        self._weights: set[float] = set()
        self._date_orders: set[str] = set()

    def add(self, table: Table, columns: dict[str, Any], line_count: int) -> None:
        if self._rows + len(table) > self._most_rows:  # it grew while it was read
            raise NeedsWholeFile
        lines = (table.lines + self._lines_before).astype(np.min_scalar_type(self._most_rows))
        for name, values in (columns | {"lines": lines, "kept": table.kept}).items():
            self._store(name, values)
        for note in table.notes:
            if note.message not in self._general:
                in_body = note.line is not None and note.line > table.header.line
                shift = self._lines_before if in_body else 0
                self._notes.append(replace(note, line=note.line and note.line + shift))
        self._general |= table.general
        self._weights |= table.weights
        self._date_orders |= table.date_orders
        self._rows += len(table)
        self._lines_before += line_count
        self._last = table

    def finish(self) -> tuple[Table, dict[str, Any]]:
        if not self._rows or len(self._date_orders) > 1 or picks_table.are_codes(self._weights):
            raise NeedsWholeFile
        columns = {name: self._arrays.pop(name)[: self._rows] for name in list(self._arrays)}
        for name, codes in self._codes.items():
            texts = pd.Index(list(codes), dtype=object)
            columns[name] = pd.Categorical.from_codes(columns[name], texts, validate=False)
        table = copy(self._last)
        table.lines, table.kept = columns.pop("lines"), columns.pop("kept")
        table.notes = self._notes
        return table, columns

    def _store(self, name: str, values: Any) -> None:
        if isinstance(values, pd.Categorical):
            codes = self._codes.setdefault(name, {})
            own = [codes.setdefault(text, len(codes)) for text in values.categories.tolist()]
            values = np.array(own, dtype=np.min_scalar_type(-len(codes) - 1))[values.codes]
        array = self._arrays.get(name)
        if array is None or array.dtype != values.dtype:
            self._arrays[name] = np.empty(self._most_rows, values.dtype)
            if array is not None:
                self._arrays[name][: self._rows] = array[: self._rows]
        self._arrays[name][self._rows : self._rows + len(values)] = values
