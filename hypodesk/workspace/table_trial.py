"""What a table would give if read one way or another. It reads files: call it from a worker."""

import math
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from hypodesk.catalog.times import format_time
from hypodesk.formats.choices import NeedsChoice
from hypodesk.formats.options import NO_COLUMN, ReadOptions
from hypodesk.formats.preview import preview, table_columns
from hypodesk.formats.reading import read
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.column_titles import COLUMN_TITLES
from hypodesk.workspace.import_report import counts

_WAVE_TIMES = {"p_time", "s_time"}


@dataclass(frozen=True)
class Layout:
    kind: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    found: list[str | None]  # our name for each of the file's columns
    columns: list[tuple[str, bool]]  # the names to choose from, and whether each is required
    encoding: str | None  # the one asked for, or else the code page that was assumed


def layout_of(path: Path, kind: str | None, encoding: str | None) -> Layout:
    """As a table of this kind, or of the likeliest."""
    top = preview(path, ReadOptions(kind=kind, encoding=encoding))
    names = {int(number): name for name, number in top.columns.items()}
    found = [names.get(number) for number in range(1, len(top.headings) + 1)]
    kind = kind or top.kind or "picks"
    return Layout(
        kind, top.headings, top.rows, found, table_columns(kind), encoding or top.code_page
    )


def try_reading(path: Path, options: ReadOptions) -> list[Message]:
    """What was read, with its first time so that a wrong date order or zone shows."""
    chosen = {name for name, number in options.columns.items() if number != NO_COLUMN}
    if "phase" in chosen and chosen & _WAVE_TIMES:
        raise HypodeskError(Message("Choose either Phase and Time, or P time and S time."))
    try:
        dataset = read(path, options=options)
    except HypodeskError as error:
        raise _in_the_dialogs_words(error, options.kind or "picks", chosen) from None
    sentences = list(counts(dataset))
    times_s = [
        *dataset.picks.columns["time_s"][:1],
        *dataset.loose_picks.columns["time_s"][:1],
        *(solution.hypocentre.time_s for solution in dataset.solutions[:1]),
    ]
    if times_s and math.isfinite(times_s[0]):
        time = format_time(float(times_s[0]))[:-1].replace("T", " ")
        sentences.append(Message("The first time is {time} UTC.", time=time))
    if isinstance(zone := options.zone, ZoneInfo) and zone.key != options.time_zone:
        sentences.append(Message("The time zone is {zone}.", zone=zone.key))
    return sentences + [note.sentence for note in dataset.notes if note.skipped][:1]


def _in_the_dialogs_words(error: HypodeskError, kind: str, chosen: set[str]) -> HypodeskError:
    if isinstance(error, NeedsChoice) and error.option == "date_order":
        return HypodeskError(Message("The dates can be read in several ways: choose their order."))
    required = [name for name, needed in table_columns(kind) if needed]
    if chosen & _WAVE_TIMES:
        required = ["station", "p_time"]
    lacking = [name for name in required if name not in chosen]
    if not (isinstance(error, NeedsChoice) and error.option == "columns" and lacking):
        return error
    names = ", ".join(str(COLUMN_TITLES[name]) for name in lacking)
    message = Message("Choose the column for: {names}.", names=names)
    if kind == "picks" and "phase" in lacking:
        message = Message(
            "{choose} If each row holds both waves, choose P time and S time instead.",
            choose=message,
        )
    return HypodeskError(message)
