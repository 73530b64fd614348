"""Precision maps and chosen sites, as CSV and GeoJSON."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, TextIO

from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.formats.formulas import guard
from hypodesk.formats.geojson_writer import write_collection
from hypodesk.formats.table_writers import write_rows
from hypodesk.network.records import REASONS, Design, Precision, Status

Row = dict[str, Any]

_DECIMALS = {
    "latitude": 6,
    "longitude": 6,
    "gap_deg": 1,
    "condition": 1,
    "share": 4,
    "importance": 4,
}


def precision_rows(precision: Precision) -> Iterator[Row]:
    """A row per source. Where it cannot be located, errors are None and `status` says why."""
    reasons = {status: reason.english() for status, reason in REASONS.items()}
    columns = {
        "latitude": precision.sources[:, 0],
        "longitude": wrap_longitude(precision.sources[:, 1]),
        "depth_km": precision.sources[:, 2],
        "epicentre_error_km": precision.epicentre_km,
        "depth_error_km": precision.depth_km,
        "time_error_s": precision.time_s,
        "gap_deg": precision.gap_deg,
        "condition": precision.condition,
        "n_stations": precision.stations,
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    for values, status in zip(rows, precision.status.tolist(), strict=True):
        yield _rounded(
            dict(zip(columns, values, strict=True)) | {"status": reasons[Status(status)]}
        )


def site_rows(design: Design) -> Iterator[Row]:
    """The stations table, and the share of the determinant that is lost without each site."""
    shares = design.shares[len(design.shares) - len(design.sites) :].tolist()
    for site, share in zip(design.sites, shares, strict=True):
        place = {"latitude": site.latitude, "longitude": wrap_longitude(site.longitude)}
        rest = {"elevation_m": site.elevation_m, "network": site.network, "share": share}
        yield _rounded({"station": site.code, **place, **rest})


def write_precision_csv(precision: Precision, stream: TextIO) -> None:
    write_records(list(precision_rows(precision)), stream)


def write_precision_geojson(precision: Precision, stream: TextIO) -> None:
    write_collection(map(_point, precision_rows(precision)), stream)


def write_sites_csv(design: Design, stream: TextIO) -> None:
    write_records(list(site_rows(design)), stream)


def write_sites_geojson(design: Design, stream: TextIO) -> None:
    write_collection(map(_point, site_rows(design)), stream)


def write_records(rows: Sequence[Row], stream: TextIO) -> None:
    """CSV, under the keys that the rows share."""
    cells = ([_cell(name, value) for name, value in row.items()] for row in rows)
    write_rows(list(rows[0]) if rows else [], cells, stream)


def _rounded(row: Row) -> Row:
    for name, value in row.items():
        if isinstance(value, float):
            row[name] = round(value, _DECIMALS.get(name, 4)) if math.isfinite(value) else None
    return row


def _cell(name: str, value: Any) -> str:
    if isinstance(value, str):
        return guard(value)
    if value is None:
        return ""
    return f"{value:z.{_DECIMALS[name]}f}" if name in _DECIMALS else f"{value:z.10g}"


def _point(row: Row) -> dict[str, Any]:
    geometry = {"type": "Point", "coordinates": [row["longitude"], row["latitude"]]}
    return {"type": "Feature", "geometry": geometry, "properties": row}
