"""Picks as observatories keep them: a row for each station, with a column for P and one for S."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import permutations, product
from typing import Any

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.formats import picks_table
from hypodesk.formats.cells import distinct
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.headings import SECONDS, STATION, Column, stated_zone
from hypodesk.formats.numbers import is_missing, parse_number
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Header, Schema
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table, categorical
from hypodesk.formats.table_times import in_utc, written_times
from hypodesk.messages import Message

_WAVE = ("", "onda", "fase", "wave", "phase")
_TIMES = (
    "t time arrival arrivaltime hora tiempo llegada arribo horallegada tiempollegada horaarribo "
    "tiempoarribo fechahora datetime arr seg sec segundos seconds pick picktime lectura"
)
_ERRORS = "uncertainty incertidumbre incerteza sigma error err unc inc"
_WEIGHTS = "weight peso wt w"
_MOST_SECONDS = 1000  # a larger number is a clock, HHMMSS


def _spellings(wave: str, *choices: Sequence[str]) -> str:
    """The wave's letter and one word of each choice, in any order."""
    names = [wave, *(name for kind in _WAVE[1:] for name in (kind + wave, wave + kind))]
    spelled = ("".join(words) for one in product(names, *choices) for words in permutations(one))
    return " ".join(word for word in dict.fromkeys(spelled) if word != "st")  # which is a station


_WAVE_COLUMNS = (
    *(
        Column(f"{w}_time", _spellings(w, ["", *_TIMES.split()], ("", "local", "utc")))
        for w in "ps"
    ),
    *(Column(f"{w}_uncertainty_s", _spellings(w, _ERRORS.split()), SECONDS) for w in "ps"),
    *(Column(f"{w}_weight", _spellings(w, _WEIGHTS.split())) for w in "ps"),
)
SCHEMA = Schema(
    "picks",
    (
        *_WAVE_COLUMNS,
        Column("station", f"{STATION.spellings} codest codigoest"),
        *(c for c in picks_table.SCHEMA.columns if c.name not in ("station", "phase")),
    ),
    required=("station", "p_time"),
    like_cells=True,
)
_DATE = ("date", "year", "month", "day")
_OF_BOTH = ("uncertainty_s", "weight", "network", "channel", "used", "automatic")
_OF_P = ("onset", "polarity", "back_azimuth_deg", "back_azimuth_error_deg")


def recognises(source: Source) -> bool:
    return SCHEMA.find_header(source, {}) is not None


def comes_close(source: Source) -> bool:
    """Whether a heading names the P times, whatever else the table lacks."""
    return any("p_time" in SCHEMA.match(header, {}) for header in SCHEMA.headers(source, {}))


def has_both_waves(source: Source) -> bool:
    header = SCHEMA.find_header(source, {})
    return header is not None and "s_time" in SCHEMA.match(header, {})


def suits(source: Source, mapping: Mapping[str, str]) -> bool:
    """Even if it also fits a row for each pick, as "Onda S" does: a phase, with the unit s."""
    if _is_chosen(mapping):
        return True
    header = SCHEMA.find_header(source, mapping)
    if header is None:
        return False
    s_time = SCHEMA.match(header, mapping).get("s_time")
    phase = picks_table.SCHEMA.match(header, mapping).get("phase")
    return s_time is not None and phase is not None and s_time.index == phase.index


def _is_chosen(mapping: Mapping[str, str]) -> bool:
    """Whether the user has said that the table is of this form."""
    return not SCHEMA.chosen(mapping).isdisjoint(("p_time", "s_time"))


def read(source: Source, options: ReadOptions) -> Dataset:
    header = SCHEMA.find_header(source, options.columns)
    table = Table(source, SCHEMA, options, header and with_waves(header, options.columns))
    if "s_time" not in table and not _is_chosen(options.columns):
        table.note(None, Message("No heading names the S times, so only P was read."))
    station = table.text("station", required=True)
    waves = [wave for wave in "ps" if f"{wave}_time" in table]
    in_seconds = _holds_seconds(table, "p_time")
    given = [_given(table, wave, in_seconds) for wave in waves]
    for row in np.flatnonzero(~np.any(given, axis=0)).tolist():
        table.skip(row, Message("The row has neither a P time nor an S time."))
    parts = [_part(table, wave, rows) for wave, rows in zip(waves, given, strict=True)]
    if in_seconds:
        written = _from_minutes(table, parts)
    else:
        written = [written_times(part, clock_required=True) for part in parts]
    details = [picks_table.pick_details(part) for part in parts]

    # A row for each pick. Midnight is that of the clock in the file, so it comes before the zone.
    rows = np.repeat(np.arange(len(table)), len(parts))
    picks, event = copy(table), table.text("event")[rows]
    picks.lines, picks.kept = table.lines[rows], _interleaved([part.kept for part in parts])
    clock_s = _interleaved([time_s for time_s, _ in written])
    picks_table.carry_past_midnight(picks, event, clock_s)
    p_s = np.repeat(clock_s[:: len(parts)], len(parts))
    late = picks_table.is_past_midnight(clock_s, p_s) & picks.kept
    picks_table.carry_rows(picks, np.flatnonzero(late), clock_s)
    times_s = [
        in_utc(part, "time", clock_s[index :: len(parts)], offset_s)
        for index, (part, (_, offset_s)) in enumerate(zip(parts, written, strict=True))
    ]
    picks.kept = _interleaved([part.kept for part in parts])
    unzoned = np.isnan(_interleaved([offset_s for _, offset_s in written])) & picks.kept
    stated = options.time_zone or parts[0].unit("time") or ("date" in table and table.unit("date"))
    if unzoned.any() and not stated:  # sheets kept by hand are often in local time
        message = Message(
            "The sheet states no time zone, so its times were taken as UTC. If they are local, "
            "read it instead with their zone (File ▸ Open a table, or --time-zone)."
        )
        table.note(None, message)
    if not picks.kept.any() and (skipped := [note for note in table.notes if note.skipped]):
        # Such short headings may mean something else, so the user is asked.
        raise table.question(None, skipped[0].message, "columns")
    columns = {
        "station": station[rows],
        "phase": categorical(np.arange(len(rows)) % len(parts), [w.upper() for w in waves]),
        "time_s": _interleaved(times_s),
        **{name: _interleaved([each[name] for each in details]) for name in details[0]},
    }
    dataset = picks_table.into_events(picks, event, columns)
    return replace(dataset, notes=tuple(dict.fromkeys(dataset.notes)))


def with_waves(header: Header, mapping: Mapping[str, str]) -> Header:
    """In "P, Peso, S, Peso" each weight is that of the time before it."""
    found, headings = SCHEMA.match(header, mapping), list(header.headings)
    p, s = found.get("p_time"), found.get("s_time")
    for match in map(found.get, ("uncertainty_s", "weight")):
        if p and s and match and match.rival and p.index < match.index < s.index < match.rival:
            headings[match.index] = f"P {headings[match.index]}"
            headings[match.rival] = f"S {headings[match.rival]}"
    return replace(header, headings=headings)


def _number(text: str) -> float:
    try:
        return parse_number(text)
    except ValueError:
        return math.nan


def _holds_seconds(table: Table, name: str) -> bool:
    """Rather than clocks. A long number below 1 is a spreadsheet's fraction of a day."""
    texts = [text for text in distinct(table.cells[name])[1] if not is_missing(text)]
    short = [(1 if len(text) > 6 else 0) <= _number(text) < _MOST_SECONDS for text in texts]
    return 2 * sum(short) > len(short)


def _given(table: Table, wave: str, in_seconds: bool) -> Flags:
    codes, texts = distinct(table.cells[f"{wave}_time"])
    empty = np.array([is_missing(text) for text in texts], dtype=bool)[codes]
    if in_seconds and wave == "p":
        return ~empty
    zero = np.array([_number(text) == 0 for text in texts], dtype=bool)[codes]
    table.note_first(zero, Message("A time of 0 was read as no pick."))
    return ~empty & ~zero


def _part(table: Table, wave: str, given: Flags) -> Table:
    """One wave's columns, under the names that they have in a table with a row for each pick."""
    names = {name: name for name in (*_DATE, *_OF_BOTH, *(_OF_P if wave == "p" else ()))}
    if "s_uncertainty_s" in table and "p_uncertainty_s" not in table:
        is_unit = table.heading("s_uncertainty_s").endswith("_s")  # as in our own uncertainty_s
        if is_unit and "s_uncertainty_s" not in SCHEMA.chosen(table.options.columns):
            names["uncertainty_s"] = "s_uncertainty_s"
    for name in ("time", "uncertainty_s", "weight"):
        if f"{wave}_{name}" in table:
            names[name] = f"{wave}_{name}"
    part = table.part(names)
    part.kept &= given
    # "Hora local P" speaks for the S beside it too.
    timed = (name for name in (f"{wave}_time", "p_time", "s_time", "time") if name in table)
    part.set_unit("time", next(filter(None, map(stated_zone, map(table.heading, timed))), ""))
    return part


def _from_minutes(table: Table, parts: list[Table]) -> list[tuple[Floats, Floats]]:
    """The `written_times` of waves given as seconds after a minute that their row gives once."""
    heading = table.heading("p_time")
    if not any(name in table for name in ("time", "date", "year")):
        message = Message(
            'The column "{column}" holds seconds, but no column gives their minute.', column=heading
        )
        raise table.question(None, message, "columns")
    minutes = table.part({name: name for name in (*_DATE, "time", "hour", "minute")})
    minute_s, offset_s = written_times(minutes, clock_required=True, to_the_minute=True)
    name = next(name for name in ("time", "date", "year") if name in table)
    minutes.reject(minute_s % 60 != 0, name, Message("a whole minute"))
    written = []
    for part in parts:
        part.kept &= minutes.kept
        seconds, _ = part.parsed("time", parse_number)
        part.reject(~(np.abs(seconds) < _MOST_SECONDS), "time", Message("a number of seconds"))
        written.append((minute_s + seconds, offset_s))
    for part, (time_s, _) in zip(parts[1:], written[1:], strict=True):
        early = (time_s < written[0][0]) & (time_s + 60 > written[0][0]) & part.kept
        for row in np.flatnonzero(early).tolist():
            time_s[row] += 60
            part.note(row, Message("S has fewer seconds than P, and was moved to the next minute."))
    return written


def _interleaved(columns: list[Any]) -> Any:
    """Each row's P, then its S."""
    if not isinstance(columns[0], pd.Categorical):
        return np.column_stack(columns).ravel()
    starts = np.cumsum([0, *(len(column.categories) for column in columns[:-1])])
    codes = np.column_stack([column.codes for column in columns]) + starts
    return categorical(codes.ravel(), [text for column in columns for text in column.categories])
