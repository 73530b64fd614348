"""The top of a table as it would be read, for a user who must say which column is which."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from os import PathLike
from pathlib import Path

from hypodesk.formats import readings_table, stations_table
from hypodesk.formats.bare_stations import inferred_header
from hypodesk.formats.cells import text_rows
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.reading import TABLES
from hypodesk.formats.schema import Header, Schema, header_by_shape, nearest_header, why_no_table
from hypodesk.formats.source import Source
from hypodesk.formats.table_times import holds_dates
from hypodesk.formats.workbook import sheets

_ROWS_SHOWN = 20


@dataclass(frozen=True)
class Preview:
    """Each row is as long as `headings`, which are empty strings if the table has no header.

    `kind` is the one asked for, or else the likeliest. `columns` gives that kind's columns that
    were found, as `ReadOptions.columns` takes them: by our name, the column's number from 1.
    `code_page` is the encoding that had to be assumed, if any.
    """

    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    kind: str | None
    columns: dict[str, str]
    code_page: str | None = None


def table_columns(kind: str) -> list[tuple[str, bool]]:
    """Each column's name and whether it is required, the required ones first.

    Of columns that can stand for each other (time, date, year), the first is the required one.
    """
    schemas: list[Schema] = [table.SCHEMA for table in TABLES if table.SCHEMA.kind == kind]
    required = [entry.split("|")[0] for entry in schemas[0].required]
    instead = ["p_time", "s_time"] if kind == "picks" else []  # of a phase and a time
    others = [column.name for schema in schemas for column in schema.columns]
    return [(name, name in required) for name in dict.fromkeys((*required, *instead, *others))]


def preview(path: str | PathLike[str], options: ReadOptions | None = None) -> Preview:
    """Raises HypodeskError for a file that is no table at all."""
    options = options or ReadOptions()
    source = Source.open(Path(path), options.encoding)
    schema, header = _identify(source, options)
    by_station = schema is readings_table.SCHEMA
    named = readings_table.with_waves(header, options.columns) if by_station else header
    matches = schema.match(named, options.columns) if schema else {}
    rows = _first_rows(source, header)
    day = None if "date" in matches else matches.get("day")
    if day and holds_dates(row[day.index] for row in rows):
        matches["date"] = matches.pop("day")
    if header is source.view(inferred_header):  # its headings are ours, not the file's
        header = replace(header, headings=[""] * len(header.headings))
    return Preview(
        tuple(header.headings),
        rows,
        schema.kind if schema else None,
        {name: str(match.index + 1) for name, match in matches.items()},
        source.code_page,
    )


def _identify(source: Source, options: ReadOptions) -> tuple[Schema | None, Header]:
    tables = [table for table in TABLES if options.kind in (None, table.SCHEMA.kind)]
    tables.sort(key=lambda table: not table.recognises(source))
    if readings_table in tables and readings_table.suits(source, options.columns):
        tables = [readings_table, *tables]
    schemas = [table.SCHEMA for table in tables]
    for schema in schemas:
        if header := schema.find_header(source, options.columns):
            return schema, header
    if options.kind in (None, "stations") and (header := source.view(inferred_header)):
        return stations_table.SCHEMA, header
    if not readings_table.comes_close(source):
        schemas = [schema for schema in schemas if schema is not readings_table.SCHEMA]
    if nearest := nearest_header(source, schemas, options.columns):
        return nearest
    if header := source.view(header_by_shape):
        return (schemas[0] if options.kind else None), header
    raise why_no_table(source, schemas, options.columns)


def _first_rows(source: Source, header: Header) -> tuple[tuple[str, ...], ...]:
    width = len(header.headings)
    rows: Iterable[list[str]]
    if header.separator:
        rows = (cells for _, cells in text_rows(source.head, header.line, header.separator, width))
    else:
        rows = source.view(sheets)[header.sheet][header.line :]
    padded = (tuple(cell.strip() for cell in (row + [""] * width)[:width]) for row in rows)
    return tuple(islice(filter(any, padded), _ROWS_SHOWN))
