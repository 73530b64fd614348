"""The solutions table: [event], time, latitude, longitude, depth_km, [agency], [magnitude], ..."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import Ellipse, Hypocentre, Solution
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.headings import (
    EVENT,
    KILOMETRES,
    LATITUDE,
    LONGITUDE,
    Column,
    match_columns,
    plain,
)
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.schema import Header, Schema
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
DEPTH = Column("depth_km", "depth dep profundidad prof", KILOMETRES)
SCHEMA = Schema(
    "solutions",
    (
        LATITUDE,
        LONGITUDE,
        Column("event", f"{EVENT.spellings} id"),
        *time_columns("origintime horaorigen tiempoorigen origin"),
        DEPTH,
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
_SCALES = ("mw", "ms", "ml", "mb", "md")  # of several magnitudes, the first given is taken
# The headings of each agency's own downloads, in letters alone.
_FORMS = (
    ("IGP", {"fechautc", "horautc", "fechacorte"}),
    ("IGP", {"fechautc", "horautc", "profundidadkm", "magnitudm"}),
    ("IGP", {"fechautc", "horautc", "profundidadkm", "magnitudmb", "magnitudms", "magnitudmw"}),
    ("USGS", {"time", "mag", "magtype", "net", "id", "updated", "place"}),
)


def recognises(source: Source) -> bool:
    header = SCHEMA.find_header(source, {})
    # A station list may have an installation date and a sensor's depth.
    return header is not None and not match_columns(_SIGNS_OF_STATIONS, header.headings, {})


def read(source: Source, options: ReadOptions) -> Dataset:
    return from_header(source, SCHEMA.find_header(source, options.columns), options)


def from_header(source: Source, header: Header | None, options: ReadOptions) -> Dataset:
    words = [re.sub("[^a-z]", "", plain(text)) for text in (header.headings if header else ())]
    publisher = next((agency for agency, form in _FORMS if form <= set(words)), "")
    scales = _scale_columns(words, options)
    schema = replace(SCHEMA, columns=(*SCHEMA.columns, *(Column(name, "") for name in scales)))
    table = Table(source, schema, replace(options, columns={**options.columns, **scales}), header)
    time_s = read_times(table, clock_required=False)
    latitude, longitude = table.coordinates()
    depth_km = table.numbers("depth_km")
    reject_depths(table, depth_km)

    def rows(*columns: Any) -> Any:
        return zip(*(np.asarray(column)[table.kept].tolist() for column in columns), strict=True)

    names = [column.name for column in _FIGURES] + ["time_error_s"]
    figures = [table.numbers(name, incidental=True) for name in names]
    if scales:
        figures[0] = _first_magnitudes(table, list(scales))
    # ComCat's rows go by the name of USGS, whichever network contributed them.
    agencies = np.full(len(table), publisher) if publisher == "USGS" else table.text("agency")
    axes = [table.numbers(column.name, incidental=True) for column in _ELLIPSE]
    solutions = []
    for place, (event, agency, quality), values, ellipse in zip(
        rows(latitude, longitude, depth_km, time_s),
        rows(table.events(), agencies, table.text("quality")),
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
                agency=agency or publisher or source.path.stem,
                quality=quality,
                ellipse=Ellipse(*ellipse) if all(value >= 0 for value in ellipse) else None,
                **stated,
            )
        )
    return Dataset(solutions=tuple(solutions), notes=tuple(table.notes))


def reject_depths(table: Table, depth_km: Floats) -> None:
    impossible = (depth_km < _DEPTH_RANGE_KM[0]) | (depth_km > _DEPTH_RANGE_KM[1])
    table.reject(impossible, "depth_km", Message("a depth in km below sea level"))


def _scale_columns(words: list[str], options: ReadOptions) -> dict[str, str]:
    """Where the table has a column for each scale of magnitude and no other: their numbers."""
    found = {re.sub("^mag(nitude?)?", "", word): str(i) for i, word in enumerate(words, 1) if word}
    scales = {name: found[name] for name in _SCALES if name in found}
    chosen = "" in found or any(key.endswith("magnitude") for key in options.columns)
    return scales if len(scales) > 1 and not chosen else {}


def _first_magnitudes(table: Table, scales: list[str]) -> Floats:
    magnitudes = np.full(len(table), np.nan)
    for name in scales:
        magnitudes = np.where(
            np.isnan(magnitudes), table.numbers(name, incidental=True), magnitudes
        )
    columns = ", ".join(map(table.heading, scales))
    table.note(None, Message("Each event has the first given of: {columns}.", columns=columns))
    return magnitudes
