"""A desktop workstation for locating earthquakes.

The names below are the public API (docs/api.md); every module is internal. They load on first
use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hypodesk.api import *  # noqa: F403

__version__ = "0.1.0"
__all__ = [  # noqa: F405
    "Hypocentre",
    "HypodeskError",
    "LayeredModel",
    "Pick",
    "ReadOptions",
    "Settings",
    "Solution",
    "Station",
    "appraise",
    "crust",
    "export",
    "format_time",
    "half_space",
    "joint",
    "load_example",
    "locate",
    "locate_catalogue",
    "named_model",
    "network_analysis",
    "network_design",
    "network_precision",
    "parse_time",
    "read",
    "single_station",
    "tomography",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("hypodesk.api"), name)
    raise AttributeError(f"module 'hypodesk' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
