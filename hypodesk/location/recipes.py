"""The record of what made a solution, as JSON values."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from hypodesk import __version__
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.catalog.stations import Delays
from hypodesk.earth.model import VelocityModel
from hypodesk.location.settings import Settings


def recipe_of(
    settings: Settings, model: VelocityModel, delays: Delays, start: Hypocentre | None = None
) -> dict[str, Any]:
    position = start and (start.latitude, start.longitude, start.depth_km)
    return {
        "version": __version__,
        "settings": {
            k: list(v) if isinstance(v, tuple) else v for k, v in asdict(settings).items()
        },
        "model": model.to_json(),
        "delays": [[*key, delay_s] for key, delay_s in delays.items() if delay_s],
        "start": position and [None if math.isnan(value) else value for value in position],
    }


def settings_of(recipe: Mapping[str, Any]) -> Settings:
    stored = recipe.get("settings", {}).items()
    settings: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in stored}
    return Settings(**settings)
