"""Writing the phase file that hypoDD's ph2dt reads."""

import math
import re
from itertools import count
from typing import TextIO

from hypodesk.catalog.phases import DEPTH_PHASES, parse_phase
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.times import from_datetime, round_time
from hypodesk.formats.bulletin import Bulletin
from hypodesk.formats.locator_labels import some, station_labels
from hypodesk.messages import Message

_ID = re.compile(r"0|[1-9][0-9]{0,8}")
_LONGEST_CODE = 7


def write(bulletin: Bulletin, stream: TextIO) -> list[Message]:
    warnings: list[Message] = []
    labels = station_labels(bulletin.picks, _LONGEST_CODE, warnings)
    names = set(bulletin.picks.events)
    free_ids = (str(n) for n in count(1) if str(n) not in names)
    unlocated, numbered, other_phases = [], [], []
    branches = uncertainties = ellipses = 0
    for name, picks, solutions in bulletin.events():
        if not solutions or not _is_whole(solutions[0]):
            unlocated.append(name)
            continue
        event_id = name if _ID.fullmatch(name) else next(free_ids)
        if event_id != name:
            numbered.append(f"{name} → {event_id}")
        stream.write(_header(solutions[0], event_id))
        ellipses += solutions[0].ellipse is not None
        origin_s = from_datetime(round_time(solutions[0].hypocentre.time_s, 3))
        for pick in picks:
            if (parsed := parse_phase(pick.phase)) is None or parsed[1] in DEPTH_PHASES:
                other_phases.append(pick.phase)
                continue
            branches += pick.phase != parsed[0]
            uncertainties += pick.uncertainty_s is not None
            label, weight = labels[pick.station, pick.network], pick.weight if pick.used else 0.0
            stream.write(f"{label:<7} {pick.time_s - origin_s:9.4f} {weight:6.3f} {parsed[0]}\n")
    losses = {
        Message(
            "hypoDD counts times from an origin, so events without a whole one were left out: "
            "{names} ({count} in all).",
            names=some(unlocated),
            count=len(unlocated),
        ): unlocated,
        Message(
            "hypoDD needs whole numbers for names, so events were numbered in order: {names}.",
            names=some(numbered),
        ): numbered,
        Message(
            "hypoDD has only P and S, so picks of {phases} were left out ({count} in all).",
            phases=some(sorted(set(other_phases))),
            count=len(other_phases),
        ): other_phases,
        Message(
            "Phases such as Pn and Sg were written as P and S ({count} in all).", count=branches
        ): branches,
        Message("hypoDD has weights but no uncertainties, which were left out."): uncertainties,
        Message(
            "EH is the major semi-axis of the 90% ellipse, and EZ half of the 90% depth interval."
        ): ellipses,
    }
    return warnings + [message for message, applies in losses.items() if applies]


def _is_whole(solution: Solution) -> bool:
    at = solution.hypocentre
    return all(map(math.isfinite, (at.latitude, at.longitude, at.depth_km, at.time_s)))


def _header(solution: Solution, event_id: str) -> str:
    at, moment = solution.hypocentre, round_time(solution.hypocentre.time_s, 3)
    low_km, high_km = solution.depth_low_km, solution.depth_high_km
    figures = (
        solution.magnitude,
        solution.ellipse.major_km if solution.ellipse else None,
        None if low_km is None or high_km is None else (high_km - low_km) / 2,
        solution.rms_s,
    )
    stated = " ".join(f"{x if x and math.isfinite(x) else 0:6.3f}" for x in figures)
    return (
        f"# {moment.year:04d} {moment.month:2d} {moment.day:2d} {moment.hour:2d} "
        f"{moment.minute:2d} {moment.second + moment.microsecond / 1e6:6.3f} "
        f"{at.latitude:10.6f} {at.longitude:11.6f} {at.depth_km:8.3f} {stated} {event_id:>9}\n"
    )
