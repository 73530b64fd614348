"""The velocities of layers, and optionally their tops, as the unknowns of an inversion."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.earth.layers import LayeredModel
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.ray_kernels import TIME
from hypodesk.inversion.coupled import Earth
from hypodesk.location.batch import Batch
from hypodesk.messages import HypodeskError, Message

VP_LIMITS = (1.2, 10.0)
VPVS_LIMITS = (1.35, 3.0)
_LEAST_ROCK_VPVS = 1.5
_PRIOR_VP = 0.6  # km/s about the start
_PRIOR_VS = 0.15  # km/s about what the start's Vp/Vs gives
_PINNED = 1e-4  # km/s
_TOP_UNIT_KM = 15.0  # tops are counted in this unit, so that one step bound serves all
_PRIOR_TOP = 2.0
_THINNEST_KM = 0.5
_NUDGE = 1e-3
_TOUCHED = 1.5e-3  # s per km/s: some 50 m of path


def starting_layers(model: VelocityModel) -> LayeredModel:
    if not isinstance(model, LayeredModel):
        raise HypodeskError(Message("The crust inversion starts from layers or a half-space."))
    if not model.gradient:
        return model
    nodes = np.array([model.top_km, model.vp, model.vs])
    means = np.column_stack([(nodes[:, :-1] + nodes[:, 1:]) / 2, nodes[:, -1]])
    thick = np.diff(nodes[0], append=np.inf) > 0
    vp, vs = means[1:, thick]
    return replace(model, top_km=nodes[0, thick], vp=vp, vs=vs, gradient=False)


class LayerUnknowns:
    """The values are every Vp, then every Vs, then the free tops. Slow layers are allowed."""

    max_step = 0.4

    def __init__(self, model: LayeredModel, free_tops: bool = False) -> None:
        self._model, self.count = model, len(model.vp)
        tops = np.array(model.top_km[1:] if free_tops else ()) / _TOP_UNIT_KM
        self.start = np.concatenate([model.vp, model.vs, tops])
        self._ratios = np.divide(model.vs, model.vp)
        # A row per layer: whether it keeps its starting Vp, and whether its starting Vp/Vs.
        self.held = np.zeros((self.count, 2), dtype=bool)

    @property
    def penalty(self) -> Any:
        same, tops = np.eye(self.count), np.eye(len(self.start) - 2 * self.count)
        speeds = np.block([[same, 0 * same], [-np.diag(self._ratios), same]])
        sigmas = np.where(self.held, _PINNED, (_PRIOR_VP, _PRIOR_VS)).T.ravel()
        return sparse.block_diag([speeds / sigmas[:, None], tops / _PRIOR_TOP])

    def as_held(self, values: Floats) -> Floats:
        vp, vs, tops = np.split(values, [self.count, 2 * self.count])
        vp = np.where(self.held[:, 0], self._model.vp, vp)
        return np.concatenate([vp, np.where(self.held[:, 1], vp * self._ratios, vs), tops])

    def model(self, values: Floats) -> LayeredModel:
        vp, vs, tops = np.split(values, [self.count, 2 * self.count])
        vp = np.clip(vp, *VP_LIMITS)
        vs = np.clip(vs, vp / VPVS_LIMITS[1], vp / VPVS_LIMITS[0])
        if not len(tops):
            return replace(self._model, vp=vp.tolist(), vs=vs.tolist())
        least_km = _THINNEST_KM * np.arange(self.count)
        tops_km = np.maximum.accumulate([self._model.top_km[0], *tops * _TOP_UNIT_KM] - least_km)
        return replace(self._model, top_km=tops_km + least_km, vp=vp.tolist(), vs=vs.tolist())

    def at_limits(self, values: Floats) -> Flags:
        model = self.model(values)
        clipped = np.any(values[: 2 * self.count].reshape(2, -1) != [model.vp, model.vs], axis=0)
        return clipped | (np.divide(model.vp, model.vs) < _LEAST_ROCK_VPVS)

    def applied(self, values: Floats, earth: Earth) -> Earth:
        return replace(earth, model=self.model(values))

    def jacobian(self, values: Floats, batch: Batch, states: Floats) -> Any:
        """By nudging each layer, which serves flat and spherical layers alike."""
        model = self.model(values)
        # Fixed marks, or a nudge could rename the branches and make a named phase jump.
        marked = model.with_marks()
        times_s = replace(batch, model=marked).trace(states)[:, TIME]

        def slope(**changes: Any) -> Floats:
            nudged = replace(batch, model=replace(marked, **changes)).trace(states)
            slopes = (nudged[:, TIME] - times_s) / _NUDGE
            return np.where(np.abs(slopes) > _TOUCHED, slopes, 0)

        nudges = _NUDGE * np.eye(self.count)
        speeds = [_column(slope(vp=model.vp + n, vs=model.vs + n)) for n in nudges]
        # A ray is either P or S, so one nudge of both gives both derivatives.
        by_wave = [
            sparse.diags(1.0 * (batch.rays.wave == w)) @ sparse.hstack(speeds) for w in (0, 1)
        ]
        free = nudges[1:] if len(values) > 2 * self.count else ()
        tops = [_column(slope(top_km=model.top_km + n) * _TOP_UNIT_KM) for n in free]
        return sparse.hstack([*by_wave, *tops])


def _column(values: Floats) -> Any:
    return sparse.csc_array(values[:, None])
