"""Which of an event's other solutions to show beside the current one, and their names."""

import math
from collections.abc import Sequence

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import station_label
from hypodesk.earth.named import model_title
from hypodesk.messages import tr
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.methods import METHOD_TITLES, norm_title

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


def serial_name(history: Sequence[Solution], solution: Solution) -> str:
    """By its place in the event's history, which later runs do not change. Else empty."""
    numbers = [n for n, each in enumerate(history, 1) if each is solution]
    # In a project that was opened again, the accepted solution is a copy.
    numbers = numbers or [
        n for n, each in enumerate(history, 1) if each.hypocentre == solution.hypocentre
    ]
    return tr("No. {number}", number=numbers[-1]) if numbers else ""


def model_of(solution: Solution, picks: Sequence[Pick], *, brief: bool = False) -> str:
    """The velocity model that made it. Empty for a solution that does not say."""
    if not (model := solution.recipe.get("model")):
        return ""
    if len(vp := model.get("vp", ())) == 1:
        title = f"Vp {vp[0]:.2f}" if brief else tr("Half-space, {vp:.2f} km/s", vp=vp[0])
    else:
        title = model_title(model.get("name", "")) or tr("Layers")
    if model.get("spherical") and not brief:
        title = tr("{model}, round earth", model=title)
    # A catalogue's recipe lists every delay in force, whether or not this event has the station.
    delayed = {station for station, _, _ in solution.recipe.get("delays", ())}
    if any({p.station, station_label(p.station, p.network)} & delayed for p in picks):
        title = tr("{model}, with delays", model=title)
    return title


def method_of(solution: Solution, *, brief: bool = False) -> str:
    """The method and norm that made it. Empty for a solution that does not say."""
    settings = solution.recipe.get("settings", {})
    name = settings.get("method", "")
    title = str(METHOD_TITLES.get(name, name))
    if brief or name == "published" or "norm" not in settings:
        return title
    return f"{title} · {norm_title(settings['norm'])}"


def _coincide(one: Solution, other: Solution) -> bool:
    a, b = one.hypocentre, other.hypocentre
    apart_deg = math.hypot(a.latitude - b.latitude, a.longitude - b.longitude)
    return apart_deg < _SAME_DEG and abs(a.depth_km - b.depth_km) < _SAME_KM
