"""FDSN StationXML: where each station's sensor is."""

from hypodesk.formats.dataset import Dataset, Note
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.formats.xml_loader import Node, records, root_name
from hypodesk.formats.xml_stations import Sensor, StationReader
from hypodesk.messages import Message


def recognises(source: Source) -> bool:
    return root_name(source) == "FDSNStationXML"


def read(source: Source, options: ReadOptions) -> Dataset:
    notes: list[Note] = []
    reader = StationReader(source.path, notes)
    for station, network in records(source, ("Station",), notes, group="Network"):
        site = _place(station)
        sensors = [_sensor(channel, site, reader) for channel in station.all("Channel")]
        reader.add(station, network, site, sensors)
    return Dataset(stations=reader.stations(), notes=tuple(notes))


def _place(node: Node) -> Sensor:
    return Sensor(node.attribute("code"), *map(node.number, ("Latitude", "Longitude", "Elevation")))


def _sensor(channel: Node, site: Sensor, reader: StationReader) -> Sensor:
    """A station's elevation is the ground's, and a channel's should be that less its depth.

    Many files repeat the ground's instead. Only then is the depth still to be subtracted.
    """
    sensor, depth_m = _place(channel), channel.number("Depth")
    if (
        not depth_m
        or site.elevation_m is None
        or sensor.elevation_m not in (None, site.elevation_m)
    ):
        return sensor
    message = Message(
        "Where a buried channel repeats its station's elevation, its depth was subtracted."
    )
    reader.note_once(channel.line, message)
    return sensor._replace(elevation_m=site.elevation_m - depth_m)
