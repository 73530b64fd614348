import pytest
from pyproj import Proj
from PySide6.QtCore import QPointF

from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.geodesy import destination, distance_azimuth
from hypodesk.gui.map.graticule import latitude_text, longitude_text
from hypodesk.gui.map.scale_bar import bar
from hypodesk.gui.map.viewport import Viewport, northing


def about(latitude, longitude):
    box = Bounds(latitude - 0.1, latitude + 0.1, longitude - 0.1, longitude + 0.1)
    return Viewport(width=620, height=330).framing(box, 1)


def test_the_projection_agrees_with_proj():
    mercator = Proj(proj="merc", ellps="WGS84")
    assert northing(61.3) == pytest.approx(mercator(0, 61.3)[1] / mercator(1, 0)[0])


@pytest.mark.parametrize("place", [(-12, -77), (61, -150), (-17, 180), (-78, 166)])
def test_aspect_and_scale_bar_are_true(place):
    viewport = about(*place)
    east, north = (viewport.point(*destination(*place, a, 1)) for a in (90, 0))
    centre = viewport.point(*place)
    assert east.x() - centre.x() == pytest.approx(centre.y() - north.y(), rel=1e-3)
    length_km, box = bar(viewport)
    ends = viewport.place(centre), viewport.place(centre + QPointF(box.width(), 0))
    assert distance_azimuth(*ends[0], *ends[1])[0] == pytest.approx(length_km, rel=1e-3)


def test_zooming_keeps_the_place_under_the_pointer():
    viewport, at = about(-17, 180), QPointF(500, 40)
    assert viewport.zoomed(3, at).place(at) == pytest.approx(viewport.place(at), abs=1e-9)


def test_degrees_are_named_by_hemisphere():
    names = [longitude_text(x) for x in (179.5, 180, 180.5, 0, -77.10000000001)]
    assert names == ["179.5°E", "180°", "179.5°W", "0°", "77.1°W"]
    assert [latitude_text(y) for y in (-12, 0, 3 * 0.1)] == ["12°S", "0°", "0.3°N"]
