"""Stations that picks name, but that are listed at more than one place."""

import math
from collections.abc import Sequence
from itertools import combinations

import pandas as pd

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import AMBIGUOUS, Station, StationSet


def disputed_names(stations: StationSet, picks: PickTable) -> list[tuple[str, str]]:
    """Code and network, as the picks give them."""
    names = pd.DataFrame({key: picks.columns[key] for key in ("station", "network")})
    pairs = names.drop_duplicates().itertuples(index=False, name=None)
    return [(code, net) for code, net in pairs if stations.index_of(code, net) == AMBIGUOUS]


def disputes(stations: StationSet, picks: PickTable) -> list[list[Station]]:
    """For each disputed code, the entries between which the analyst must choose."""
    by_code: dict[str, dict[Station, None]] = {}
    for code, network in sorted(disputed_names(stations, picks)):
        if not network and "." in code and all(s.code != code for s in stations):
            network, code = code.split(".")[:2]
        found = [station for station in stations if station.code == code]
        if network:
            exact = [station for station in found if station.network == network]
            found = exact or [station for station in found if not station.network]
        by_code.setdefault(code, {}).update(dict.fromkeys(found))
    return [list(group) for group in by_code.values()]


def apart_km(stations: Sequence[Station]) -> float:
    """The greatest straight distance between two of them."""
    pairs = combinations(StationSet(stations).geocentric_km.tolist(), 2)
    return max((math.dist(*pair) for pair in pairs), default=0.0)
