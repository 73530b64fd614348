"""Picks as text: typed in a cell, or pasted from a spreadsheet."""

import csv
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace

from hypodesk.catalog.phases import DEPTH_PHASES, parse_phase
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.times import parse_time
from hypodesk.formats.formulas import unguard
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.typed_numbers import number_in

_NUMBER = r"(?:\d+\.?\d*|\.\d+)"
_FULL = re.compile(r"(\d{4})[-/](\d\d)[-/](\d\d)[T ]+(\d\d?)(:\d\d:\d\d.*)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/](\d\d?)[-/](\d{4})([T ].*)")
_CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]?\d):([0-5]?\d(?:\.\d*)?)")
_MINUTES = re.compile(r"([0-5]?\d):([0-5]?\d\.\d*)")  # without decimals it could be hh:mm
_HOUR_S, _DAY_S = 3600, 86_400
_COLUMNS = ("station", "phase", "time", "uncertainty")  # of rows without a heading
_HEADINGS = {
    "station": ("station", "sta", "estacion"),
    "network": ("network", "net", "red"),
    "phase": ("phase", "fase"),
    "time": ("time", "hora", "tiempo"),
    "uncertainty": ("uncertainty", "uncertainty_s", "incertidumbre"),
    "weight": ("weight", "peso"),
    "used": ("used", "usada", "usado"),
    "back_azimuth": ("back_azimuth_deg",),
    "back_azimuth_error": ("back_azimuth_error_deg",),
}
_FLAGS = {"1": True, "true": True, "yes": True, "si": True, "0": False, "false": False, "no": False}


def read_time(text: str, picks: Sequence[Pick], own_s: float | None = None) -> float:
    """A time in full, or as a clock or seconds beside the event's `picks`.

    Seconds count from the minute of the earliest pick, as in a bulletin, and signed seconds from
    that pick itself. When a time `own_s` is corrected, signed seconds and those under 60 count
    from it and its minute instead.
    """
    typed = text.strip().replace(",", ".").replace("−", "-")
    if year_last := _YEAR_LAST.fullmatch(typed):
        typed = _year_first(*map(int, year_last.group(1, 2, 3))) + year_last[4]
    if full := _FULL.fullmatch(typed):
        year, month, day, hour, rest = full.groups()
        return parse_time(f"{year}-{month}-{day}T{hour:0>2}{rest}")
    clock = _CLOCK.fullmatch(typed) or _MINUTES.fullmatch(typed)
    if not clock and not (re.fullmatch(f"[+-]?{_NUMBER}", typed) and abs(float(typed)) < _HOUR_S):
        raise HypodeskError(
            Message(
                '"{text}" is not a time. Write it like 2003-05-28 21:26:58.80, 21:26:58.80 or '
                "58.80.",
                text=text,
            )
        )
    if not picks:
        raise HypodeskError(
            Message("The first pick needs its date. Write it like 2003-05-28 21:26:58.80.")
        )
    first_s = min(pick.time_s for pick in picks)
    near_s = first_s if own_s is None else own_s
    if clock:
        parts = clock.groups()
        seconds = sum(float(part) * 60**i for i, part in enumerate(reversed(parts)))
        period_s = _DAY_S if len(parts) == 3 else _HOUR_S
        return round((near_s - seconds) / period_s) * period_s + seconds
    if typed[0] in "+-":
        return near_s + float(typed)
    return (near_s if float(typed) < 60 else first_s) // 60 * 60 + float(typed)


def _year_first(first: int, second: int, year: int) -> str:
    day_first, month_first = f"{year}-{second:02}-{first:02}", f"{year}-{first:02}-{second:02}"
    if first != second and max(first, second) <= 12:
        message = Message(
            "That date could be {one} or {other}. Write it in one of those ways.",
            one=day_first,
            other=month_first,
        )
        raise HypodeskError(message)
    return month_first if second > 12 else day_first


def edited_pick(pick: Pick, field: str, text: str, picks: Sequence[Pick]) -> Pick:
    """The pick with one field, named as in a heading, set from what was typed."""
    text = text.strip()
    if field == "station":
        network, _, code = _word(text, Message("station")).rpartition(".")
        return replace(pick, station=_word(code, Message("station")), network=network)
    if field == "network":
        return replace(pick, network=text or pick.network)
    if field == "phase":
        name = _word(text, Message("phase"))
        parsed = parse_phase(name)
        direct = parsed is not None and parsed[1] not in DEPTH_PHASES  # pP and sP keep their case
        return replace(pick, phase=name[0].upper() + name[1:] if direct else name)
    if field == "time":
        return replace(pick, time_s=read_time(text, picks, pick.time_s))
    if field == "uncertainty":
        return replace(pick, uncertainty_s=_number(text) if text else None)
    if field == "back_azimuth" and not text:
        return replace(pick, back_azimuth_deg=None, back_azimuth_error_deg=None)
    if field == "back_azimuth":
        return replace(pick, back_azimuth_deg=_number(text))
    if field == "back_azimuth_error":
        return replace(pick, back_azimuth_error_deg=_number(text) if text else None)
    if field == "weight":
        return replace(pick, weight=_number(text) if text else 1.0)
    if text and _folded(text) not in _FLAGS:
        raise HypodeskError(Message('"Used" must be 1 or 0, not "{text}".', text=text))
    return replace(pick, used=_FLAGS.get(_folded(text), True))


def new_pick(cells: Mapping[str, str], picks: Sequence[Pick]) -> Pick:
    """A pick from the text of its fields, to join the event's `picks`."""
    pick = Pick("", "", read_time(cells.get("time", ""), picks))
    for field in _HEADINGS:
        if field != "time":
            pick = edited_pick(pick, field, cells.get(field, ""), picks)
    return pick


def read_pasted(
    text: str, picks: Sequence[Pick], headings: Mapping[str, str] | None = None
) -> tuple[Pick, ...]:
    """The picks in rows of station, phase, time and perhaps uncertainty; all of them or none.

    A heading may name the columns in any order. `headings` gives the field of further names, or ""
    for one to pass over.
    """
    lines = [(n, line) for n, line in enumerate(text.splitlines(), 1) if any(_cells(line))]
    known = {name: field for field, names in _HEADINGS.items() for name in names}
    known |= {_folded(name): field for name, field in (headings or {}).items()}
    named = [known.get(_folded(cell), "") for cell in _cells(lines[0][1])] if lines else []
    fields: Sequence[str] = _COLUMNS
    if {"station", "phase", "time"} <= set(named):
        fields, lines = named, lines[1:]
    if not lines:
        raise HypodeskError(
            Message("There are no picks to paste. Copy rows of station, phase and time.")
        )
    every = list(picks)
    for number, line in lines:
        cells = _cells(line)
        try:
            if len(cells) < 3 or any(cells[len(fields) :]):
                raise HypodeskError(
                    Message("A row needs a station, a phase, a time and perhaps an uncertainty.")
                )
            # Seconds count from the picks that were there, or else from the first one pasted.
            every.append(new_pick(dict(zip(fields, cells, strict=False)), picks or every[:1]))
        except HypodeskError as error:
            raise HypodeskError(
                Message("Nothing was pasted. Line {line}: {why}", line=number, why=error.message)
            ) from None
    return tuple(every[len(picks) :])


def _cells(line: str) -> list[str]:
    delimiter = next((mark for mark in "\t;" if mark in line), None)
    # Between words, a comma is a decimal one: "CAM P 58,8".
    if delimiter is None and "," in line and len(line.split(",")[0].split()) <= 1:
        delimiter = ","
    if delimiter is None:
        cells = re.sub(r"(\d{4}[-/]\d\d[-/]\d\d|\d\d?[-/]\d\d?[-/]\d{4}) +", r"\1T", line).split()
    else:
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]
        except csv.Error:  # a cell of enormous length
            return [line]
    return [unguard(cell) for cell in cells]


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.strip().lstrip("\ufeff").casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _word(text: str, what: Message) -> str:
    if len(text.split()) != 1 or not text.isprintable():
        raise HypodeskError(
            Message('The {what} must be one word, not "{text}".', what=what, text=text)
        )
    return text


def _number(text: str) -> float:
    if (value := number_in(text)) is None:
        raise HypodeskError(Message('"{text}" is not a number.', text=text))
    return value
