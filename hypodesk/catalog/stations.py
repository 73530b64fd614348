"""Stations, and finding the one that a pick names."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import geocentric_km
from hypodesk.messages import HypodeskError, Message

# Seconds added to the computed time, by station code (or NET.CODE) and wave, "P" or "S".
Delays = Mapping[tuple[str, str], float]

# Lists repeat a station for each sensor and epoch, with rounding; this close is one site.
SAME_SITE_KM = 0.25

UNKNOWN = -1
AMBIGUOUS = -2


@dataclass(frozen=True, slots=True)
class Station:
    """A sensor's position. Its elevation is the sensor's, not the ground's above it."""

    code: str
    latitude: float
    longitude: float
    elevation_m: float = 0.0
    _: KW_ONLY
    network: str = ""

    def __post_init__(self) -> None:
        if not (abs(self.latitude) <= 90 and -180 <= self.longitude <= 360):
            raise HypodeskError(
                Message(
                    "Station {code} is not on the Earth: latitude {latitude}, "
                    "longitude {longitude}.",
                    code=self.code,
                    latitude=self.latitude,
                    longitude=self.longitude,
                )
            )
        if not -13_000 <= self.elevation_m <= 9_000:
            raise HypodeskError(
                Message(
                    "Station {code} has an impossible elevation of {elevation} m.",
                    code=self.code,
                    elevation=self.elevation_m,
                )
            )

    @property
    def label(self) -> str:
        return station_label(self.code, self.network)


def station_label(code: str, network: str) -> str:
    return f"{network}.{code}" if network else str(code)


def _bare(code: str) -> str:
    return code.strip().casefold().lstrip("0")


class StationSet:
    """An immutable list of stations in which a code may stand more than once."""

    def __init__(self, stations: Iterable[Station] = ()) -> None:
        self._stations = tuple(stations)
        self._by_code: dict[str, list[int]] = {}
        for index, station in enumerate(self._stations):
            self._by_code.setdefault(str(station.code), []).append(index)

    def __len__(self) -> int:
        return len(self._stations)

    def __iter__(self) -> Iterator[Station]:
        return iter(self._stations)

    def __getitem__(self, index: int) -> Station:
        return self._stations[index]

    @cached_property
    def positions(self) -> Floats:
        """A row per station: latitude, longitude, depth in km."""
        rows = [(s.latitude, s.longitude, -s.elevation_m / 1000) for s in self._stations]
        return np.array(rows, dtype=float).reshape(-1, 3)

    @cached_property
    def geocentric_km(self) -> Floats:
        return geocentric_km(self.positions[:, 0], self.positions[:, 1])

    def index_of(self, code: str, network: str = "") -> int:
        """The station's index; UNKNOWN; or AMBIGUOUS when the name stands for two places."""
        code = str(code)  # a script may give a number
        if code not in self._by_code and not network and "." in code:
            network, code = code.split(".")[:2]
        found = self._by_code.get(code, [])
        if network:
            exact = [i for i in found if self[i].network == network]
            found = exact or [i for i in found if not self[i].network]
        if not found:
            return self._by_code.get(station_label(code, network), [UNKNOWN])[0]
        places = self.geocentric_km
        if any(math.dist(places[found[0]], places[i]) > SAME_SITE_KM for i in found[1:]):
            return AMBIGUOUS
        return found[0]

    def lookalike(self, code: str) -> str | None:
        """A listed code that differs from this one only by case, blanks or leading zeros."""
        found = self._by_bare_code.get(_bare(str(code)))
        return None if str(code) in self._by_code else found

    @cached_property
    def _by_bare_code(self) -> dict[str, str]:
        return {_bare(code): code for code in self._by_code}

    def at_other_heights(self, index: int) -> bool:
        """Whether its very name is listed again with another elevation."""
        station = self[index]
        return any(
            self[i].network == station.network
            and abs(self[i].elevation_m - station.elevation_m) > 1000 * SAME_SITE_KM
            for i in self._by_code[str(station.code)]
        )

    def name_of(self, index: int) -> str:
        """Its code, with the network only where the code alone would not find it."""
        station = self[index]
        return station.code if self.index_of(station.code) == index else station.label

    def find(self, code: str, network: str = "") -> Station | None:
        index = self.index_of(code, network)
        return self[index] if index >= 0 else None
