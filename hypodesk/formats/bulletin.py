"""What an export writes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from hypodesk.catalog.matching import match_solutions
from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import StationSet
from hypodesk.formats.dataset import Dataset

_SAME_EVENT_S = 1800.0


@dataclass(frozen=True, eq=False)
class Bulletin:
    """`solutions` are by event name, the preferred one first; an event may have none.

    A solution's arrivals, if it has any, name their picks by value: match them with `==`.
    """

    picks: PickTable
    solutions: Mapping[str, Sequence[Solution]] = field(default_factory=dict)
    stations: StationSet = field(default_factory=StationSet)

    def events(self) -> Iterator[tuple[str, tuple[Pick, ...], Sequence[Solution]]]:
        for index, name in enumerate(self.picks.events):
            yield name, self.picks.picks(index), self.solutions.get(name, ())


def bulletin_of(dataset: Dataset) -> Bulletin:
    """Everything that was read. A solution that matches no picks is an event of its own."""
    origins = (*dataset.solutions, *dataset.other_origins)
    solutions = match_solutions(dataset.picks, origins, dataset.stations)
    matched = {id(solution) for found in solutions.values() for solution in found}
    taken, alone = set(dataset.picks.events), dict[str, tuple[Pick, ...]]()
    for number, solution in enumerate(origins, 1):
        if id(solution) not in matched:
            name = solution.event or str(number)
            while name in taken or (name in alone and _apart(solutions[name][0], solution)):
                name += "'"
            alone[name] = ()
            solutions.setdefault(name, []).append(solution)
    picks = PickTable.concatenate([dataset.picks, PickTable.from_events(alone)])
    return Bulletin(picks, solutions, dataset.stations)


def has_place(solution: Solution) -> bool:
    """An ISF origin may have a time alone."""
    return math.isfinite(solution.hypocentre.latitude + solution.hypocentre.longitude)


def _apart(one: Solution, other: Solution) -> bool:
    """Two catalogues may give one name to two earthquakes."""
    return abs(one.hypocentre.time_s - other.hypocentre.time_s) > _SAME_EVENT_S
