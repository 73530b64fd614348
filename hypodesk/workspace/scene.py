"""What the Locate tab shows at one moment. Panels draw a scene and compute nothing."""

from dataclasses import dataclass, field

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.model import VelocityModel
from hypodesk.location.results import (
    Comparison,
    Curve,
    Eigen,
    Fit,
    Iteration,
    Location,
    MisfitGrid,
    Wadati,
)
from hypodesk.location.settings import Settings
from hypodesk.messages import Message
from hypodesk.workspace.inputs import Inputs


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    """A field that did not change is the same object, so a panel can skip work with `is`."""

    event: str | None = None
    picks: tuple[Pick, ...] = ()
    pick_stations: tuple[Station | None, ...] = ()  # one per pick
    stations: StationSet = field(default_factory=StationSet)
    selected_picks: frozenset[int] = frozenset()
    model: VelocityModel | None = None
    settings: Settings = field(default_factory=Settings)

    # The hypocentre on show: the hand's, an iteration's or the solution's. `fit` scores it, and
    # always has a row per pick of this scene.
    trial: Hypocentre | None = None
    fit: Fit | None = None
    eigen: Eigen | None = None
    # For workers: its `problem` is the one as solved, and `given_problem` the one before that.
    scoring: Inputs | None = None

    iterations: tuple[Iteration, ...] = ()  # those shown so far
    step: int | None = None  # the one on show; None while the trial is elsewhere
    playing: bool = False
    location: Location | None = None  # None until a run has ended
    failure: Message | None = None  # why the last run gave no solution

    history: tuple[Solution, ...] = ()  # all of ours for this event, oldest first
    others: tuple[Solution, ...] = ()  # the agencies', then other ones of ours
    comparisons: tuple[Comparison, ...] = ()  # one per `others`, once there is a location
    rescored: Fit | None = None  # the location's hypocentre, scored as `comparisons` are

    wadati: Wadati | None = None
    depth_curve: Curve | None = None
    vp_curve: Curve | None = None  # for a half-space
    misfit_grid: MisfitGrid | None = None  # at the trial depth, when the map has asked for it
    # By phase name: distances in km and the model's travel times in s, from the trial depth.
    travel_time_curves: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    # By index of the S pick: the epicentral distance in km that S−P gives at the trial depth.
    circles_km: dict[int, float] = field(default_factory=dict)
