"""Stations as StationXML and SeisComP inventories list them: by epoch, each with its sensors."""

from pathlib import Path
from typing import NamedTuple

from hypodesk.catalog.stations import AMBIGUOUS, Station, StationSet
from hypodesk.formats.dataset import Note
from hypodesk.formats.xml_loader import Node
from hypodesk.messages import HypodeskError, Message

_SAME_HEIGHT_M = 10.0


class Sensor(NamedTuple):
    channel: str
    latitude: float | None
    longitude: float | None
    elevation_m: float | None


class StationReader:
    def __init__(self, path: Path, notes: list[Note]) -> None:
        self._path = path
        self._notes = notes
        self._lines: dict[Station, int] = {}
        self._said: set[str] = set()

    def note_once(self, line: int, message: Message) -> None:
        if message.template not in self._said:
            self._said.add(message.template)
            self._notes.append(Note(self._path, line, message))

    def add(self, node: Node, network: str, site: Sensor, sensors: list[Sensor]) -> None:
        """Puts the station at its first seismometer, or else accelerometer, or else its site."""
        seismic = [s for s in sensors if s.channel[1:2] in ("H", "L", "P", "N") and None not in s]
        chosen = min(seismic, key=lambda sensor: sensor.channel[1] == "N", default=site)
        code, (_, latitude, longitude, elevation_m) = node.attribute("code").strip(), chosen
        try:
            if not code or latitude is None or longitude is None:
                raise HypodeskError(Message("The station lacks a code, a latitude or a longitude."))
            station = Station(code, latitude, longitude, elevation_m or 0.0, network=network)
        except HypodeskError as error:
            self._notes.append(Note(self._path, node.line, error.message, skipped=True))
            return
        self._lines.setdefault(station, node.line)
        if elevation_m is None:
            message = Message("Stations without an elevation were put at sea level.")
            self.note_once(node.line, message)
        if any(abs((s.elevation_m or 0) - station.elevation_m) > _SAME_HEIGHT_M for s in seismic):
            message = Message(
                "Station {code} has sensors at several heights. That of {channel} was taken.",
                code=code,
                channel=chosen.channel,
            )
            self._notes.append(Note(self._path, node.line, message))

    def stations(self) -> StationSet:
        stations = StationSet(self._lines)
        for (code, network), line in {
            (s.code, s.network): n for s, n in self._lines.items()
        }.items():
            if stations.index_of(code, network) == AMBIGUOUS:
                message = Message("Station {code} is listed at two places.", code=code)
                self._notes.append(Note(self._path, line, message))
        return stations
