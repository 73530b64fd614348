"""A 3-D model: flat layers whose slowness is changed block by block."""

import hashlib
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.phases import Branch
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.layers import LayeredModel
from hypodesk.messages import HypodeskError, Message

RAYS = ("bent", "straight")
_FASTEST, _SLOWEST = -0.6, 2.0  # of a block's fractional slowness


@dataclass(frozen=True, eq=False)
class BlockModel:
    """Slowness is the background's times 1 + `anomaly`, Aki and Lee's F.

    With straight rays F is constant in each block. With bent rays it is interpolated between the
    blocks' centres. Away from the grid the model is its background.
    """

    grid: Grid
    background: LayeredModel
    anomaly: Floats  # [wave, down, north, east]
    rays: str = "bent"
    name: str = "tomography"
    ray_counts: Ints | None = None  # like `anomaly`: the rays that it was found from

    def __post_init__(self) -> None:
        object.__setattr__(self, "anomaly", np.array(self.anomaly, dtype=float))
        if self.rays not in RAYS:
            raise HypodeskError(Message('Rays are bent or straight, not "{rays}".', rays=self.rays))
        if self.background.spherical:
            raise HypodeskError(Message("A 3-D model needs flat layers, not spherical ones."))
        shapes = {np.shape(part) for part in (self.anomaly, self.ray_counts) if part is not None}
        if shapes != {(2, *self.grid.shape)}:
            raise HypodeskError(Message("A 3-D model needs a P and an S value for every block."))
        if not np.all((self.anomaly >= _FASTEST) & (self.anomaly <= _SLOWEST)):
            raise HypodeskError(Message("A block's velocity is too far from that of its layer."))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BlockModel) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self._checksum)

    @property
    def half_space_vp(self) -> None:
        return None

    @property
    def branches(self) -> frozenset[Branch]:
        return self.background.branches

    @property
    def reach_km(self) -> float:
        return self.background.reach_km

    @cached_property
    def interfaces_km(self) -> Floats:
        if self.rays == "bent":
            return self.background.interfaces_km
        floors_km = self.grid.axes_km[2] + self.grid.block_km[2] / 2
        return np.union1d(self.background.interfaces_km, floors_km)

    @cached_property
    def background_velocity(self) -> Floats:
        """In km/s at the blocks' centres, indexed like `anomaly`."""
        layers = self.background.layers
        layer = np.searchsorted(layers.top_km[1:], self.grid.axes_km[2], side="right")
        speeds = np.array([layers.vp, layers.vs])[:, layer, None, None]
        return np.broadcast_to(speeds, self.anomaly.shape)

    @cached_property
    def velocity(self) -> Floats:
        """In km/s at the blocks' centres, indexed like `anomaly`; NaN where no ray passed."""
        return np.where(self.known, self.background_velocity / (1 + self.anomaly), np.nan)

    @property
    def change_percent(self) -> Floats:
        """Of `velocity` from the background."""
        return 100 * (self.velocity / self.background_velocity - 1)

    @property
    def known(self) -> Flags:
        return np.ones(self.anomaly.shape, bool) if self.ray_counts is None else self.ray_counts > 0

    def anomaly_at(self, latitude: Floats, longitude: Floats, depth_km: Floats) -> Floats:
        """By wave and point: F of the block round it, or 0 outside the grid."""
        places_km = np.stack([*self.grid.to_local(latitude, longitude), depth_km], axis=-1)
        block = self.grid.block_of(places_km)
        return np.where(block >= 0, self.anomaly.reshape(2, -1)[:, block], 0.0)

    @cached_property
    def arrays(self) -> Any:
        from hypodesk.earth.block_kernels import block_arrays

        return block_arrays(self.grid, self.background.arrays, self.anomaly, self.rays == "bent")

    def to_json(self) -> dict[str, Any]:
        """A checksum stands for the blocks, because every solution carries a copy of this."""
        grid = {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self.grid).items()}
        return {
            "kind": "blocks",
            "name": self.name,
            "rays": self.rays,
            "grid": grid,
            "background": self.background.to_json(),
            "checksum": self._checksum,
        }

    @cached_property
    def _checksum(self) -> str:
        return hashlib.sha256(self.anomaly.astype("<f8").tobytes()).hexdigest()[:16]
