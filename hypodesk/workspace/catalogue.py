"""What is open as columns, with a row for each event. Making them is work for a worker."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.solutions import OUR_AGENCY, Solution
from hypodesk.workspace.catalogue_runs import failures, run_titles
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.others import known_solution

_PLACE = ("latitude", "longitude", "depth_km", "time_s")
_FIGURES = (
    *_PLACE,
    *("magnitude", "rms_s", "n_phases", "gap_deg", "nearest_station_km"),
    *("ellipse_major_km", "depth_error_km", "outliers"),
)
_BLOCK = 2000  # rows in one call to a library, which keeps the interpreter from the window


class Status(IntEnum):
    """From the most in need of attention to the least."""

    FAILED = 0
    NOT_LOCATED = 1
    LOCATED = 2
    UNACCEPTED = 3  # the row shows another solution than the accepted one
    SUPERSEDED = 4  # the row shows the accepted one, and the event was located again since
    ACCEPTED = 5
    NO_PICKS = 6  # an agency's solution that matches no open event


class Source(NamedTuple):
    """Which solution of each event."""

    kind: str  # "known", "latest", "accepted", "previous", "run" or "agency"
    which: int | str = ""  # the run's number, or the agency


KNOWN, LATEST = Source("known"), Source("latest")


@dataclass(frozen=True)
class Filter:
    text: str = ""  # words, all of which must be in a row's name, author, outliers or reason
    status: Status | None = None
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class Catalogue:
    """The open events come first, in their order, and then the solutions that have no picks."""

    contents: Contents
    names: list[str]
    solutions: list[Solution | None]
    numbers: dict[str, Floats]  # NaN where unknown. Text is here as its rank, to sort by.
    others: Floats  # rows of latitude, longitude, depth and time that shifts are measured from
    reasons: dict[str, str]
    agencies: list[str]
    runs: list[str]
    words: list[str]

    def __len__(self) -> int:
        return len(self.names)

    def has_picks(self, row: int) -> bool:
        return row < len(self.contents.events)

    def passing(self, wanted: Filter) -> Flags:
        keep = np.ones(len(self), dtype=bool)
        for word in wanted.text.casefold().split():
            keep &= np.array([word in words for words in self.words], dtype=bool)
        if wanted.status is not None:
            keep &= self.numbers["status"] == wanted.status
        for name, (low, high) in wanted.ranges.items():
            keep &= (low <= self.numbers[name]) & (self.numbers[name] <= high)
        return keep

    def ordered(self, rows: Ints, column: str, descending: bool) -> Ints:
        """Empty cells come last either way."""
        values = self.numbers[column][rows]
        return rows[np.argsort(-values if descending else values, kind="stable")]


def tabulate(contents: Contents, shown: Source = KNOWN, against: Source | None = None) -> Catalogue:
    events, loose = contents.events.names, contents.unmatched
    reasons = {event: str(reason) for event, reason in failures(contents).items()}
    solutions = [_shown(contents, event, shown) for event in events]
    others = [
        against and _solution(contents, event, against, ours)
        for event, ours in zip(events, solutions, strict=True)
    ]
    shows = list(zip(events, solutions, strict=True))
    solutions += [s if shown.kind != "agency" or s.agency == shown.which else None for s in loose]
    names = [*events, *(solution.event for solution in loose)]
    numbers = dict(zip(_FIGURES, np.ascontiguousarray(_figures(solutions).T), strict=True))
    places = _figures([*others, *[None] * len(loose)])[:, : len(_PLACE)]
    states = [_status(contents, event, solution, reasons) for event, solution in shows]
    numbers["magnitude"][: len(shows)] = [_magnitude(contents, *each) for each in shows]
    authors = [s.agency if s else "" for s in solutions]
    numbers |= _shifts(numbers, places) | {
        "status": np.array(states + [Status.NO_PICKS] * len(loose), dtype=float),
        "event": _ranks(names),
        "author": _ranks(authors),
        "quality": _ranks([s.quality if s else "" for s in solutions]),
    }
    theirs = {s.agency for group in (*contents.agency_solutions.values(), loose) for s in group}
    return Catalogue(
        contents=contents,
        names=names,
        solutions=solutions,
        numbers=numbers,
        others=places,
        reasons=reasons,
        agencies=sorted(theirs),
        runs=run_titles(contents),
        words=[
            f"{name} {author} {s.outliers if s else ''} {reasons.get(name, '')}".casefold()
            for name, author, s in zip(names, authors, solutions, strict=True)
        ],
    )


def _shown(contents: Contents, event: str, source: Source) -> Solution | None:
    """Until we have located an event, an agency's solution stands in."""
    found = _solution(contents, event, source, None)
    if found is None and source in (KNOWN, LATEST):
        return next(iter(contents.agency_solutions.get(event, ())), None)
    return found


def _solution(
    contents: Contents, event: str, source: Source, shown: Solution | None
) -> Solution | None:
    ours = contents.solutions.get(event, ())
    match source.kind:
        case "known":
            return known_solution(contents, event)
        case "latest":
            return ours[-1] if ours else contents.preferred.get(event)
        case "accepted":
            return contents.preferred.get(event)
        case "previous":
            return next((ours[i - 1] for i in range(1, len(ours)) if ours[i] is shown), None)
        case "run":
            return next((s for s in ours if s.recipe.get("run") == source.which), None)
    theirs = contents.agency_solutions.get(event, ())
    return next((s for s in theirs if s.agency == source.which), None)


def _magnitude(contents: Contents, event: str, shown: Solution | None) -> float:
    """We measure none, so our solutions show that of the first agency that has one."""
    if shown is None:
        return math.nan
    theirs = contents.agency_solutions.get(event, ()) if shown.agency == OUR_AGENCY else ()
    return next((s.magnitude for s in (shown, *theirs) if s.magnitude is not None), math.nan)


def _status(
    contents: Contents, event: str, shown: Solution | None, reasons: Mapping[str, str]
) -> int:
    if event in reasons:
        return Status.FAILED
    ours, preferred = contents.solutions.get(event), contents.preferred.get(event)
    if preferred is None:
        return Status.LOCATED if ours else Status.NOT_LOCATED
    if shown is not None and shown is not preferred:
        return Status.UNACCEPTED
    return Status.SUPERSEDED if ours and ours[-1] is not preferred else Status.ACCEPTED


def _figures(solutions: Sequence[Solution | None]) -> Floats:
    table = np.full((len(solutions), len(_FIGURES)), math.nan)
    for row, s in enumerate(solutions):
        if s is not None:
            at, low_km, high_km = s.hypocentre, s.depth_low_km, s.depth_high_km
            table[row] = (
                *(at.latitude, at.longitude, at.depth_km, at.time_s),
                *(s.magnitude, s.rms_s, s.n_phases, s.gap_deg, s.nearest_station_km),
                s.ellipse and s.ellipse.major_km,
                None if low_km is None or high_km is None else (high_km - low_km) / 2,
                s.outliers.count(";") + 1 if s.outliers else 0 if s.recipe else None,
            )
    return table


def _shifts(numbers: Mapping[str, Floats], others: Floats) -> dict[str, Floats]:
    """From the other solution to the one on show."""
    latitude, longitude = numbers["latitude"], numbers["longitude"]
    shift_km = np.full(len(others), math.nan)
    both = np.flatnonzero(np.isfinite(latitude + longitude + others[:, 0] + others[:, 1]))
    for start in range(0, len(both), _BLOCK):
        rows = both[start : start + _BLOCK]
        shift_km[rows], _ = distance_azimuth(
            others[rows, 0], others[rows, 1], latitude[rows], longitude[rows]
        )
    return {
        "shift_km": shift_km,
        "depth_shift_km": numbers["depth_km"] - others[:, 2],
        "time_shift_s": numbers["time_s"] - others[:, 3],
    }


def _ranks(texts: Sequence[str]) -> Floats:
    """Numbers come in their own order: 9 before 10."""
    order = sorted(
        dict.fromkeys(texts), key=lambda text: text.zfill(20) if text.isdigit() else text.casefold()
    )
    ranks = {text: float(rank) for rank, text in enumerate(order)} | {"": math.nan}
    return np.array([ranks[text] for text in texts])
