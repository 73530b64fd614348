"""Columns of text for a terminal. `sides` has a "<" or ">" for each column."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from hypodesk.messages import Message, tr


def aligned(rows: Sequence[Sequence[str]], sides: str) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return (padded_line(row, sides, widths) for row in rows)


def padded_line(cells: Sequence[str], sides: str, widths: Sequence[int]) -> str:
    padded = (
        f"{cell:{side}{width}}" for cell, side, width in zip(cells, sides, widths, strict=True)
    )
    return "  ".join(padded).rstrip()


def number_cell(value: float | None, digits: int, sign: str = "") -> str:
    return "-" if value is None or not math.isfinite(value) else f"{value:{sign}z.{digits}f}"


def note_lines(notes: Sequence[Message]) -> Iterable[str]:
    if notes:
        yield from ("", tr("Notes"))
    for note in notes:
        yield from textwrap.wrap(str(note), 100, initial_indent="- ", subsequent_indent="  ")
