"""What a table would give if read one way or another. It reads files: call it from a worker."""

import math
from dataclasses import dataclass
from pathlib import Path

from hypodesk.catalog.times import format_time
from hypodesk.formats.choices import NeedsChoice
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.preview import preview, table_columns
from hypodesk.formats.reading import read
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.column_titles import COLUMN_TITLES
from hypodesk.workspace.import_report import counts


@dataclass(frozen=True)
class Layout:
    kind: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    found: list[str | None]  # our name for each of the file's columns
    columns: list[tuple[str, bool]]  # the names to choose from, and whether each is required


def layout_of(path: Path, kind: str | None) -> Layout:
    """As a table of this kind, or of the likeliest."""
    top = preview(path, ReadOptions(kind=kind))
    names = {int(number): name for name, number in top.columns.items()}
    found = [names.get(number) for number in range(1, len(top.headings) + 1)]
    kind = kind or top.kind or "picks"
    return Layout(kind, top.headings, top.rows, found, table_columns(kind))


def try_reading(path: Path, options: ReadOptions) -> list[Message]:
    """What was read, with its first time so that a wrong date order or zone shows."""
    try:
        dataset = read(path, options=options)
    except HypodeskError as error:
        raise _in_the_dialogs_words(error, options) from None
    sentences = list(counts(dataset))
    times_s = [
        *dataset.picks.columns["time_s"][:1],
        *dataset.loose_picks.columns["time_s"][:1],
        *(solution.hypocentre.time_s for solution in dataset.solutions[:1]),
    ]
    if times_s and math.isfinite(times_s[0]):
        time = format_time(float(times_s[0]))[:-1].replace("T", " ")
        sentences.append(Message("The first time is {time} UTC.", time=time))
    return sentences + [note.sentence for note in dataset.notes if note.skipped][:1]


def _in_the_dialogs_words(error: HypodeskError, options: ReadOptions) -> HypodeskError:
    if isinstance(error, NeedsChoice) and error.option == "date_order":
        return HypodeskError(Message("The dates can be read in several ways: choose their order."))
    required = (name for name, needed in table_columns(options.kind or "picks") if needed)
    lacking = [str(COLUMN_TITLES[name]) for name in required if name not in options.columns]
    if isinstance(error, NeedsChoice) and error.option == "columns" and lacking:
        return HypodeskError(Message("Choose the column for: {names}.", names=", ".join(lacking)))
    return error
