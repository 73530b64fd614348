"""Which picks can be used, at which station, and with what weight."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import pandas as pd

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.phases import WAVES, Branch, parse_phase
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import AMBIGUOUS, UNKNOWN, Delays, StationSet, station_label
from hypodesk.location.settings import Settings
from hypodesk.messages import Message


class Use(IntEnum):
    USED = 0
    SWITCHED_OFF = 1
    NO_WEIGHT = 2
    OTHER_WAVE = 3
    REPEATED = 4
    UNKNOWN_PHASE = 5
    UNKNOWN_STATION = 6
    AMBIGUOUS_STATION = 7
    OUTLIER = 8
    TOO_FAR = 9
    UNPAIRED = 10


REMARKS = {
    Use.USED: None,
    Use.SWITCHED_OFF: Message("switched off"),
    Use.NO_WEIGHT: Message("its weight is 0"),
    Use.OTHER_WAVE: Message("wave type not in use"),
    Use.REPEATED: Message("repeats another pick, and counts once"),
    Use.UNKNOWN_PHASE: Message("the model has no travel time for this phase"),
    Use.UNKNOWN_STATION: Message("the station has no coordinates"),
    Use.AMBIGUOUS_STATION: Message("the station's code stands for more than one place"),
    Use.OUTLIER: Message("an outlier, set aside"),
    Use.TOO_FAR: Message("beyond the greatest distance"),
    Use.UNPAIRED: Message("bad clock: needs both P and S"),
}


@dataclass(frozen=True, eq=False)
class Readings:
    """Arrays with a row per pick of `picks`. Station and wave are negative where not known."""

    picks: PickTable
    stations: StationSet
    station: Ints
    wave: Ints
    branch: Ints
    weight: Floats  # in 1/s; 0 unless used
    sigma_s: Floats  # the pick's own uncertainty
    delay_s: Floats
    timed: Flags  # whether the station's clock is good
    use: Ints
    doubts: tuple[Message, ...] = ()  # about the stations

    @property
    def used(self) -> Flags:
        return self.use == Use.USED

    @property
    def traceable(self) -> Flags:
        return (self.station >= 0) & (self.wave >= 0)

    def without(self, set_aside: Mapping[int, int]) -> "Readings":
        """With another Use for some of the used rows."""
        use = self.use.copy()
        use[list(set_aside)] = list(set_aside.values())
        use = np.where(self.used, use, self.use)
        return replace(self, use=use, weight=self.weight * (use == Use.USED))

    def station_label(self, row: int) -> str:
        columns = self.picks.columns
        return station_label(columns["station"][row], columns["network"][row])

    def lookalike(self, row: int) -> str | None:
        """For an unknown station, the listed code that was probably meant."""
        return self.stations.lookalike(self.picks.columns["station"][row])

    def remark(self, row: int) -> Message | None:
        use = Use(self.use[row])
        if use == Use.UNKNOWN_STATION and (listed := self.lookalike(row)):
            return Message("no such station; is it {listed}?", listed=listed)
        return REMARKS[use]

    def pick_label(self, row: int) -> str:
        return f"{self.station_label(row)} {self.picks.columns['phase'][row]}"


def prepare(
    picks: PickTable,
    stations: StationSet,
    settings: Settings,
    delays: Delays | None = None,
    branches: Collection[Branch] = tuple(Branch),
) -> Readings:
    columns = picks.columns
    station = _station_indices(picks, stations)
    parsed = [parse_phase(name) for name in columns["phase"].categories]
    kinds = [(WAVES.index(p[0]), p[1]) if p and p[1] in branches else (-1, 0) for p in parsed]
    wave, branch = np.array(kinds, dtype=np.int64).reshape(-1, 2).T[:, columns["phase"].codes]
    stated_s = columns["uncertainty_s"]
    weight = np.where(np.isnan(stated_s), columns["weight"] / settings.pick_error_s, 1 / stated_s)

    use = np.zeros(picks.pick_count, dtype=np.int64)
    wanted = np.array([name in settings.phases for name in WAVES])
    use[~wanted[wave]] = Use.OTHER_WAVE
    use[columns["weight"] <= 0] = Use.NO_WEIGHT
    use[station == UNKNOWN] = Use.UNKNOWN_STATION
    use[station == AMBIGUOUS] = Use.AMBIGUOUS_STATION
    use[wave < 0] = Use.UNKNOWN_PHASE
    use[~columns["used"]] = Use.SWITCHED_OFF
    key = ((picks.event_of_pick * len(stations) + station) * 2 + wave) * len(Branch) + branch
    use[_repeats(key, np.flatnonzero(use == Use.USED), weight, columns["automatic"])] = Use.REPEATED

    delay_s = np.zeros(picks.pick_count)
    if delays:
        known = (station >= 0) & (wave >= 0)
        delay_s[known] = delay_table(stations, delays)[station[known], wave[known]]
    timed = np.ones(picks.pick_count, dtype=bool)
    if settings.bad_clocks:
        bad = [{s.code, s.label} & set(settings.bad_clocks) != set() for s in stations]
        timed = ~np.array([*bad, False, False])[station]  # unknown stations index from the end
        rows = np.flatnonzero(~timed & (use == Use.USED))
        clock = pd.Index(picks.event_of_pick[rows] * len(stations) + station[rows])
        use[rows[~clock.duplicated(keep=False)]] = Use.UNPAIRED
    sigma_s = 1 / np.maximum(weight, 1e-9)
    weight[use != Use.USED] = 0
    doubts = tuple(_doubts(stations, station[use == Use.USED], settings))
    return Readings(
        picks, stations, station, wave, branch, weight, sigma_s, delay_s, timed, use, doubts
    )


def distance_factor(distance_km: Floats, settings: Settings) -> Floats:
    """What multiplies a pick's weight."""
    return 1 / (1 + settings.distance_weighting * distance_km / 100)


def delay_table(stations: StationSet, delays: Delays) -> Floats:
    """Delays in seconds, indexed by station and wave."""
    rows = [
        [delays.get((s.label, wave), delays.get((s.code, wave), 0.0)) for wave in WAVES]
        for s in stations
    ]
    return np.array(rows, dtype=float).reshape(-1, 2)


def _doubts(stations: StationSet, used: Ints, settings: Settings) -> Iterator[Message]:
    for index in np.flatnonzero(np.bincount(used)).tolist():
        if stations.at_other_heights(index):
            yield Message(
                "{station} is listed at more than one elevation. The first, {elevation:g} m, is "
                "used.",
                station=stations[index].label,
                elevation=stations[index].elevation_m,
            )
    for name in settings.bad_clocks:
        if not any(name in (station.code, station.label) for station in stations):
            yield Message("{station} is marked as a bad clock, but is not a station.", station=name)


def _station_indices(picks: PickTable, stations: StationSet) -> Ints:
    codes, networks = picks.columns["station"], picks.columns["network"]
    code_names, network_names = codes.categories.tolist(), networks.categories.tolist()
    count = len(network_names)
    rows, pairs = pd.factorize(codes.codes.astype(np.int64) * count + networks.codes)
    found = [stations.index_of(code_names[p // count], network_names[p % count]) for p in pairs]
    return np.array(found, dtype=np.int64)[rows]


def _repeats(key: Ints, rows: Ints, weight: Floats, automatic: Flags) -> Ints:
    """Of picks with one key, all but the best: manual, then the weightiest, then the first."""
    if pd.Index(key[rows]).is_unique:
        return rows[:0]
    ranked = rows[np.lexsort((-weight[rows], automatic[rows]))]
    return ranked[pd.Index(key[ranked]).duplicated()]
