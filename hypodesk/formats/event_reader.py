"""What the readers of Nordic and ISF share: fixed fields, notes, and events gathered in order."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.times import from_fields
from hypodesk.formats import fixed_columns
from hypodesk.formats.dataset import Dataset, Note
from hypodesk.messages import HypodeskError, Message

KM_PER_DEGREE = math.radians(6371.0)
ONSETS = {"I": "impulsive", "E": "emergent", "Q": "questionable"}
POLARITIES = {"C": "up", "U": "up", "+": "up", "D": "down", "-": "down"}

# Amplitudes, coda ends and back azimuths; and an onset's letter with no phase after it.
_NO_ARRIVAL = re.compile(r"I?[AV]|END|BAZ|CODA|MAX|ML|M[SB]|[IE]?$", re.IGNORECASE)


def number(field: str) -> float | None:
    """None for a blank field, and for the asterisks that Fortran prints when a value overflows."""
    text = field.strip()
    return fixed_columns.number(text) if text.strip("*") else None


def stated(field: str) -> float:
    """A number, or NaN if the field is blank."""
    value = number(field)
    return math.nan if value is None else value


def midnight_s(year: int, month: int, day: int) -> float:
    try:
        if 1 < year < 9999:  # so that carrying a day either way stays within the calendar
            return from_fields(year, month, day)
    except ValueError:
        pass
    raise HypodeskError(Message("There is no date {date}.", date=f"{year}-{month:02}-{day:02}"))


def hypocentre(latitude: str, longitude: str, depth_km: str, time_s: float) -> Hypocentre:
    place = Hypocentre(stated(latitude), stated(longitude), stated(depth_km), time_s)
    if (
        abs(place.latitude) > 90
        or abs(place.longitude) > 360
        or abs(place.depth_km) > 1000
        or math.isnan(place.latitude) != math.isnan(place.longitude)
    ):
        raise HypodeskError(Message("The origin's latitude, longitude or depth is impossible."))
    return place


@lru_cache(maxsize=256)
def is_arrival(phase: str) -> bool:
    return not _NO_ARRIVAL.match(phase)


class EventReader:
    """Gathers a file's events, and what was noticed in them."""

    def __init__(self, path: Path) -> None:
        self.other_readings = 0
        self._path = path
        self._notes: list[Note] = []
        self._said: set[str] = set()
        self._events: dict[str, Sequence[Pick]] = {}
        self._repeats: dict[str, int] = {}
        self._solutions: list[Solution] = []
        self._other_origins: list[Solution] = []

    def skip(self, line: int, reason: Message) -> None:
        self._notes.append(Note(self._path, line, reason, skipped=True))

    def note(self, line: int, message: Message) -> None:
        self._notes.append(Note(self._path, line, message))

    def note_once(self, line: int, message: Message) -> None:
        if message.template not in self._said:
            self._said.add(message.template)
            self.note(line, message)

    def add(self, line: int, name: str, picks: Sequence[Pick], origins: Sequence[Solution]) -> None:
        """`origins` start with the preferred one."""
        given = name
        while name in self._events:
            self._repeats[given] = self._repeats.get(given, 1) + 1
            name = f"{given} ({self._repeats[given]})"
        if name != given:
            message = Message('Events that share a name are kept apart, as "{name}".', name=name)
            self.note_once(line, message)
        self._events[name] = picks
        named = [replace(origin, event=name) for origin in origins]
        self._solutions += named[:1]
        self._other_origins += named[1:]

    def dataset(self) -> Dataset:
        notes = self._notes.copy()
        if self.other_readings:
            message = Message(
                "Amplitudes and other readings that are not named arrivals were left out: {count}.",
                count=self.other_readings,
            )
            notes.append(Note(self._path, None, message))
        only_origins = self._solutions and not any(self._events.values())
        return Dataset(
            picks=PickTable.from_events({} if only_origins else self._events),
            solutions=tuple(self._solutions),
            other_origins=tuple(self._other_origins),
            notes=tuple(notes),
        )
