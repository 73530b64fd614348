"""What network planning takes and gives. It imports no kernels."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.stations import Station
from hypodesk.earth.model import VelocityModel
from hypodesk.location.settings import Settings
from hypodesk.messages import HypodeskError, Message

GUPTA_SAMPLES = 200


@dataclass(frozen=True)
class Detection:
    """Out to what hypocentral distance each magnitude is read. Between rows it is interpolated."""

    magnitudes: tuple[float, ...] = (1.0, 2.0, 3.0, 4.0, 5.0, 6.0)
    ranges_km: tuple[float, ...] = (30.0, 90.0, 250.0, 600.0, 1500.0, 4000.0)

    def __post_init__(self) -> None:
        rising = len(self.magnitudes) == len(self.ranges_km) > 0
        rising = rising and all(np.diff([-np.inf, *self.magnitudes, np.inf]) > 0)
        if not (rising and all(np.diff([1e-9, *self.ranges_km, 1e9]) >= 0)):
            raise HypodeskError(
                Message("Each magnitude needs a range above 0 km, and both must rise together.")
            )

    def range_km(self, magnitude: float | None) -> float:
        """Without a magnitude, every station reads the event."""
        if magnitude is None:
            return np.inf
        return float(np.exp(np.interp(magnitude, self.magnitudes, np.log(self.ranges_km))))


@dataclass(frozen=True, kw_only=True)
class Survey:
    """How events would be read. Of `settings`, the phases, pick error, model error, correlation
    length, fixed depth (as a flag) and seed count."""

    model: VelocityModel
    settings: Settings = field(default_factory=Settings)
    s_error_s: float | None = None  # by default, the same as P's
    magnitude: float | None = None
    detection: Detection = field(default_factory=Detection)

    def __post_init__(self) -> None:
        if self.s_error_s is not None and not 0 < self.s_error_s < np.inf:
            raise HypodeskError(Message("The error of S must be above 0 s."))
        if self.magnitude is not None and not np.isfinite(self.magnitude):
            raise HypodeskError(Message("The magnitude must be a number."))


class Status(IntEnum):
    LOCATABLE = 0
    TOO_FEW = 1  # fewer than three stations, or fewer readings than unknowns, hear it
    IN_LINE = 2  # those that hear it lie in a line
    SINGULAR = 3  # some combination of the unknowns is not constrained
    NO_DEPTH = 4  # the epicentre is, but the depth is not


REASONS = {
    Status.LOCATABLE: Message("locatable"),
    Status.TOO_FEW: Message("too few stations read it"),
    Status.IN_LINE: Message("the stations lie in a line"),
    Status.SINGULAR: Message("the geometry does not constrain it"),
    Status.NO_DEPTH: Message("its depth is not constrained; add S, or take the depth as known"),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Precision:
    """An entry per source. Errors are 90% figures, and NaN unless the status is LOCATABLE."""

    sources: Floats  # rows of latitude, longitude, depth in km
    status: Ints
    stations: Ints  # how many read it
    gap_deg: Floats
    epicentre_km: Floats  # the ellipse's major semi-axis
    depth_km: Floats  # half the interval
    time_s: Floats
    condition: Floats  # of the weighted G, in km and s: its largest singular value over its least


@dataclass(frozen=True, eq=False, kw_only=True)
class SourceAnalysis:
    """Uhrhammer's, for one source. Matrices are over east, north, down (km) and origin time (s)."""

    covariance: Floats  # the uncertainty matrix, with model error
    correlation: Floats  # NaN for a fixed depth
    readings: tuple[tuple[int, str], ...]  # station index and wave
    importance: Floats  # per reading; they sum to the number of unknowns
    station_importance: Floats  # per station of the network
    # Per station, the share of the determinant that is lost without it: 1 is indispensable.
    station_share: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Design:
    """`log_det` is Steinberg's criterion: the weighted mean over sources of log det GᵀWG."""

    chosen: tuple[int, ...]  # indices among the candidates
    sites: tuple[Station, ...]
    log_det: float
    # For each existing station and then each site, the share of the determinant lost without it.
    shares: Floats
    # The best criterion found with 0, 1, ... N new sites; NaN where that network cannot locate.
    gains: Floats
    notes: tuple[Message, ...]
