"""The text, CSV and JSON of `hypodesk appraise`, each written as its events are done."""

import json
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any, TextIO

from hypodesk import __version__
from hypodesk.cli.output import write_lines
from hypodesk.formats.writing import cell, heading, write_frames
from hypodesk.location.appraisal_tables import COLUMNS, Part, Row, frame
from hypodesk.location.appraisals import Request
from hypodesk.location.settings import Settings
from hypodesk.messages import Message
from hypodesk.workspace.text_table import aligned

_COUNTS = ("relocations", "failed", "events", "unlocated", "ring", "n_phases")
_LABELS = {
    "event": Message("Event"),
    "station": Message("Station"),
    "subset": Message("Subset"),
    "method": Message("Method"),
    "ring": Message("Ring"),
    "latitude": Message("Latitude"),
    "longitude": Message("Longitude"),
    "depth_km": Message("Depth km"),
    "time_s": Message("Origin time"),
    "relocations": Message("Relocations"),
    "failed": Message("Failed"),
    "events": Message("Events"),
    "unlocated": Message("Not located"),
    "rms_s": Message("RMS s"),
    "n_phases": Message("Picks"),
    "shift_km": Message("Shift km"),
    "east_km": Message("East km"),
    "north_km": Message("North km"),
    "down_km": Message("Down km"),
    "later_s": Message("Later s"),
    "east_error_km": Message("± east"),
    "north_error_km": Message("± north"),
    "down_error_km": Message("± down"),
    "east_sigma_km": Message("Standard deviation east, km"),
    "north_sigma_km": Message("Standard deviation north, km"),
    "depth_sigma_km": Message("Standard deviation of depth, km"),
    "time_sigma_s": Message("Standard deviation of origin time, s"),
    "depth_time_correlation": Message("Correlation of depth and origin time"),
    "area_km2": Message("Area of the 90% region, km²"),
    "depth_low_km": Message("90% depth interval from, km"),
    "depth_high_km": Message("90% depth interval to, km"),
    "epicentre_level": Message("Critical level for the epicentre"),
    "depth_level": Message("Critical level for the depth"),
}


def write_csv(request: Request, parts: Iterable[Part], details: bool, stream: TextIO) -> None:
    columns = COLUMNS[request.by][details]
    counts = [column for column in columns if column in _COUNTS]
    frames = (frame(part.details if details else [part.summary or {}], columns) for part in parts)
    write_frames(
        (f.assign(**{c: [_text(c, value) for value in f[c]] for c in counts}) for f in frames),
        stream,
    )


def write_json(request: Request, settings: Settings, parts: Iterable[Part], stream: TextIO) -> None:
    recipe = {"version": __version__, **asdict(request), "settings": asdict(settings)}
    stream.write(f'{{"recipe": {json.dumps(recipe)}, "results": [')
    summary, details = COLUMNS[request.by]
    details = tuple(column for column in details if column != "event")
    for index, part in enumerate(parts):
        result = _values(part.summary or {}, summary) | {
            "details": [_values(row, details) for row in part.details if row is not part.summary],
            "notes": [note.english() for note in part.notes],
        }
        stream.write((",\n" if index else "\n") + json.dumps(result, allow_nan=False))
    stream.write("\n]}\n")


def write_text(request: Request, parts: Iterable[Part], details: bool, stream: TextIO) -> None:
    for index, part in enumerate(parts):
        if index:
            stream.write("\n")
        write_lines(_text_lines(request, part, details), stream)


def _text_lines(request: Request, part: Part, details: bool) -> Iterator[str]:
    summary, columns = COLUMNS[request.by]
    row = part.summary or {}
    pairs = [
        (str(_LABELS[c]), _text(c, row[c]) or "-") for c in summary if c in row and c in _LABELS
    ]
    yield from aligned(pairs, "<<")
    if isinstance(failure := row.get("status"), Message):
        yield str(failure)
    elif details and part.details:
        # Shifts say more than coordinates do, and both would not fit a terminal.
        hidden = ("latitude", "longitude", "time_s") if "east_km" in columns else ()
        yield ""
        yield from _table(
            part.details, [c for c in columns if c not in ("event", "status", *hidden)]
        )
    for note in part.notes:
        yield ""
        yield from textwrap.wrap(str(note), 100)


def _table(rows: Sequence[Row], columns: Sequence[str]) -> Iterator[str]:
    """A row's title stands for its first cell, and the reason for a failure follows it."""
    lines = [[str(_LABELS[column]) for column in columns]]
    for row in rows:
        first, *rest = (_text(column, row.get(column)) or "-" for column in columns)
        lines.append([str(row.get("title", first)), *rest])
    sides = "<" + ">" * (len(columns) - 1)
    for line, row in zip(aligned(lines, sides), [{}, *rows], strict=True):
        status = row.get("status")
        yield f"{line}  {status}" if isinstance(status, Message) else line


def _text(column: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    return cell("n_phases" if column in _COUNTS else column, value)


def _values(row: Row, columns: Sequence[str]) -> dict[str, Any]:
    """Named and rounded as in CSV, with None for what is not known."""
    values = {}
    for column in columns:
        value = row.get(column)
        if isinstance(value, Message):
            value = value.english()
        elif isinstance(value, float):
            text = _text(column, value)
            value = None if not text else text if column == "time_s" else float(text)
        values[heading(column)] = value
    return values
