"""Which columns make a kind of table, and finding their header in a file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from hypodesk.formats.cells import SEPARATORS, split_line
from hypodesk.formats.dataset import file_error
from hypodesk.formats.headings import Column, Match, match_columns
from hypodesk.formats.source import Source
from hypodesk.formats.workbook import is_workbook, sheets
from hypodesk.messages import HypodeskError, Message

_LINES_SEARCHED = 100
_LONGEST_HEADER = 5000


@dataclass(frozen=True)
class Header:
    """`line` counts from 1, and is 0 for a table without a header. A sheet has no separator."""

    headings: Sequence[str]
    line: int
    separator: str = ""
    sheet: str = ""


@dataclass(frozen=True)
class Schema:
    """Each entry of `required` names a column, or several of which one will do, joined by |."""

    columns: Sequence[Column]
    required: Sequence[str]

    def match(self, header: Header, mapping: Mapping[str, str]) -> dict[str, Match]:
        return match_columns(self.columns, header.headings, mapping)

    def missing(self, header: Header, mapping: Mapping[str, str]) -> list[str]:
        found = self.match(header, mapping)
        choices = [entry.split("|") for entry in self.required]
        lacking = [names[0] for names in choices if not any(name in found for name in names)]
        mapped = [c.name for c in self.columns if c.name in mapping and c.name not in found]
        return list(dict.fromkeys(lacking + mapped))

    def find_header(self, source: Source, mapping: Mapping[str, str]) -> Header | None:
        candidates = source.view(_candidate_headers)
        for header in candidates:
            if not self.missing(header, mapping):
                if not self.match(header, {}) and all(map(str.isdecimal, mapping.values())):
                    return Header([""] * len(header.headings), 0, header.separator, header.sheet)
                return header
        return None


def _candidate_headers(source: Source) -> list[Header]:
    """Every way to read each of the first lines as a header. Comments come last."""
    headers = [h for h in _first_rows(source) if sum(map(bool, h.headings)) > 1]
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
    headers = source.view(_candidate_headers)
    near = [
        (len(schema.match(header, mapping)), schema.missing(header, mapping), header)
        for header in headers
        for schema in schemas
    ]
    found, missing, header = max(near, key=lambda n: n[0] - len(n[1]) / 2, default=(0, [], None))
    if header and missing and found >= (1 if len(schemas) == 1 else 2):
        message = Message(
            "The table has no column for: {missing}. Its headings are: {headings}. Rename them, "
            "or say which column is which (--column NAME=HEADING).",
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
