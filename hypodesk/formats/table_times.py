"""A table's times: from one column, from a date and a clock, or from a column for each field."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.catalog.times import from_fields, to_datetime
from hypodesk.formats.cells import Cells, distinct
from hypodesk.formats.dates import (
    DAY_S,
    Clock,
    SpelledDate,
    iso_times,
    short_year_note,
    spelled_date,
    split_moment,
)
from hypodesk.formats.headings import Column
from hypodesk.formats.options import parse_zone
from hypodesk.formats.table import Table
from hypodesk.messages import Message

TIME_REQUIRED = "time|date|year"

_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]*)?")
_UNKNOWN_FIELD = re.compile(r"(?<![^/])(?:-+|\?+|00?|)(?=/)|(?<=/)(?:-+|\?+|00?)$")
_EXCEL_ZERO_S = from_fields(1899, 12, 30)
_EARLIEST_S, _LATEST_S = from_fields(1, 1, 3), from_fields(9999, 12, 29)


def time_columns(spellings: str) -> tuple[Column, ...]:
    """The columns that can hold a time. `spellings` are those peculiar to one kind of table."""
    return (
        Column("time", f"{spellings} time datetime timestamp fechahora fechayhora tiempo hora utc"),
        Column("date", "date fecha origindate"),
        Column("year", "year yr yyyy ano anio"),
        Column("month", "month mo mes"),
        Column("day", "day dy dia"),
        Column("hour", "hour hr hh"),
        Column("minute", "minute min minuto minutos"),
        Column("second", "second seconds sec ss segundo segundos seg"),
    )


@dataclass
class _Moments:
    """By row, NaN where the cell does not give it."""

    day_s: Floats
    clock_s: Floats
    offset_s: Floats
    to_the_minute: Flags


def read_times(
    table: Table, *, clock_required: bool, mend: Callable[[Floats], None] | None = None
) -> Floats:
    """Seconds since 1970 UTC. Rows without a valid time are skipped.

    `mend` may change the times as the file's own clock gives them.
    """
    time_s, offset_s = written_times(table, clock_required=clock_required)
    if mend is not None:
        mend(time_s)
    return in_utc(table, _lead(table), time_s, offset_s)


def _lead(table: Table) -> str:
    return next(name for name in ("time", "date", "year") if name in table)


def holds_dates(texts: Iterable[str]) -> bool:
    """Whether a column of days holds whole dates, as one headed "Día" often does."""
    days = [_split(text, clock=False)[0] for text in texts if text]
    return 2 * sum(map(_is_date, days)) > len(days)


def _is_date(day: str | float) -> bool:
    if not isinstance(day, str):
        return not math.isnan(day)
    try:
        spelled_date(day)
    except ValueError:
        return False
    return True


def written_times(
    table: Table, *, clock_required: bool, to_the_minute: bool = False
) -> tuple[Floats, Floats]:
    """The times by the file's own clock, and the offset of each cell's zone, where it states one.

    With `to_the_minute`, no seconds are expected.
    """
    name = _lead(table)
    fields = all(field in table for field in ("year", "month", "day"))
    if name == "year" and not fields:
        raise table.question(
            None, Message("The table has a year, but no month or no day."), "columns"
        )
    count = len(table)
    if not clock_required:
        _complete_dates(table, "date" if "date" in table else name)
    if name == "year" or (name == "time" and "minute" in table and "hour" not in table):
        # In "año, mes, día, hora, minuto" the hora is only the hour.
        day_s, clock_s, offset_s = np.full((3, count), np.nan)
        moments = _Moments(day_s, clock_s, offset_s, np.zeros(count, dtype=bool))
    else:
        moments = _parse(table, name, table.cells[name], clock=name == "time")
    undated = np.isnan(moments.day_s)
    if undated.any() and name == "time" and (dated := _date_column(table)):
        dates = _parse(table, dated, table.cells[dated], clock=False).day_s
        table.reject(undated & np.isnan(dates), dated, Message("a date"))
        moments.day_s = np.where(undated, dates, moments.day_s)
    elif undated.any() and fields:
        moments.day_s = np.where(undated, _days_from_fields(table, undated), moments.day_s)
    elif undated.any():
        _skip_undated(table, name, undated & ~np.isnan(moments.clock_s))
    _add_clock_fields(table, moments)

    table.reject(np.isnan(moments.day_s), name, Message("a date and time"))
    clockless = np.isnan(moments.clock_s)
    if clock_required or (name == "time" and "date" in table):
        table.reject(clockless, name, Message("a time of day"))
    table.note_first(clockless, Message("Dates without a time of day were read as 00:00."))
    table.note_first(
        moments.to_the_minute & (not to_the_minute),
        Message("Some times have no seconds. A spreadsheet may have cut them off."),
    )
    return moments.day_s + np.nan_to_num(moments.clock_s), moments.offset_s


def _date_column(table: Table) -> str | None:
    if "date" in table:
        return "date"
    return "day" if "day" in table and holds_dates(distinct(table.cells["day"])[1]) else None


def _skip_undated(table: Table, name: str, rows: Flags) -> None:
    """Rows whose time of day is sound."""
    if "day" in table:
        table.reject(rows, "day", Message("a whole date, with its month and year"))
    message = Message(
        'The column "{column}" has only the time of day, and no column gives the date.',
        column=table.heading(name),
    )
    for row in np.flatnonzero(rows).tolist():
        table.skip(row, message)


def _complete_dates(table: Table, name: str) -> None:
    """Historical catalogues write -/-/1471 for an event of which only the year is known."""
    codes, texts = distinct(table.cells[name])
    whole = [_UNKNOWN_FIELD.sub("1", t) if re.search(r"/\d{4}|^\d{4}/", t) else t for t in texts]
    if whole != texts:
        message = Message("An unknown day or month in a date was read as 1.")
        table.note_first(np.not_equal(whole, texts)[codes], message)
        table.cells[name] = np.array([text.encode() for text in whole])[codes]


def _parse(table: Table, name: str, cells: Cells, *, clock: bool) -> _Moments:
    """With `clock`, a bare number is a time of day if other columns give the date."""
    time_s, offset_s = iso_times(cells)
    day_s = np.floor(time_s / DAY_S) * DAY_S
    moments = _Moments(day_s, time_s - day_s, offset_s, np.zeros(len(cells), dtype=bool))
    rows = np.flatnonzero(np.isnan(time_s) & table.kept)
    if not len(rows):
        return moments
    codes, texts = distinct(cells[rows])
    clock = clock and ("date" in table or "day" in table)
    parts = [_split(text, clock) for text in texts]
    first_rows = rows[np.unique(codes, return_index=True)[1]].tolist()
    spellings: dict[str, int] = {}
    for (day, _), row in zip(parts, first_rows, strict=True):
        if isinstance(day, str):
            spellings.setdefault(day, row)
    days = _resolve_dates(table, name, spellings)
    moments.day_s[rows] = np.array([days[d] if isinstance(d, str) else d for d, _ in parts])[codes]
    clocks = [found or Clock(math.nan) for _, found in parts]
    moments.clock_s[rows] = np.array([c.seconds for c in clocks])[codes]
    moments.offset_s[rows] = np.array([c.offset_s for c in clocks], dtype=float)[codes]
    moments.to_the_minute[rows] = np.array([not c.has_seconds for c in clocks])[codes]
    return moments


def _split(text: str, clock: bool) -> tuple[str | float, Clock | None]:
    """The date, as text or already as seconds, and the clock."""
    if _NUMBER.fullmatch(text):
        value = float(text.replace(",", "."))
        if clock and 0 < value < 1 and len(text) > 6:  # a spreadsheet's fraction of a day
            return math.nan, Clock(round(value * DAY_S, 4))
        if clock and 0 <= value < 250_000:  # HHMMSS, whose leading zeros are often lost
            text = f"{value // 10_000:.0f}:{value // 100 % 100:.0f}:{value % 100:.6f}"
        elif 10_000 <= value < 80_000:  # a spreadsheet's days since 1900
            days, part = divmod(value, 1)
            return _EXCEL_ZERO_S + days * DAY_S, Clock(round(part * DAY_S, 4)) if part else None
        elif 1e8 <= abs(value) < 5e9 or 1e12 <= value < 5e12:  # since 1970, in s or ms
            days, seconds = divmod(value / 1000 if value >= 1e12 else value, DAY_S)
            return days * DAY_S, Clock(seconds, 0.0)
    try:
        return split_moment(text)
    except ValueError:
        return math.nan, None


def _resolve_dates(table: Table, name: str, first_rows: dict[str, int]) -> dict[str, float]:
    """The midnight of each spelled date; NaN for what is not a date."""
    dates: dict[str, SpelledDate] = {}
    for text in first_rows:
        try:
            dates[text] = spelled_date(text)
        except ValueError:
            continue
    order = table.options.date_order or _date_order(table, name, dates, first_rows)
    if any(not spelled.order for spelled in dates.values()):
        table.date_orders.add(order)
    days = dict.fromkeys(first_rows, math.nan)
    for text, spelled in dates.items():
        try:
            days[text] = spelled.midnight_s(order)
        except ValueError:
            continue
    if short := [t for t, spelled in dates.items() if spelled.short_year and days[t] == days[t]]:
        table.note(first_rows[short[0]], short_year_note())
        table.general.add(short_year_note())
    return days


def _date_order(
    table: Table, name: str, dates: dict[str, SpelledDate], first_rows: dict[str, int]
) -> str:
    """The one order that suits the whole column, as a day above 12 shows."""
    open_dates = {t: d for t, d in dates.items() if not d.order and d.possible_orders()}
    orders = {"dmy", "mdy", "ymd"}
    for text, spelled in open_dates.items():
        orders &= spelled.possible_orders()
        if not orders:
            message = Message(
                'The date "{text}" has its day and month in another order than those above it. '
                "Write them all alike, or give the order.",
                text=text,
            )
            raise table.question(first_rows[text], message, "date_order", ("dmy", "mdy"))
    if stated := re.match(r"(d)+(m)+[ay]+|(m)+(d)+[ay]+", table.unit(name)):  # Fecha (dd/mm/aaaa)
        orders = orders & {"dmy" if stated[1] else "mdy"} or orders
    for text, spelled in open_dates.items():
        if len({spelled.midnight_s(order) for order in orders}) > 1:
            message = Message(
                'The date "{text}" is ambiguous: its day and month could be either way round. '
                "Write dates like 2003-05-28, or give the order.",
                text=text,
            )
            raise table.question(first_rows[text], message, "date_order", sorted(orders))
    return min(orders)


def _days_from_fields(table: Table, needed: Flags) -> Floats:
    year, month, day = (np.strings.strip(table.cells[name]) for name in ("year", "month", "day"))
    codes, texts = distinct(year + b"/" + month + b"/" + day)
    days, short = np.full(len(texts), np.nan), np.zeros(len(texts), dtype=bool)
    for index, text in enumerate(texts):
        try:
            spelled = spelled_date(re.sub(r"[.,]0+\b", "", split_moment(text)[0]))
            fields = (spelled.fields[0].zfill(2), *spelled.fields[1:])
            days[index] = SpelledDate(fields, "ymd").midnight_s("ymd")
            short[index] = spelled.short_year
        except ValueError:
            for row in np.flatnonzero(needed & (codes == index)).tolist():
                table.skip(row, Message('"{text}" is not a year, month and day.', text=text))
    table.note_first(short[codes], short_year_note())
    return days[codes]


def _add_clock_fields(table: Table, moments: _Moments) -> None:
    """Hours, minutes and seconds from their own columns, where the time's cell lacks them."""
    hour_name = "hour" if "hour" in table else "time"
    if "minute" in table and hour_name in table:
        # A spreadsheet's date comes with a time of 00:00.
        lacking = np.isnan(moments.clock_s) | (moments.clock_s == 0)
        if lacking.any():
            hour, minute = table.numbers(hour_name), table.numbers("minute")
            for name, values, limit in ((hour_name, hour, 24), ("minute", minute, 60)):
                valid = (values >= 0) & (values <= limit)
                table.reject(lacking & ~valid, name, Message("a time of day"))
            moments.clock_s = np.where(lacking, hour * 3600 + minute * 60, moments.clock_s)
            moments.to_the_minute |= lacking
    if "second" in table:
        second = table.numbers("second")
        lacking = moments.to_the_minute | (moments.clock_s % 60 == 0)
        table.reject(moments.to_the_minute & np.isnan(second), "second", Message("a number"))
        moments.clock_s = moments.clock_s + np.where(lacking, np.nan_to_num(second), 0.0)
        moments.to_the_minute[:] = False


def in_utc(table: Table, name: str, time_s: Floats, offset_s: Floats) -> Floats:
    """A zone stated in the cell counts first, then one in the heading, then the user's."""
    unit = table.unit(name) or (table.unit("date") if "date" in table else "")
    unzoned = np.isnan(offset_s) & table.kept & (time_s > _EARLIEST_S) & (time_s < _LATEST_S)
    if unit == "local" and table.options.time_zone is None and unzoned.any():
        message = Message(
            'The column "{column}" is in local time. Give its time zone, such as Lima or -05:00.',
            column=table.heading(name),
        )
        raise table.question(None, message, "time_zone")
    in_heading = re.fullmatch(r"utc|(?:utc|gmt)\s*[-+−].+", unit, re.IGNORECASE)
    zone = parse_zone(unit) if in_heading else table.options.zone
    offset_s = np.nan_to_num(offset_s)
    if (fixed := zone.utcoffset(None)) is not None:
        offset_s[unzoned] = fixed.total_seconds()
    elif unzoned.any():
        minutes, codes = np.unique(time_s[unzoned] // 60, return_inverse=True)
        offsets = np.array([_offsets_s(zone, minute * 60) for minute in minutes.tolist()])[codes]
        offset_s[unzoned] = offsets[:, 0]
        unclear = np.zeros(len(table), dtype=bool)
        unclear[unzoned] = offsets[:, 0] != offsets[:, 1]
        table.reject(unclear, name, Message("a single moment, since the clocks changed then"))
    time_s = time_s - offset_s
    table.reject(~((time_s > _EARLIEST_S) & (time_s < _LATEST_S)), name, Message("a date and time"))
    return time_s


def _offsets_s(zone: tzinfo, local_s: float) -> list[float]:
    """The zone's offset before and after any change of the clocks at that local time."""
    moment = to_datetime(local_s)
    offsets = (moment.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1))
    return [offset.total_seconds() if offset else 0.0 for offset in offsets]
