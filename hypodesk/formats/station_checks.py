"""What looks wrong in a list of stations, before there are any picks to test it with."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hypodesk.catalog.basemap import Outline, outlines
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.polygons import inside
from hypodesk.catalog.stations import AMBIGUOUS, Station, StationSet
from hypodesk.messages import Message

_WORLD = Bounds(-90, 90, -180, 179.99)
_ANTARCTIC_DEG = -60.0
_OFFSHORE_DEG = 0.25
_FEWEST, _SAMPLE, _MOST = 3, 12, 0.75


def swap_warning(stations: StationSet) -> Message | None:
    """For stations in the open sea or in Antarctica that would be on other land if swapped.

    Swapped, Peru, Ecuador and Colombia fall on Antarctica, and Chile in the sea beside it.
    """
    if len(stations) < _FEWEST or np.any(np.abs(stations.positions[:, 1]) > 90):
        return None
    sample = list(stations)[:: -(-len(stations) // _SAMPLE)]
    world = outlines("gshhs", _WORLD)
    suspects = [
        s
        for s in sample
        if s.longitude > _ANTARCTIC_DEG
        and _on_land(world, s.longitude, s.latitude)
        and (s.latitude < _ANTARCTIC_DEG or _afloat(world, s))
    ]
    if len(suspects) < _MOST * len(sample):
        return None
    return Message(
        "Latitude and longitude seem to be swapped. As read, stations such as {code} (latitude "
        "{latitude:g}, longitude {longitude:g}) are in the open sea or in Antarctica; the other "
        "way round they are on land. Nothing was changed: check the file's columns.",
        code=suspects[0].code,
        latitude=suspects[0].latitude,
        longitude=suspects[0].longitude,
    )


def disagreements(files: Sequence[tuple[Path, StationSet]]) -> dict[str, Message]:
    """By code, the stations that two files put at different places, and where each does."""
    entries: dict[str, list[tuple[Path, Station]]] = {}
    for path, stations in files:
        for station in stations:
            entries.setdefault(station.code, []).append((path, station))
    found = {}
    for code, listed in entries.items():
        if len({path for path, _ in listed}) < 2:
            continue
        if StationSet(station for _, station in listed).index_of(code) == AMBIGUOUS:
            places = "; ".join(_place_in(path, station) for path, station in listed)
            found[code] = Message(
                "The files put station {code} at different places. {places}.",
                code=code,
                places=places,
            )
    return found


def _place_in(path: Path, station: Station) -> str:
    name = f"{path.name} ({station.label})" if station.network else path.name
    return f"{name}: {station.latitude:.4f}°, {station.longitude:.4f}°, {station.elevation_m:.0f} m"


def _afloat(world: list[Outline], station: Station) -> bool:
    """Above sea level and far from land. The world's outline lacks the small islands."""
    latitude, longitude = station.latitude, station.longitude
    if station.elevation_m <= 0 or _on_land(world, latitude, longitude):
        return False
    reach = _OFFSHORE_DEG
    near = Bounds(latitude - reach, latitude + reach, longitude - reach, longitude + reach)
    shores = outlines("gshhs", near)
    in_sight = any(near.contains(s.points[:, 1], s.points[:, 0]).any() for s in shores)
    return not in_sight and not _on_land(shores, latitude, longitude)


def _on_land(shores: list[Outline], latitude: float, longitude: float) -> bool:
    """Lakes count as land."""
    rings = [shore.points for shore in shores if not shore.water]
    return bool(inside(rings, longitude, latitude)[0])
