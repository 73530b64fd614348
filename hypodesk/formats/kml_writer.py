"""KML 2.2: a folder each of epicentres, ellipses and stations."""

from collections.abc import Iterable
from typing import TextIO

from hypodesk.formats.bulletin import Bulletin
from hypodesk.formats.map_features import Feature, Position, features
from hypodesk.formats.xml_text import DECLARATION, element, escape, leaves
from hypodesk.messages import Message

_FOLDERS = {"epicentre": "Epicentres", "ellipse": "90% confidence ellipses", "station": "Stations"}
# Colours are opacity, blue, green, red. No icon is named, since it would have to be fetched.
_STYLES = {
    "epicentre": "<IconStyle><color>ff2020e0</color></IconStyle>",
    "ellipse": "<LineStyle><color>ff2020e0</color></LineStyle>"
    "<PolyStyle><color>302020e0</color></PolyStyle>",
    "station": "<IconStyle><color>ffe08020</color><scale>0.8</scale></IconStyle>",
}
# Viewers put names and values into a balloon as HTML, however well the XML escapes them.
_NO_TAGS = str.maketrans("<>", "‹›")


def write(bulletin: Bulletin, stream: TextIO) -> list[Message]:
    warnings: list[Message] = []
    found = features(bulletin, warnings)
    stream.write(DECLARATION + '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n')
    stream.writelines(f'<Style id="{kind}">{style}</Style>\n' for kind, style in _STYLES.items())
    for kind, members in found.items():
        stream.write(f"<Folder>{leaves(name=_FOLDERS[kind])}\n")
        stream.writelines(f"{_placemark(kind, feature)}\n" for feature in members)
        stream.write("</Folder>\n")
    stream.write("</Document></kml>\n")
    values = (str(v) for group in found.values() for f in group for v in f.properties.values())
    if any("<" in value or ">" in value for value in values):
        warnings.append(Message("In names, < and > became ‹ and ›, lest they be shown as HTML."))
    return warnings


def _placemark(kind: str, feature: Feature) -> str:
    data = "".join(
        f'<Data name="{name}"><value>{escape(str(value).translate(_NO_TAGS))}</value></Data>'
        for name, value in feature.properties.items()
        if value not in (None, "")
    )
    polygons = "".join(
        element("Polygon", element("outerBoundaryIs", element("LinearRing", _coordinates(ring))))
        for ring in feature.rings
    )
    return element(
        "Placemark",
        leaves(name=feature.name.translate(_NO_TAGS), styleUrl=f"#{kind}")
        + element("ExtendedData", data)
        + (element("MultiGeometry", polygons) or element("Point", _coordinates([feature.point]))),
    )


def _coordinates(positions: Iterable[Position]) -> str:
    return element("coordinates", " ".join(f"{x:.6f},{y:.6f}" for x, y in positions))
