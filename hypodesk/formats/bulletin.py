"""What an export writes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import StationSet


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
