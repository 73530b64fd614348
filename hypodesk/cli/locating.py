"""Running the engine over a command's events: one at a time in full, or in bulk as rows."""

import math
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.cli.journal import Finished, Journal
from hypodesk.cli.loading import Inputs
from hypodesk.cli.output import Warnings, progress
from hypodesk.formats.bulletin import Bulletin
from hypodesk.location.catalogue import Chunk, Job
from hypodesk.location.chunks import (
    CHUNK_PICKS,
    cost,
    locate_surely,
    reason_for,
    split,
)
from hypodesk.location.cluster import on_cluster
from hypodesk.location.columns import LOCATED, failed_row, solution_row
from hypodesk.location.compare import compare
from hypodesk.location.misplaced import station_faults
from hypodesk.location.problem import Problem, check_model
from hypodesk.location.results import Comparison, Location
from hypodesk.location.screening import not_located, pick_warnings
from hypodesk.location.solve import finish, solve
from hypodesk.messages import Message
from hypodesk.pooling import on_threads

_NOWHERE = Hypocentre(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Outcome:
    """An event's row of the solutions table, with its location or the reason that it has none."""

    row: dict[str, Any]
    location: Location | None = None
    comparisons: tuple[Comparison, ...] = ()
    failure: Message | None = None
    warnings: tuple[Message, ...] = ()


@dataclass(frozen=True, eq=False)
class _FullJob:
    job: Job
    others: Mapping[str, Sequence[Solution]]


class Run:
    """Each public method locates every event, warns, and counts in `located`.

    With a `client` the work goes to its cluster. `tables` and `lines` keep to the `journal`.
    """

    def __init__(
        self, inputs: Inputs, warnings: Warnings, journal: Journal | None, client: Any
    ) -> None:
        self.inputs = inputs
        self.located = 0
        self._warnings, self._journal, self._client = warnings, journal, client
        self._job = Job(
            inputs.stations, inputs.model, inputs.settings, inputs.delays, inputs.starts
        )

    def outcomes(self) -> Iterator[Outcome]:
        with progress(len(self.inputs.picks.events)) as advance:
            for outcomes in self._in_full(0):
                for outcome in outcomes:
                    self._warnings.say_all(outcome.warnings)
                    self.located += outcome.location is not None
                    yield outcome
                advance(len(outcomes))

    def bulletin(self) -> Bulletin:
        """Every event, with our solution ahead of the others. One that we lack has none."""
        inputs = self.inputs
        solutions = {
            event: (outcome.location.solution, *inputs.others.get(event, ()))
            for outcome, event in zip(self.outcomes(), inputs.picks.events, strict=True)
            if outcome.location
        }
        return Bulletin(inputs.picks, solutions, inputs.stations)

    def tables(self, *, for_people: bool = False) -> Iterator[Any]:
        """DataFrames of solutions, with the differences from the first other one where given.

        `for_people`, the reasons in `status` are in their language.
        """
        check_model(self.inputs.model, self.inputs.settings)

        def chunks(first_event: int) -> Generator[Finished, None, None]:
            size = CHUNK_PICKS // cost(self.inputs.settings)
            for chunk in self._spread(locate_surely, self._job, size, first_event):
                rows = _translated(chunk) if for_people else chunk.solutions
                yield _finished(rows, chunk.warnings)

        for rows in self._kept(chunks):
            yield self._with_differences(rows) if self.inputs.others else rows

    def lines(self, describe: Callable[[Outcome], str]) -> Iterator[str]:
        """A text for each event's outcome."""

        def chunks(first_event: int) -> Generator[Finished, None, None]:
            for outcomes in self._in_full(first_event):
                rows = [(describe(outcome), outcome.row["status"]) for outcome in outcomes]
                warnings = [warning for outcome in outcomes for warning in outcome.warnings]
                yield _finished(pd.DataFrame(rows, columns=["line", "status"]), warnings)

        for rows in self._kept(chunks):
            yield from rows["line"]

    def _kept(self, chunks: Callable[[int], Generator[Finished, None, None]]) -> Iterator[Any]:
        """The rows of each chunk: those of an interrupted run, and then the rest."""
        with progress(len(self.inputs.picks.events)) as advance:
            for finished in self._journalled(chunks):
                for kind, text in finished.warnings:
                    self._warnings.say_text(kind, text)
                self.located += int((finished.rows["status"] == LOCATED).sum())
                yield finished.rows
                advance(len(finished.rows))

    def _journalled(
        self, chunks: Callable[[int], Generator[Finished, None, None]]
    ) -> Iterator[Finished]:
        if self._journal is None:
            yield from chunks(0)
            return
        yield from self._journal.replay()
        with closing(chunks(self._journal.events)) as rest:
            for finished in rest:
                self._journal.add(finished)
                yield finished

    def _in_full(self, first_event: int) -> Iterator[list[Outcome]]:
        size = CHUNK_PICKS // cost(self.inputs.settings, one_by_one=True)
        return self._spread(_outcomes, _FullJob(self._job, self.inputs.others), size, first_event)

    def _spread(
        self, work: Callable[[PickTable, Any], Any], job: Any, chunk_picks: int, first_event: int
    ) -> Iterator[Any]:
        parts = split(self.inputs.picks, chunk_picks, first_event)
        if self._client is not None:
            return on_cluster(self._client, work, parts, job)
        return on_threads(lambda part: work(part, job), parts, self.inputs.jobs)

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


def _translated(chunk: Chunk) -> Any:
    said = [str(chunk.failures.get(event, LOCATED)) for event in chunk.solutions["event"]]
    return chunk.solutions.assign(status=said)


def _finished(rows: Any, warnings: Sequence[Message]) -> Finished:
    return Finished(rows, [(warning.template, str(warning)) for warning in warnings])


def _outcomes(picks: PickTable, full: _FullJob) -> list[Outcome]:
    return [_outcome(picks, index, full) for index in range(len(picks.events))]


def _outcome(picks: PickTable, index: int, full: _FullJob) -> Outcome:
    job, event = full.job, picks.events[index]
    warnings: list[Message] = []
    try:
        problem = Problem(
            picks.picks(index), job.stations, job.model, job.settings, job.delays, event
        )
        warnings += pick_warnings(problem.readings)
        location = finish(solve(problem, job.starts.get(event)))
        solution, problem = location.solution, problem.as_solved(location)
        comparisons = [compare(problem, solution, other) for other in full.others.get(event, ())]
    except Exception as error:  # noqa: BLE001 (it is reported in the event's row)
        reason = reason_for(error)
        warnings.append(not_located(event, reason))
        return Outcome(failed_row(event, reason), failure=reason, warnings=tuple(warnings))
    warnings += station_faults(solution.notes)
    row = solution_row(solution) | (location.posterior.columns if location.posterior else {})
    return Outcome(row, location, tuple(comparisons), warnings=tuple(warnings))
