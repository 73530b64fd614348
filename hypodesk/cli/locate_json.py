"""The JSON of `hypodesk locate`. What is not known is null."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, TextIO

import numpy as np

from hypodesk.catalog.solutions import Arrival
from hypodesk.catalog.times import format_time
from hypodesk.cli.locating import Outcome, Run
from hypodesk.formats.writing import decimals, heading, is_time
from hypodesk.location.results import Comparison, Iteration, Location, Wadati
from hypodesk.messages import Message


def write_json(run: Run, stream: TextIO) -> None:
    """One solution to a line, each written as soon as it is found."""
    stream.write('{"solutions": [')
    lines = run.lines(lambda outcome: json.dumps(_plain(_solution(outcome)), allow_nan=False))
    for index, line in enumerate(lines):
        stream.write(",\n" if index else "\n")
        stream.write(line)
    stream.write("\n]}\n")


def _solution(outcome: Outcome) -> dict[str, Any]:
    location: Location | None = outcome.location
    eigen = location.iterations[-1].eigen if location else None
    return {
        **_fields(outcome.row),
        "wadati": _wadati(location.wadati if location else Wadati(points=())),
        "eigenvalues": eigen.values if eigen else [],
        "eigenvectors": eigen.vectors.T if eigen else [],
        "iterations": [_iteration(step) for step in location.iterations] if location else [],
        "arrivals": [_arrival(a) for a in location.solution.arrivals] if location else [],
        "comparisons": [_comparison(comparison) for comparison in outcome.comparisons],
        "notes": location.solution.notes if location else [],
        "recipe": location.solution.recipe if location else None,
    }


def _fields(row: Mapping[str, Any]) -> dict[str, Any]:
    """Named and rounded as in CSV."""
    fields = {}
    for column, value in row.items():
        if is_time(column):
            value = _time(value)
        elif isinstance(value, float) and math.isfinite(value):
            value = round(value, decimals(column) or None)
        fields[heading(column)] = value
    return fields


def _time(time_s: float | None, digits: int = 3) -> str | None:
    return None if time_s is None or math.isnan(time_s) else format_time(time_s, digits)


def _wadati(wadati: Wadati) -> dict[str, Any]:
    return {
        "vpvs": wadati.vpvs,
        "vpvs_error": wadati.vpvs_error,
        "origin_time": _time(wadati.origin_time_s),
        "note": wadati.note,
    }


def _iteration(iteration: Iteration) -> dict[str, Any]:
    figures = {**asdict(iteration.fit.hypocentre), "rms_s": iteration.fit.rms_s}
    return {"step": iteration.number, **_fields(figures), "kind": iteration.kind}


def _arrival(arrival: Arrival) -> dict[str, Any]:
    pick = arrival.pick
    return {
        "station": pick.station,
        "network": pick.network,
        "phase": pick.phase,
        "time": _time(pick.time_s, 6),
        "used": arrival.weight > 0,
        **{name: getattr(arrival, name) for name in _ARRIVAL_FIELDS},
    }


_ARRIVAL_FIELDS = (
    "residual_s",
    "weight",
    "distance_km",
    "hypocentral_distance_km",
    "azimuth_deg",
    "takeoff_deg",
    "travel_time_s",
    "branch",
    "importance",
    "remark",
)


def _comparison(comparison: Comparison) -> dict[str, Any]:
    other = comparison.other
    return _fields(
        {
            "agency": other.agency,
            **asdict(other.hypocentre),
            "magnitude": other.magnitude,
            "distance_km": comparison.distance_km,
            "bearing_deg": comparison.bearing_deg,
            "depth_difference_km": comparison.depth_difference_km,
            "time_difference_s": comparison.time_difference_s,
            "in_ellipse": comparison.in_ellipse,
            "in_depth_interval": comparison.in_depth_interval,
            "rms_s": comparison.fit.rms_s if comparison.fit else None,
        }
    )


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.english() if isinstance(value, Message) else value
