"""Stations as rows of text, for typing and pasting."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.stations import UNKNOWN, Station, StationSet
from hypodesk.formats.numbers import doubtful_mark, parse_degrees, parse_number
from hypodesk.messages import HypodeskError, Message

COLUMNS = (
    Message("Station"),
    Message("Latitude (°)"),
    Message("Longitude (°)"),
    Message("Elevation (m)"),
    Message("Network"),
)


def station_row(station: Station) -> list[str]:
    """Rounded to about a metre."""
    position = f"{station.latitude:.5f}", f"{station.longitude:.5f}", f"{station.elevation_m:.0f}"
    return [station.code, *position, station.network]


def unplaced_rows(stations: StationSet, picks: Sequence[Pick]) -> list[list[str]]:
    """For the stations that the picks name but nobody has placed, to be filled in."""
    named = dict.fromkeys((pick.station, pick.network) for pick in picks)
    return [
        [code, "", "", "", net] for code, net in named if stations.index_of(code, net) == UNKNOWN
    ]


def parse_station(row: Sequence[str]) -> Station | None:
    """None for a row in which no position has been typed."""
    code, latitude, longitude, elevation, network = (cell.strip() for cell in row)
    if not (latitude or longitude or elevation):
        return None
    if not code:
        raise HypodeskError(Message("A station needs a code."))
    return Station(
        code,
        _number(latitude, code, COLUMNS[1], partial(parse_degrees, positive="N", negative="S")),
        _number(longitude, code, COLUMNS[2], partial(parse_degrees, positive="E", negative="WO")),
        _number(elevation or "0", code, COLUMNS[3], _metres),
        network=network,
    )


def _metres(text: str) -> float:
    if doubtful_mark(text):
        message = Message('Write the elevation "{text}" with no mark for thousands.', text=text)
        raise HypodeskError(message)
    return parse_number(text, "m")


def _number(text: str, code: str, column: Message, parse: Callable[[str], float]) -> float:
    try:
        number = parse(text)
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise HypodeskError(
            Message(
                'Station {code} needs a number for {column}, not "{text}". South and west are '
                "negative.",
                code=code,
                column=column,
                text=text,
            )
        )
    return number
