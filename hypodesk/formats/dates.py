"""Dates and clock times as people spell them. Each parser raises ValueError for anything else."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.times import from_fields
from hypodesk.formats.cells import Cells
from hypodesk.formats.headings import plain
from hypodesk.messages import Message

DAY_S = 86_400.0

_MONTH_NAMES = (
    "january enero",
    "february febrero",
    "march marzo",
    "april abril",
    "may mayo",
    "june junio",
    "july julio",
    "august agosto",
    "september septiembre setiembre",
    "october octubre",
    "november noviembre",
    "december diciembre",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun|lun|mie|jue|vie|sab|dom)[a-z]*|martes)\b"
)
_FILLER = re.compile(r"\b(?:del?|of|at|a las?)\b|(?<=\d)(?:st|nd|rd|th)\b")
_CLOCK = re.compile(
    r"(?<!\d)(?P<hour>\d{1,2})\s?[:h]\s?(?P<minute>\d{1,2})(?!\d)"
    r"(?:\s?(?::|m(?:in)?)\s?(?P<second>-?\d{1,3}(?:[.,]\d*)?)\s?s?|\s?m(?:in)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
    r"\s*(?P<utc>z|\(?(?:utc|gmt|ut)\)?)?\s*(?:(?P<sign>[-+])(?P<zone>\d\d?):?(?P<zone_minutes>\d\d)?)?$"
)
_COMPACT = re.compile(r"(\d{8}|\d{4}-\d\d-\d\d(?=[t ]))[t _]?(\d\d)(\d\d)(\d\d(?:[.,]\d*)?)(\D.*)?")


@dataclass(frozen=True, slots=True)
class Clock:
    """`offset_s` is that of the zone from UTC, if one is stated."""

    seconds: float
    offset_s: float | None = None
    has_seconds: bool = True


def split_moment(text: str) -> tuple[str, Clock | None]:
    """The date, still as text, and the clock time. Either may be absent."""
    text = (text.lower() if text.isascii() else plain(text)).replace("−", "-").strip()
    if compact := _COMPACT.fullmatch(text):
        text = "{} {}:{}:{}{}".format(*compact.groups(""))
    if not (match := _CLOCK.search(text)):
        return text, None
    hour, minute = int(match["hour"]), int(match["minute"])
    if hour > (12 if match["half"] else 24) or minute > 60:
        raise ValueError(text)
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "p")
    second = float((match["second"] or "0").replace(",", "."))
    offset_s = 0.0 if match["utc"] else None
    if match["sign"]:
        offset_s = int(match["zone"]) * 3600 + int(match["zone_minutes"] or 0) * 60
        if offset_s > 14 * 3600:
            raise ValueError(text)
        offset_s *= -1 if match["sign"] == "-" else 1
    day = re.sub(r"(?<=\d)t$", "", text[: match.start()].strip(" ,_-"))
    return day, Clock(hour * 3600 + minute * 60 + second, offset_s, bool(match["second"]))


@dataclass(frozen=True, slots=True)
class SpelledDate:
    """Three fields as written. `order` is known from a month's name or a leading year."""

    fields: tuple[str, ...]
    order: str | None
    dashed: bool = False

    def midnight_s(self, order: str) -> float:
        order = self.order or order
        year, month, day = (self.fields[order.index(part)] for part in "ymd")
        if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
            raise ValueError(self.fields)
        full = int(year) if len(year) == 4 else full_year(int(year))
        return from_fields(full, int(month), int(day))

    def possible_orders(self) -> set[str]:
        # Nobody writes a two-digit year first with slashes, unless nothing else fits.
        for orders in (("dmy", "mdy", *(["ymd"] if self.dashed else [])), ("ymd",)):
            if valid := {order for order in orders if self._is_valid(order)}:
                return valid
        return set()

    @property
    def short_year(self) -> bool:
        return max(map(len, self.fields)) < 4

    def _is_valid(self, order: str) -> bool:
        try:
            self.midnight_s(order)
        except ValueError:
            return False
        return True


def spelled_date(text: str) -> SpelledDate:
    """Of the date that `split_moment` gives."""
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:[.,]0+)?", text):
        return SpelledDate(compact.groups(), "ymd")
    fields = re.findall(r"[0-9]+|[^\s\d,./_-]+", _FILLER.sub(" ", _WEEKDAY.sub("", text)))
    named = [index for index, part in enumerate(fields) if part in _MONTHS]
    fields = [str(_MONTHS.get(part, part)) for part in fields]
    if len(fields) != 3 or not all(map(str.isdecimal, fields)) or named not in ([], [0], [1]):
        raise ValueError(text)
    order = "ymd" if len(fields[0]) == 4 else ("mdy", "dmy")[named[0]] if named else None
    return SpelledDate(tuple(fields), order, "-" in text)


def full_year(two_digits: int) -> int:
    """The latest such year that is not in the future."""
    this_year = date.today().year
    return this_year - (this_year - two_digits) % 100


def short_year_note() -> Message:
    last = date.today().year
    return Message("Two-digit years were read as {first} to {last}.", first=last - 99, last=last)


def iso_times(cells: Cells) -> tuple[Floats, Floats]:
    """Of cells like 2003-05-28T21:26:58.8Z, with no loop over them: the seconds since 1970 (NaN
    for any other spelling), and the zone's offset (0 after a Z, and otherwise NaN)."""
    count = len(cells)
    if cells.itemsize < 19:
        return np.full(count, np.nan), np.full(count, np.nan)
    # A row per character position, so that each operation runs along contiguous memory.
    letters = np.ascontiguousarray(cells.view(np.uint8).reshape(count, cells.itemsize).T)
    digits = letters - np.uint8(ord("0"))
    valid = (letters[10] == ord("T")) | (letters[10] == ord(" "))
    for position, mark in ((4, "-"), (7, "-"), (13, ":"), (16, ":")):
        valid &= letters[position] == ord(mark)
    fields = []
    for start in (0, 2, 5, 8, 11, 14, 17):
        valid &= (digits[start] < 10) & (digits[start + 1] < 10)
        fields.append(digits[start].astype(np.int32) * 10 + digits[start + 1])
    century, year, month, day, hour, minute, second = fields

    fraction, zoned = np.zeros(count), np.zeros(count, dtype=bool)
    decimals = np.zeros(count, dtype=bool)
    for position in range(19, cells.itemsize):
        letter = letters[position]
        if position == 19:
            decimals = letter == ord(".")
        else:
            decimals &= digits[position] < 10
            fraction += (digits[position] * decimals) * 10.0 ** (19 - position)
        is_zone = (letter == ord("Z")) & ~zoned
        valid &= decimals | is_zone | (letter == 0)
        zoned |= is_zone

    valid &= (century > 0) & (month >= 1) & (month <= 12) & (hour <= 24) & (minute < 60)
    months = np.where(valid, (century * 100 + year) * 12 + month - 1, 0)
    first_days = (np.arange(months.max(initial=0) + 2) - 1970 * 12).astype("datetime64[M]")
    days = first_days.astype("datetime64[D]").astype(np.int64)
    valid &= (day >= 1) & (day <= np.diff(days)[months])
    whole_s = (days[months] + day - 1) * DAY_S + (hour * 3600 + minute * 60 + second)
    return np.where(valid, whole_s + fraction, np.nan), np.where(zoned & valid, 0.0, np.nan)
