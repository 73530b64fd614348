"""Flat or spherical layers, of which a half-space is the simplest case."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, asdict, dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import DEPTH_PHASES, Branch
from hypodesk.earth.model import VelocityModel
from hypodesk.messages import HypodeskError, Message

DEFAULT_VPVS = 1.73
MAX_VP = 15.0
_REACH_KM = 3000.0
_GRADIENT_STEP = 0.005  # the change of velocity across one slice of a gradient

# Where a model does not mark its Moho and Conrad, they are recognised by Vp in km/s.
_MANTLE_VP = 7.6
_SLOW_MANTLE_VP = 7.2
_LOWER_CRUST_VP = 6.3
_SEDIMENT_BASE_KM = 5.0


@dataclass(frozen=True)
class LayeredModel:
    """Layers of constant velocity in km/s, each from its top in km below sea level.

    The first extends up to the stations and the last has no bottom. `moho_km` and `conrad_km`
    tell Pg, Pb and Pn apart; they are recognised from Vp unless given. With `gradient`, the rows
    are nodes between which velocity changes linearly, and a repeated depth is a jump. With
    `spherical`, the layers are shells of a round earth.
    """

    top_km: Sequence[float]
    vp: Sequence[float]
    vs: Sequence[float]
    _: KW_ONLY
    name: str = ""
    moho_km: float | None = None
    conrad_km: float | None = None
    gradient: bool = False
    spherical: bool = False

    def __post_init__(self) -> None:
        for column in ("top_km", "vp", "vs"):
            object.__setattr__(self, column, tuple(map(float, getattr(self, column))))
        if not len(self.top_km) == len(self.vp) == len(self.vs) > 0:
            raise HypodeskError(Message("A model needs layers, each with a top, Vp and Vs."))
        gaps_km = [b - a for a, b in pairwise((-math.inf, *self.top_km, math.inf))]
        if not all(gap > 0 or (gap == 0 and self.gradient) for gap in gaps_km):
            raise HypodeskError(Message("The tops of a model's layers must increase with depth."))
        for top_km, vp, vs in zip(self.top_km, self.vp, self.vs, strict=True):
            if not 0 < vs < vp <= MAX_VP:
                raise HypodeskError(
                    Message(
                        "The layer at {top:g} km has Vp {vp:g} and Vs {vs:g}. Velocities are in "
                        "km/s, with Vs above 0 and below Vp.",
                        top=top_km,
                        vp=vp,
                        vs=vs,
                    )
                )

    @property
    def half_space_vp(self) -> float | None:
        return self.vp[0] if len(self.vp) == 1 else None

    @property
    def branches(self) -> frozenset[Branch]:
        return frozenset(Branch) - DEPTH_PHASES

    @property
    def reach_km(self) -> float:
        return _REACH_KM

    @cached_property
    def interfaces_km(self) -> Floats:
        return np.unique(np.array(self.top_km[1:], dtype=float))

    @cached_property
    def layers(self) -> "LayeredModel":
        """The constant layers that rays are traced in: itself, unless it has gradients."""
        if not self.gradient:
            return self
        nodes = list(zip(self.top_km, self.vp, self.vs, strict=True))
        rows: list[tuple[float, float, float]] = []
        for above, below in pairwise(nodes):
            change = max(abs(b / a - 1) for a, b in zip(above[1:], below[1:], strict=True))
            count = max(1, math.ceil(change / _GRADIENT_STEP)) if below[0] > above[0] else 0
            for piece in range(count):
                top_km = above[0] + (below[0] - above[0]) * piece / count
                vp, vs = (above[k] + (below[k] - above[k]) * (piece + 0.5) / count for k in (1, 2))
                rows.append((top_km, vp, vs))
        tops, vps, vss = zip(*rows, nodes[-1], strict=True)
        return replace(self, top_km=tops, vp=vps, vs=vss, gradient=False)

    @cached_property
    def arrays(self) -> Any:
        from hypodesk.earth.layer_kernels import layer_arrays
        from hypodesk.earth.shell_kernels import shell_arrays

        if self.gradient:
            return self.layers.arrays
        moho = self.moho_layer
        make = shell_arrays if self.spherical else layer_arrays
        return make(self.top_km, self.vp, self.vs, self._conrad_layer(moho), moho)

    def to_json(self) -> dict[str, Any]:
        values = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}
        return {"kind": "layers", **values}

    def with_marks(self) -> "LayeredModel":
        """With the Moho and Conrad written in, wherever they were only recognised."""
        tops_km = (*self.top_km, math.inf)
        moho = self.moho_layer
        return replace(self, moho_km=tops_km[moho], conrad_km=tops_km[self._conrad_layer(moho)])

    @property
    def moho_layer(self) -> int:
        """The first mantle layer, or the number of layers if there is none."""
        count = len(self.vp)
        if self.moho_km is not None:
            return int(np.searchsorted(self.top_km, self.moho_km))
        for mantle_vp in (_MANTLE_VP, _SLOW_MANTLE_VP):
            for layer in range(1, count):
                if self.vp[layer] >= mantle_vp:
                    return layer
        return count

    def _conrad_layer(self, moho: int) -> int:
        """The first layer of the lower crust: under the largest jump to such a velocity."""
        if self.conrad_km is not None:
            return min(moho, int(np.searchsorted(self.top_km, self.conrad_km)))
        jumps = {
            layer: self.vp[layer] - self.vp[layer - 1]
            for layer in range(1, moho)
            if self.top_km[layer] > _SEDIMENT_BASE_KM
            and self.vp[layer] >= _LOWER_CRUST_VP
            and self.vp[layer] > self.vp[layer - 1]
        }
        return max(jumps, key=jumps.__getitem__, default=moho)


def half_space(vp: float, vpvs: float = DEFAULT_VPVS) -> LayeredModel:
    """A uniform earth."""
    if not 1 < vpvs < math.inf:
        raise HypodeskError(Message("Vp/Vs must be above 1, not {vpvs:g}.", vpvs=vpvs))
    return LayeredModel([0.0], [vp], [vp / vpvs], name="half-space")


def with_vp(uniform: VelocityModel, vp: float) -> LayeredModel:
    """A half-space at another Vp. It keeps its Vp/Vs, and stays flat or round."""
    assert isinstance(uniform, LayeredModel)
    return replace(half_space(vp, uniform.vp[0] / uniform.vs[0]), spherical=uniform.spherical)
