"""The circle method: Wadati's origin time, a circle about each station, and where they meet.

Circles drawn for too shallow a source overlap. They shrink as it deepens, and the hypocentre is
where their common area closes.
"""

from dataclasses import replace

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.geodesy import EQUATORIAL_RADIUS_KM, from_local, geocentric_km
from hypodesk.earth import ray_kernels as ray
from hypodesk.earth.tracing import rays_to, trace_every, trace_ranges
from hypodesk.location.problem import Problem
from hypodesk.location.region import HALF_ROUND_KM, Region, lattice, region_for
from hypodesk.location.steps import Steps, next_iteration
from hypodesk.location.wadati import wadati
from hypodesk.messages import HypodeskError, Message

_FEWEST_CIRCLES = 3
_DEPTHS = (41, 9, 9, 9, 9)  # tried in each round
_FASTEST_KM_S = 20.0  # no P wave covers the ground faster, even through the core
_HALVINGS = 24
_CENTRING_STEPS = 12


def steps(problem: Problem) -> Steps:
    rows = _first_p_rows(problem)
    origin_s = _origin_time_s(problem)
    circles = _Circles(problem, rows, origin_s)
    region = region_for(problem)
    timed = problem.changed(settings=replace(problem.settings, fix_time_s=origin_s))
    last, low, high = None, 0.0, 1.0
    for count in _DEPTHS if region.free[2] else (1,):
        levels = np.linspace(low, high, count)
        depths_km = region.places(np.column_stack([levels] * 3))[:, 2]
        radii_km = circles.radii_km(depths_km)
        centres, miss_km = circles.centres(region, depths_km, radii_km)
        best = int(np.argmin(miss_km))
        low, high = levels[max(best - 1, 0)], levels[min(best + 1, count - 1)]
        batch = timed.batch.repeat(count)
        last = next_iteration(
            timed,
            last,
            centres[best],
            population=np.column_stack([centres, batch.rms_s(batch.descend(centres, 0))]),
            caption=Message(
                "the circles for a depth of {depth:.1f} km meet within {miss:.2f} km",
                depth=float(depths_km[best]),
                miss=float(miss_km[best]),
            ),
        )
        yield last
    drawn_km = np.maximum(radii_km[best], 0)
    return {"circles_km": dict(zip(rows.tolist(), drawn_km.tolist(), strict=True))}


class _Circles:
    def __init__(self, problem: Problem, rows: Ints, origin_s: float) -> None:
        readings = problem.readings
        self.model = problem.model
        self.rays = rays_to(problem.stations, readings.station[rows], 0, readings.branch[rows])
        self.travel_s = readings.picks.columns["time_s"][rows] - readings.delay_s[rows] - origin_s
        # An error in the velocity grows with the path: a circle at 15 s, some 100 km, counts half.
        self.weight = readings.weight[rows] / (1 + np.abs(self.travel_s) / 15)

    def radii_km(self, depths_km: Floats) -> Floats:
        """By depth and station, how far P goes in its travel time.

        Where it could not even rise to the station, minus the length of the path that is lacking.
        """
        low = np.zeros((len(depths_km), len(self.travel_s)))
        high = low + np.clip(_FASTEST_KM_S * self.travel_s, 0, HALF_ROUND_KM)
        upward = self._trace(depths_km, low)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            early = self._trace(depths_km, middle)[..., ray.TIME] < self.travel_s
            low, high = np.where(early, middle, low), np.where(early, high, middle)
        slowness = np.maximum(np.abs(upward[..., ray.BY_DOWN]), 1 / _FASTEST_KM_S)
        return np.where(
            low > 0, low, np.fmin((self.travel_s - upward[..., ray.TIME]) / slowness, 0)
        )

    def centres(self, region: Region, depths_km: Floats, radii_km: Floats) -> tuple[Floats, Floats]:
        """For each depth, the point nearest to all its circles, and how far it is from them."""
        nodes = region.places(lattice(np.zeros(3), np.ones(3), (31, 31, 1), region.free))
        table = trace_every(self.model, self.rays, nodes)
        centres = nodes[[np.argmin(self._miss_km(table, radii)) for radii in radii_km]]
        centres[:, 2] = depths_km
        table = trace_every(self.model, self.rays, centres)
        share = np.ones(len(centres))
        for _ in range(_CENTRING_STEPS if region.free[0] else 0):
            toward = table[..., [ray.TO_EAST, ray.TO_NORTH]] * self.weight[:, None]
            outside_km = (table[..., ray.DISTANCE] - radii_km) * self.weight
            east_km, north_km = share * (np.linalg.pinv(toward) @ outside_km[..., None])[..., 0].T
            moved = from_local(centres[:, 0], centres[:, 1], east_km, north_km)
            trials = np.column_stack([*moved, depths_km])
            tried = trace_every(self.model, self.rays, trials)
            better = self._miss_km(tried, radii_km) < self._miss_km(table, radii_km)
            better &= region.allows(trials)
            centres[better], table[better] = trials[better], tried[better]
            share = np.where(better, np.minimum(2 * share, 1), share / 3)
        return centres, self._miss_km(table, radii_km)

    def _miss_km(self, table: Floats, radii_km: Floats) -> Floats:
        squares = (table[..., ray.DISTANCE] - radii_km) ** 2
        return np.sqrt(np.average(squares, axis=-1, weights=self.weight**2))

    def _trace(self, depths_km: Floats, distances_km: Floats) -> Floats:
        """Each station's ray, with the station moved along the equator to the given distance."""
        count, each = distances_km.shape
        rays = self.rays
        places = geocentric_km(
            np.zeros(count * each), np.degrees(distances_km.ravel() / EQUATORIAL_RADIUS_KM)
        )
        sites = np.column_stack([places, np.tile(rays.sites[rays.station, 3], count)])
        wave, branch = np.tile(rays.wave, count), np.tile(rays.branch, count)
        moved = ray.Rays(sites, np.arange(len(sites)), wave, branch)
        first = each * np.arange(count)
        sources = np.column_stack([np.zeros((count, 2)), depths_km])
        return trace_ranges(self.model.arrays, moved, first, first + each, sources).reshape(
            count, each, -1
        )


def _origin_time_s(problem: Problem) -> float:
    if problem.settings.fix_time_s is not None:
        return problem.settings.fix_time_s
    rows = np.flatnonzero(problem.readings.timed).tolist()
    line = wadati([problem.picks[row] for row in rows if row not in problem.set_aside])
    if line.origin_time_s is None:
        raise HypodeskError(
            Message(
                "The circle method takes its origin time from the Wadati line. {reason}",
                reason=line.note,
            )
        )
    return line.origin_time_s


def _first_p_rows(problem: Problem) -> Ints:
    """The earliest used P pick of each station whose clock is right."""
    readings = problem.readings
    rows = np.flatnonzero(readings.used & readings.timed & (readings.wave == 0))
    rows = rows[np.argsort(readings.picks.columns["time_s"][rows], kind="stable")]
    rows = np.sort(rows[np.unique(readings.station[rows], return_index=True)[1]])
    needed = _FEWEST_CIRCLES if problem.settings.fix_epicentre is None else 1
    if len(rows) < needed:
        raise HypodeskError(
            Message(
                "The circle method has too few stations with a P pick and a good clock: "
                "{count}, where it needs {needed}.",
                count=len(rows),
                needed=needed,
            )
        )
    return rows
