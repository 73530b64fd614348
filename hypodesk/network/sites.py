"""Candidate sites and planned sources. It imports no kernels. Points are latitude, longitude."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.catalog.basemap import outlines
from hypodesk.catalog.bounds import Bounds, wrap_longitude
from hypodesk.catalog.geodesy import destination, distance_azimuth, from_local, to_local
from hypodesk.catalog.polygons import inside
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.messages import HypodeskError, Message

KM_PER_DEGREE = 111.195
MOST_CANDIDATES = 50_000
_MARGIN_DEG = 0.1
_TRIAL_POINTS = 200  # along each side of a polygon's box


def checked_region(region: Sequence[float]) -> Bounds:
    """From south, north, west, east. East may be below west, across 180°."""
    south, north, west, east = region
    east += 360 if east < west else 0
    if not (-90 <= south < north <= 90 and -360 <= west < east <= min(west + 360, 540)):
        raise HypodeskError(
            Message("Give the region as south, north, west and east, in degrees, with some area.")
        )
    return Bounds(south, north, west, east)


def region_around(stations: StationSet) -> Bounds:
    """The stations' box, and half its longer side (at least 0.1°) beyond it each way."""
    return widened_box(stations.positions, 0.5, _MARGIN_DEG)


def widened_box(places: ArrayLike, share: float, least_deg: float) -> Bounds:
    """The box of rows that begin with latitude and longitude, and a share of its longer side."""
    box = Bounds.around(*np.transpose(places)[:2])
    margin = max(share * max(box.north - box.south, box.east - box.west), least_deg)
    sideways = min(margin, (359 - box.east + box.west) / 2)
    south, north = max(box.south - margin, -89.0), min(box.north + margin, 89.0)
    return Bounds(south, north, box.west - sideways, box.east + sideways)


def spaced_grid(bounds: Bounds, spacing_km: float, most: int) -> tuple[Bounds, tuple[int, int]]:
    """The outermost points, and the rows and columns, of a grid centred in the region."""
    if not 0 < spacing_km < math.inf:
        raise HypodeskError(Message("The spacing must be above 0 km."))
    middle = math.radians((bounds.south + bounds.north) / 2)
    sides_deg = bounds.north - bounds.south, (bounds.east - bounds.west) * math.cos(middle)
    rows, columns = (int(min(side * KM_PER_DEGREE / spacing_km, most)) + 1 for side in sides_deg)
    if rows * columns > most:
        raise HypodeskError(
            Message(
                "A spacing of {spacing:g} km gives more than {most} points. Widen it, or take a "
                "smaller region.",
                spacing=spacing_km,
                most=most,
            )
        )
    spare = [
        (side - (count - 1) * spacing_km / KM_PER_DEGREE) / 2
        for side, count in zip(sides_deg, (rows, columns), strict=True)
    ]
    up, along = spare[0], spare[1] / math.cos(middle)
    south, west = bounds.south + up, bounds.west + along
    north, east = max(bounds.north - up, south), max(bounds.east - along, west)
    return Bounds(south, north, west, east), (rows, columns)


def candidate_grid(
    bounds: Sequence[float], spacing_km: float, ocean_bottom: bool = False
) -> list[Station]:
    """Sites centred in the region, at sea level: neither heights nor sea depths are known."""
    box, (rows, columns) = spaced_grid(checked_region(bounds), spacing_km, MOST_CANDIDATES)
    latitudes = np.linspace(box.south, box.north, rows)
    longitudes = wrap_longitude(np.linspace(box.west, box.east, columns))
    places = ((north, east) for north in latitudes.tolist() for east in longitudes.tolist())
    sites = [Station(f"C{number:04}", *place) for number, place in enumerate(places, 1)]
    if ocean_bottom:
        return sites
    if not (dry := on_land(sites)).any():
        raise HypodeskError(
            Message("No site of the grid is on land. Allow ocean-bottom sites, or move the region.")
        )
    return [sites[index] for index in np.flatnonzero(dry)]


def at_edge(site: Station, bounds: Bounds, spacing_km: float) -> bool:
    """Whether the next site of the grid, in some direction, would lie beyond the region."""
    step = spacing_km / KM_PER_DEGREE
    across = step / math.cos(math.radians((bounds.south + bounds.north) / 2))
    latitudes = site.latitude + step * np.array([-1, 1])
    return not bounds.contains(latitudes, site.longitude + across * np.array([-1, 1])).all()


def on_land(stations: Iterable[Station]) -> Flags:
    """By a shoreline that is good to about 1 km in a region, and lacks the smallest islands."""
    latitudes, longitudes, _ = StationSet(stations).positions.T
    if not len(latitudes):
        return np.zeros(0, dtype=bool)
    south, north, west, east = Bounds.around(latitudes, longitudes)
    box = Bounds(south - _MARGIN_DEG, north + _MARGIN_DEG, west - _MARGIN_DEG, east + _MARGIN_DEG)
    rings = [shore.points for shore in outlines("gshhs", box)]
    return inside(rings, wrap_longitude(longitudes, (west + east) / 2), latitudes)


def sources_along(points: ArrayLike, depth_km: float, count: int) -> Floats:
    """At the middles of `count` equal stretches of a line, such as a fault's trace."""
    line = np.asarray(points, dtype=float).reshape(-1, 2)
    lengths_km, azimuths_deg = distance_azimuth(*line[:-1].T, *line[1:].T)
    if not lengths_km.sum() > 0:
        raise HypodeskError(Message("A fault needs two different points."))
    starts_km = np.cumsum(lengths_km) - lengths_km
    along_km = _middles(count) * lengths_km.sum()
    leg = np.searchsorted(starts_km, along_km, side="right") - 1
    latitudes, longitudes = destination(
        line[leg, 0], line[leg, 1], azimuths_deg[leg], along_km - starts_km[leg]
    )
    return np.column_stack([latitudes, longitudes, np.full(count, depth_km)])


def sources_within(polygon: ArrayLike, depth_km: float, count: int) -> Floats:
    """`count` sources spread evenly over a polygon."""
    corners = np.asarray(polygon, dtype=float).reshape(-1, 2)
    no_area = HypodeskError(Message("An area needs three corners that are not in a line."))
    if len(corners) < 3:
        raise no_area
    origin = corners[0, 0], corners[0, 1]
    ring = np.column_stack(to_local(*origin, corners[:, 0], corners[:, 1]))
    length_km, width_km = np.linalg.svd(ring, compute_uv=False)
    if not width_km > 1e-6 * length_km:
        raise no_area
    axes = ring.min(axis=0) + np.outer(_middles(_TRIAL_POINTS), np.ptp(ring, axis=0))
    trials = np.column_stack([axis.ravel() for axis in np.meshgrid(*axes.T)])
    trials = trials[inside([ring], trials[:, 0], trials[:, 1])]
    if len(trials) < len(_middles(count)):
        raise no_area
    east_km, north_km = np.transpose(_spread(trials, count))
    return np.column_stack([*from_local(*origin, east_km, north_km), np.full(count, depth_km)])


def _spread(points: Floats, count: int) -> list[Floats]:
    """The point nearest the centre of each of `count` compact parts of equal area."""
    if count == 1:
        return [points[np.argmin(np.linalg.norm(points - points.mean(axis=0), axis=1))]]
    points = points[np.argsort(points[:, np.argmax(np.ptp(points, axis=0))], kind="stable")]
    half = count // 2
    cut = len(points) * half // count
    return _spread(points[:cut], half) + _spread(points[cut:], count - half)


def _middles(count: int) -> Floats:
    if count < 1:
        raise HypodeskError(Message("There must be one source or more."))
    return (np.arange(count) + 0.5) / count
