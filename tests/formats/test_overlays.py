import json

import pytest

from hypodesk.formats.overlays import read_overlay
from hypodesk.messages import HypodeskError

LINE = [[-78, -11], [-77, -13, 4000]]


def read(tmp_path, content):
    path = tmp_path / "faults.geojson"
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    return read_overlay(path)


@pytest.mark.parametrize(
    ("kind", "coordinates", "sizes"),
    [
        ("Point", LINE[0], [1]),
        ("MultiPoint", LINE, [1, 1]),
        ("LineString", LINE, [2]),
        ("MultiLineString", [LINE, LINE], [2, 2]),
        ("Polygon", [LINE * 2, LINE * 3], [4, 6]),
        ("MultiPolygon", [[LINE * 2], [LINE * 2, LINE * 3]], [4, 4, 6]),
    ],
)
def test_every_geometry_is_read_longitude_first(tmp_path, kind, coordinates, sizes):
    shapes = read(tmp_path, {"type": kind, "coordinates": coordinates}).shapes
    assert [len(shape.latitudes) for shape in shapes] == sizes
    assert (shapes[0].latitudes[0], shapes[0].longitudes[0]) == (-11, -78)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_features_give_their_names(tmp_path, encoding):
    line = {"type": "LineString", "coordinates": LINE}
    group = {"type": "GeometryCollection", "geometries": [line]}
    features = [
        {"type": "Feature", "properties": {"NOMBRE": "Fosa de Perú"}, "geometry": group},
        {"type": "Feature", "properties": None, "geometry": None},
    ]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    content = {"type": "FeatureCollection", "features": features, "crs": crs}
    overlay = read(tmp_path, json.dumps(content, ensure_ascii=False).encode(encoding))
    assert [shape.name for shape in overlay.shapes] == ["Fosa de Perú"]
    assert overlay.boxes.tolist() == [[-13, -11, -78, -77]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{\n"type": ', "line 2"),
        (b'{"a": "\xf1"}', "UTF-8"),
        ([1], '"type"'),
        ({"type": "Topology"}, "Topology"),
        ({"type": "FeatureCollection", "features": []}, "no points"),
        ({"type": "Polygon", "coordinates": LINE}, "Polygon lacks"),
        ({"type": "Point", "coordinates": [279000, 8660000]}, "279000"),
        ({"type": "Point", "coordinates": [61, -150]}, "in that order"),
        ({"type": "Point", "coordinates": ["1", 2]}, "not a longitude"),
        (b'{"type": "Point", "coordinates": [NaN, 2]}', "not a longitude"),
        ({"type": "Point", "crs": {"properties": {"name": "EPSG:32718"}}}, "EPSG:32718"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, cause):
    with pytest.raises(HypodeskError, match=rf"faults\.geojson.*{cause}"):
        read(tmp_path, content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(HypodeskError, match=r"gone\.json"):
        read_overlay(tmp_path / "gone.json")
