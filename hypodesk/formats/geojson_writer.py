"""GeoJSON (RFC 7946): epicentres, ellipses and stations, told apart by the property "kind"."""

import json
from collections.abc import Iterable
from typing import Any, TextIO

from hypodesk.formats.bulletin import Bulletin
from hypodesk.formats.map_features import Feature, features
from hypodesk.messages import Message


def write(bulletin: Bulletin, stream: TextIO) -> list[Message]:
    warnings: list[Message] = []
    found = features(bulletin, warnings)
    write_collection((_feature(kind, one) for kind in found for one in found[kind]), stream)
    return warnings


def write_collection(members: Iterable[dict[str, Any]], stream: TextIO) -> None:
    lines = [json.dumps(member, allow_nan=False) for member in members]
    stream.write('{"type": "FeatureCollection", "features": [\n' + ",\n".join(lines) + "\n]}\n")


def _feature(kind: str, feature: Feature) -> dict[str, Any]:
    geometry: dict[str, Any] = {"type": "Point", "coordinates": feature.point}
    if len(feature.rings) == 1:
        geometry = {"type": "Polygon", "coordinates": feature.rings}
    elif feature.rings:
        geometry = {"type": "MultiPolygon", "coordinates": [[ring] for ring in feature.rings]}
    properties = {"kind": kind, "name": feature.name, **feature.properties}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
