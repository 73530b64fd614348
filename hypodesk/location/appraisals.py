"""The immutable results of appraising a location by relocating it.

Each has a `centre`: the least misfit of the picks as they are, which shifts are measured from.
Its engine takes a problem as solved, and the hypocentre that was found:

    monte_carlo.monte_carlo(problem, hypocentre, count=500, error_s=None) -> Cloud
    jackknife.jackknife(problem, hypocentre) -> Jackknife
    subsets.subsets(problem, hypocentre) -> Subsets
    likelihood_regions.likelihood_region(problem, hypocentre, errors="gaussian") -> LikelihoodRegion
    station_bias.station_biases(picks, stations, model, settings, delays) yields StationBiases
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hypodesk.messages import HypodeskError, Message

if TYPE_CHECKING:  # The command's help needs this module, and must not wait for numpy.
    from hypodesk.catalog.arrays import Floats
    from hypodesk.catalog.solutions import Hypocentre

RELOCATIONS = 500
ERROR_LAWS = ("gaussian", "exponential")
APPRAISALS = ("monte-carlo", "jackknife", "station-bias", "subsets", "likelihood", "methods")
_FEWEST, _MOST = 20, 100_000


def check_simulation(count: int, error_s: float | None = None, errors: str = "gaussian") -> None:
    if not _FEWEST <= count <= _MOST:
        raise HypodeskError(
            Message(
                "The number of relocations must be from {fewest} to {most}, not {count}.",
                fewest=_FEWEST,
                most=_MOST,
                count=count,
            )
        )
    if error_s is not None and not 0 < error_s < math.inf:
        raise HypodeskError(
            Message("The perturbation must be more than 0 s, not {value}.", value=error_s)
        )
    if errors not in ERROR_LAWS:
        raise HypodeskError(
            Message('Errors can be "gaussian" or "exponential", not "{name}".', name=errors)
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Cloud:
    """Monte Carlo relocations. Those that failed are counted, and are not among `samples`."""

    centre: Hypocentre
    samples: Floats  # rows of latitude, longitude, depth in km and origin time
    failed: int
    sigmas_km: tuple[float, float, float]  # east, north, down
    time_sigma_s: float
    depth_time_correlation: float  # NaN if either does not vary
    notes: tuple[Message, ...]


@dataclass(frozen=True, kw_only=True)
class Relocation:
    """The event from some of its picks. Without a hypocentre, `failure` says why."""

    name: str  # the station left out, or the subset's key
    title: Message  # "without NNA", "P only"
    n_phases: int
    hypocentre: Hypocentre | None = None
    rms_s: float = math.nan
    east_km: float = math.nan  # the shift from the centre
    north_km: float = math.nan
    down_km: float = math.nan
    later_s: float = math.nan
    failure: Message | None = None

    @property
    def shift_km(self) -> float:
        """Of the epicentre."""
        return math.hypot(self.east_km, self.north_km)


@dataclass(frozen=True, kw_only=True)
class Jackknife:
    centre: Hypocentre
    relocations: tuple[Relocation, ...]  # one for each station left out
    sigmas_km: tuple[float, float, float]  # standard errors east, north, down; NaN if one failed
    notes: tuple[Message, ...]


@dataclass(frozen=True, kw_only=True)
class Subsets:
    centre: Hypocentre
    relocations: tuple[Relocation, ...]
    notes: tuple[Message, ...]


@dataclass(frozen=True, kw_only=True)
class StationBias:
    """How far a station pulls events, on average: where they are with it, less where without."""

    station: str
    latitude: float
    longitude: float
    events: int  # relocated without it
    failed: int  # recorded by it, but not locatable without it
    east_km: float
    north_km: float
    down_km: float
    later_s: float
    errors_km: tuple[float, float, float]  # standard errors of those means; NaN for one event


@dataclass(frozen=True, kw_only=True)
class StationBiases:
    """The biases from the first `done` events of a catalogue, `unlocated` of which gave none."""

    stations: tuple[StationBias, ...]
    done: int
    unlocated: int
    warnings: tuple[Message, ...]  # about the events added since the last result


@dataclass(frozen=True, eq=False, kw_only=True)
class LikelihoodRegion:
    """The epicentres, and the depths, that a likelihood-ratio test does not reject at 90%."""

    centre: Hypocentre  # the likeliest, under `errors`
    errors: str  # one of ERROR_LAWS
    outlines: tuple[Floats, ...]  # closed rings: rows of latitude and longitude
    area_km2: float
    depth_low_km: float
    depth_high_km: float
    epicentre_level: float  # the critical values of twice the log-likelihood ratio
    depth_level: float
    simulations: int
    failed: int
    notes: tuple[Message, ...]


@dataclass(frozen=True)
class Request:
    """Which appraisal to make, and how its simulation is to run."""

    by: str
    count: int = RELOCATIONS
    perturb_s: float | None = None
    errors: str = "gaussian"

    def __post_init__(self) -> None:
        if self.by not in APPRAISALS:
            raise HypodeskError(
                Message(
                    'There is no appraisal "{name}". Choose among {names}.',
                    name=self.by,
                    names=", ".join(APPRAISALS),
                )
            )
        check_simulation(self.count, self.perturb_s, self.errors)
        for given, name, takers in (
            (self.count != RELOCATIONS, Message("relocations"), ("monte-carlo", "likelihood")),
            (self.perturb_s is not None, Message("perturbation"), ("monte-carlo",)),
            (self.errors != "gaussian", Message("errors"), ("likelihood",)),
        ):
            if given and self.by not in takers:
                raise HypodeskError(
                    Message(
                        'The setting "{setting}" applies only to {names}.',
                        setting=name,
                        names=", ".join(takers),
                    )
                )
