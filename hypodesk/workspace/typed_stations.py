"""Stations as rows of text, for typing and pasting."""

import math
from collections.abc import Sequence

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.stations import UNKNOWN, Station, StationSet
from hypodesk.messages import HypodeskError, Message

COLUMNS = (
    Message("Station"),
    Message("Latitude (°)"),
    Message("Longitude (°)"),
    Message("Elevation (m)"),
    Message("Network"),
)


def station_rows(stations: StationSet, picks: Sequence[Pick]) -> list[list[str]]:
    """The stations that the picks name but nobody has placed come first, to be filled in."""
    named = dict.fromkeys((pick.station, pick.network) for pick in picks)
    return [
        *(
            [code, "", "", "", net]
            for code, net in named
            if stations.index_of(code, net) == UNKNOWN
        ),
        *(
            [s.code, str(s.latitude), str(s.longitude), str(s.elevation_m), s.network]
            for s in stations
        ),
    ]


def parse_station(row: Sequence[str]) -> Station | None:
    """None for a row in which no position has been typed."""
    code, latitude, longitude, elevation, network = (cell.strip() for cell in row)
    if not (latitude or longitude or elevation):
        return None
    if not code:
        raise HypodeskError(Message("A station needs a code."))
    texts = (latitude, longitude, elevation or "0")
    numbers = [_number(text, code, name) for text, name in zip(texts, COLUMNS[1:4], strict=True)]
    return Station(code, *numbers, network=network)


def _number(text: str, code: str, column: Message) -> float:
    try:
        number = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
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
