"""Our five CSV tables, written so that they read back unchanged."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

import numpy as np

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import Delays, Station
from hypodesk.catalog.times import format_time
from hypodesk.earth.layers import LayeredModel
from hypodesk.formats.bulletin import Bulletin
from hypodesk.formats.formulas import guard
from hypodesk.formats.writing import cell, heading
from hypodesk.location.columns import SOLUTION_COLUMNS, failed_row, solution_row
from hypodesk.messages import Message

Columns = Mapping[str, Sequence[str]]  # cells by heading

_PICK_COLUMNS = (
    "station phase time_s uncertainty_s weight network onset channel polarity used automatic "
    "back_azimuth_deg back_azimuth_error_deg"
)
_SOLUTION_COLUMNS = (*SOLUTION_COLUMNS[:5], "agency", "magnitude", *SOLUTION_COLUMNS[5:])


def write_picks(tables: Iterable[PickTable], stream: TextIO) -> None:
    names = _PICK_COLUMNS.split()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["event", *map(heading, names)])
    for table in tables:
        events = np.array([guard(name) for name in table.events], dtype=object)
        columns = [_pick_cells(name, table.columns[name]) for name in names]
        writer.writerows(zip(events[table.event_of_pick], *columns, strict=True))


def write_stations(stations: Iterable[Station], stream: TextIO) -> None:
    rows = (
        (
            guard(s.code),
            cell("latitude", s.latitude),
            cell("longitude", s.longitude),
            _number(s.elevation_m),
            guard(s.network),
        )
        for s in stations
    )
    write_rows(("station", "latitude", "longitude", "elevation_m", "network"), rows, stream)


def write_model(model: LayeredModel | None, stream: TextIO, more: Columns | None = None) -> None:
    columns = {n: [*map(_number, getattr(model, n, ()))] for n in ("top_km", "vp", "vs")}
    if model and model.gradient:
        columns["gradient"] = ["true"] * len(model.vp)
    if model and (model.moho_km is not None or model.conrad_km is not None):
        marks = {model.conrad_km: "Conrad", model.moho_km: "Moho"}
        columns["interface"] = [marks.get(top_km, "") for top_km in model.top_km]
    _write_columns({**columns, **(more or {})}, stream)


def write_delays(delays: Delays, stream: TextIO, more: Columns | None = None) -> None:
    columns = {
        "station": [guard(code) for code, _ in delays],
        "phase": [wave for _, wave in delays],
        "delay_s": [_number(round(delay_s, 4)) for delay_s in delays.values()],
    }
    _write_columns({**columns, **(more or {})}, stream)


def write_solutions(solutions: Iterable[Solution], stream: TextIO) -> None:
    _write_solution_rows(map(_solution_row, solutions), stream)


def write_preferred(bulletin: Bulletin, stream: TextIO) -> None:
    """A row for every event, solved or not."""
    unsolved = Message("The event has no solution.")
    rows = (
        _solution_row(found[0]) | {"event": name}
        if (found := bulletin.solutions.get(name))
        else failed_row(name, unsolved)
        for name in bulletin.picks.events
    )
    _write_solution_rows(rows, stream)


def write_bulletin_picks(bulletin: Bulletin, stream: TextIO) -> None:
    write_picks([bulletin.picks], stream)


def _solution_row(solution: Solution) -> dict[str, Any]:
    row = solution_row(solution) | {"agency": solution.agency, "magnitude": solution.magnitude}
    return row | {"status": ""} if math.isnan(solution.hypocentre.latitude) else row


def _write_solution_rows(rows: Iterable[Mapping[str, Any]], stream: TextIO) -> None:
    cells = (
        [_time(row[n]) if n == "time_s" else cell(n, row.get(n)) for n in _SOLUTION_COLUMNS]
        for row in rows
    )
    write_rows([heading(name) for name in _SOLUTION_COLUMNS], cells, stream)


def _pick_cells(name: str, values: Any) -> Any:
    if hasattr(values, "categories"):
        return np.array([guard(text) for text in values.categories], dtype=object)[values.codes]
    if values.dtype == bool:
        return np.where(values, "true", "false").tolist()
    return map(_time if name == "time_s" else _number, values.tolist())


def _time(time_s: float) -> str:
    """To the microsecond where the time has one, and else to the millisecond."""
    if math.isnan(time_s):
        return ""
    # Before 1900 a float no longer holds microseconds.
    return format_time(time_s, 6 if time_s > -2.2e9 else 3).replace("000Z", "Z", time_s > -2.2e9)


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:z.10g}"


def _write_columns(columns: Columns, stream: TextIO) -> None:
    write_rows(list(columns), zip(*columns.values(), strict=True), stream)


def write_rows(headings: Sequence[str], rows: Iterable[Sequence[str]], stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(headings)
    writer.writerows(rows)
