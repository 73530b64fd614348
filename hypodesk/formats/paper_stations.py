"""The station file of Jiménez and Olcese (2017): code, latitude, longitude, altitude in m.

With its heading line it is a stations table like any other. This reads it without one.
"""

import re

from hypodesk.formats import stations_table
from hypodesk.formats.cells import SPACES
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Header
from hypodesk.formats.source import Source
from hypodesk.formats.table import Table
from hypodesk.messages import Message

_HEADER = Header(("station", "latitude", "longitude", "elevation_m"), 0, SPACES)
_ROW = re.compile(r"\s*[\w-]*[A-Za-z][\w.-]*(\s+[-+−]?\d+[.,]\d+){2}\s+[-+−]?\d+([.,]\d*)?\s*")


def recognises(source: Source) -> bool:
    lines = [line for line in source.head if line.strip() and not line.startswith("#")]
    return sum(bool(_ROW.fullmatch(line)) for line in lines) > len(lines) / 2


def read(source: Source, options: ReadOptions) -> Dataset:
    table = Table(source, stations_table.SCHEMA, options, _HEADER)
    message = Message("With no header, it was read as code, latitude, longitude, elevation in m.")
    table.note(None, message)
    return stations_table.from_table(table)
