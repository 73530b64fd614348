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
from hypodesk.location.paper_geometry import paper_table, paper_weights
from hypodesk.location.readings import REMARKS, Use, prepare
from hypodesk.location.results import Fit, Location
from hypodesk.location.settings import Settings
from hypodesk.location.uncertainty import design_matrix, inverse_normal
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
    ) -> None:
        self.set_aside = dict(set_aside or {})
        self.picks, self.stations, self.model = tuple(picks), stations, model
        self.settings, self.delays, self.event = settings or Settings(), delays, event
        self.is_published = self.settings.method == "published"
        readings = prepare(PickTable.from_events({event: picks}), stations, self.settings, delays)
        self.readings = paper_weights(readings, self.settings) if self.is_published else readings
        self.batch, self.present = make_batch(self.readings, stations, model, self.settings)
        self._known = np.flatnonzero(readings.traceable)
        self._rays = rays_to(
            stations, *(a[self._known] for a in (readings.station, readings.wave, readings.branch))
        )
        self._remarks = tuple(REMARKS[Use(use)] for use in self.readings.use)

    def with_model(self, model: VelocityModel) -> "Problem":
        if model is self.model:
            return self
        return self.changed(model=model)

    def changed(self, **changes: Any) -> "Problem":
        names = ("picks", "stations", "model", "settings", "delays", "event", "set_aside")
        return Problem(**({name: getattr(self, name) for name in names} | changes))

    def as_solved(self, location: Location) -> "Problem":
        """With the Vp that the run fitted, and without the picks that it set aside."""
        return self.changed(model=location.model, set_aside=location.set_aside)

    def fit(self, hypocentre: Hypocentre) -> Fit:
        """Score a position, with the origin time that suits it best."""
        table = self.table(hypocentre)
        readings = self.readings
        if not readings.used.any():
            return self.fit_at(hypocentre, table)
        used, reference_s = readings.used, self.batch.reference_s[0]
        late_s = self.batch.data.time_s - table[used, ray.TIME]
        origin_s = np.average(late_s, weights=readings.weight[used] ** 2)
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
        importance = np.where(readings.traceable, 0.0, np.nan)
        rms_s = np.nan
        if used.any():
            rms_s = np.sqrt(np.average(residual_s[used] ** 2, weights=weight[used] ** 2))
            design = design_matrix(table[used], self.settings) * weight[used, None]
            inverse = inverse_normal(design, np.array([0, len(design)]))[0]
            importance[used] = np.sum(design @ inverse * design, axis=1)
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
        )


def check_model(model: VelocityModel, settings: Settings) -> None:
    if model.half_space_vp is not None:
        return
    if settings.method == "published":
        raise HypodeskError(Message("The published method needs a half-space, not layers."))
    if settings.fit_vp:
        raise HypodeskError(Message("Vp can only be fitted in a half-space, not in layers."))
