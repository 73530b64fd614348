"""The immutable records that the engines yield and return."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Literal

import numpy as np

from hypodesk.catalog.arrays import Flags, Floats
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.earth.model import VelocityModel
from hypodesk.messages import Message


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """A hypocentre scored against an event's picks.

    Arrays have a row per pick, in the event's order. Unused picks have weight 0 and a remark, and
    still have a residual; where nothing can be computed (an unknown station) the row is NaN.
    """

    hypocentre: Hypocentre
    rms_s: float
    residual_s: Floats
    weight: Floats  # in 1/s
    travel_time_s: Floats  # computed, with the station's delay
    distance_km: Floats  # epicentral
    azimuth_deg: Floats
    takeoff_deg: Floats
    importance: Floats  # sums to the number of unknowns
    derivatives: Floats  # G, unweighted: by east, north, down (s/km) and origin time
    branch: tuple[str, ...]
    back_azimuth_residual_deg: Floats | None = None  # NaN for a pick without one
    remarks: tuple[Message | None, ...]

    @property
    def used(self) -> Flags:
        return self.weight > 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Eigen:
    """GᵀG of the used picks, over east, north, down (km) and origin time (s)."""

    values: Floats  # ascending
    vectors: Floats  # a column per value
    correlation: Floats  # 4 × 4; NaN for a parameter that is fixed or not determined
    best: Message  # the best constrained parameter, as a noun
    worst: Message


@dataclass(frozen=True, eq=False, kw_only=True)
class Iteration:
    """One step of an engine. Step 0 is the start; a "search" step jumps to a better minimum."""

    number: int
    fit: Fit
    eigen: Eigen
    step_km: float = 0.0
    damping: float = 0.0
    kind: Literal["start", "step", "search", "mean"] = "step"
    # What a search tried in this step: rows of latitude, longitude, depth in km and RMS in s.
    population: Floats | None = None
    caption: Message | None = None  # where a search stands: "temperature 0.31"


@dataclass(frozen=True, slots=True, kw_only=True)
class WadatiPoint:
    station: str
    p_pick: int  # index among the event's picks
    s_pick: int
    p_time_s: float
    s_minus_p_s: float
    outlier: bool = False


@dataclass(frozen=True, kw_only=True)
class Wadati:
    """S−P = (Vp/Vs − 1)(P − origin). Without a line its numbers are None and `note` says why."""

    points: tuple[WadatiPoint, ...]
    vpvs: float | None = None
    vpvs_error: float | None = None  # 1σ; None with two points
    origin_time_s: float | None = None
    note: Message | None = None


@dataclass(frozen=True, eq=False)
class Curve:
    """The least RMS at each value of one parameter, with the others refitted."""

    values: Floats
    rms_s: Floats

    @property
    def best(self) -> float:
        return float(self.values[np.nanargmin(self.rms_s)])


@dataclass(frozen=True, eq=False, kw_only=True)
class MisfitGrid:
    """RMS over epicentres at one depth: `rms_s[i, j]` is at `latitudes[i]`, `longitudes[j]`."""

    latitudes: Floats
    longitudes: Floats
    depth_km: float
    rms_s: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Posterior:
    """The probability of each hypocentre, given the picks and the prior."""

    samples: Floats  # equally likely rows of latitude, longitude and depth in km
    mean: Hypocentre
    maximum: Hypocentre
    sigmas_km: tuple[float, float, float]  # east, north, down
    depths_km: Floats
    depth_density: Floats  # per km, at `depths_km`
    # Separate peaks, likeliest first, each with its share of the probability. Usually just one.
    peaks: tuple[tuple[Hypocentre, float], ...]
    # The 90% regions and the model error in them, under the names of their solution columns.
    regions: Mapping[str, float]

    @property
    def columns(self) -> dict[str, float]:
        """What it adds to, or changes in, a row of the solutions table."""
        best = {f"best_{name}": value for name, value in asdict(self.maximum).items()}
        names = ("sd_east_km", "sd_north_km", "sd_depth_km")
        return {**self.regions, **best, **dict(zip(names, self.sigmas_km, strict=True))}


@dataclass(frozen=True, eq=False, kw_only=True)
class Location:
    """A solution, and how it was reached."""

    solution: Solution
    iterations: tuple[Iteration, ...]
    wadati: Wadati
    model: VelocityModel  # with the fitted Vp, if it was fitted
    # A minimum that fits better than the one to which the analyst's start led.
    better: Hypocentre | None = None
    # By pick index, the Use of each pick that the run itself left out: an outlier, or too far.
    set_aside: Mapping[int, int] = field(default_factory=dict)
    posterior: Posterior | None = None  # for the method of that name
    circles_km: Mapping[int, float] = field(default_factory=dict)  # the circle method's, by pick

    @property
    def fit(self) -> Fit:
        return self.iterations[-1].fit


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """Another solution seen from ours. Differences are theirs minus ours."""

    other: Solution
    distance_km: float
    bearing_deg: float
    depth_difference_km: float
    time_difference_s: float
    in_ellipse: bool | None  # None where either side lacks what it takes
    in_depth_interval: bool | None
    fit: Fit | None  # their hypocentre against our picks, with the origin time refitted
