"""Everything that the analyst can choose about a location."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from hypodesk.messages import HypodeskError, Message

METHODS = (
    "geiger",
    "published",
    "posterior",
    "circles",
    "grid",
    "multistart",
    "annealing",
    "genetic",
)
NORMS = ("robust", "l2", "l1", "1.25")  # or any power from 1 to 2
ELLIPSES = ("model", "flinn", "jordan-sverdrup")
PUBLISHED_VP = 7.6
MAX_MODEL_ERROR = 0.5
MAX_DEPTH_KM = 800.0
_HIGHEST_GROUND_KM = -9.0


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to locate. docs/api.md describes each field."""

    method: str = "geiger"
    norm: str = "robust"
    phases: str = "PS"
    pick_error_s: float = 0.1
    model_error: float = 0.022
    model_correlation_km: float = 40.0
    ellipse: str = "model"
    distance_weighting: bool = False
    max_distance_km: float | None = None
    bad_clocks: Sequence[str] = ()  # stations whose picks count only as differences, S−P
    min_depth_km: float | None = None
    max_depth_km: float = MAX_DEPTH_KM
    fix_depth_km: float | None = None
    fix_epicentre: Sequence[float] | None = None  # latitude, longitude
    fix_time_s: float | None = None
    fit_vp: bool = False
    prior_region: Sequence[float] | None = None  # south, north, west, east
    prior_depth_km: Sequence[float] | None = None  # mean and standard deviation
    max_iterations: int = 100
    seed: int = 0

    def __post_init__(self) -> None:
        for name in ("bad_clocks", "fix_epicentre", "prior_region", "prior_depth_km"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, (value,) if isinstance(value, str) else tuple(value))
        object.__setattr__(self, "norm", str(self.norm))
        for name, setting, least in (
            ("max_iterations", Message("iterations"), 1),
            ("seed", Message("seed"), 0),
        ):
            count = getattr(self, name)
            _require(count >= least and count % 1 == 0, setting, count, f"{least}, {least + 1}, …")
            object.__setattr__(self, name, int(count))
        self._check_misfit()
        self._check_place()

    @property
    def power(self) -> float:
        """The p of the Lp norm. `robust` is least squares on the picks that it keeps."""
        try:
            return 2.0 if self.norm == "robust" else float(self.norm.removeprefix("l"))
        except ValueError:
            return math.nan

    @property
    def free(self) -> tuple[bool, bool, bool, bool]:
        """Which of east, north, depth and origin time are to be found."""
        roaming = self.fix_epicentre is None
        return roaming, roaming, self.fix_depth_km is None, self.fix_time_s is None

    @property
    def unknowns(self) -> int:
        return sum(self.free) + self.fit_vp

    def _check_misfit(self) -> None:
        _require(self.method in METHODS, Message("method"), self.method, ", ".join(METHODS))
        norms = Message("robust, l2, l1, or a power from 1 to 2, such as 1.25")
        _require(1 <= self.power <= 2, Message("norm"), self.norm, norms)
        _require(self.phases in ("P", "S", "PS"), Message("phases"), self.phases, "P, S, PS")
        _require(self.ellipse in ELLIPSES, Message("ellipse"), self.ellipse, ", ".join(ELLIPSES))
        _require(
            0 <= self.model_error <= MAX_MODEL_ERROR,
            Message("model error"),
            self.model_error,
            "0 … 0.5",
        )
        _require(self.pick_error_s is not None, Message("pick error"), None, "> 0")
        for name, value in (
            (Message("pick error"), self.pick_error_s),
            (Message("correlation length"), self.model_correlation_km),
            (Message("greatest distance"), self.max_distance_km),
        ):
            _require(value is None or 0 < value < math.inf, name, value, "> 0")

    def _check_place(self) -> None:
        allowed = f"{_HIGHEST_GROUND_KM:g} … {MAX_DEPTH_KM:g} km"
        _require(self.max_depth_km is not None, Message("greatest depth"), None, allowed)
        for name, depth_km in (
            (Message("least depth"), self.min_depth_km),
            (Message("greatest depth"), self.max_depth_km),
            (Message("fixed depth"), self.fix_depth_km),
        ):
            valid = depth_km is None or _HIGHEST_GROUND_KM <= depth_km <= MAX_DEPTH_KM
            _require(valid, name, depth_km, allowed)
        if (least_km := self.min_depth_km) is not None:
            valid = self.max_depth_km >= least_km
            _require(valid, Message("greatest depth"), self.max_depth_km, f"≥ {least_km:g} km")
        if (time_s := self.fix_time_s) is not None:
            _require(math.isfinite(time_s), Message("fixed origin time"), time_s, "UTC")
        if (at := self.fix_epicentre) is not None:
            valid = len(at) == 2 and abs(at[0]) <= 90 and abs(at[1]) <= 360
            _require(valid, Message("fixed epicentre"), at, "±90°, ±180°")
        if (box := self.prior_region) is not None:
            valid = len(box) == 4 and -90 <= box[0] < box[1] <= 90 and box[2] != box[3]
            valid = valid and max(map(abs, box)) <= 360
            _require(valid, Message("prior region"), box, "S < N, W ≠ E")
        if (prior := self.prior_depth_km) is not None:
            valid = len(prior) == 2 and math.isfinite(prior[0]) and 0 < prior[1] < math.inf
            _require(valid, Message("depth prior"), prior, "σ > 0")


def _require(valid: bool, setting: Message, value: object, allowed: str | Message) -> None:
    if not valid:
        raise HypodeskError(
            Message(
                'The setting "{setting}" cannot be {value}. Allowed: {allowed}.',
                setting=setting,
                value=str(value),
                allowed=allowed,
            )
        )
