"""The one reader behind every table: columns of text and numbers, and the rows that fail."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.formats.cells import Body, Cells, distinct, gather, gather_regular, text_rows
from hypodesk.formats.choices import NeedsChoice, Option
from hypodesk.formats.dataset import Note, file_error
from hypodesk.formats.formulas import unguard
from hypodesk.formats.headings import plain
from hypodesk.formats.numbers import doubtful_mark, parse_degrees, parse_number
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Header, Schema, why_no_table
from hypodesk.formats.source import Source
from hypodesk.formats.workbook import sheets
from hypodesk.messages import HypodeskError, Message


class Table:
    """Columns are asked for by our names, and come with a value for every row.

    A row that cannot be used is noted once and turned off in `kept`.
    """

    def __init__(
        self, source: Source, schema: Schema, options: ReadOptions, header: Header | None = None
    ) -> None:
        header = header or schema.find_header(source, options.columns)
        if header is None:
            raise why_no_table(source, [schema], options.columns)
        self.path, self.options, self.header = source.path, options, header
        self.notes: list[Note] = []
        # What holds for a whole file, for a reader that takes it in blocks.
        self.general: set[Message] = set()  # notes that are made only once
        self.weights: set[float] = set()
        self.date_orders: set[str] = set()
        self._units = {column.name: column.units for column in schema.columns}
        self._matches = schema.match(header, options.columns)
        self._check_rivals(schema)
        body = self._body(source, [match.index for match in self._matches.values()])
        self.lines = body.lines
        self.cells: dict[str, Cells] = dict(zip(self._matches, body.columns, strict=True))
        self.notes += [Note(self.path, line, fault, skipped=True) for line, fault in body.faults]
        self.kept: Flags = ~self._not_data()
        self._decimal_marks: set[str] = set()

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, name: str, alias: str) -> "Table":
        return self.part({alias: name})

    def part(self, names: Mapping[str, str]) -> "Table":
        """Some columns, each under its key. It shares the notes, but skips rows on its own."""
        part = copy(self)
        part.cells = {alias: self.cells[name] for alias, name in names.items() if name in self}
        part._matches = {alias: self._matches[names[alias]] for alias in part.cells}
        part.kept = self.kept.copy()
        return part

    def set_unit(self, name: str, unit: str) -> None:
        self._matches[name] = replace(self._matches[name], unit=unit)

    def heading(self, name: str) -> str:
        return self.header.headings[self._matches[name].index] or name

    def unit(self, name: str) -> str:
        return self._matches[name].unit

    def cell(self, name: str, row: int) -> str:
        return self.cells[name][row].decode().strip()

    def note(self, row: int | None, message: Message) -> None:
        """About a row, or with None about the header."""
        self.notes.append(Note(self.path, self._line(row), message))
        if row is None:
            self.general.add(message)

    def note_first(self, rows: Flags, message: Message) -> None:
        """One note for all the rows that it is true of, at the first of them."""
        if (rows := rows & self.kept).any():
            self.note(int(rows.argmax()), message)
            self.general.add(message)

    def error(self, row: int | None, message: Message) -> HypodeskError:
        return file_error(self.path, self._line(row), message)

    def question(
        self, row: int | None, message: Message, option: Option, choices: Iterable[str] = ()
    ) -> NeedsChoice:
        return NeedsChoice(self.path, self._line(row), message, option, choices)

    def skip(self, row: int, reason: Message) -> None:
        if self.kept[row]:
            self.kept[row] = False
            self.notes.append(Note(self.path, self._line(row), reason, skipped=True))

    def reject(self, rows: Flags, name: str, wanted: Message) -> None:
        """Skip the rows, whose cell in the named column is not what is `wanted`."""
        for row in np.flatnonzero(rows & self.kept).tolist():
            self.skip(row, self._fault(name, row, wanted))

    def text(self, name: str, *, required: bool = False) -> Any:
        """A Categorical, empty throughout if the table lacks the column."""
        if name not in self:
            return categorical(np.zeros(len(self), dtype=np.int64), [""])
        codes, texts = distinct(self.cells[name])
        column = categorical(codes, [unguard(text) for text in texts])
        if required:
            self.reject(np.asarray(column == ""), name, Message("a name"))
        return column

    def events(self) -> Any:
        return event_names(self.text("event"))

    def parsed(self, name: str, parse: Callable[[str], float]) -> tuple[Floats, Flags]:
        """Each cell's value, and whether `parse` refused it by raising ValueError."""
        codes, texts = distinct(self.cells[name])
        values, refused = np.full(len(texts), math.nan), np.zeros(len(texts), dtype=bool)
        for index, text in enumerate(texts):
            try:
                values[index] = parse(text)
            except ValueError:
                refused[index] = True
        return values[codes], refused[codes]

    def numbers(self, name: str, *, required: bool = False, incidental: bool = False) -> Floats:
        """In our unit; NaN where empty. A bad cell skips its row unless it is `incidental`."""
        if name not in self:
            return np.full(len(self), math.nan)
        units, unit = self._units[name], self.unit(name)
        given_in = unit or next(iter(units), "")
        suffix = {"kms": "km/s"}.get(given_in, given_in)
        values, refused = self.parsed(name, lambda text: parse_number(text, suffix))
        if not incidental:
            self.reject(np.isnan(values) if required else refused, name, Message("a number"))
        for row in np.flatnonzero(refused & self.kept).tolist():
            self.note(row, self._fault(name, row, Message("a number")))
        if units and unit and unit not in units:
            message = Message(
                'The unit of "{column}" is not known. Use one of: {units}.',
                column=self.heading(name),
                units=", ".join(units).replace("kms, ms", "km/s, m/s"),
            )
            raise self.error(None, message)
        if given_in in ("m", "ft", "ms"):  # values that run to thousands
            values = values * self._thousands(name, suffix)
        return values * units.get(unit, 1.0)

    def coordinates(self) -> tuple[Floats, Floats]:
        """Latitudes and longitudes. Ask for them before any length in metres: how they are
        written tells a decimal mark from a thousands separator."""
        latitude = self._degrees("latitude", "N", "S", ("south", "s"))
        longitude = self._degrees("longitude", "E", "WO", ("west",))
        off_earth, kept = np.abs(latitude) > 90, self.kept
        if kept.any() and off_earth[kept].all() and np.all(np.abs(longitude[kept]) <= 90):
            message = Message(
                "Every latitude is beyond 90°. Latitude and longitude seem to be swapped."
            )
            raise self.question(None, message, "columns")
        self.reject(off_earth, "latitude", Message("a latitude"))
        self.reject((longitude < -180) | (longitude > 360), "longitude", Message("a longitude"))
        return latitude, np.where(longitude > 180, longitude - 360, longitude)

    def _degrees(self, name: str, plus: str, minus: str, reversed_by: tuple[str, ...]) -> Floats:
        values, _ = self.parsed(name, partial(parse_degrees, positive=plus, negative=minus))
        self.reject(np.isnan(values), name, Message("an angle in degrees"))
        sample = b"".join(self.cells[name][self.kept][:1000].tolist()).decode()
        self._decimal_marks.update(mark for mark in ".," if mark in sample)
        if self.unit(name) in reversed_by and not np.any(values[self.kept] < 0):
            message = Message(
                'The values of "{column}" were made negative, as its heading says.',
                column=self.heading(name),
            )
            self.note(None, message)
            return -values
        return values

    def _thousands(self, name: str, suffix: str) -> Floats:
        """1000 for each cell whose only mark parts the thousands, and 1 for the rest."""
        codes, texts = distinct(self.cells[name])
        marks = [doubtful_mark(text.removesuffix(suffix).strip()) for text in texts]
        decimal = self._decimal_marks or ({"."} if self.header.separator != ";" else set())
        if len(decimal) == 1:
            return np.array([1e3 if mark and mark not in decimal else 1.0 for mark in marks])[codes]
        doubtful = np.array([mark is not None for mark in marks], dtype=bool)[codes] & self.kept
        if doubtful.any():
            row = int(doubtful.argmax())
            message = Message(
                'The mark in "{text}" may part the decimals or the thousands. Write the column '
                '"{column}" without thousands separators or with fewer decimals.',
                text=self.cell(name, row),
                column=self.heading(name),
            )
            raise self.error(row, message)
        return np.ones(len(self))

    def _fault(self, name: str, row: int, wanted: Message) -> Message:
        text, column = self.cell(name, row), self.heading(name)
        if not text:
            return Message('The column "{column}" is empty.', column=column)
        return Message(
            '"{text}" in the column "{column}" is not {wanted}.',
            text=text,
            column=column,
            wanted=wanted,
        )

    def _line(self, row: int | None) -> int | None:
        return (self.header.line or None) if row is None else int(self.lines[row])

    def _check_rivals(self, schema: Schema) -> None:
        required = "|".join(schema.required).split("|")
        for name, match in self._matches.items():
            if match.rival is None:
                continue
            message = Message(
                'Both "{first}" (column {one}) and "{second}" (column {two}) could be {name}. '
                "Say which column is which.",
                first=self.heading(name),
                second=self.header.headings[match.rival],
                one=match.index + 1,
                two=match.rival + 1,
                name=name,
            )
            if name in required:
                column = f"{schema.kind}.{name}"
                raise NeedsChoice(self.path, self._line(None), message, "columns", column=column)
            self.note(None, Message("{doubt} The first was taken.", doubt=message))

    def _body(self, source: Source, wanted: list[int]) -> Body:
        start, separator, width = self.header.line, self.header.separator, len(self.header.headings)
        if not separator:
            book = source.view(sheets)
            if others := [title for title in book if title != self.header.sheet]:
                message = Message(
                    'The sheet "{sheet}" was read, but not: {others}.',
                    sheet=self.header.sheet,
                    others=", ".join(others),
                )
                self.notes.append(Note(self.path, None, message))
            rows = enumerate((row[:width] for row in book[self.header.sheet][start:]), start + 1)
            return gather(rows, width, wanted, separator)
        body = gather_regular(source.text, start, separator, width, wanted)
        return body or gather(
            text_rows(source.lines, start, separator, width), width, wanted, separator
        )

    def _not_data(self) -> Flags:
        """Rows that are empty, or repeat the header as joined files do."""
        name, first = next(iter(self.cells.items()))
        codes, texts = distinct(first)
        heading = plain(self.heading(name))
        suspects = [not text or plain(text).endswith(heading) for text in texts]
        found = np.zeros(len(self), dtype=bool)
        for row in np.flatnonzero(np.array(suspects, dtype=bool)[codes]).tolist():
            cells = [plain(self.cell(name, row)).lstrip("\ufeff") for name in self.cells]
            found[row] = not any(cells) or cells == [plain(self.heading(n)) for n in self.cells]
        return found


def event_names(column: Any) -> Any:
    """Whole numbers that a script saved as 1.0 and 2.0 are 1 and 2."""
    if all(re.fullmatch(r"(-?\d+\.0)?", name) for name in column.categories):
        return recode(column, lambda name: name.removesuffix(".0"))
    return column


def categorical(codes: Ints, texts: list[str]) -> Any:
    """A Categorical of `texts[codes]`; the texts may repeat."""
    merged, names = pd.factorize(np.array(texts, dtype=object))
    return pd.Categorical.from_codes(merged[codes], pd.Index(names, dtype=object), validate=False)


def recode(column: Any, change: Callable[[str], str]) -> Any:
    return categorical(column.codes, [change(text) for text in column.categories])
