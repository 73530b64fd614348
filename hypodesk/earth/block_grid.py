"""A box of equal blocks under the map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.geodesy import from_local, to_local
from hypodesk.messages import HypodeskError, Message

MAX_BLOCKS = 200_000
_WIDEST_KM = 6000.0


@dataclass(frozen=True)
class Grid:
    """Blocks east, north and down from a south-west corner at sea level.

    Kilometres are those of the corner's azimuthal equidistant projection. The top row extends up
    to the stations. Arrays over blocks are indexed [down, north, east], so that flattened they
    run as Aki and Lee number them: from the west, and from the top.
    """

    latitude: float
    longitude: float
    block_km: Sequence[float]  # east, north, down
    blocks: Sequence[int]  # east, north, down

    def __post_init__(self) -> None:
        object.__setattr__(self, "block_km", checked_block_km(self.block_km))
        object.__setattr__(self, "blocks", tuple(map(int, self.blocks)))
        if not (abs(self.latitude) <= 90 and abs(self.longitude) <= 360):
            raise HypodeskError(Message("The grid's corner must be a latitude and a longitude."))
        if len(self.blocks) != 3 or min(self.blocks) < 1:
            raise HypodeskError(Message("A grid needs at least one block east, north and down."))
        if self.size > MAX_BLOCKS:
            raise HypodeskError(
                Message(
                    "The grid would have {count} blocks, and the most is {most}. Use larger "
                    "blocks, or a smaller grid.",
                    count=self.size,
                    most=MAX_BLOCKS,
                )
            )
        if max(self.extent_km) > _WIDEST_KM:
            raise HypodeskError(Message("A grid cannot span over {most:g} km.", most=_WIDEST_KM))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.blocks[::-1])

    @property
    def size(self) -> int:
        return math.prod(self.blocks)

    @property
    def extent_km(self) -> Floats:
        """East, north and down."""
        return np.multiply(self.block_km, self.blocks)

    @property
    def axes_km(self) -> list[Floats]:
        """The blocks' centres east, north and down."""
        return [(np.arange(n) + 0.5) * km for n, km in zip(self.blocks, self.block_km, strict=True)]

    def to_local(self, latitude: ArrayLike, longitude: ArrayLike) -> tuple[Any, Any]:
        return to_local(self.latitude, self.longitude, latitude, longitude)

    def from_local(self, east_km: ArrayLike, north_km: ArrayLike) -> tuple[Any, Any]:
        return from_local(self.latitude, self.longitude, east_km, north_km)

    def centres(self) -> tuple[Floats, Floats, Floats]:
        """Latitude, longitude and depth in km of every block."""
        east_km, north_km, down_km = self.axes_km
        latitude, longitude = self.from_local(east_km, north_km[:, None])
        parts = np.broadcast_arrays(latitude, longitude, down_km[:, None, None])
        return parts[0], parts[1], parts[2]

    def block_of(self, places_km: Floats) -> Ints:
        """The flat index of the block round each point (east, north, down); −1 outside."""
        cells = np.floor(places_km / self.block_km).astype(np.int64)
        cells[..., 2] = np.maximum(cells[..., 2], 0)
        inside = np.all((cells >= 0) & (cells < self.blocks), axis=-1)
        return np.where(inside, cells @ np.cumprod([1, *self.blocks[:2]]), -1)


def checked_block_km(block_km: Sequence[float]) -> tuple[float, ...]:
    if len(block_km) != 3 or not all(1e-3 <= km < math.inf for km in block_km):
        raise HypodeskError(Message("A block needs a size above 0 km east, north and down."))
    return tuple(map(float, block_km))
