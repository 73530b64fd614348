"""Which columns make a kind of table, and finding their header in a file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from hypodesk.formats.cells import SEPARATORS, SPACES, split_line
from hypodesk.formats.dataset import file_error
from hypodesk.formats.headings import Column, Match, match_columns, with_units
from hypodesk.formats.source import Source
from hypodesk.formats.workbook import is_workbook, sheets
from hypodesk.messages import HypodeskError, Message

_LINES_SEARCHED = 100
_LONGEST_HEADER = 5000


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
    """Each entry of `required` names a column, or several of which one will do, joined by |."""

    kind: str
    columns: Sequence[Column]
    required: Sequence[str]

    def match(self, header: Header, mapping: Mapping[str, str]) -> dict[str, Match]:
        return match_columns(self.columns, header.headings, self._own(mapping))

    def missing(self, header: Header, mapping: Mapping[str, str]) -> list[str]:
        found = self.match(header, mapping)
        choices = [entry.split("|") for entry in self.required]
        lacking = [names[0] for names in choices if not any(name in found for name in names)]
        return list(dict.fromkeys(lacking + [n for n in self._own(mapping) if n not in found]))

    def headers(self, source: Source, mapping: Mapping[str, str]) -> Iterator[Header]:
        """The lines that may be this table's header."""
        for header in source.view(_candidate_headers):
            # Any line of prose or of a bulletin splits at its spaces into some of our words.
            spaced = header.separator == SPACES
            if not spaced or 2 * len(self.match(header, mapping)) >= len(header.headings):
                yield header

    def find_header(self, source: Source, mapping: Mapping[str, str]) -> Header | None:
        for header in self.headers(source, mapping):
            if not self.missing(header, mapping):
                numbered = all(map(str.isdecimal, self._own(mapping).values()))
                if numbered and not self.match(header, {}):
                    blank = [""] * len(header.headings)
                    return Header(blank, header.line - 1, header.separator, header.sheet)
                return header
        return None

    def _own(self, mapping: Mapping[str, str]) -> dict[str, str]:
        names = {column.name for column in self.columns}
        own = {key.removeprefix(f"{self.kind}."): heading for key, heading in mapping.items()}
        return {name: heading for name, heading in own.items() if name in names}


def _candidate_headers(source: Source) -> list[Header]:
    """Every way to read each of the first lines as a header. Comments come last."""
    rows = {(row.sheet, row.separator, row.line): row for row in _first_rows(source)}
    headers = []
    for (sheet, separator, line), row in rows.items():
        below = rows.get((sheet, separator, line + 1))
        if below and (headings := with_units(row.headings, below.headings)):
            row = Header(headings, below.line, separator, sheet)
        if sum(map(bool, row.headings)) > 1:
            headers.append(row)
    return sorted(headers, key=lambda header: header.headings[0].startswith("#"))


def _first_rows(source: Source) -> Iterator[Header]:
    if is_workbook(source):
        for title, rows in source.view(sheets).items():
            for line, row in enumerate(rows[:_LINES_SEARCHED], 1):
                yield Header(row, line, sheet=title)
        return
    for line, text in enumerate(source.head[:_LINES_SEARCHED], 1):
        if text.strip().startswith("#"):
            text = "#" + text.strip().lstrip("# ")
        separators = [separator for separator in SEPARATORS if separator in text]
        for separator in separators if len(text) < _LONGEST_HEADER else ():
            yield Header([cell.strip() for cell in split_line(text, separator)], line, separator)


def why_no_table(
    source: Source, schemas: Sequence[Schema], mapping: Mapping[str, str]
) -> HypodeskError:
    """The error for a file that no format recognises: what its likeliest header lacks."""
    near = [
        (len(schema.match(header, mapping)), schema.missing(header, mapping), header, schema.kind)
        for schema in schemas
        for header in schema.headers(source, mapping)
    ]
    found, missing, header, kind = max(
        near, key=lambda n: n[0] - len(n[1]) / 2, default=(0, [], None, "")
    )
    if header and missing and found >= (1 if len(schemas) == 1 else 2):
        message = Message(
            "The table has no column for: {missing}. Its headings are: {headings}. Rename them, "
            "or say which column is which (--column {kind}.{first}=HEADING).",
            kind=kind,
            first=missing[0],
            missing=", ".join(missing),
            headings=", ".join(header.headings)[:200],
        )
        return file_error(source.path, header.line, message)
    if not source.data.strip() or (len(source.data) < 8 and not source.text.strip()):
        return file_error(source.path, None, Message("The file is empty."))
    message = Message(
        "It is not in a format that hypodesk reads. A table needs a header that names its columns."
    )
    return file_error(source.path, None, message)
