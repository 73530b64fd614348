"""SeisComP XML: picks, origins and events side by side, and inventories. Lengths are in km."""

from dataclasses import replace

from hypodesk.formats.dataset import Dataset
from hypodesk.formats.listed_origins import real_magnitude
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.formats.xml_events import Origin, Reading, XmlEventReader
from hypodesk.formats.xml_loader import Node, records, root_name
from hypodesk.formats.xml_stations import Sensor, StationReader
from hypodesk.messages import Message


def recognises(source: Source) -> bool:
    return root_name(source) == "seiscomp"


def read(source: Source, options: ReadOptions) -> Dataset:
    reader = XmlEventReader(source.path, unit_km=1.0)
    inventory = StationReader(source.path, reader.notes)
    readings: dict[str, Reading] = {}
    origins: dict[str, tuple[int, Origin]] = {}
    magnitudes: dict[str, float | None] = {}
    events: list[Node] = []
    names = "pick", "origin", "event", "station"
    for node, network in records(source, names, reader.notes, group="network"):
        key = node.attribute("publicID").strip()
        if node.name == "event":
            events.append(node)
        elif node.name == "origin":
            own = {
                m.attribute("publicID"): m.number("magnitude/value") for m in node.all("magnitude")
            }
            magnitudes |= own
            origins[key] = node.line, reader.origin(node, next(iter(own.values()), None))
        elif node.name == "station":
            if network:  # a configuration has stations too, outside any network
                inventory.add(node, network, _place(node), _sensors(node))
        elif (reading := reader.reading(node)) and readings.setdefault(key, reading) != reading:
            reader.skip(node.line, Message("An earlier pick has the same id."))

    groups = [_event(event, origins, magnitudes) for event in events]
    claimed = {origin.id for _, _, group in groups for origin in group}
    orphans = [
        (line, "", [origin]) for line, origin in origins.values() if origin.id not in claimed
    ]
    if orphans:
        message = Message(
            "Origins that belong to no event were read as events: {count}.", count=len(orphans)
        )
        reader.note(orphans[0][0], message)
    loose = _add_events(reader, groups + orphans, readings)
    stations = inventory.stations()
    return replace(reader.dataset(loose), stations=stations)


def _event(
    event: Node, origins: dict[str, tuple[int, Origin]], magnitudes: dict[str, float | None]
) -> tuple[int, str, list[Origin]]:
    """Its line, its name, and its origins with the preferred one first."""
    keys = dict.fromkeys([event.text("preferredOriginID"), *event.texts("originReference")])
    group = [origins[key][1] for key in keys if key in origins]
    magnitude = real_magnitude(magnitudes.get(event.text("preferredMagnitudeID")))
    if group and group[0].solution and magnitude is not None:
        group[0] = replace(group[0], solution=replace(group[0].solution, magnitude=magnitude))
    return event.line, event.attribute("publicID").strip().rpartition("/")[2], group


def _add_events(
    reader: XmlEventReader,
    groups: list[tuple[int, str, list[Origin]]],
    readings: dict[str, Reading],
) -> list[tuple[str, Reading]]:
    """Gives each event the picks of its arrivals, and returns the picks that are left."""
    place = {key: index for index, key in enumerate(readings)}
    left = dict(readings)
    for line, name, origins in groups:
        wanted = {key for origin in origins for key in origin.uses}
        keys = sorted((key for key in wanted if key in place), key=place.__getitem__)
        if readings and len(keys) < len(wanted):
            message = Message(
                "Arrivals whose picks are not in the file: {count}.", count=len(wanted) - len(keys)
            )
            reader.skip(line, message)
        reader.add_event(line, name, [(key, readings[key]) for key in keys], origins)
        for key in keys:
            left.pop(key, None)
    return list(left.items())


def _place(node: Node) -> Sensor:
    return Sensor("", *map(node.number, ("latitude", "longitude", "elevation")))


def _sensors(station: Node) -> list[Sensor]:
    """A sensor location's elevation is the ground's, and each of its streams has a depth."""
    return [
        place._replace(
            channel=stream.attribute("code"),
            elevation_m=place.elevation_m - (stream.number("depth") or 0),
        )
        for location in station.all("sensorLocation")
        if (place := _place(location)).elevation_m is not None
        for stream in location.all("stream")
    ]
