"""Solutions: where someone, this program or an agency, puts an event."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import from_local
from hypodesk.catalog.picks import Pick
from hypodesk.messages import Message

CONFIDENCE = 0.9
INTERVAL_SIGMAS = 1.6448536269514722  # the normal distribution's 95th percentile
ELLIPSE_SIGMAS = math.sqrt(-2 * math.log(1 - CONFIDENCE))
OUR_AGENCY = "hypodesk"


@dataclass(frozen=True, slots=True)
class Hypocentre:
    """Depth is in km below sea level; `time_s` counts from 1970 UTC. NaN means not known."""

    latitude: float
    longitude: float
    depth_km: float
    time_s: float = math.nan


@dataclass(frozen=True, slots=True)
class Ellipse:
    """Semi-axes of the 90% region of an epicentre, and the azimuth of the major one."""

    major_km: float
    minor_km: float
    azimuth_deg: float

    def outline(self, latitude: float, longitude: float, points: int = 73) -> tuple[Floats, Floats]:
        """Latitudes and longitudes of a closed ring about an epicentre."""
        angle = np.linspace(0, 2 * np.pi, points)
        along, across = self.major_km * np.cos(angle), self.minor_km * np.sin(angle)
        sine, cosine = self._direction()
        return from_local(
            latitude, longitude, along * sine + across * cosine, along * cosine - across * sine
        )

    def contains(self, east_km: float, north_km: float) -> bool:
        sine, cosine = self._direction()
        along, across = east_km * sine + north_km * cosine, east_km * cosine - north_km * sine
        reach = math.hypot(along * self.minor_km, across * self.major_km)
        return self.minor_km > 0 and reach <= self.major_km * self.minor_km

    def _direction(self) -> tuple[float, float]:
        azimuth = math.radians(self.azimuth_deg)
        return math.sin(azimuth), math.cos(azimuth)


@dataclass(frozen=True, slots=True, kw_only=True)
class Arrival:
    """One solution's use of a pick. `weight` is 0 for an unused one, and `remark` says why."""

    pick: Pick
    residual_s: float
    weight: float  # in 1/s
    distance_km: float  # epicentral
    hypocentral_distance_km: float = math.nan
    azimuth_deg: float  # from the epicentre to the station
    takeoff_deg: float  # from straight down
    travel_time_s: float  # computed, with the station's delay
    branch: str
    importance: float
    remark: Message | None = None


@dataclass(frozen=True, kw_only=True)
class Solution:
    """An immutable answer. What its author did not state is None or empty."""

    hypocentre: Hypocentre
    event: str = ""
    agency: str = ""
    magnitude: float | None = None
    rms_s: float | None = None
    n_phases: int | None = None
    gap_deg: float | None = None
    secondary_gap_deg: float | None = None
    nearest_station_km: float | None = None
    ellipse: Ellipse | None = None
    depth_low_km: float | None = None  # the shallow end of the 90% interval
    depth_high_km: float | None = None
    time_error_s: float | None = None  # half of the 90% interval
    quality: str = ""
    model_error: float | None = None  # in the regions, as a fraction of travel time
    outliers: str = ""  # the picks set aside, as "ZAM P; CUS S"
    gt5: bool | None = None  # whether the stations meet the criteria for a 5 km epicentre
    arrivals: Sequence[Arrival] = ()
    notes: tuple[Message, ...] = ()
    # What made one of ours, as JSON values: "version", "settings", "model", "delays", "start".
    recipe: Mapping[str, Any] = field(default_factory=dict)
