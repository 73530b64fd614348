"""The solutions table: [event], time, latitude, longitude, depth_km, [agency], [magnitude], ..."""

import math
from typing import Any

import numpy as np

from hypodesk.catalog.solutions import Ellipse, Hypocentre, Solution
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.headings import EVENT, KILOMETRES, LATITUDE, LONGITUDE, Column, match_columns
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Schema
from hypodesk.formats.source import Source
from hypodesk.formats.stations_table import ELEVATION
from hypodesk.formats.table import Table
from hypodesk.formats.table_times import TIME_REQUIRED, read_times, time_columns
from hypodesk.messages import Message

# Named as the fields of Solution are.
_FIGURES = (
    Column("magnitude", "magnitude magnitud mag mw ml mb"),
    Column("rms_s", "rms"),
    Column("n_phases", "nphases nph nfases"),
    Column("gap_deg", "gap azimuthalgap"),
    Column("secondary_gap_deg", "secondarygap"),
    Column("nearest_station_km", "neareststation"),
    Column("depth_low_km", "depthlow"),
    Column("depth_high_km", "depthhigh"),
)
_ELLIPSE = (
    Column("ellipse_major_km", "ellipsemajor"),
    Column("ellipse_minor_km", "ellipseminor"),
    Column("ellipse_azimuth_deg", "ellipseazimuth"),
)
SCHEMA = Schema(
    "solutions",
    (
        LATITUDE,
        LONGITUDE,
        Column("event", f"{EVENT.spellings} id"),
        *time_columns("origintime horaorigen tiempoorigen origin"),
        Column("depth_km", "depth dep profundidad prof", KILOMETRES),
        Column("agency", "agency agencia author autor source fuente locationsource"),
        Column("quality", "quality calidad"),
        Column("time_error_s", "timeerror"),
        *_FIGURES,
        *_ELLIPSE,
    ),
    required=(TIME_REQUIRED, "latitude", "longitude", "depth_km"),
)
_SIGNS_OF_STATIONS = (Column("station", "station sta estacion"), ELEVATION)
_DEPTH_RANGE_KM = (-10.0, 1000.0)


def recognises(source: Source) -> bool:
    header = SCHEMA.find_header(source, {})
    # A station list may have an installation date and a sensor's depth.
    return header is not None and not match_columns(_SIGNS_OF_STATIONS, header.headings, {})


def read(source: Source, options: ReadOptions) -> Dataset:
    table = Table(source, SCHEMA, options)
    time_s = read_times(table, clock_required=False)
    latitude, longitude = table.coordinates()
    depth_km = table.numbers("depth_km")
    impossible = (depth_km < _DEPTH_RANGE_KM[0]) | (depth_km > _DEPTH_RANGE_KM[1])
    table.reject(impossible, "depth_km", Message("a depth in km below sea level"))

    def rows(*columns: Any) -> Any:
        return zip(*(np.asarray(column)[table.kept].tolist() for column in columns), strict=True)

    names = [column.name for column in _FIGURES] + ["time_error_s"]
    figures = [table.numbers(name, incidental=True) for name in names]
    axes = [table.numbers(column.name, incidental=True) for column in _ELLIPSE]
    solutions = []
    for place, (event, agency, quality), values, ellipse in zip(
        rows(latitude, longitude, depth_km, time_s),
        rows(table.events(), table.text("agency"), table.text("quality")),
        rows(*figures),
        rows(*axes),
        strict=True,
    ):
        stated = {name: v for name, v in zip(names, values, strict=True) if not math.isnan(v)}
        if "n_phases" in stated:
            stated["n_phases"] = round(stated["n_phases"])
        solutions.append(
            Solution(
                hypocentre=Hypocentre(*place),
                event=event,
                agency=agency or source.path.stem,
                quality=quality,
                ellipse=Ellipse(*ellipse) if all(value >= 0 for value in ellipse) else None,
                **stated,
            )
        )
    return Dataset(solutions=tuple(solutions), notes=tuple(table.notes))
