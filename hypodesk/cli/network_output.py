"""The results of `hypodesk network`, in each format."""

import json
from collections.abc import Iterator
from typing import Any, TextIO

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.stations import StationSet
from hypodesk.cli.output import write_lines
from hypodesk.formats import network_writers as writers
from hypodesk.messages import tr
from hypodesk.network.records import REASONS, Design, Precision, SourceAnalysis, Status
from hypodesk.workspace.text_table import aligned, number_cell


def write_precision(result: Precision, form: str, stream: TextIO) -> None:
    if form == "csv":
        writers.write_precision_csv(result, stream)
    elif form == "geojson":
        writers.write_precision_geojson(result, stream)
    elif form == "json":
        _write_json({"sources": list(writers.precision_rows(result))}, stream)
    else:
        write_lines(_precision_lines(result), stream)


def write_design(result: Design, existing: StationSet, form: str, stream: TextIO) -> None:
    if form == "csv":
        writers.write_sites_csv(result, stream)
    elif form == "geojson":
        writers.write_sites_geojson(result, stream)
    elif form == "json":
        shares = zip(existing, _plain(result.shares), strict=False)
        found = {
            "sites": list(writers.site_rows(result)),
            "existing": [{"station": s.code, "network": s.network, "share": x} for s, x in shares],
            "log_det": _plain(result.log_det),
            "gains": [{"n_sites": n, "log_det": x} for n, x in enumerate(_plain(result.gains))],
            "notes": [note.english() for note in result.notes],
        }
        _write_json(found, stream)
    else:
        rows = [
            [s.label, number_cell(s.latitude, 4), number_cell(s.longitude, 4), number_cell(x, 3)]
            for s, x in zip(result.sites, result.shares[len(existing) :], strict=True)
        ]
        head = [tr("Site"), tr("Latitude"), tr("Longitude"), tr("Share")]
        write_lines([*aligned([head, *rows], "<>>>"), "", *gain_lines(result)], stream)


def gain_lines(result: Design) -> Iterator[str]:
    steps = np.diff(result.gains, prepend=np.nan)
    rows = [
        [str(count), number_cell(log_det, 3), number_cell(step, 3, "+")]
        for count, (log_det, step) in enumerate(zip(result.gains, steps, strict=True))
    ]
    return aligned([[tr("New sites"), tr("Mean log det"), tr("Gain")], *rows], ">>>")


def write_analysis(result: SourceAnalysis, stations: StationSet, form: str, stream: TextIO) -> None:
    figures = zip(
        stations, _plain(result.station_importance), _plain(result.station_share), strict=True
    )
    rows = [
        {"station": s.code, "network": s.network, "importance": importance, "share": share}
        for s, importance, share in figures
    ]
    if form == "csv":
        writers.write_records(rows, stream)
    elif form == "json":
        found = {
            "unknowns": ["east_km", "north_km", "down_km", "time_s"],
            "covariance": _plain(result.covariance),
            "correlation": _plain(result.correlation),
            "stations": rows,
            "readings": [
                {"station": stations.name_of(index), "phase": wave, "importance": value}
                for (index, wave), value in zip(
                    result.readings, _plain(result.importance), strict=True
                )
            ],
        }
        _write_json(found, stream)
    else:
        write_lines(_analysis_lines(result, stations), stream)


def _precision_lines(result: Precision) -> Iterator[str]:
    yield tr("Sources: {count}", count=len(result.status))
    for status, reason in REASONS.items():
        if count := np.count_nonzero(result.status == status):
            yield f"  {reason}: {count}"
    if not (located := result.status == Status.LOCATABLE).any():
        return
    figures = {
        tr("Epicentre error, km"): result.epicentre_km,
        tr("Depth error, km"): result.depth_km,
        tr("Origin time error, s"): result.time_s,
        tr("Gap, degrees"): result.gap_deg,
        tr("Condition number"): result.condition,
    }
    rows = [
        [name, *(number_cell(x, 2) for x in np.quantile(values[located], (0, 0.5, 1)))]
        for name, values in figures.items()
    ]
    yield from ("", *aligned([["", tr("Least"), tr("Median"), tr("Greatest")], *rows], "<>>>"), "")
    yield tr("Errors are at 90%. For every source, use --format csv, json or geojson.")


def _analysis_lines(result: SourceAnalysis, stations: StationSet) -> Iterator[str]:
    yield from _matrix_lines(tr("Uncertainty (km, s)"), result.covariance, 4)
    yield from _matrix_lines(tr("Correlation"), result.correlation, 2)
    importance = dict(zip(result.readings, result.importance, strict=True))
    rows = [[tr("Station"), "P", "S", tr("Importance"), tr("Share")]]
    for i in np.argsort(-result.station_importance, kind="stable").tolist():
        waves = (importance.get((i, wave)) for wave in "PS")
        figures = *waves, result.station_importance[i], result.station_share[i]
        rows.append([stations.name_of(i), *(number_cell(x, 3) for x in figures)])
    yield from (*aligned(rows, "<>>>>"), "")
    yield tr("The share of the determinant is lost without the station: at 1 it is indispensable.")


def _matrix_lines(title: str, matrix: Floats, digits: int) -> list[str]:
    names = tr("East"), tr("North"), tr("Depth"), tr("Time")
    rows = [
        [name, *(number_cell(x, digits) for x in row)]
        for name, row in zip(names, matrix, strict=True)
    ]
    return [*aligned([[title, *names], *rows], "<>>>>"), ""]


def _plain(values: Any) -> Any:
    """As lists, with None for what JSON cannot hold."""
    return np.where(np.isfinite(values), np.asarray(values, dtype=object), np.array(None)).tolist()


def _write_json(found: dict[str, Any], stream: TextIO) -> None:
    stream.write(json.dumps(found, indent=1, allow_nan=False) + "\n")
