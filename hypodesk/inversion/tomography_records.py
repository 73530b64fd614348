"""What tomography takes and returns. It imports no kernels.

Its engines are generators, like those of the other inversions:

- `tomography.tomography(study, settings)` yields `Stage`s, whose models are `BlockModel`s, and
  returns a `Tomogram`; `tomography.stopped_tomography(study, settings, stages)` concludes a run
  that was stopped;
- `checkerboard.checkerboard(study, tomogram)` yields `Stage`s and returns a `Checkerboard`;
- `trade_off.trade_off(study, settings)` yields `TradeOffPoint`s and returns a `TradeOff`.

`earth.block_rays.ray_paths` gives rays to draw, and `formats.netcdf_model.write_netcdf` and
`formats.blocks_table.write_blocks` export a result.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from hypodesk.catalog.arrays import Floats
from hypodesk.earth.block_grid import Grid, checked_block_km
from hypodesk.earth.blocks import BlockModel
from hypodesk.inversion.records import Inversion
from hypodesk.messages import HypodeskError, Message


@dataclass(frozen=True, kw_only=True)
class TomographySettings:
    """Without `origin` or `blocks`, they are chosen so that the grid covers the rays."""

    block_km: Sequence[float]  # east, north, down
    origin: Sequence[float] | None = None  # latitude and longitude of the south-west corner
    blocks: Sequence[int] | None = None  # east, north, down
    rays: str = "bent"  # or "straight"
    with_s: bool = False  # otherwise Vs changes in proportion to Vp
    damping: float = 10.0  # 1/σ of a block's fractional change in slowness
    smoothing: float = 40.0  # 1/σ of the difference between blocks 10 km apart
    hold_km: float = 5.0  # σ of the starting hypocentres, where events have few picks
    max_iterations: int = 12

    def __post_init__(self) -> None:
        object.__setattr__(self, "block_km", checked_block_km(self.block_km))
        latitude, longitude = self.origin or (0.0, 0.0)
        Grid(latitude, longitude, self.block_km, self.blocks or (1, 1, 1))  # which checks them
        if not (0 < self.damping < math.inf and 0 <= self.smoothing < math.inf):
            raise HypodeskError(Message("Damping must be above 0, and smoothing 0 or more."))
        if not 0 < self.hold_km < math.inf:
            raise HypodeskError(Message("Hypocentres must be held within more than 0 km."))


@dataclass(frozen=True, eq=False, kw_only=True)
class Tomogram:
    """`model` has the grid, the velocities (NaN where unknown) and the rays in each block."""

    inversion: Inversion
    model: BlockModel
    settings: TomographySettings
    resolution: Floats  # [wave, down, north, east], 0 to 1; NaN if it was not computed


@dataclass(frozen=True, eq=False, kw_only=True)
class Checkerboard:
    """A known pattern, and what the study's own rays recover of it."""

    true: BlockModel
    recovered: Tomogram
    least_rays: int
    blocks: int  # those with that many rays or more
    correlation: float  # of P in those blocks; NaN if they are too few
    mislocation_km: float  # the median


@dataclass(frozen=True, kw_only=True)
class TradeOffPoint:
    damping: float
    smoothing: float
    rms_s: float
    model_percent: float  # RMS change of velocity in the blocks with rays


@dataclass(frozen=True, kw_only=True)
class TradeOff:
    points: tuple[TradeOffPoint, ...]  # from the most damped
    knee: TradeOffPoint
