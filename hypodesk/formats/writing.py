"""Writing our CSV tables: the same in every language, and read back unchanged."""

import csv
import math
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from hypodesk.catalog.times import format_time
from hypodesk.formats.formulas import guard

_DECIMALS = {"latitude": 6, "longitude": 6, "rms_s": 4, "n_phases": 0, "gt5": 0, "model_error": 4}


def is_time(column: str) -> bool:
    return column in ("time_s", "best_time_s")


def heading(column: str) -> str:
    """Times are kept as `time_s`, and written as `time`."""
    return column.removesuffix("_s") if is_time(column) else column


def decimals(column: str) -> int:
    return _DECIMALS.get(column.removeprefix("best_"), 1 if column.endswith("_deg") else 3)


def cell(column: str, value: Any) -> str:
    """Empty for a value that is not known."""
    if isinstance(value, str):
        return guard(value)
    if value is None or not math.isfinite(value):
        return ""
    return format_time(value) if is_time(column) else f"{value:z.{decimals(column)}f}"


def write_frames(frames: Iterable[Any], stream: TextIO) -> None:
    """DataFrames with the same columns as one table, each written as soon as it comes."""
    writer = csv.writer(stream, lineterminator="\n")
    columns: Sequence[str] = ()
    for frame in frames:
        if not columns:
            columns = list(frame.columns)
            writer.writerow(map(heading, columns))
        cells = ([cell(column, value) for value in frame[column].tolist()] for column in columns)
        writer.writerows(zip(*cells, strict=True))
        stream.flush()
