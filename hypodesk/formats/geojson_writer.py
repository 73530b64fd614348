"""GeoJSON (RFC 7946): epicentres, ellipses and stations, told apart by the property "kind"."""

import json
from typing import Any, TextIO

from hypodesk.formats.bulletin import Bulletin
from hypodesk.formats.map_features import Feature, features
from hypodesk.messages import Message


def write(bulletin: Bulletin, stream: TextIO) -> list[Message]:
    warnings: list[Message] = []
    lines = [
        json.dumps(_feature(kind, feature), allow_nan=False)
        for kind, members in features(bulletin, warnings).items()
        for feature in members
    ]
    stream.write('{"type": "FeatureCollection", "features": [\n' + ",\n".join(lines) + "\n]}\n")
    return warnings


def _feature(kind: str, feature: Feature) -> dict[str, Any]:
    geometry: dict[str, Any] = {"type": "Point", "coordinates": feature.point}
    if len(feature.rings) == 1:
        geometry = {"type": "Polygon", "coordinates": feature.rings}
    elif feature.rings:
        geometry = {"type": "MultiPolygon", "coordinates": [[ring] for ring in feature.rings]}
    properties = {"kind": kind, "name": feature.name, **feature.properties}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
