"""The JSON of the Instituto Geofísico del Perú: its yearly list, its map layers of the latest
earthquake (ArcGIS and WFS), and its accelerometric report, which also lists stations.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.catalog.times import from_fields, parse_time
from hypodesk.formats.dataset import Dataset, Note
from hypodesk.formats.json_loader import load, member, number, opens_with_keys, text
from hypodesk.formats.listed_origins import checked_hypocentre, read_entries, real_magnitude
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_AGENCY = "IGP"
_PERU_BEHIND_UTC_S = 5 * 3600
_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)|(\d\d?)/(\d\d?)/(\d{4})")
_CLOCK = re.compile(r"(?:.{10}T)?([01]?\d|2[0-4]):([0-5]\d):([0-6]\d(?:\.\d+)?)Z?")
_SIGNS = (("fecha_utc", "hora_utc"), ("fecha_local", "hora_local"), ("event", "fec", "pos"))


def recognises(source: Source) -> bool:
    return any(opens_with_keys(source, *keys) for keys in _SIGNS)


def read(source: Source, options: ReadOptions) -> Dataset:
    document = load(source)
    if member(document, "event") is not None:
        return _report(source.path, document)
    listed = document if isinstance(document, list) else member(document, "features")
    entries = [
        member(entry, "properties") or member(entry, "attributes") or entry
        for entry in (listed if isinstance(listed, list) else [document])
    ]
    dataset = read_entries(source.path, entries, _listed_event)
    if any(_time_s(entry, "utc") is None and _time_s(entry, "local") for entry in entries):
        note = Note(source.path, None, Message("Peru's local times (UTC−5) were converted to UTC."))
        return replace(dataset, notes=(*dataset.notes, note))
    return dataset


def _listed_event(entry: Any) -> Solution:
    time_s = _time_s(entry, "utc")
    if time_s is None and (local_s := _time_s(entry, "local")) is not None:
        time_s = local_s + _PERU_BEHIND_UTC_S
    latitude, longitude, depth_km, magnitude = (
        number(member(entry, key)) for key in ("latitud", "longitud", "profundidad", "magnitud")
    )
    return Solution(
        hypocentre=checked_hypocentre(latitude, longitude, depth_km, time_s),
        event=text(member(entry, "codigo")),
        agency=_AGENCY,
        magnitude=real_magnitude(magnitude),
    )


def _time_s(entry: Any, zone: str) -> float | None:
    """The date of one field with the clock of another. A final Z means nothing in either."""
    date = _DATE.match(text(member(entry, f"fecha_{zone}")))
    clock = _CLOCK.fullmatch(text(member(entry, f"hora_{zone}")))
    if not (date and clock):
        return None
    year, month, day = map(int, date.group(1, 2, 3) if date[1] else date.group(6, 5, 4))
    try:
        return from_fields(year, month, day, int(clock[1]), int(clock[2]), float(clock[3]))
    except ValueError:
        return None


def _report(path: Path, document: Any) -> Dataset:
    dataset = read_entries(path, [document["event"]], _reported_event)
    stations, notes = [], list(dataset.notes)
    listed = document.get("stats")
    for place, entry in enumerate(listed if isinstance(listed, list) else [], 1):
        try:
            stations.append(_station(entry))
        except HypodeskError as error:
            message = Message("Station {number}: {problem}", number=place, problem=error.message)
            notes.append(Note(path, None, message, skipped=True))
    if stations:
        message = Message("Stations without an elevation were put at sea level.")
        notes.append(Note(path, None, message))
    return replace(dataset, stations=StationSet(dict.fromkeys(stations)), notes=tuple(notes))


def _reported_event(event: Any) -> Solution:
    time_s = parse_time(text(member(event, "fec")))
    return Solution(
        hypocentre=checked_hypocentre(*_position(event), number(member(event, "pro")), time_s),
        event=text(member(event, "num")),
        agency=_AGENCY,
        magnitude=real_magnitude(number(member(event, "mag"))),
    )


def _station(entry: Any) -> Station:
    code, (latitude, longitude) = text(member(entry, "cod")), _position(entry)
    if not code or latitude is None or longitude is None:
        raise HypodeskError(Message("The station lacks a code, a latitude or a longitude."))
    return Station(code, latitude, longitude, network=text(member(entry, "net")))


def _position(entry: Any) -> tuple[float | None, float | None]:
    coordinates = member(entry, "pos", "coordinates")
    return number(member(coordinates, 1)), number(member(coordinates, 0))
