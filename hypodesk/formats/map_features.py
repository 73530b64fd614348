"""What the exports for maps show: epicentres, their ellipses, and stations."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.catalog.solutions import CONFIDENCE, Solution
from hypodesk.catalog.times import format_time
from hypodesk.formats.bulletin import Bulletin, has_place
from hypodesk.messages import Message

Position = tuple[float, float]  # longitude, latitude
Properties = dict[str, str | float | None]
_FIGURES = (
    "magnitude",
    "rms_s",
    "n_phases",
    "gap_deg",
    "secondary_gap_deg",
    "depth_low_km",
    "depth_high_km",
)


class Feature(NamedTuple):
    """A point, or if it has `rings` an area: each ring is closed and runs anticlockwise."""

    name: str
    properties: Properties
    point: Position
    rings: tuple[list[Position], ...] = ()


def features(bulletin: Bulletin, warnings: list[Message]) -> dict[str, list[Feature]]:
    """By kind: "epicentre", "ellipse" and "station"."""
    found: dict[str, list[Feature]] = {"epicentre": [], "ellipse": [], "station": []}
    unlocated = undrawn = 0
    for event in bulletin.picks.events:
        solutions = [s for s in bulletin.solutions.get(event, ()) if has_place(s)]
        unlocated += not solutions
        for solution in solutions:
            at = solution.hypocentre
            properties = _properties(event, solution, solution is solutions[0])
            point = _position(at.longitude, at.latitude)
            found["epicentre"].append(Feature(event, properties, point))
            if rings := tuple(_rings(solution)):
                found["ellipse"].append(Feature(event, properties, point, rings))
            undrawn += bool(solution.ellipse and not rings)
    for s in bulletin.stations:
        properties = {"station": s.code, "network": s.network, "elevation_m": s.elevation_m}
        found["station"].append(Feature(s.label, properties, _position(s.longitude, s.latitude)))
    if unlocated:
        warnings.append(Message("Events with no solution were left out: {count}.", count=unlocated))
    if undrawn:
        warnings.append(
            Message("Ellipses that reach a pole are given only as numbers: {count}.", count=undrawn)
        )
    return found


def _position(longitude: float, latitude: float) -> Position:
    return round(float(wrap_longitude(longitude)), 6), round(float(latitude), 6)


def _properties(event: str, solution: Solution, preferred: bool) -> Properties:
    at, ellipse = solution.hypocentre, solution.ellipse
    figures = {"depth_km": at.depth_km} | {name: getattr(solution, name) for name in _FIGURES}
    for name in ("major_km", "minor_km", "azimuth_deg"):
        figures[f"ellipse_{name}"] = getattr(ellipse, name) if ellipse else None
    return {
        "event": event,
        "agency": solution.agency,
        "preferred": preferred,
        "time": format_time(at.time_s) if math.isfinite(at.time_s) else None,
        **{name: _rounded(value) for name, value in figures.items()},
        "confidence_percent": round(100 * CONFIDENCE),
        "quality": solution.quality,
    }


def _rounded(value: float | None) -> float | None:
    return round(value, 4) if value is not None and math.isfinite(value) else None


def _rings(solution: Solution) -> Iterator[list[Position]]:
    """The ellipse, cut in two if it lies across 180°, as RFC 7946 asks."""
    at, ellipse = solution.hypocentre, solution.ellipse
    if not (ellipse and ellipse.major_km < (90 - abs(at.latitude)) * 110):
        return
    latitudes, longitudes = ellipse.outline(at.latitude, at.longitude)
    longitudes = wrap_longitude(longitudes, wrap_longitude(at.longitude))
    # The outline runs clockwise.
    ring = list(zip(longitudes.tolist(), latitudes.tolist(), strict=True))[:0:-1]
    for turn in (0, -360, 360):
        part = _west_of_180([(-x, y) for x, y in _west_of_180([(x + turn, y) for x, y in ring])])
        if len(part) > 2:
            yield [(round(-x, 6), round(y, 6)) for x, y in [*part, part[0]]]


def _west_of_180(ring: list[Position]) -> list[Position]:
    """The part of an open, convex ring whose longitudes are at most 180."""
    part = []
    for (x0, y0), (x1, y1) in pairwise(ring + ring[:1]):
        if x0 <= 180:
            part.append((x0, y0))
        if (x0 - 180) * (x1 - 180) < 0:
            part.append((180.0, y0 + (y1 - y0) * (180 - x0) / (x1 - x0)))
    return part
