"""Running the engine over a command's events: one at a time in full, or in bulk as rows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.cli.loading import Inputs
from hypodesk.cli.output import Warnings, progress
from hypodesk.formats.bulletin import Bulletin
from hypodesk.location.chunks import locate_table
from hypodesk.location.columns import LOCATED, failed_row, solution_row
from hypodesk.location.compare import compare
from hypodesk.location.problem import Problem
from hypodesk.location.results import Comparison, Location
from hypodesk.location.screening import pick_warnings
from hypodesk.location.solve import finish, solve
from hypodesk.location.swapped import SWAPPED
from hypodesk.messages import HypodeskError, Message

_NOWHERE = Hypocentre(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Outcome:
    """An event's row of the solutions table, with its location or the reason that it has none."""

    row: dict[str, Any]
    location: Location | None = None
    comparisons: tuple[Comparison, ...] = ()
    failure: Message | None = None


class Run:
    """`outcomes`, `bulletin` and `tables` each locate every event, warn, and count in `located`."""

    def __init__(self, inputs: Inputs, warnings: Warnings) -> None:
        self.inputs = inputs
        self.located = 0
        self._warnings = warnings

    def outcomes(self) -> Iterator[Outcome]:
        events = self.inputs.picks.events
        with progress(len(events)) as advance:
            for index, event in enumerate(events):
                yield self._outcome(index, event)
                advance(1)

    def bulletin(self) -> Bulletin:
        """Every event, with our solution ahead of the others. One that we lack has none."""
        inputs = self.inputs
        solutions = {
            event: (outcome.location.solution, *inputs.others.get(event, ()))
            for outcome, event in zip(self.outcomes(), inputs.picks.events, strict=True)
            if outcome.location
        }
        return Bulletin(inputs.picks, solutions, inputs.stations)

    def tables(self) -> Iterator[Any]:
        """DataFrames of solutions, with the differences from the first other one where given."""
        inputs = self.inputs
        with progress(len(inputs.picks.events)) as advance:
            for chunk in locate_table(
                inputs.picks,
                inputs.stations,
                inputs.model,
                inputs.settings,
                inputs.delays,
                inputs.starts,
                inputs.jobs,
            ):
                self._warnings.say_all(chunk.warnings)
                self.located += int((chunk.solutions["status"] == LOCATED).sum())
                yield self._with_differences(chunk.solutions) if inputs.others else chunk.solutions
                advance(len(chunk.solutions))

    def _outcome(self, index: int, event: str) -> Outcome:
        inputs = self.inputs
        picks = inputs.picks.picks(index)
        problem = Problem(
            picks, inputs.stations, inputs.model, inputs.settings, inputs.delays, event
        )
        for warning in pick_warnings(problem.readings):
            self._warnings.say(warning)
        try:
            location = finish(solve(problem, inputs.starts.get(event)))
        except HypodeskError as error:
            self._warnings.say(
                Message(
                    "Event {event} was not located. {reason}", event=event, reason=error.message
                )
            )
            return Outcome(failed_row(event, error.message), failure=error.message)
        self.located += 1
        solution, problem = location.solution, problem.as_solved(location)
        self._warnings.say_all(note for note in solution.notes if note == SWAPPED)
        comparisons = [compare(problem, solution, other) for other in inputs.others.get(event, ())]
        row = solution_row(solution) | (location.posterior.columns if location.posterior else {})
        return Outcome(row, location, tuple(comparisons))

    def _with_differences(self, ours: Any) -> Any:
        firsts = [next(iter(self.inputs.others.get(event, ())), None) for event in ours["event"]]
        places = [other.hypocentre if other else _NOWHERE for other in firsts]
        latitude, longitude, depth_km, time_s = (
            [getattr(place, name) for place in places]
            for name in ("latitude", "longitude", "depth_km", "time_s")
        )
        distance_km, _ = distance_azimuth(ours["latitude"], ours["longitude"], latitude, longitude)
        return ours.assign(
            compare_agency=[other.agency if other else "" for other in firsts],
            compare_distance_km=distance_km,
            compare_depth_difference_km=depth_km - ours["depth_km"],
            compare_time_difference_s=time_s - ours["time_s"],
        )
