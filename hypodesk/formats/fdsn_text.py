"""The text that FDSN web services give for stations, channels and events."""

import re
from dataclasses import replace

from hypodesk.formats import solutions_table, stations_table
from hypodesk.formats.dataset import Dataset, merge
from hypodesk.formats.headings import METRES, Column
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Header
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table
from hypodesk.messages import Message

_STATIONS = "Network|Station|Latitude|Longitude|Elevation|SiteName|StartTime|EndTime"
_CHANNELS = (
    "Network|Station|Location|Channel|Latitude|Longitude|Elevation|Depth|Azimuth|Dip|"
    "SensorDescription|Scale|ScaleFreq|ScaleUnits|SampleRate|StartTime|EndTime"
)
_EVENTS = (
    "EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|"
    "Magnitude|MagAuthor|EventLocationName"
)
_LAYOUTS = (_STATIONS, _CHANNELS, _EVENTS)
# Servers vary the later headings. Joined files can have a header at the end of a row.
_HEADER = re.compile(
    r"(?:^|#) ?("
    + "|".join(
        r" *\| *".join(layout.split("|")[:n]) for layout, n in zip(_LAYOUTS, (6, 8, 7), strict=True)
    )
    + ").*",
    re.IGNORECASE,
)
_MOMENT = re.compile(r" *\d{4}-\d\d-\d\dT")
_SCHEMA = replace(
    stations_table.SCHEMA,
    columns=(*stations_table.SCHEMA.columns, Column("overburden_m", "depth", METRES)),
)
_BOREHOLE_M = 10.0


def recognises(source: Source) -> bool:
    return _first_header(source) is not None


def read(source: Source, options: ReadOptions) -> Dataset:
    # A copy of the file for each layout in it, with the other lines blank, keeps line numbers.
    sections: dict[str, dict[int, str]] = {}
    rows = sections.setdefault(_first_header(source) or _STATIONS, {})
    for index, line in enumerate(source.lines):
        header = _HEADER.search(line)
        rows[index] = line[: header.start()] if header else line
        if header:
            rows = sections.setdefault(_layout_of(header), {})
    parts = []
    for layout, rows in sections.items():
        # The format has no quoting, so a quote in a site's name must not open one.
        text = "\n".join(rows.get(i, "") for i in range(len(source.lines))).replace('"', "")
        section = Source(source.path, text.encode(errors="replace"), "utf-8")
        parts.append((source.path, _read_section(section, layout, options)))
    return merge(parts)


def _read_section(source: Source, layout: str, options: ReadOptions) -> Dataset:
    options = replace(options, time_zone=None)  # the services' times are UTC
    header = Header(layout.split("|"), 0, "|")
    if layout == _EVENTS:
        dataset = solutions_table.from_header(source, header, options)
        named = (replace(s, agency="USGS") if s.agency == "us" else s for s in dataset.solutions)
        return replace(dataset, solutions=tuple(named))
    table = Table(source, _SCHEMA, options, header)
    message = Message(
        "Some sensors are down boreholes. Their elevations were read as the sensors' own, as FDSN "
        "defines them, so their depths were not subtracted."
    )
    table.note_first(table.numbers("overburden_m", incidental=True) >= _BOREHOLE_M, message)
    return stations_table.from_table(table)


def _first_header(source: Source) -> str | None:
    """The layout of the first rows: from their header or, if it was left off, from their shape."""
    for line in source.head[:50]:
        if header := _HEADER.match(line):
            return _layout_of(header)
        if line.strip() and not line.startswith("#"):
            cells = line.split("|")
            shapes = {8: (_STATIONS, 6), 17: (_CHANNELS, 15), 13: (_EVENTS, 1), 14: (_EVENTS, 1)}
            layout, time = shapes.get(len(cells), (None, 0))
            return layout if _MOMENT.match(cells[time]) else None
    return None


def _layout_of(header: re.Match[str]) -> str:
    start = header[1].replace(" ", "").lower()
    return next(layout for layout in _LAYOUTS if layout.lower().startswith(start))
