"""Checks on what XML and JSON catalogues say of an origin."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.times import from_fields
from hypodesk.formats.dataset import Dataset, Note
from hypodesk.messages import HypodeskError, Message

_EARLIEST_S, _LATEST_S = from_fields(1, 1, 2), from_fields(9999, 12, 30)


def checked_time(time_s: float | None) -> float:
    if time_s is None or not _EARLIEST_S < time_s < _LATEST_S:
        raise HypodeskError(Message("It has no usable time."))
    return time_s


def checked_hypocentre(
    latitude: float | None, longitude: float | None, depth_km: float | None, time_s: float | None
) -> Hypocentre:
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 360:
        raise HypodeskError(Message("The origin has no usable latitude and longitude."))
    if depth_km is not None and not -10 <= depth_km <= 1000:
        raise HypodeskError(Message("A depth of {depth:g} km is impossible.", depth=depth_km))
    return Hypocentre(
        latitude,
        longitude if abs(longitude) <= 180 else wrap_longitude(longitude),
        math.nan if depth_km is None else depth_km,
        checked_time(time_s),
    )


def real_magnitude(value: float | None) -> float | None:
    """None for the likes of 99 and -9.9, which programs write when they have no magnitude."""
    return value if value is not None and -9 < value < 9.9 else None


def read_entries(path: Path, entries: Iterable[Any], convert: Callable[[Any], Solution]) -> Dataset:
    """JSON is often one long line, so a bad entry is named by its place in the list."""
    solutions, notes = [], []
    for place, entry in enumerate(entries, 1):
        try:
            solutions.append(convert(entry))
        except HypodeskError as error:
            message = Message("Event {number}: {problem}", number=place, problem=error.message)
            notes.append(Note(path, None, message, skipped=True))
    return Dataset(solutions=tuple(solutions), notes=tuple(notes))
