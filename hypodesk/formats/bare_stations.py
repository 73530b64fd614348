"""Station lists without a header: [network], code, latitude, longitude, [elevation], anything."""

import re
from collections.abc import Callable
from statistics import mode

from hypodesk.catalog.phases import parse_phase
from hypodesk.formats import stations_table
from hypodesk.formats.cells import SPACES
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Header, first_rows
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table
from hypodesk.messages import Message

_CODE = re.compile(r"(?=.*[A-Za-z])[\w.-]{1,16}")
_NUMBER = re.compile(r"[-+]?\d{1,5}([.,]\d*)?")
_DEGREES = re.compile(r"[-+]?\d{1,3}[.,]\d+")
_CLOCK = re.compile(r"\d:\d\d")
_MOST = 0.7
_LARGEST_DELAY_S = 5.0  # a code and two smaller numbers are more likely P and S delays
_HIGHEST_KM = 9.0


def recognises(source: Source) -> bool:
    return source.view(inferred_header) is not None


def read(source: Source, options: ReadOptions) -> Dataset:
    header = source.view(inferred_header)
    table = Table(source, stations_table.SCHEMA, options, header)
    names = ", ".join(filter(None, table.header.headings))
    table.note(None, Message("With no header, its columns were read as: {names}.", names=names))
    return stations_table.from_table(table)


def inferred_header(source: Source) -> Header | None:
    """Our names for the columns, told from what most of the first rows hold."""
    splits: dict[tuple[str, str], list[Header]] = {}
    for row in first_rows(source):
        if sum(map(bool, row.headings)) >= 3 and not row.headings[0].startswith("#"):
            splits.setdefault((row.sheet, row.separator), []).append(row)
    for (sheet, separator), found in splits.items():
        rows = [[cell.replace("−", "-") for cell in row.headings] for row in found]
        if len(rows) >= _MOST * max(map(len, splits.values())) and (names := _names(rows)):
            spare = separator == SPACES  # for a site's name that only some rows have
            width = max(mode(map(len, rows)), len(names) + spare)
            return Header(names + [""] * (width - len(names)), 0, separator, sheet)
    return None


def _names(rows: list[list[str]]) -> list[str] | None:
    def most(index: int, test: Callable[[str], object]) -> bool:
        return sum(index < len(row) and bool(test(row[index])) for row in rows) >= _MOST * len(rows)

    def sizes(index: int) -> list[float]:
        cells = (row[index] for row in rows if index < len(row))
        return [abs(float(cell.replace(",", "."))) for cell in cells if _NUMBER.fullmatch(cell)]

    pairs = (i for i in (1, 2) if most(i, _DEGREES.fullmatch) and most(i + 1, _DEGREES.fullmatch))
    at = next(pairs, None)
    # A first row without numbers is a header, whose words may say something else.
    if at is None or not any(map(_NUMBER.fullmatch, rows[0])):
        return None
    timed = any(most(i, _CLOCK.search) for i in range(len(rows[0])))
    if timed or most(at - 1, parse_phase) or max(sizes(at) + sizes(at + 1)) < _LARGEST_DELAY_S:
        return None

    if not all(any(size % 1 for size in sizes(i)) for i in (at, at + 1)):  # elevations, as 70.0
        return None

    short = [most(i, lambda cell: len(cell) <= 2) for i in range(at)]
    if at == 2 and short[0] and not short[1]:
        names = ["network", "station"]
    else:
        names = ["station", "network" if short[-1] else ""][:at]
    if not most(names.index("station"), _CODE.fullmatch):
        return None
    turned = min(sizes(at)) > 90 >= max(sizes(at + 1))
    names += ["longitude", "latitude"] if turned else ["latitude", "longitude"]
    if most(at + 2, _NUMBER.fullmatch):
        heights = sizes(at + 2)
        in_km = max(heights) < _HIGHEST_KM and any(height % 1 for height in heights)
        names.append("elevation_km" if in_km else "elevation_m")
    return names
