"""Cutting text into the cells of a table. A column is an array of UTF-8 byte strings."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hypodesk.catalog.arrays import Ints
from hypodesk.messages import Message

Cells = NDArray[np.bytes_]
Row = tuple[int, list[str]]  # its line, from 1, and its cells

SPACES = " "
SEPARATORS = ("\t", ";", ",", "|", SPACES)
# A column is as wide as its widest cell, so one damaged line must not set the width.
MAX_CELL_BYTES = 200

_WORD = re.compile(r'"[^"]*"(?!\S)|\S+(?:\s+[(\[][^)\]]*[)\]])?')
_DATE_THEN_CLOCK = re.compile(r"(?<!\S)(\d+[-/.]\w+[-/.]\d+)\s+(\d+:\S+)")
_RULE = re.compile(r"[-=_+|: ]*")


@dataclass
class Body:
    """The wanted columns of a table's rows, and what was wrong with the lines left out."""

    lines: Ints
    columns: list[Cells]
    faults: list[tuple[int, Message]] = field(default_factory=list)


def split_line(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [word.strip('"') for word in _WORD.findall(_DATE_THEN_CLOCK.sub(r'"\1 \2"', line))]
    if '"' not in line or len(line) > csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def text_rows(lines: Sequence[str], start: int, separator: str, width: int) -> Iterator[Row]:
    """The rows from line `start` (from 0) on. A quote left open spoils only its own line."""
    index = start
    while index < len(lines):
        first, index = index, index + 1
        line = lines[first]
        cells = split_line(line, separator)
        if separator != SPACES and line.count('"') % 2:
            ends = (i for i in range(index, min(index + 20, len(lines))) if lines[i].count('"') % 2)
            if (last := next(ends, None)) is not None:
                joined = split_line(" ".join(lines[first : last + 1]), separator)
                whole_rows = min(lines[i].count(separator) for i in (first, last)) >= width - 1
                if len(joined) == width and not whole_rows:
                    cells, index = joined, last + 1
        if separator == "\t" and len(cells) != width:
            # Lists typed by hand mix tabs with spaces, and double them to line up.
            words = split_line(line, SPACES)
            if len(words) == width:
                cells = words
        yield first + 1, cells


def gather(rows: Iterable[Row], width: int, wanted: Sequence[int], separator: str) -> Body:
    """Columns from rows of any shape. Empty rows, comments and ruled lines are not data."""
    lines, kept, faults = [], [], []
    for line, cells in rows:
        text = "".join(cells).strip()
        if _RULE.fullmatch(text):
            continue
        if text.startswith("#"):
            if len(cells) == width and any(map(str.isdigit, text)):
                faults.append((line, Message("The row is commented out with #.")))
            continue
        # Between spaces an empty cell leaves no trace, so there is no telling which one it was.
        gapped = separator == SPACES and len(cells) <= max(wanted)
        if gapped or _overflows(cells, width, wanted, separator):
            message = Message(
                "The row has {found} cells, but the header has {wanted}.",
                found=len(cells),
                wanted=width,
            )
            faults.append((line, message))
            continue
        row = [cells[i].encode(errors="replace") if i < len(cells) else b"" for i in wanted]
        if max(map(len, row)) > MAX_CELL_BYTES:
            faults.append((line, Message("A cell is too long to be a name or a number.")))
            continue
        lines.append(line)
        kept.append(row)
    columns = [np.array([row[i] for row in kept], dtype=np.bytes_) for i in range(len(wanted))]
    return Body(np.array(lines, dtype=np.int64), columns, faults)


def _overflows(cells: list[str], width: int, wanted: Sequence[int], separator: str) -> bool:
    """Whether surplus cells may have shifted ours, rather than spilled from a last remark."""
    if len(cells) <= width or not (surplus := "".join(cells[width:]).strip()):
        return False
    if surplus.startswith("#"):
        return False
    if width - 1 in wanted:
        return True
    return separator == "," and not any("." in cells[i] for i in wanted)  # decimal commas


def gather_regular(
    text: str, start: int, separator: str, width: int, wanted: Sequence[int]
) -> Body | None:
    """As `gather`, but with no loop over rows; None unless each line is empty or a whole row."""
    if separator == SPACES:
        return None
    data = np.frombuffer(text.encode(errors="replace") + b"\n" + bytes(MAX_CELL_BYTES), np.uint8)
    line_ends = np.flatnonzero(data == ord("\n"))
    line_starts = np.concatenate([[0], line_ends[:-1] + 1])
    rows = start + np.flatnonzero(line_ends[start:] > line_starts[start:])
    if not len(rows):
        return None
    first, last = line_starts[rows], line_ends[rows]
    marks = first[0] + np.flatnonzero(data[first[0] :] == ord(separator))
    if len(marks) != len(rows) * (width - 1):
        return None
    cuts = marks.reshape(len(rows), width - 1)
    if np.any(cuts[:, 0] < first) or np.any(cuts[:, -1] > last):
        return None
    if np.isin(data[first], list(b"#-=")).any():  # may be a comment or a ruled line
        return None

    quotes = np.count_nonzero(data[first[0] :] == ord('"'))
    columns = {}
    for index in range(width) if quotes else wanted:
        begin = cuts[:, index - 1] + 1 if index else first
        end = cuts[:, index] if index < width - 1 else last
        if quotes:
            quoted = (data[begin] == ord('"')) & (data[end - 1] == ord('"')) & (end - begin > 1)
            begin, end = begin + quoted, end - quoted
            quotes -= 2 * np.count_nonzero(quoted)
        if index in wanted:
            if np.max(end - begin) > MAX_CELL_BYTES:
                return None
            columns[index] = _cut(data, begin, end - begin)
    return None if quotes else Body(rows + 1, [columns[index] for index in wanted])


def _cut(data: NDArray[np.uint8], begin: Ints, length: Ints) -> Cells:
    width = max(int(length.max()), 1)
    letters = sliding_window_view(data, width)[begin]
    if length.min() < width:
        letters *= np.arange(width, dtype=np.uint8) < length.astype(np.uint8)[:, None]
    return letters.view(f"S{width}").ravel()


def distinct(cells: Cells) -> tuple[Ints, list[str]]:
    """Each cell's index into the column's distinct texts, so that each is parsed only once."""
    if not len(cells):
        return np.zeros(0, dtype=np.int64), []
    word_count = -(-cells.itemsize // 8)
    words = cells.astype(f"S{8 * word_count}").view(np.uint64).reshape(-1, word_count)
    codes = pd.factorize(words[:, 0])[0]
    for column in words.T[1:]:
        codes = pd.factorize(codes * len(cells) + pd.factorize(column)[0])[0]
    examples = np.empty(codes.max() + 1, dtype=np.int64)
    examples[codes] = np.arange(len(cells))
    return codes, [cell.decode().strip(" \t\xa0\u200b\ufeff") for cell in cells[examples].tolist()]
