"""Which event of a pick table each of other people's solutions is about."""

import math
from collections.abc import Iterable

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.catalog.geodesy import EQUATORIAL_RADIUS_KM, geocentric_km
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import StationSet

# Where a place is not known, an origin precedes the first pick by up to two minutes, some 900 km.
# It can follow it only through an error in the agency's solution, or a catalogue's rounding.
BEFORE_FIRST_PICK_S = 120.0
AFTER_FIRST_PICK_S = 10.0
# A name is believed unless the times rule it out: every catalogue has an event "1".
_NAMED_WITHIN_S = 1800.0
# Lateness is less likely than the same travel time, by about this factor.
_LATE_PENALTY = 5.0

# The first P's travel time in any earth, roughly, and how far an agency's origin may be off.
_DISTANCES_KM = (0, 150, 1500, 3000, 6000, 10_000, 20_000)
_TIMES_S = (0, 25, 195, 340, 560, 780, 1210)
_TOLERANCE_S = 20.0
_DISTANT_KM = 1500.0
_LOCAL_S_MINUS_P_S = 100.0


def match_solutions(
    picks: PickTable, solutions: Iterable[Solution], stations: StationSet | None = None
) -> dict[str, list[Solution]]:
    """The solutions of each event that has any, in the order given.

    A solution goes to the event of its name, or else to the one whose first pick its time and
    distance predict best. Of the solutions that one agency has near an event, a named one
    excludes the rest, and otherwise only the best is kept: the others are other earthquakes.
    """
    onsets = _Onsets(picks, stations or StationSet())
    index_of = {name: index for index, name in enumerate(picks.events)}
    found: list[tuple[int, float, Solution]] = []
    for solution in solutions:
        time_s = solution.hypocentre.time_s
        named = index_of.get(solution.event)
        if named is not None and not abs(onsets.time_s[named] - time_s) > _NAMED_WITHIN_S:
            found.append((named, -1.0, solution))
        elif math.isnan(time_s):
            if len(picks.events) == 1 and not solution.event:
                found.append((0, -1.0, solution))
        elif likeliest := onsets.likeliest(solution.hypocentre):
            found.append((likeliest[1], likeliest[0], solution))

    best: dict[tuple[int, str], float] = {}
    for event, cost, solution in found:
        best[event, solution.agency] = min(cost, best.get((event, solution.agency), cost))
    matches: dict[str, list[Solution]] = {}
    for event, cost, solution in found:
        if cost == best[event, solution.agency]:
            matches.setdefault(picks.events[event], []).append(solution)
    return matches


class _Onsets:
    """When each event was first picked, NaN if never, and where."""

    def __init__(self, picks: PickTable, stations: StationSet) -> None:
        self._picks, self._stations = picks, stations
        used = picks.columns["used"] & (picks.columns["weight"] > 0)
        self.time_s = self._earliest(used)
        self.time_s = np.where(np.isnan(self.time_s), self._earliest(~used), self.time_s)
        phases = picks.columns["phase"]
        is_s = np.array([name[:1] == "S" for name in phases.categories], dtype=bool)[phases.codes]
        self._local = self._earliest(used & is_s) - self.time_s < _LOCAL_S_MINUS_P_S
        self._order = np.argsort(self.time_s)[: np.count_nonzero(~np.isnan(self.time_s))]
        self._sorted_s = self.time_s[self._order]
        self._places: dict[int, Floats | None] = {}

    def likeliest(self, origin: Hypocentre) -> tuple[float, int] | None:
        """The cost and index of the event that fits an origin best, if any fits."""
        window_s = origin.time_s + np.array([-_TOLERANCE_S, _TIMES_S[-1]])
        events = self._order[slice(*np.searchsorted(self._sorted_s, window_s))].tolist()
        costs = [(self._cost(event, origin), event) for event in events]
        return min((pair for pair in costs if pair[0] < math.inf), default=None)

    def _cost(self, event: int, origin: Hypocentre) -> float:
        travel_s = float(self.time_s[event]) - origin.time_s
        place = self._place(event)
        if place is None or math.isnan(origin.latitude + origin.longitude):
            fits = -AFTER_FIRST_PICK_S <= travel_s <= BEFORE_FIRST_PICK_S
            return max(travel_s, -travel_s * _LATE_PENALTY) if fits else math.inf
        chord_km = math.dist(place, geocentric_km(origin.latitude, origin.longitude))
        arc_km = 2 * EQUATORIAL_RADIUS_KM * math.asin(min(1, chord_km / 2 / EQUATORIAL_RADIUS_KM))
        if arc_km > _DISTANT_KM and self._local[event]:
            return math.inf
        depth_km = 0.0 if math.isnan(origin.depth_km) else origin.depth_km
        expected_s = float(np.interp(math.hypot(arc_km, depth_km), _DISTANCES_KM, _TIMES_S))
        miss_s = abs(travel_s - expected_s)
        # Of two that fit, the nearer earthquake is the likelier to have been picked.
        fits = miss_s <= _TOLERANCE_S + 0.1 * (expected_s + depth_km)
        return miss_s + 0.1 * expected_s if fits else math.inf

    def _place(self, event: int) -> Floats | None:
        if event not in self._places:
            columns, (start, end) = self._picks.columns, self._picks.offsets[event : event + 2]
            row = start + int(np.argmax(columns["time_s"][start:end] == self.time_s[event]))
            index = self._stations.index_of(columns["station"][row], columns["network"][row])
            self._places[event] = self._stations.geocentric_km[index] if index >= 0 else None
        return self._places[event]

    def _earliest(self, chosen: Flags) -> Floats:
        first_s = np.full(len(self._picks.events), np.inf)
        times_s = self._picks.columns["time_s"]
        np.minimum.at(first_s, self._picks.event_of_pick[chosen], times_s[chosen])
        return np.where(np.isinf(first_s), np.nan, first_s)
