"""Stations as rows of text, for typing and pasting."""

from collections.abc import Sequence

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.stations import UNKNOWN, Station, StationSet
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.typed_numbers import number_in

COLUMNS = (
    Message("Station"),
    Message("Latitude (°)"),
    Message("Longitude (°)"),
    Message("Elevation (m)"),
    Message("Network"),
)


def station_row(station: Station) -> list[str]:
    position = station.latitude, station.longitude, station.elevation_m
    return [station.code, *map(str, position), station.network]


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
    texts = (latitude, longitude, elevation or "0")
    numbers = [_number(text, code, name) for text, name in zip(texts, COLUMNS[1:4], strict=True)]
    return Station(code, *numbers, network=network)


def _number(text: str, code: str, column: Message) -> float:
    if (number := number_in(text)) is None:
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
