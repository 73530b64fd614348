"""The stations table: station, latitude, longitude, [elevation_m], [network]."""

from typing import Any

import numpy as np

from hypodesk.catalog.stations import AMBIGUOUS, Station, StationSet
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.headings import LATITUDE, LONGITUDE, METRES, NETWORK, STATION, Column
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Schema
from hypodesk.formats.source import Source
from hypodesk.formats.station_checks import swap_warning
from hypodesk.formats.table import Table
from hypodesk.messages import HypodeskError, Message

ELEVATION = Column(
    "elevation_m", "elevation elev elv elevacion altitude altitud alt altura height cota", METRES
)
SCHEMA = Schema(
    "stations",
    (
        Column("station", f"{STATION.spellings} name nombre id"),
        LATITUDE,
        LONGITUDE,
        ELEVATION,
        NETWORK,
        Column("sensor_depth_m", "sensordepth burial localdepth profundidadsensor", METRES),
    ),
    required=("station", "latitude", "longitude"),
)


def recognises(source: Source) -> bool:
    return SCHEMA.find_header(source, {}) is not None


def read(source: Source, options: ReadOptions) -> Dataset:
    return from_table(Table(source, SCHEMA, options))


def from_table(table: Table, codes: Any = None, networks: Any = None) -> Dataset:
    """`codes` and `networks` stand in for the table's own columns."""
    if codes is None:
        codes, networks = table.text("station", required=True), table.text("network")
    latitude, longitude = table.coordinates()
    ground_m = table.numbers("elevation_m")
    elevation_m = np.nan_to_num(ground_m) - np.nan_to_num(table.numbers("sensor_depth_m"))
    table.note_first(
        np.isnan(ground_m), Message("Stations without an elevation were put at sea level.")
    )
    rows: dict[Station, int] = {}
    for row in np.flatnonzero(table.kept).tolist():
        position = float(latitude[row]), float(longitude[row]), float(elevation_m[row])
        try:
            rows.setdefault(Station(codes[row], *position, network=networks[row]), row)
        except HypodeskError as error:
            table.skip(row, error.message)
    stations = StationSet(rows)
    for code, row in {station.code: row for station, row in rows.items()}.items():
        if stations.index_of(code) == AMBIGUOUS:
            table.note(row, Message("Station {code} is listed at two places.", code=code))
    if warning := swap_warning(stations):
        table.note(None, warning)
    return Dataset(stations=stations, notes=tuple(table.notes))
