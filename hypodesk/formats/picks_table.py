"""The picks table: [event], station, phase, time, [uncertainty_s], [weight], [network], ..."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.phases import parse_phase, phase_name
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.times import round_time
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.dates import DAY_S
from hypodesk.formats.headings import EVENT, NETWORK, PHASE, SECONDS, STATION, Column, plain
from hypodesk.formats.numbers import is_missing
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Schema
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table, categorical, event_names, recode
from hypodesk.formats.table_times import TIME_REQUIRED, read_times, time_columns
from hypodesk.messages import Message

SCHEMA = Schema(
    "picks",
    (
        STATION,
        PHASE,
        EVENT,
        *time_columns(
            "picktime arrivaltime phasetime arrival horallegada tiempollegada horaarribo "
            "tiempoarribo llegada arribo"
        ),
        Column(
            "uncertainty_s",
            "uncertainty timeuncertainty incertidumbre incerteza sigma pickerror timeerror error",
            SECONDS,
        ),
        Column("weight", "weight wt peso"),
        NETWORK,
        Column("channel", "channel chan cha canal component componente"),
        Column("onset", "onset inicio"),
        Column("back_azimuth_deg", "backazimuth baz retroazimut"),
        Column("back_azimuth_error_deg", "backazimutherror bazerror"),
        Column("polarity", "polarity polaridad firstmotion"),
        Column("used", "used usado usada"),
        Column("automatic", "automatic automatico automatica"),
    ),
    required=("station", "phase", TIME_REQUIRED),
)

_YES_OR_NO = {"yes": "1 true yes y t si verdadero", "no": "0 false no n f falso"}
_WORDS = {
    "onset": {
        "impulsive": "i impulsive impulsivo impulsiva",
        "emergent": "e emergent emergente",
        "questionable": "q questionable dudoso dudosa",
    },
    "polarity": {
        "up": "up u c + positive compression compresion arriba",
        "down": "down d - negative dilatation dilatacion abajo",
    },
    "used": _YES_OR_NO,
    "automatic": _YES_OR_NO,
}
_NEAR_MIDNIGHT_S = 1800.0
_LONGEST_SILENCE_S = 1800.0  # longer than any first arrival travels
_SLICE_ROWS = 1 << 20


def recognises(source: Source) -> bool:
    return SCHEMA.find_header(source, {}) is not None


def read(source: Source, options: ReadOptions) -> Dataset:
    table = Table(source, SCHEMA, options)
    event = table.text("event")
    # Midnight is that of the clock in the file, which may be local.
    columns = pick_columns(table, partial(carry_past_midnight, table, event))
    return into_events(table, event, columns)


def into_events(table: Table, event: Any, columns: dict[str, Any]) -> Dataset:
    """Group the kept rows. `columns` is changed in place, so that a large table is not doubled."""
    event = event_names(event)
    named = np.asarray(event != "")
    loose = table.kept & ~named & columns["automatic"] & ("event" in table)
    loose_picks = loose_table({name: values[loose] for name, values in columns.items()})
    table.kept &= ~loose
    if named[table.kept].any():
        for row in np.flatnonzero(~named & table.kept).tolist():
            empty = Message('The column "{column}" is empty.', column=table.heading("event"))
            table.skip(row, empty)
    elif table.kept.any():
        name = event_name(columns["time_s"][table.kept].min())
        event = categorical(np.zeros(len(table), dtype=np.int64), [name])
    carry_past_midnight(table, event, columns["time_s"])
    if not named[table.kept].any():
        _note_silence(table, columns["time_s"][table.kept])
    if not table.kept.all():
        event = event[table.kept]
        for name in columns:
            columns[name] = columns[name][table.kept]
    # Events stand in the order of their first rows, wherever their other rows lie.
    firsts = pd.unique(event.codes)
    ranks = np.zeros(len(event.categories), dtype=event.codes.dtype)
    ranks[firsts] = np.arange(len(firsts))
    ranks = ranks[event.codes]
    offsets = np.concatenate([[0], np.cumsum(np.bincount(ranks))])
    if np.any(ranks[1:] < ranks[:-1]):
        order = np.argsort(ranks, kind="stable")
        for name in columns:
            columns[name] = columns[name][order]
    return Dataset(
        picks=PickTable(event.categories[firsts].tolist(), offsets, columns),
        loose_picks=loose_picks,
        notes=tuple(table.notes),
    )


def loose_table(columns: dict[str, Any]) -> PickTable:
    """Picks that belong to no event."""
    return PickTable([""], np.array([0, len(columns["time_s"])]), columns).as_one("")


def pick_columns(table: Table, mend: Callable[[Floats], None] | None = None) -> dict[str, Any]:
    """By the fields of Pick, with a value for every row, kept or not."""
    return {
        "station": table.text("station", required=True),
        "phase": recode(table.text("phase", required=True), _tidy_phase),
        "time_s": read_times(table, clock_required=True, mend=mend),
        **pick_details(table),
    }


def pick_details(table: Table) -> dict[str, Any]:
    """The fields that a pick can do without."""
    return {
        "uncertainty_s": _uncertainties(table),
        "weight": _weights(table),
        "network": table.text("network"),
        "channel": table.text("channel"),
        "onset": _words(table, "onset"),
        "polarity": _words(table, "polarity"),
        **_back_azimuths(table),
        "used": np.asarray(_words(table, "used") != "no"),
        "automatic": np.asarray(_words(table, "automatic") == "yes"),
    }


def event_name(first_pick_s: float) -> str:
    """For an event that its file does not name."""
    moment = round_time(first_pick_s, 3)
    return f"{moment.year:04d}{moment:%m%d-%H%M%S}"


def _tidy_phase(name: str) -> str:
    """PG and pg are Pg. Other names keep their case, which tells pP from PP."""
    parsed = parse_phase(name)
    return phase_name(*parsed) if parsed and name[1:] not in ("1", "*") else name


def _uncertainties(table: Table) -> Floats:
    values = table.numbers("uncertainty_s")
    table.reject(values < 0, "uncertainty_s", Message("an uncertainty above 0 s"))
    table.note_first(values == 0, Message("Uncertainties of 0 s were read as not stated."))
    return np.where(values > 0, values, np.nan)


def _back_azimuths(table: Table) -> dict[str, Floats]:
    names = ("back_azimuth_deg", "back_azimuth_error_deg")
    angles, errors = (table.numbers(name, incidental=True) for name in names)
    impossible = (np.abs(angles) > 360) | (errors <= 0) | (errors > 180)
    table.note_first(impossible, Message("Impossible back azimuths were left out."))
    return {
        n: np.where(impossible, np.nan, v) for n, v in zip(names, (angles, errors), strict=True)
    }


def are_codes(weights: set[float]) -> bool:
    return 0 in weights and max(weights) > 1 and weights <= {0, 1, 2, 3, 4, 9}


def _weights(table: Table) -> Floats:
    values = table.numbers("weight")
    stated = values[table.kept & ~np.isnan(values)]
    # Seven different values are enough to tell that they are not codes.
    table.weights = set(pd.unique(stated)[:7].tolist())
    if are_codes(table.weights):
        # Skipping only the rows above 1 would leave the best picks, of code 0, with no weight.
        message = Message(
            'The column "{column}" seems to hold weight codes, where 0 is the best. Weights here '
            "run from 0 (unused) to 1: codes 0 to 4 are 1, 0.75, 0.5, 0.25 and 0.",
            column=table.heading("weight"),
        )
        raise table.error(int(np.argmax(values > 1)), message)
    table.reject((values < 0) | (values > 1), "weight", Message("a weight from 0 to 1"))
    return np.where(np.isnan(values), 1.0, values)


def _words(table: Table, name: str) -> Any:
    """A column of set words. One that is not known is noted, and its pick is kept."""
    meanings = {word: key for key, words in _WORDS[name].items() for word in words.split()}
    column = table.text(name)
    for text in column.categories:
        if plain(text) not in meanings and not is_missing(text):
            message = Message(
                '"{text}" in the column "{column}" is not understood, and was left out.',
                text=text,
                column=table.heading(name),
            )
            table.note_first(np.asarray(column == text), message)
    return recode(column, lambda text: meanings.get(plain(text), ""))


def _note_silence(table: Table, time_s: Floats) -> None:
    """Two picks on each side, since a lone one is a misreading."""
    gap_s = np.diff(np.sort(time_s)[1:-1]).max(initial=0)
    if gap_s > _LONGEST_SILENCE_S:
        message = Message(
            "No column names the event, so all picks make one, though {minutes:.0f} minutes pass "
            "between two of them. If they are several earthquakes, add an event column, or use "
            "Event ▸ Split this event in the window.",
            minutes=gap_s / 60,
        )
        table.note(None, message)


def carry_past_midnight(table: Table, event: Any, time_s: Floats) -> None:
    """Move picks at 00:00 to the next day, where the event's others end the same day."""
    first_s, last_s = (np.full(len(event.categories), bound) for bound in (np.inf, -np.inf))
    for start in range(0, len(table), _SLICE_ROWS):
        rows = start + np.flatnonzero(table.kept[start : start + _SLICE_ROWS])
        np.minimum.at(first_s, event.codes[rows], time_s[rows])
        np.maximum.at(last_s, event.codes[rows], time_s[rows])
    rows = np.flatnonzero(table.kept & (last_s - first_s > DAY_S - _NEAR_MIDNIGHT_S)[event.codes])
    codes, times = event.codes[rows], time_s[rows]
    early = is_past_midnight(times, last_s[codes])
    if early.any():
        early &= ~np.isin(codes, codes[~early & (last_s[codes] - times > _NEAR_MIDNIGHT_S)])
        carry_rows(table, rows[early], time_s)


def is_past_midnight(time_s: Floats, other_s: Floats) -> Flags:
    """Whether a time starts the day that the other ends."""
    same_day = np.floor(time_s / DAY_S) == np.floor(other_s / DAY_S)
    return same_day & (other_s - time_s > DAY_S - _NEAR_MIDNIGHT_S)


def carry_rows(table: Table, rows: Ints, time_s: Floats) -> None:
    for row in rows.tolist():
        time_s[row] += DAY_S
        table.note(row, Message("The pick is just past midnight, and was moved to the next day."))
