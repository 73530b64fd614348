"""Everything that the analyst can choose about a location."""

import math
from dataclasses import dataclass

from hypodesk.messages import HypodeskError, Message

METHODS = ("geiger", "published")
PUBLISHED_VP = 7.6
MAX_DEPTH_KM = 800.0
_HIGHEST_GROUND_KM = -9.0


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to locate. docs/api.md describes each field."""

    method: str = "geiger"
    norm: str = "l2"
    phases: str = "PS"
    pick_error_s: float = 0.1
    model_error: float = 0.0
    min_depth_km: float | None = None
    fix_depth_km: float | None = None
    fit_vp: bool = False
    max_iterations: int = 100

    def __post_init__(self) -> None:
        _require(self.method in METHODS, Message("method"), self.method, ", ".join(METHODS))
        _require(self.norm == "l2", Message("norm"), self.norm, "l2")
        _require(self.phases in ("P", "S", "PS"), Message("phases"), self.phases, "P, S, PS")
        _require(0 < self.pick_error_s < math.inf, Message("pick error"), self.pick_error_s, "> 0")
        _require(self.model_error == 0, Message("model error"), self.model_error, "0")
        _require(self.max_iterations >= 1, Message("iterations"), self.max_iterations, "≥ 1")
        for name, depth_km in (
            (Message("least depth"), self.min_depth_km),
            (Message("fixed depth"), self.fix_depth_km),
        ):
            valid = depth_km is None or _HIGHEST_GROUND_KM <= depth_km <= MAX_DEPTH_KM
            _require(valid, name, depth_km, f"{_HIGHEST_GROUND_KM:g} … {MAX_DEPTH_KM:g} km")


def _require(valid: bool, setting: Message, value: object, allowed: str) -> None:
    if not valid:
        raise HypodeskError(
            Message(
                'The setting "{setting}" cannot be {value}. Allowed: {allowed}.',
                setting=setting,
                value=value,
                allowed=allowed,
            )
        )
