"""What the readers of other locators' files share: gathering a file's contents line by line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.catalog.times import from_datetime, to_datetime
from hypodesk.earth.layers import DEFAULT_VPVS, LayeredModel
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.dates import DAY_S, full_year, short_year_note
from hypodesk.formats.event_reader import EventReader
from hypodesk.formats.fixed_columns import number
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.picks_table import event_name
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_LONGEST_LINE = 2000
_NEAR_MIDNIGHT_S = 1800.0
_LONGEST_EVENT_S = 3600.0


def first_lines(source: Source) -> list[str]:
    """The filled lines at the start of a file, cut so that no pattern can take long on them."""
    return [line[:200].rstrip() for line in source.head if line.strip()]


def seconds(value: float) -> float:
    if not abs(value) <= DAY_S:
        raise HypodeskError(Message("{value:g} s is more than a day.", value=value))
    return value


@dataclass
class Event:
    line: int
    name: str = ""
    solution: Solution | None = None
    picks: list[Pick] = field(default_factory=list)


class LocatorFile:
    """`event` is the one that picks are being added to; None stands between events."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source = source
        self.options = options
        self.line = 0
        self.event: Event | None = None
        self.stations: list[Station] = []
        self.models: list[LayeredModel] = []
        self.delays: dict[tuple[str, str], float] = {}
        self._events: list[Event] = []
        self._reader = EventReader(source.path)
        self._counted: dict[Message, list[int]] = {}
        self._minutes: dict[tuple[str, ...], float] = {}

    def each_line(self, read_line: "Callable[[LocatorFile, str], None]") -> None:
        """A line for which `read_line` raises HypodeskError is skipped with that reason."""
        for line, text in enumerate(self.source.lines, 1):
            self.line = line
            try:
                read_line(self, text[:_LONGEST_LINE])
            except HypodeskError as error:
                self.skip(error.message)

    def note(self, message: Message, line: int | None = None) -> None:
        self._reader.note(line or self.line, message)

    def skip(self, message: Message, line: int | None = None) -> None:
        self._reader.skip(line or self.line, message)

    def assume(self, message: Message, line: int | None = None) -> None:
        """Note something once, where it is first met."""
        self._reader.note_once(line or self.line, message)

    def count_other_reading(self) -> None:
        self._reader.other_readings += 1

    def count(self, what: Message) -> None:
        """Note something once, with the number of times that it is met."""
        self._counted.setdefault(what, []).append(self.line)

    def minute_s(self, *fields: str) -> float:
        """The time of a year, month, day, hour and minute."""
        if fields not in self._minutes:
            self._minutes[fields] = self._parse_minute(fields)
        return self._minutes[fields]

    def begin_event(self) -> Event:
        self.event = Event(self.line)
        self._events.append(self.event)
        return self.event

    def add_pick(self, pick: Pick) -> None:
        if not pick.station:
            raise HypodeskError(Message("The reading has no station."))
        (self.event or self.begin_event()).picks.append(pick)

    def add_travel_time(self, station: str, phase: str, travel_text: str, weight: float) -> None:
        if self.event is None or self.event.solution is None:
            raise HypodeskError(Message("No origin time that can be read stands above this line."))
        time_s = self.event.solution.hypocentre.time_s + seconds(number(travel_text))
        self.add_pick(Pick(station, phase, time_s, weight=weight))

    def solution(
        self, latitude: float, longitude: float, depth_km: float, time_s: float, **figures: Any
    ) -> Solution:
        if not (abs(latitude) <= 90 and abs(longitude) <= 360) or abs(depth_km) > 1000:
            raise HypodeskError(
                Message(
                    "The origin is not in the Earth: latitude {latitude:g}, longitude "
                    "{longitude:g}, depth {depth:g} km.",
                    latitude=latitude,
                    longitude=longitude,
                    depth=depth_km,
                )
            )
        longitude = longitude if abs(longitude) <= 180 else wrap_longitude(longitude)
        hypocentre = Hypocentre(latitude, longitude, depth_km, time_s)
        return Solution(hypocentre=hypocentre, agency=self.source.path.stem, **figures)

    def add_delay(self, station: str, wave: str, delay_s: float) -> None:
        if delay_s and self.delays.setdefault((station, wave), delay_s) != delay_s:
            self.count(Message("Where a station has several delays, the first was kept"))

    def vpvs(self, stated: float | None = None) -> float:
        """The ratio for what a file gives only for P."""
        ratio = stated or self.options.vpvs or DEFAULT_VPVS
        if not stated:
            message = Message("The file has no Vp/Vs, so S was given one of {vpvs:g}.", vpvs=ratio)
            self.assume(message, 1)
        return ratio

    def add_model(
        self, tops_km: Sequence[float], vp: Sequence[float], vs: Sequence[float], line: int
    ) -> None:
        try:
            self.models.append(LayeredModel(tops_km, vp, vs, name=self.source.path.stem))
        except HypodeskError as error:
            self.skip(error.message, line)

    def dataset(self) -> Dataset:
        for event in self._events:
            origins = [event.solution] if event.solution else []
            if event.picks or origins:
                self._check_times(event)
                times = [p.time_s for p in event.picks] or [origins[0].hypocentre.time_s]
                name = event.name or event_name(min(times))
                self._reader.add(event.line, name, event.picks, origins)
        for what, lines in self._counted.items():
            self.note(Message("{what} ({count} in all).", what=what, count=len(lines)), lines[0])
        return replace(
            self._reader.dataset(),
            stations=StationSet(self.stations),
            models=tuple(self.models),
            delays=self.delays,
        )

    def _parse_minute(self, fields: tuple[str, ...]) -> float:
        try:
            year, month, day, hour, minute = (int(text.strip() or 0) for text in fields)
            short = len(fields[0].strip()) <= 2
            midnight = datetime(full_year(year) if short else year, month, day)
            # A minute of 60 is what rounding leaves, and hour 24 is the next day's first.
            valid = 0 <= hour <= 24 and 0 <= minute <= 60 and (short or 1000 <= year < 9000)
        except (ValueError, OverflowError):
            valid = False
        if not valid:
            text = " ".join(text.strip() for text in fields)[:60]
            raise HypodeskError(
                Message('"{text}" is not a year, month, day, hour and minute.', text=text)
            )
        if short:
            self.assume(short_year_note())
        if self.options.time_zone:
            self.assume(Message("Times were read in the zone {zone}.", zone=self.options.time_zone))
        local = midnight.replace(hour=min(hour, 23), tzinfo=self.options.zone)
        return from_datetime(local) + (hour - local.hour) * 3600 + minute * 60

    def _check_times(self, event: Event) -> None:
        """Carry picks past midnight that kept the day before's date, and notice strays."""
        times = [pick.time_s for pick in event.picks]
        if event.solution:
            times.append(event.solution.hypocentre.time_s)
        last_s = max(times)
        if last_s - min(times) <= _LONGEST_EVENT_S:
            return
        early = [
            abs(last_s - time_s - DAY_S) < _NEAR_MIDNIGHT_S
            and to_datetime(time_s).astimezone(self.options.zone).hour == 0
            for time_s in times
        ]
        late = [last_s - time_s < _NEAR_MIDNIGHT_S for time_s in times]
        if sum(early) + sum(late) == len(times) and not any(early[len(event.picks) :]):
            event.picks = [
                replace(pick, time_s=pick.time_s + DAY_S) if moved else pick
                for pick, moved in zip(event.picks, early, strict=False)
            ]
            message = Message("Picks just past midnight were moved to the next day.")
        else:
            message = Message("The times of this event span more than an hour. Check their dates.")
        self.note(message, event.line)
