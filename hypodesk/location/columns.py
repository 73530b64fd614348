"""The columns of a table of our solutions, and a row of it for one solution."""

import math
from typing import Any

from hypodesk.catalog.solutions import Ellipse, Hypocentre, Solution
from hypodesk.location.settings import Settings
from hypodesk.messages import Message

LOCATED = "located"
SOLUTION_COLUMNS = (
    "event",
    "time_s",
    "latitude",
    "longitude",
    "depth_km",
    "rms_s",
    "n_phases",
    "gap_deg",
    "secondary_gap_deg",
    "ellipse_major_km",
    "ellipse_minor_km",
    "ellipse_azimuth_deg",
    "depth_low_km",
    "depth_high_km",
    "quality",
    "status",
    "nearest_station_km",
    "time_error_s",
    "vp",
    "model_error",
    "gt5",
    "outliers",
)
POSTERIOR_COLUMNS = (
    "best_time_s",
    "best_latitude",
    "best_longitude",
    "best_depth_km",
    "sd_east_km",
    "sd_north_km",
    "sd_depth_km",
)
_POSITION = ("latitude", "longitude", "depth_km", "time_s")
_ELLIPSE = ("major_km", "minor_km", "azimuth_deg")
_PLAIN = tuple(name for name in SOLUTION_COLUMNS if name in Solution.__dataclass_fields__)


def solution_row(solution: Solution) -> dict[str, Any]:
    velocities = solution.recipe.get("model", {}).get("vp", ())
    row = {
        **{name: getattr(solution, name) for name in _PLAIN},
        **{name: getattr(solution.hypocentre, name) for name in _POSITION},
        **{f"ellipse_{name}": getattr(solution.ellipse, name, None) for name in _ELLIPSE},
        "status": LOCATED,
        "gt5": None if solution.gt5 is None else float(solution.gt5),
        "vp": velocities[0] if len(velocities) == 1 else None,
    }
    return {name: math.nan if row.get(name) is None else row[name] for name in SOLUTION_COLUMNS}


def failed_row(event: str, reason: Message) -> dict[str, Any]:
    row = dict.fromkeys(SOLUTION_COLUMNS, math.nan)
    return {**row, "event": event, "quality": "", "outliers": "", "status": reason.english()}


def solution_from_row(row: dict[str, Any], **more: Any) -> Solution:
    """The inverse of `solution_row`, for a located event; `more` gives other fields."""
    fields: dict[str, Any] = {name: row[name] for name in _PLAIN if row[name] == row[name]}
    fields |= {"n_phases": int(row["n_phases"]), "gt5": bool(row["gt5"])}
    axes = [row[f"ellipse_{name}"] for name in _ELLIPSE]
    return Solution(
        hypocentre=Hypocentre(*(row[name] for name in _POSITION)),
        ellipse=None if math.isnan(axes[0]) else Ellipse(*axes),
        **(fields | more),
    )


def columns_for(settings: Settings) -> tuple[str, ...]:
    return SOLUTION_COLUMNS + POSTERIOR_COLUMNS * (settings.method == "posterior")
