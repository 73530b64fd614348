"""One event's picks, bound to stations, a model and settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import WAVES, phase_name
from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.earth import ray_kernels as ray
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.tracing import rays_to, trace_every
from hypodesk.location.batch import make_batch
from hypodesk.location.bearings import bearing_residuals
from hypodesk.location.descent_kernels import ORIGIN
from hypodesk.location.paper_geometry import paper_table, paper_weights
from hypodesk.location.readings import distance_factor, prepare
from hypodesk.location.results import Fit, Location
from hypodesk.location.screening import refusals
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty import bearing_normals, design_matrix, leverages
from hypodesk.messages import HypodeskError, Message


class Problem:
    """Immutable, so that threads can share it. It can be made from any picks, however few."""

    def __init__(
        self,
        picks: Sequence[Pick],
        stations: StationSet,
        model: VelocityModel,
        settings: Settings | None = None,
        delays: Delays | None = None,
        event: str = "",
        set_aside: Mapping[int, int] | None = None,
        weighed_at: Hypocentre | None = None,
    ) -> None:
        """`set_aside` gives picks another Use. Weights by distance count from `weighed_at`."""
        self.set_aside, self.weighed_at = dict(set_aside or {}), weighed_at
        self.picks, self.stations, self.model = tuple(picks), stations, model
        self.settings, self.delays, self.event = settings or Settings(), delays, event
        self.is_published = self.settings.method == "published"
        table = PickTable.from_events({event: picks})
        readings = prepare(table, stations, self.settings, delays, model.branches)
        self._known = np.flatnonzero(readings.traceable)
        self._rays = rays_to(
            stations, *(a[self._known] for a in (readings.station, readings.wave, readings.branch))
        )
        if self.is_published:
            readings = paper_weights(readings, self.settings)
        elif weighed_at and self.settings.distance_weighting:
            distance_km = np.nan_to_num(self.table(weighed_at)[:, ray.DISTANCE])
            weight = readings.weight * distance_factor(distance_km, self.settings)
            readings = replace(readings, weight=weight)
        self.readings = readings.without(self.set_aside) if self.set_aside else readings
        self.batch, self.present = make_batch(self.readings, stations, model, self.settings)
        self._remarks = tuple(map(self.readings.remark, range(len(self.picks))))

    @property
    def spare(self) -> int:
        """How many more observations than unknowns it has."""
        return int(self.batch.observations[0]) - self.settings.unknowns

    def require_locatable(self) -> None:
        if reasons := refusals(self.readings, self.batch, self.present, self.settings):
            raise HypodeskError(reasons[0])

    def with_model(self, model: VelocityModel) -> "Problem":
        if model is self.model:
            return self
        return self.changed(model=model)

    def changed(self, **changes: Any) -> "Problem":
        names = (
            "picks",
            "stations",
            "model",
            "settings",
            "delays",
            "event",
            "set_aside",
            "weighed_at",
        )
        return Problem(**({name: getattr(self, name) for name in names} | changes))

    def as_solved(self, location: Location) -> "Problem":
        """With the Vp that the run fitted, and without the picks that it set aside."""
        return self.changed(
            model=location.model,
            set_aside=location.set_aside,
            weighed_at=location.solution.hypocentre,
        )

    def fit(self, hypocentre: Hypocentre) -> Fit:
        """Score a position, with the origin time that suits it best."""
        table = self.table(hypocentre)
        if not self.readings.used.any():
            return self.fit_at(hypocentre, table)
        if self.is_published:
            origin_s = np.mean(self.batch.data.time_s - table[self.readings.used, ray.TIME])
        else:
            at = np.array([[hypocentre.latitude, hypocentre.longitude, hypocentre.depth_km]])
            origin_s = self.batch.score(at)[0, ORIGIN]
        reference_s = self.batch.reference_s[0]
        placed = replace(hypocentre, time_s=float(reference_s + origin_s))
        return self.fit_at(placed, self.table(placed) if self.is_published else table)

    def table(self, hypocentre: Hypocentre) -> Floats:
        """The traced ray of every pick; NaN where there is none."""
        table = np.full((len(self.picks), ray.COLUMNS), np.nan)
        if self.is_published:
            check_model(self.model, self.settings)
            rows = paper_table(self.readings, self._known, self.stations, self.model, hypocentre)
        else:
            source = (hypocentre.latitude, hypocentre.longitude, hypocentre.depth_km)
            rows = trace_every(self.model, self._rays, source)[0]
        table[self._known] = rows
        return table

    def fit_at(self, hypocentre: Hypocentre, table: Floats) -> Fit:
        """Score a hypocentre with its own origin time, given its `table`."""
        readings = self.readings
        used, weight = readings.used, readings.weight
        travel_time_s = table[:, ray.TIME] + readings.delay_s
        residual_s = (readings.picks.columns["time_s"] - hypocentre.time_s) - travel_time_s
        for station in np.unique(readings.station[used & ~readings.timed]):
            own = readings.station == station
            residual_s[own] -= np.average(residual_s[own & used], weights=weight[own & used] ** 2)
        importance = np.where(readings.traceable, 0.0, np.nan)
        rms_s = np.nan
        if used.any():
            rms_s = np.sqrt(np.average(residual_s[used] ** 2, weights=weight[used] ** 2))
            design = design_matrix(self.batch, table[used], self.settings)
            pointing = bearing_normals(self.batch, table[used], self.settings)
            importance[used] = leverages(self.batch, design, weight[used], pointing)
        slowness = np.hypot(table[:, ray.BY_EAST], table[:, ray.BY_NORTH])
        derivatives = np.column_stack([table[:, ray.BY_EAST : ray.BY_DOWN + 1], np.ones(len(used))])
        derivatives[~readings.traceable] = np.nan
        return Fit(
            hypocentre=hypocentre,
            rms_s=float(rms_s),
            residual_s=residual_s,
            weight=weight,
            travel_time_s=travel_time_s,
            distance_km=table[:, ray.DISTANCE],
            azimuth_deg=np.degrees(np.arctan2(table[:, ray.TO_EAST], table[:, ray.TO_NORTH])) % 360,
            takeoff_deg=np.degrees(np.arctan2(slowness, -table[:, ray.BY_DOWN])),
            importance=importance,
            derivatives=derivatives,
            branch=tuple(
                phase_name(WAVES[wave], int(branch)) if branch >= 0 else ""
                for wave, branch in zip(
                    readings.wave.tolist(), table[:, ray.BRANCH].tolist(), strict=True
                )
            ),
            remarks=self._remarks,
            back_azimuth_residual_deg=self._bearing_residuals_deg(hypocentre),
        )

    def _bearing_residuals_deg(self, at: Hypocentre) -> Floats:
        residuals = np.radians(self.readings.picks.columns["back_azimuth_deg"])
        residuals[self.readings.station < 0] = np.nan
        if (rows := np.isfinite(residuals)).any():
            places = self.stations.positions[self.readings.station[rows]]
            source = np.array([at.latitude, at.longitude])
            residuals[rows] = bearing_residuals(residuals[rows], places, source)
        return np.degrees(residuals)


def check_model(model: VelocityModel, settings: Settings) -> None:
    constrained = settings.fix_epicentre or settings.fix_time_s is not None or settings.bad_clocks
    if settings.method == "published" and (constrained or settings.max_distance_km):
        raise HypodeskError(
            Message(
                "The published method has no fixed epicentre or time, bad clocks or greatest "
                "distance. Use Geiger's method."
            )
        )
    if model.half_space_vp is not None:
        return
    if settings.method == "published":
        raise HypodeskError(Message("The published method needs a half-space, not layers."))
    if settings.fit_vp:
        raise HypodeskError(Message("Vp can only be fitted in a half-space, not in layers."))
