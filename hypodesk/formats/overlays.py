"""GeoJSON (RFC 7946) to draw on a map: faults, a trench, volcanoes."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.formats import json_loader
from hypodesk.messages import HypodeskError, Message
from hypodesk.os_errors import os_reason

# How many lists enclose each run of positions.
_NESTING = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}
_NAME_KEYS = ("name", "nombre", "title", "label")
# Files older than the RFC may name their coordinates. These are WGS-84, or within metres of it:
# NAD83, ETRS89, SIRGAS and its national frames.
_DEGREES = re.compile(r"(CRS:?84|\D(4326|4979|4269|4258|4674|4686|5340|5360|5373))$", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Shape:
    """A line, a polygon's ring, or a single point."""

    latitudes: Floats
    longitudes: Floats
    name: str


@dataclass(frozen=True, eq=False)
class Overlay:
    path: Path
    shapes: tuple[Shape, ...]
    boxes: Floats  # a row per shape: south, north, west, east


def read_overlay(path: str | Path) -> Overlay:
    path = Path(path)
    try:
        shapes = tuple(_shapes(_parsed(path.read_bytes()), ""))
    except OSError as error:
        cause = os_reason(error)
    except HypodeskError as error:
        cause = error.message
    else:
        if shapes:
            return Overlay(path, shapes, np.array([_box(shape) for shape in shapes]))
        cause = Message("it holds no points, lines or polygons")
    raise HypodeskError(
        Message(
            "{file} cannot be shown as a GeoJSON overlay: {cause}.", file=path.name, cause=cause
        )
    )


def _box(shape: Shape) -> tuple[float, ...]:
    longitudes = np.unwrap(shape.longitudes, period=360)
    return shape.latitudes.min(), shape.latitudes.max(), longitudes.min(), longitudes.max()


def _parsed(content: bytes) -> Any:
    try:
        return json_loader.parse(content.decode(json.detect_encoding(content)))
    except UnicodeDecodeError:
        raise HypodeskError(Message("it is not UTF-8 text")) from None


def _shapes(item: Any, name: str) -> Iterator[Shape]:
    kind = item.get("type") if isinstance(item, dict) else None
    if not isinstance(kind, str):
        raise HypodeskError(Message('an object with a "type" was expected'))
    _check_coordinate_system(item.get("crs"))
    if kind in ("FeatureCollection", "GeometryCollection"):
        for member in _listed(item.get("features" if kind[0] == "F" else "geometries"), kind):
            yield from _shapes(member, name)
    elif kind == "Feature":
        if item.get("geometry") is not None:  # the RFC allows a feature with no place
            yield from _shapes(item["geometry"], _name(item.get("properties")))
    elif kind in ("Point", "MultiPoint", *_NESTING):
        coordinates = _listed(item.get("coordinates"), kind)
        runs = [coordinates]
        if kind == "Point" and coordinates:
            runs = [[coordinates]]
        elif kind == "MultiPoint":
            runs = [[position] for position in coordinates]
        for _ in range(_NESTING.get(kind, 0)):
            runs = [_listed(inner, kind) for run in runs for inner in run]
        yield from (_shape(run, kind, name) for run in runs if run)
    else:
        raise HypodeskError(Message('"{type}" is not a GeoJSON type', type=kind))


def _check_coordinate_system(crs: Any) -> None:
    properties = crs.get("properties") if isinstance(crs, dict) else None
    name = properties.get("name") if isinstance(properties, dict) else None
    if name is not None and not _DEGREES.search(str(name)):
        raise HypodeskError(
            Message("its coordinates are in {system}; export it in WGS-84 degrees", system=name)
        )


def _name(properties: Any) -> str:
    values = {k.lower(): v for k, v in properties.items()} if isinstance(properties, dict) else {}
    return next((str(values[key]) for key in _NAME_KEYS if values.get(key)), "")


def _listed(value: Any, kind: str) -> list[Any]:
    if not isinstance(value, list):
        raise HypodeskError(Message("a {type} lacks the list that it should hold", type=kind))
    return value


def _shape(positions: list[Any], kind: str, name: str) -> Shape:
    for position in positions:
        pair = _listed(position, kind)[:2]
        numbers = len(pair) == 2 and all(type(value) in (int, float) for value in pair)
        if not (numbers and abs(pair[0]) <= 360 and abs(pair[1]) <= 90):
            raise HypodeskError(
                Message(
                    "{position} is not a longitude and a latitude in degrees, in that order",
                    position=str(pair)[:60],
                )
            )
    longitudes, latitudes = np.array([position[:2] for position in positions], dtype=float).T
    return Shape(latitudes, longitudes, name)
