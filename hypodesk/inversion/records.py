"""What an inversion takes, yields and returns. It imports no kernels."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.location.settings import Settings
from hypodesk.messages import Message

ITERATIONS = 30


@dataclass(frozen=True, eq=False)
class Study:
    """A catalogue, and the earth that an inversion starts from."""

    picks: PickTable
    stations: StationSet
    model: VelocityModel
    settings: Settings = field(default_factory=Settings)
    delays: Delays = field(default_factory=dict)
    starts: Mapping[str, Hypocentre] = field(default_factory=dict)
    jobs: int | None = None  # threads for locating the catalogue at the end


@dataclass(frozen=True, eq=False, kw_only=True)
class Stage:
    """One iteration, from 0. It is a usable result in itself, for a run that is stopped."""

    number: int
    model: VelocityModel
    delays: Delays
    events: tuple[str, ...]  # those that take part
    hypocentres: Floats  # a row per event: latitude, longitude, depth in km, origin time
    event_rms_s: Floats  # with the robust weights
    rms_s: float  # over all picks, with the robust weights
    down_weighted: int  # picks left with under a tenth of their weight
    damping: float
    notes: tuple[Message, ...] = ()  # on stage 0 alone: what was found of the study before any step

    def by_event(self) -> dict[str, Hypocentre]:
        rows = zip(self.events, self.hypocentres.tolist(), strict=True)
        return {name: Hypocentre(*row) for name, row in rows}


@dataclass(frozen=True, eq=False, kw_only=True)
class Layers:
    """What the picks say of each layer. Arrays have a row per layer, and a column for P and S."""

    errors: Floats  # km/s; with 90% probability every layer lies within its own
    resolution: Floats  # 0 to 1
    rays: Ints
    known: Flags  # sampled and resolved; the notes say what the others hold
    vpvs: float | None  # over the S rays' paths; None without S picks
    vpvs_error: float | None  # half of the 90% interval
    moho_km: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Inversion:
    """The result. `solutions` has every event of the study, located in the final earth."""

    model: VelocityModel
    delays: Delays
    solutions: pd.DataFrame
    stages: tuple[Stage, ...]
    notes: tuple[Message, ...]
    converged: bool
    # By station and wave: the number of picks, and half of the delay's 90% interval in seconds.
    delay_support: Mapping[tuple[str, str], tuple[int, float]] = field(default_factory=dict)
    layers: Layers | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class LayerCount:
    """The best model of so many layers. RMS is the mean over events of their robust RMS."""

    count: int
    model: VelocityModel
    fitted_rms_s: float
    held_out_rms_s: float


@dataclass(frozen=True, eq=False, kw_only=True)
class LayerScan:
    counts: tuple[LayerCount, ...]
    best: LayerCount  # the fewest layers that predict the held-out events as well as any
    notes: tuple[Message, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Restart:
    """One run from another starting model. Without `model`, `failure` says why."""

    start: VelocityModel
    model: VelocityModel | None
    rms_s: float
    failure: Message | None = None
