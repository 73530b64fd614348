"""Which columns make a kind of table, and finding their header in a file."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from hypodesk.formats.cells import SEPARATORS, SPACES, split_line
from hypodesk.formats.choices import NeedsChoice
from hypodesk.formats.dataset import file_error
from hypodesk.formats.headings import Column, Match, match_columns, with_units
from hypodesk.formats.options import NO_COLUMN
from hypodesk.formats.source import Source
from hypodesk.formats.workbook import is_workbook, sheets
from hypodesk.messages import HypodeskError, Message

_LINES_SEARCHED = 100
_LONGEST_HEADER = 5000
_VALUE = re.compile(r"[-+−]?\d[-+\d.,:/ TZ°'\"]*[NSEWO]?")  # a number, date, time or angle
_MARKUP = ("<", "{", "[")


@dataclass(frozen=True)
class Header:
    """Rows follow `line`, which counts from 1 and is 0 if none precedes them. A sheet has no
    separator."""

    headings: Sequence[str]
    line: int
    separator: str = ""
    sheet: str = ""


@dataclass(frozen=True)
class Schema:
    """Each entry of `required` names a column, or several of which one will do, joined by |.

    With `like_cells`, a heading such as "P" is also a common cell, so a row with numbers is data.
    """

    kind: str
    columns: Sequence[Column]
    required: Sequence[str]
    like_cells: bool = False

    def match(self, header: Header, mapping: Mapping[str, str]) -> dict[str, Match]:
        return match_columns(self.columns, header.headings, self._own(mapping))

    def missing(self, header: Header, mapping: Mapping[str, str]) -> list[str]:
        found = self.match(header, mapping)
        choices = [entry.split("|") for entry in self.required]
        lacking = [names[0] for names in choices if not any(name in found for name in names)]
        return list(dict.fromkeys(lacking + sorted(self.chosen(mapping) - set(found))))

    def chosen(self, mapping: Mapping[str, str]) -> set[str]:
        """The columns that the user has pointed out."""
        return {name for name, heading in self._own(mapping).items() if heading != NO_COLUMN}

    def headers(self, source: Source, mapping: Mapping[str, str]) -> Iterator[Header]:
        """The lines that may be this table's header."""
        for header in source.view(_candidate_headers):
            if self.like_cells and _is_data(header):
                continue
            # Any line of prose or of a bulletin splits at its spaces into some of our words.
            spaced = header.separator == SPACES
            if not spaced or 2 * len(self.match(header, mapping)) >= len(header.headings):
                yield header

    def find_header(self, source: Source, mapping: Mapping[str, str]) -> Header | None:
        own = self._own(mapping)
        # Any line has a third column, so numbers alone cannot tell which line is the header.
        numbered = all(map(str.isdecimal, own.values()))
        shaped = source.view(header_by_shape) if own else None
        for header in self.headers(source, mapping):
            if numbered and shaped and header.separator == SPACES != shaped.separator:
                continue  # a title, which has one of our words
            if not self.missing(header, mapping) and (not numbered or self.match(header, {})):
                return header
        return shaped if shaped and not self.missing(shaped, mapping) else None

    def _own(self, mapping: Mapping[str, str]) -> dict[str, str]:
        names = {column.name for column in self.columns}
        own = {key.removeprefix(f"{self.kind}."): heading for key, heading in mapping.items()}
        return {name: heading for name, heading in own.items() if name in names}


def _candidate_headers(source: Source) -> list[Header]:
    """Every way to read each of the first lines as a header. Comments come last."""
    rows = {(row.sheet, row.separator, row.line): row for row in first_rows(source)}
    headers = []
    for (sheet, separator, line), row in rows.items():
        below = rows.get((sheet, separator, line + 1))
        if below and (headings := with_units(row.headings, below.headings)):
            row = Header(headings, below.line, separator, sheet)
        if sum(map(bool, row.headings)) > 1:
            headers.append(row)
    return sorted(headers, key=lambda header: header.headings[0].startswith("#"))


def first_rows(source: Source) -> Iterator[Header]:
    """Each of the first lines, split at each separator that it holds."""
    if is_workbook(source):
        for title, rows in source.view(sheets).items():
            width = max(map(len, rows[:_LINES_SEARCHED]))
            for line, row in enumerate(rows[:_LINES_SEARCHED], 1):
                yield Header(row + [""] * (width - len(row)), line, sheet=title)
        return
    for line, text in enumerate(source.head[:_LINES_SEARCHED], 1):
        if text.strip().startswith("#"):
            text = "#" + text.strip().lstrip("# ")
        separators = [separator for separator in SEPARATORS if separator in text]
        for separator in separators if len(text) < _LONGEST_HEADER else ():
            yield Header([cell.strip() for cell in split_line(text, separator)], line, separator)


def header_by_shape(source: Source) -> Header | None:
    """Where a table starts whatever its headings: at the first of the rows that share a width.

    A first row with numbers is data, and then the headings are blank.
    """
    shapes: dict[tuple[str, str, int], list[Header]] = {}
    lines = Counter[str]()
    for row in first_rows(source):
        if sum(map(bool, row.headings)) > 1:
            shapes.setdefault((row.sheet, row.separator, len(row.headings)), []).append(row)
            lines[row.separator] += 1

    def merit(rows: list[Header]) -> tuple[float, int]:
        # Decimal commas and padding split rows evenly too, so the rarer separators are favoured.
        separator = rows[0].separator
        return len(rows) * {SPACES: 0.5, ",": 0.7}.get(separator, 1), len(rows[0].headings)

    tables = [
        rows
        for rows in shapes.values()
        if 2 * len(rows) > lines[rows[0].separator] and 2 * sum(map(_is_data, rows)) >= len(rows)
    ]
    if not tables or len(rows := max(tables, key=merit)) < 2 or source.text.lstrip()[:1] in _MARKUP:
        return None
    data = next(index for index, row in enumerate(rows) if _is_data(row))
    if data:
        return rows[0 if rows[0].separator != SPACES else data - 1]
    return replace(rows[0], headings=[""] * len(rows[0].headings), line=rows[0].line - 1)


def _is_data(row: Header) -> bool:
    return any(_VALUE.fullmatch(cell) for cell in row.headings)


def nearest_header(
    source: Source, schemas: Sequence[Schema], mapping: Mapping[str, str]
) -> tuple[Schema, Header] | None:
    """The kind of table and the line that come closest to each other, if any come close."""
    near = [
        (found - len(schema.missing(header, mapping)) / 2, schema, header)
        for schema in schemas
        for header in schema.headers(source, mapping)
        if (found := len(schema.match(header, mapping))) >= min(len(schemas), 2)
    ]
    return max(near, key=lambda candidate: candidate[0])[1:] if near else None


def why_no_table(
    source: Source, schemas: Sequence[Schema], mapping: Mapping[str, str]
) -> HypodeskError:
    """The error for a file that no format recognises: what its likeliest header lacks."""
    if nearest := nearest_header(source, schemas, mapping):
        schema, header = nearest
        if missing := schema.missing(header, mapping):
            message = Message(
                "The table has no column for: {missing}. Its headings are: {headings}. Rename "
                "them, or say which column is which.",
                missing=", ".join(missing),
                headings=", ".join(header.headings)[:200],
            )
            column = f"{schema.kind}.{missing[0]}"
            return NeedsChoice(source.path, header.line, message, "columns", column=column)
    if not source.data.strip() or (len(source.data) < 8 and not source.text.strip()):
        return file_error(source.path, None, Message("The file is empty."))
    if source.view(header_by_shape):
        message = Message(
            "It is not in a format that hypodesk reads. If it is a table, give it a header that "
            "names its columns, or say which column is which."
        )
        return NeedsChoice(source.path, None, message, "columns")
    message = Message(
        "It is not in a format that hypodesk reads. A table needs a header that names its columns."
    )
    return file_error(source.path, None, message)
