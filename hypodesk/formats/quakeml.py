"""QuakeML: events with their picks, origins and magnitudes. Lengths are in metres."""

import re

from hypodesk.formats.dataset import Dataset
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.formats.xml_events import XmlEventReader, author
from hypodesk.formats.xml_loader import Node, records, root_name

# USGS's ids are whole queries: .../query?eventid=us1000778i&format=quakeml.
_ID_PARAMETER = re.compile(r"\b(?:eventid|evid)=([^&;]+)", re.IGNORECASE)


def recognises(source: Source) -> bool:
    return root_name(source).lower() == "quakeml"


def read(source: Source, options: ReadOptions) -> Dataset:
    reader = XmlEventReader(source.path, unit_km=0.001)
    for event, _ in records(source, ("event",), reader.notes):
        readings = [
            (_id(node), reading) for node in event.all("pick") if (reading := reader.reading(node))
        ]
        nodes = _preferred_first(event.all("origin"), event.text("preferredOriginID"))
        magnitudes = _preferred_first(event.all("magnitude"), event.text("preferredMagnitudeID"))
        # Our own exports, which name their events, give each origin only its own magnitude.
        lead = None if event.attribute("name") else next(iter(nodes), None)
        origins = [
            reader.origin(node, _magnitude(magnitudes, node, node is lead), author(event))
            for node in nodes
        ]
        reader.add_event(event.line, _name(event), readings, origins)
    return reader.dataset()


def _id(node: Node) -> str:
    return node.attribute("publicID").strip()


def _preferred_first(nodes: list[Node], preferred: str) -> list[Node]:
    return sorted(nodes, key=lambda node: _id(node) != preferred)


def _magnitude(magnitudes: list[Node], origin: Node, is_preferred: bool) -> float | None:
    """The event's magnitude for its preferred origin, and for another its own."""
    if not is_preferred:
        magnitudes = [node for node in magnitudes if node.text("originID") == _id(origin)]
    return magnitudes[0].number("mag/value") if magnitudes else None


def _name(event: Node) -> str:
    if name := event.attribute("name"):
        return name
    if code := event.attribute("eventid"):
        return event.attribute("eventsource") + code
    parameter = _ID_PARAMETER.search(_id(event))
    return parameter[1] if parameter else _id(event).rpartition("/")[2]
