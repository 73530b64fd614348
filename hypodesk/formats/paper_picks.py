"""The pick file of Jiménez and Olcese (2017).

    28 May 2003 21h 26m
    CAM 0EP 58.80 0ES 66.30
    SCH 0EP 63.40 0 0.00

Seconds count from the heading's minute. A label is a weight code, an onset and a phase, and
"0 0.00" stands for no reading. Each further heading starts another event.
"""

import math
import re

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.times import to_datetime
from hypodesk.formats.choices import NeedsChoice
from hypodesk.formats.dataset import Dataset, Note, file_error, merge
from hypodesk.formats.dates import short_year_note, spelled_date, split_moment
from hypodesk.formats.numbers import parse_number
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.picks_table import event_name
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_HEADING = re.compile(r".*\d\s*h\s*\d+\s*m(in)?\.?", re.IGNORECASE)
_LABEL = re.compile(r"([0-4]?)([EI]?)(?:([PS])([GBN]?))?", re.IGNORECASE)
_ROW = re.compile(r"\S+\s+\d[EI]?[PS][GBN]?\s+-?[\d.,]+(\s.*)?", re.IGNORECASE)
_ONSETS = {"E": "emergent", "I": "impulsive", "": ""}
_LONGEST_S = 86_400


def recognises(source: Source) -> bool:
    lines = [line.strip() for line in source.head[:50]]
    return any(map(_ROW.fullmatch, lines)) and any(_HEADING.fullmatch(x[:200]) for x in lines)


def read(source: Source, options: ReadOptions) -> Dataset:
    events: list[list[Pick]] = []
    notes: list[Note] = []
    minute_s = None
    for number, line in enumerate(map(str.strip, source.lines), 1):
        if not line or line.startswith("#"):
            continue
        remarks: list[Message] = []
        try:
            if _HEADING.fullmatch(line[:200]) or _looks_dated(line):
                minute_s = None  # so that a bad heading's picks do not join the event above
                minute_s = _minute(source, number, options, remarks)
                events.append([])
            elif minute_s is None:
                raise HypodeskError(Message("No date, hour and minute stand above this line."))
            else:
                events[-1] += _picks(line.split(), minute_s, remarks)
        except NeedsChoice:
            raise
        except HypodeskError as error:
            notes.append(Note(source.path, number, error.message, skipped=True))
        else:
            notes += [Note(source.path, number, remark) for remark in remarks]
    tables = [
        PickTable.from_events({event_name(min(pick.time_s for pick in picks)): picks})
        for picks in events
        if picks
    ]
    if not tables:
        raise file_error(source.path, notes[0].line, notes[0].message)
    merged = merge([(source.path, Dataset(picks=table)) for table in tables])
    return Dataset(picks=merged.picks, notes=(*notes, *merged.notes))


def _looks_dated(line: str) -> bool:
    """A mistyped heading still has its day, month and year."""
    return re.match(r"\d{1,2}\s+[^\W\d]{3,}\.?\s+\d{4}\b", line) is not None


def _minute(source: Source, number: int, options: ReadOptions, remarks: list[Message]) -> float:
    line = source.lines[number - 1].strip()
    try:
        day, clock = split_moment(" ".join(line.rstrip(".").split()))
        date = spelled_date(day)
        order = date.order or options.date_order
        if clock and order is None and (orders := sorted(date.possible_orders())):
            message = Message(
                'Write the month of "{text}" in letters, or give the order of its day and month.',
                text=day,
            )
            raise NeedsChoice(source.path, number, message, "date_order", orders)
        if clock is None or order is None:
            raise ValueError(line)
        local_s = date.midnight_s(order) + clock.seconds
        offset = to_datetime(local_s).replace(tzinfo=options.zone).utcoffset()
    except (ValueError, OverflowError):
        raise HypodeskError(
            Message('"{text}" is not a date and time like 28 May 2003 21h 26m.', text=line[:80])
        ) from None
    if date.short_year:
        remarks.append(short_year_note())
    return local_s - (offset.total_seconds() if offset else 0.0)


def _picks(words: list[str], minute_s: float, remarks: list[Message]) -> list[Pick]:
    if len(words) not in (3, 5):
        raise HypodeskError(
            Message("A row needs a station, then a label and seconds for P, and the same for S.")
        )
    station, picks = words[0], []
    for wave, text, seconds_text in zip("PS", words[1::2], words[2::2], strict=False):
        if not (label := _LABEL.fullmatch(text.upper())):
            raise HypodeskError(Message('"{text}" is not a label like 0EP or 1IS.', text=text))
        code, onset, labelled_wave, branch = label.groups("")
        seconds = _seconds(seconds_text)
        if seconds == 0 and (not labelled_wave or wave == "S"):
            continue
        if labelled_wave not in ("", wave):
            remarks.append(
                Message(
                    "The {wave} reading at {station} is labelled {label}. Its column decides: "
                    "it was read as {wave}.",
                    wave=wave,
                    station=station,
                    label=text,
                )
            )
        weight = 1 - int(code or 0) / 4  # as in HYPO71
        phase, time_s = wave + branch.lower(), minute_s + seconds
        picks.append(Pick(station, phase, time_s, weight=weight, onset=_ONSETS[onset]))
    return picks


def _seconds(text: str) -> float:
    try:
        seconds = parse_number(text)
    except ValueError:
        seconds = math.nan
    if not abs(seconds) < _LONGEST_S:
        raise HypodeskError(Message('"{text}" is not a number of seconds.', text=text))
    return seconds
