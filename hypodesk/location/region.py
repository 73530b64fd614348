"""Where a search looks. It moves in the unit cube, which a region maps to hypocentres."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.catalog.bounds import Bounds, wrap_longitude
from hypodesk.catalog.geodesy import distance_azimuth, from_local, to_local
from hypodesk.location.problem import Problem
from hypodesk.messages import HypodeskError, Message

HALF_ROUND_KM = 20004.0  # to the antipode
_LEAST_CORE_KM = 5.0
_LEAST_REACH_KM = 100.0
_KM_PER_S_MINUS_P = 10.0  # on the high side: about 8 in the crust
_GROWTH = 4.0
_EDGE = 0.9


@dataclass(frozen=True, kw_only=True)
class Region:
    """A square about the first station to record the event, or else the prior's box.

    Points lie evenly within about `core_km` of that station and ever more thinly beyond, so that
    a wide region still resolves the network. Depths thin out likewise.
    """

    latitude: float
    longitude: float
    core_km: float
    reach_km: float  # half the square's side; 0 for a fixed epicentre
    top_km: float
    bottom_km: float
    box: Bounds | None = None

    @property
    def free(self) -> Flags:
        """Along which axes of the cube the hypocentre changes."""
        return np.array([self.reach_km > 0, self.reach_km > 0, self.bottom_km > self.top_km])

    def places(self, points: Floats) -> Floats:
        """Rows of latitude, longitude and depth, from the cube's rows of east, north and down."""
        depth_km = self.top_km + self._spread_km(points[:, 2], self.bottom_km - self.top_km)
        if box := self.box:
            latitude = box.south + points[:, 1] * (box.north - box.south)
            longitude = box.west + points[:, 0] * (box.east - box.west)
        else:
            east_km, north_km = self._spread_km(2 * points[:, :2].T - 1, self.reach_km)
            latitude, longitude = from_local(self.latitude, self.longitude, east_km, north_km)
        return np.column_stack([latitude, wrap_longitude(longitude), depth_km])

    def allows(self, places: Floats) -> Flags:
        """Only a prior forbids an epicentre: the square is merely where the search begins."""
        if self.box is None:
            return np.ones(len(places), dtype=bool)
        slack = 1e-9  # for the rounding of a point on the box's side
        south, north, west, east = self.box
        wider = Bounds(south - slack, north + slack, west - slack, east + slack)
        return wider.contains(places[:, 0], places[:, 1])

    def outgrown_by(self, place: Floats) -> bool:
        """Whether a place is at or past the edge of a square that could be larger."""
        if self.box or not 0 < self.reach_km < HALF_ROUND_KM:
            return False
        offsets_km = to_local(self.latitude, self.longitude, place[0], place[1])
        return bool(np.abs(offsets_km).max() > _EDGE * self.reach_km)

    def grown(self) -> "Region":
        reach_km = min(_GROWTH * self.reach_km, HALF_ROUND_KM)
        return replace(self, reach_km=reach_km, core_km=2 * self.core_km)

    def _spread_km(self, fraction: Floats, reach_km: float) -> Floats:
        return self.core_km * np.sinh(fraction * math.asinh(reach_km / self.core_km))


def region_for(problem: Problem) -> Region:
    """Wide enough for an event well outside the network, within the settings' constraints."""
    batch, settings = problem.batch, problem.settings
    latitude, longitude = problem.stations.positions[batch.first_station[0], :2].tolist()
    sites = problem.stations.positions[np.unique(batch.rays.station)]
    apart_km = distance_azimuth(latitude, longitude, sites[:, 0], sites[:, 1])[0]
    lag_km = _KM_PER_S_MINUS_P * _least_s_minus_p_s(problem)
    core_km = max(_LEAST_CORE_KM, float(np.median(apart_km)) / 2, lag_km / 2)
    reach_km = min(max(_LEAST_REACH_KM, 3 * apart_km.max(), 2 * lag_km), HALF_ROUND_KM)
    if problem.model.reach_km >= HALF_ROUND_KM:
        reach_km = HALF_ROUND_KM
    box = _prior_box(problem)
    if settings.fix_epicentre is not None:
        latitude, longitude = settings.fix_epicentre
        if box and not box.contains(latitude, longitude):
            raise HypodeskError(Message("The fixed epicentre lies outside the prior region."))
        reach_km, box = 0.0, None
    top_km, bottom_km = batch.bounds_km[0].tolist()
    return Region(
        latitude=latitude,
        longitude=longitude,
        core_km=core_km,
        reach_km=float(reach_km),
        top_km=top_km,
        bottom_km=bottom_km,
        box=box,
    )


def lattice(low: Floats, high: Floats, counts: tuple[int, ...], free: Flags) -> Floats:
    """A grid in the cube, with one node along an axis that is not free."""
    axes = map(np.linspace, low, high, np.where(free, counts, 1))
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)


def _prior_box(problem: Problem) -> Bounds | None:
    if problem.settings.prior_region is None:
        return None
    south, north, west, east = problem.settings.prior_region
    return Bounds(south, north, west, west + ((east - west) % 360 or 360))


def _least_s_minus_p_s(problem: Problem) -> float:
    """At the nearest station that has both waves; 0 if none has."""
    rays, time_s = problem.batch.rays, problem.batch.data.time_s
    first_s = np.full((len(problem.stations), 2), np.nan)
    np.fmin.at(first_s, (rays.station, rays.wave), time_s)
    lags_s = first_s[:, 1] - first_s[:, 0]
    return float(min(lags_s[lags_s > 0], default=0.0))
