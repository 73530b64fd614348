"""Which event of a pick table each of other people's solutions is about."""

import math
from collections.abc import Iterable

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Solution

# An origin precedes the first pick by the travel time: two minutes is some 900 km. It can follow
# it only through an error in the agency's solution, or a catalogue's rounding.
BEFORE_FIRST_PICK_S = 120.0
AFTER_FIRST_PICK_S = 10.0
# A name is believed unless the times rule it out: every catalogue has an event "1".
_NAMED_WITHIN_S = 1800.0
# Lateness is less likely than the same travel time, by about this factor.
_LATE_PENALTY = 5.0


def match_solutions(picks: PickTable, solutions: Iterable[Solution]) -> dict[str, list[Solution]]:
    """The solutions of each event that has any, in the order given.

    A solution goes to the event of its name, or else to the one whose first pick is nearest
    after its origin time. Of the solutions that one agency has near an event, a named one
    excludes the rest, and otherwise only the nearest is kept: the others are other earthquakes.
    """
    first_s = _first_pick_times(picks)
    index_of = {name: index for index, name in enumerate(picks.events)}
    in_time_order = np.argsort(first_s)[: np.count_nonzero(~np.isnan(first_s))]
    sorted_s = first_s[in_time_order]
    found: list[tuple[int, float, Solution]] = []
    for solution in solutions:
        time_s = solution.hypocentre.time_s
        named = index_of.get(solution.event)
        if named is not None and not abs(first_s[named] - time_s) > _NAMED_WITHIN_S:
            found.append((named, -1.0, solution))
        elif math.isnan(time_s):
            if len(picks.events) == 1 and not solution.event:
                found.append((0, -1.0, solution))
        elif nearest := _nearest(sorted_s, time_s):
            found.append((int(in_time_order[nearest[1]]), nearest[0], solution))

    best: dict[tuple[int, str], float] = {}
    for event, cost, solution in found:
        best[event, solution.agency] = min(cost, best.get((event, solution.agency), cost))
    matches: dict[str, list[Solution]] = {}
    for event, cost, solution in found:
        if cost == best[event, solution.agency]:
            matches.setdefault(picks.events[event], []).append(solution)
    return matches


def _first_pick_times(picks: PickTable) -> Floats:
    """By event, NaN for one without picks. Unused picks count only where there are no others."""
    time_s = picks.columns["time_s"]
    used = picks.columns["used"] & (picks.columns["weight"] > 0)
    first_s = np.full((2, len(picks.events)), np.nan)
    np.fmin.at(first_s, (used.astype(int), picks.event_of_pick), time_s)
    return np.where(np.isnan(first_s[1]), first_s[0], first_s[1])


def _nearest(first_picks_s: Floats, origin_s: float) -> tuple[float, int] | None:
    """The cost and index of the likeliest of the sorted first picks, if any is in the window."""
    after = int(np.searchsorted(first_picks_s, origin_s))
    costs = []
    for index in range(max(after - 1, 0), min(after + 1, len(first_picks_s))):
        travel_s = float(first_picks_s[index]) - origin_s
        if -AFTER_FIRST_PICK_S <= travel_s <= BEFORE_FIRST_PICK_S:
            costs.append((max(travel_s, -travel_s * _LATE_PENALTY), index))
    return min(costs, default=None)
