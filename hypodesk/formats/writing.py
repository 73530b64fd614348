"""Writing our CSV tables: the same in every language, and read back unchanged."""

import csv
import math
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

import numpy as np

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
    text = fixed(value, decimals(column))
    return format_time(value) if text and is_time(column) else text


def fixed(value: float | None, digits: int = 4) -> str:
    """Empty for a value that is not known."""
    return "" if value is None or not math.isfinite(value) else f"{value:z.{digits}f}"


def write_frames(frames: Iterable[Any], stream: TextIO) -> None:
    """DataFrames with the same columns as one table, each written as soon as it comes."""
    writer = csv.writer(stream, lineterminator="\n")
    columns: Sequence[str] = ()
    for frame in frames:
        if not columns:
            columns = list(frame.columns)
            writer.writerow(map(heading, columns))
        cells = (_cells(column, frame[column].to_numpy()) for column in columns)
        writer.writerows(zip(*cells, strict=True))
        stream.flush()


def _cells(column: str, values: Any) -> list[str]:
    """`cell` of each value, in bulk but for the few that need care."""
    if values.dtype.kind != "f":
        items = values.tolist()
        texts = {item: guard(item) for item in set(items) if isinstance(item, str)}
        return [texts[item] if item in texts else cell(column, item) for item in items]
    known = np.isfinite(values)
    values = np.where(known, values, 0.0).astype(float)
    if is_time(column):
        whole_s, fraction_s = np.divmod(values, 1.0)
        # Halves of a millisecond, and years that have not four digits.
        careful = (np.abs(fraction_s * 1000 % 1 - 0.5) < 1e-6) | (np.abs(values) > 3e10)
        time_ms = np.where(careful, 0, whole_s) * 1000 + np.rint(fraction_s * 1000)
        moments = time_ms.astype(np.int64).astype("datetime64[ms]")
        cells = np.datetime_as_string(moments, timezone="UTC").tolist()
    else:
        careful = np.signbit(values) & (values > -(10.0 ** -decimals(column)))  # no "-0.0"
        cells = (f"%.{decimals(column)}f " * len(values) % tuple(values.tolist())).split()
    for row in np.flatnonzero(careful).tolist():
        cells[row] = cell(column, float(values[row]))
    for row in np.flatnonzero(~known).tolist():
        cells[row] = ""
    return cells
