"""Appraising a catalogue, with the results as the tables of the API and the command line."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.location.appraisals import Relocation, Request, StationBiases
from hypodesk.location.columns import LOCATED
from hypodesk.location.compare import compare
from hypodesk.location.jackknife import jackknife
from hypodesk.location.likelihood_regions import likelihood_region
from hypodesk.location.method_comparison import compare_methods
from hypodesk.location.misplaced import station_faults
from hypodesk.location.monte_carlo import monte_carlo
from hypodesk.location.problem import Problem, check_model
from hypodesk.location.results import Location
from hypodesk.location.screening import pick_warnings
from hypodesk.location.settings import Settings
from hypodesk.location.solve import finish, solve
from hypodesk.location.station_bias import station_biases
from hypodesk.location.subsets import subsets
from hypodesk.messages import HypodeskError, Message

Row = dict[str, Any]
_Found = tuple[Row, list[Row], Sequence[Message]]  # a summary, details and notes

_PLACE = ("latitude", "longitude", "depth_km", "time_s")
_SHIFT = ("east_km", "north_km", "down_km", "later_s")
_SIGMAS = ("east_sigma_km", "north_sigma_km", "depth_sigma_km")
_ERRORS = ("east_error_km", "north_error_km", "down_error_km")
_EVENT = ("event", *_PLACE, "relocations", "failed")
_RELOCATED = (*_PLACE, "rms_s", "n_phases", "shift_km", *_SHIFT, "status")
_REGION = ("area_km2", "depth_low_km", "depth_high_km", "epicentre_level", "depth_level")
# The columns of the summary and of the details.
COLUMNS = {
    "monte-carlo": (
        (*_EVENT, *_SIGMAS, "time_sigma_s", "depth_time_correlation", "status"),
        ("event", *_PLACE, "status"),
    ),
    "jackknife": ((*_EVENT, *_SIGMAS, "status"), ("event", "station", *_RELOCATED)),
    "station-bias": (
        ("events", "unlocated", "relocations", "failed"),
        ("station", "latitude", "longitude", "events", "failed", *_SHIFT, *_ERRORS),
    ),
    "subsets": ((*_EVENT, "status"), ("event", "subset", *_RELOCATED)),
    "likelihood": (
        (*_EVENT, *_REGION, "status"),
        ("event", "ring", "latitude", "longitude", "status"),
    ),
    "methods": ((*_EVENT, "status"), ("event", "method", *_RELOCATED)),
}
_BIAS = Message(
    "A bias is the mean of where events are with a station, less where they are without it. One "
    "of several standard errors, over a cluster, points to a delay or a wrong velocity there."
)


@dataclass(frozen=True, eq=False)
class Part:
    """The rows of one event, or of a whole catalogue's stations. Messages are still messages."""

    events: int  # how many this adds to those done
    summary: Row | None = None  # None for a mere step on the way
    details: Sequence[Row] = ()
    notes: Sequence[Message] = ()
    warnings: Sequence[Message] = ()
    appraised: bool = False


@dataclass(frozen=True, eq=False)
class Appraisal:
    summary: pd.DataFrame
    details: pd.DataFrame
    notes: tuple[str, ...]


def appraise_table(
    request: Request,
    picks: PickTable,
    stations: StationSet,
    model: VelocityModel,
    settings: Settings,
    delays: Delays | None,
    starts: Mapping[str, Hypocentre],
) -> Iterator[Part]:
    check_model(model, settings)
    if request.by == "station-bias":
        yield from _bias_parts(station_biases(picks, stations, model, settings, delays))
        return
    for index, event in enumerate(picks.events):
        problem = Problem(picks.picks(index), stations, model, settings, delays, event)
        warnings = pick_warnings(problem.readings)
        try:
            location = finish(solve(problem, starts.get(event)))
            warnings += station_faults(location.solution.notes)
            summary, details, notes = _appraise(request, problem, location)
        except HypodeskError as error:
            row = {"event": event, "status": error.message}
            failure = Message(
                "Event {event} was not appraised. {reason}", event=event, reason=error.message
            )
            yield Part(1, row, [row], warnings=[*warnings, failure if event else error.message])
        else:
            base = {"event": event, "status": LOCATED}
            yield Part(1, base | summary, [base | row for row in details], notes, warnings, True)


def frame(rows: Sequence[Row], columns: Sequence[str]) -> pd.DataFrame:
    """In English, with NaN for what a row lacks."""
    cells = [[row.get(column, math.nan) for column in columns] for row in rows]
    plain = [[c.english() if isinstance(c, Message) else c for c in row] for row in cells]
    return pd.DataFrame(plain, columns=list(columns))


def joined(request: Request, parts: Sequence[Part]) -> Appraisal:
    summary, details = COLUMNS[request.by]
    return Appraisal(
        frame([part.summary for part in parts if part.summary], summary),
        frame([row for part in parts for row in part.details], details),
        tuple(dict.fromkeys(str(note) for part in parts for note in part.notes)),
    )


def _appraise(request: Request, problem: Problem, location: Location) -> _Found:
    if request.by == "methods":
        return _methods(problem, location.solution)
    solved, at = problem.as_solved(location), location.solution.hypocentre
    if request.by == "monte-carlo":
        cloud = monte_carlo(solved, at, request.count, request.perturb_s)
        summary = _event(cloud.centre, request.count, cloud.failed) | _named(
            _SIGMAS, cloud.sigmas_km
        )
        summary |= _fields(cloud, ("time_sigma_s", "depth_time_correlation"))
        return summary, [_named(_PLACE, row) for row in cloud.samples.tolist()], cloud.notes
    if request.by == "likelihood":
        region = likelihood_region(solved, at, request.errors, request.count)
        points = [
            {"ring": number, "latitude": latitude, "longitude": longitude}
            for number, ring in enumerate(region.outlines, 1)
            for latitude, longitude in ring.tolist()
        ]
        summary = _event(region.centre, request.count, region.failed) | _fields(region, _REGION)
        return summary, points, region.notes
    if request.by == "jackknife":
        knife = jackknife(solved, at)
        summary, rows = _relocated(knife.centre, knife.relocations, "station")
        return summary | _named(_SIGMAS, knife.sigmas_km), rows, knife.notes
    parts = subsets(solved, at)
    return *_relocated(parts.centre, parts.relocations, "subset"), parts.notes


def _methods(problem: Problem, ours: Solution) -> _Found:
    rows: list[Row] = []
    for method, solution, failure in compare_methods(problem):
        if solution is None:
            rows.append({"method": method, "status": failure})
            continue
        seen = compare(problem, ours, solution)
        bearing = math.radians(seen.bearing_deg)
        east_km, north_km = (seen.distance_km * f(bearing) for f in (math.sin, math.cos))
        rows.append(
            {"method": method, "shift_km": seen.distance_km, **asdict(solution.hypocentre)}
            | _fields(solution, ("rms_s", "n_phases"))
            | _named(_SHIFT, (east_km, north_km, seen.depth_difference_km, seen.time_difference_s))
        )
    return _event(ours.hypocentre, len(rows), sum("status" in row for row in rows)), rows, ()


def _relocated(centre: Hypocentre, found: Sequence[Relocation], key: str) -> tuple[Row, list[Row]]:
    rows = [
        {key: each.name, "title": each.title}
        | _fields(each, ("rms_s", "n_phases", "shift_km", *_SHIFT))
        | (asdict(each.hypocentre) if each.hypocentre else {"status": each.failure})
        for each in found
    ]
    return _event(centre, len(rows), sum("status" in row for row in rows)), rows


def _bias_parts(results: Iterator[StationBiases]) -> Iterator[Part]:
    last = StationBiases(stations=(), done=0, unlocated=0, warnings=())
    for result in results:
        yield Part(result.done - last.done, warnings=result.warnings)
        last = result
    failed = sum(bias.failed for bias in last.stations)
    made = sum(bias.events for bias in last.stations)
    summary = _named(COLUMNS["station-bias"][0], (last.done, last.unlocated, made + failed, failed))
    rows = [asdict(bias) | _named(_ERRORS, bias.errors_km) for bias in last.stations]
    yield Part(0, summary, rows, [_BIAS], appraised=last.done > last.unlocated)


def _event(centre: Hypocentre, relocations: int, failed: int) -> Row:
    return asdict(centre) | {"relocations": relocations, "failed": failed}


def _named(names: Sequence[str], values: Sequence[Any]) -> Row:
    return dict(zip(names, values, strict=True))


def _fields(record: object, names: Sequence[str]) -> Row:
    return {name: getattr(record, name) for name in names}
