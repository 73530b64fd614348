"""What callers hand to the public API, checked and put as the engines take it."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from hypodesk.catalog.phases import WAVES
from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Delays, Station, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.location.screening import listed
from hypodesk.location.settings import Settings
from hypodesk.messages import HypodeskError, Message

Events = Mapping[str, Sequence[Pick]] | PickTable


class Given(NamedTuple):
    stations: StationSet
    model: VelocityModel
    settings: Settings
    delays: Delays
    starts: Mapping[str, Hypocentre]


def given(
    stations: Iterable[Station],
    model: VelocityModel,
    settings: Settings | None,
    delays: Delays | None = None,
    starts: Mapping[str, Hypocentre] | None = None,
) -> Given:
    _require(hasattr(model, "branches"), "model", model, "LayeredModel, named_model(name)")
    settings = settings or Settings()
    _require(isinstance(settings, Settings), "settings", settings, "Settings")
    for start in (starts or {}).values():
        _require(start is None or hasattr(start, "depth_km"), "start", start, "Hypocentre")
    return Given(station_set(stations), model, settings, _usable(delays or {}), starts or {})


def station_set(stations: Iterable[Station]) -> StationSet:
    stations = tuple(stations)
    for station in stations:
        _require(hasattr(station, "elevation_m"), "stations", station, "[Station, …]")
    return StationSet(stations)


def pick_table(picks: Events) -> PickTable:
    if isinstance(picks, PickTable):
        return picks
    _require(hasattr(picks, "items"), "picks", picks, '{"name": [Pick, …], …}')
    return PickTable.from_events({event: _picks(group) for event, group in picks.items()})


def one_event(picks: Sequence[Pick] | Events) -> tuple[str, Sequence[Pick]]:
    """Its name, if it has one, and its picks."""
    if not isinstance(picks, Mapping | PickTable):
        return "", _picks(picks)
    table = pick_table(picks)
    if len(table.events) != 1:
        raise HypodeskError(
            Message(
                "These picks hold {count} events, not one. Choose one, or use locate_catalogue.",
                count=len(table.events),
            )
        )
    return table.events[0], table.picks(0)


def checked_iterations(iterations: int) -> int:
    if iterations < 1:
        raise HypodeskError(
            Message("An inversion needs 1 iteration or more, not {count}.", count=iterations)
        )
    return iterations


def checked_jobs(jobs: int | None) -> int | None:
    if jobs is not None and jobs < 0:
        raise HypodeskError(
            Message("jobs cannot be {count}. Leave it out to use every core.", count=jobs)
        )
    return jobs


def warn(messages: Iterable[Message], depth: int = 1) -> None:
    """Each message once, at the line that called the API, `depth` calls above the caller."""
    for message in dict.fromkeys(messages):
        warnings.warn(str(message), stacklevel=depth + 2)


def _picks(picks: Iterable[Pick]) -> tuple[Pick, ...]:
    picks = tuple(picks)
    for pick in picks[:1]:
        _require(hasattr(pick, "phase"), "picks", pick, "[Pick, …]")
    return picks


def _usable(delays: Delays) -> Delays:
    usable = {
        key: delay_s
        for key, delay_s in delays.items()
        if isinstance(key, tuple) and len(key) == 2 and key[1] in WAVES and math.isfinite(delay_s)
    }
    if len(usable) < len(delays):
        message = Message(
            'A delay is a number of seconds for (station, "P" or "S"). These are not used: {keys}.',
            keys=listed(repr(key) for key in delays if key not in usable),
        )
        warn([message], depth=3)
    return usable


def _require(valid: bool, argument: str, value: object, wanted: str) -> None:
    if not valid:
        raise HypodeskError(
            Message(
                'The argument "{argument}" takes {wanted}, but was given {found}.',
                argument=argument,
                wanted=wanted,
                found=type(value).__name__,
            )
        )
