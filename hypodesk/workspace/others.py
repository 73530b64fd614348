"""Which of an event's other solutions to show beside the current one."""

import math

from hypodesk.catalog.solutions import Solution
from hypodesk.workspace.changes import Contents

_EARLIER_SHOWN = 5
_SAME_DEG = 1e-4
_SAME_KM = 0.02


def other_solutions(
    contents: Contents, event: str, current: Solution | None
) -> tuple[Solution, ...]:
    """The agencies', the accepted one, then our latest few that lie somewhere else."""
    preferred = contents.preferred.get(event)
    ours = [preferred] if preferred and preferred is not current else []
    for solution in reversed(contents.solutions.get(event, ())):
        if len(ours) == _EARLIER_SHOWN:
            break
        if not any(_coincide(solution, shown) for shown in (current, *ours) if shown):
            ours.append(solution)
    return (*contents.agency_solutions.get(event, ()), *ours)


def known_solution(contents: Contents, event: str) -> Solution | None:
    """The accepted solution, or else our latest."""
    ours = contents.solutions.get(event)
    return contents.preferred.get(event) or (ours[-1] if ours else None)


def _coincide(one: Solution, other: Solution) -> bool:
    a, b = one.hypocentre, other.hypocentre
    apart_deg = math.hypot(a.latitude - b.latitude, a.longitude - b.longitude)
    return apart_deg < _SAME_DEG and abs(a.depth_km - b.depth_km) < _SAME_KM
