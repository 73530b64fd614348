"""The standard whole-earth models, traced through tables. Naming one costs nothing."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.geodesy import EQUATORIAL_RADIUS_KM
from hypodesk.catalog.phases import Branch
from hypodesk.messages import HypodeskError, Message

# The Conrad, the Moho and the mantle's jumps. They are drawn before any table is built.
_INTERFACES_KM = {
    "ak135": (20.0, 35.0, 210.0, 410.0, 660.0),
    "iasp91": (20.0, 35.0, 210.0, 410.0, 660.0),
    "jb": (15.0, 33.0),
    "prem": (15.0, 24.4, 220.0, 400.0, 670.0),
}


@dataclass(frozen=True)
class GlobalModel:
    """jb, prem, iasp91 or ak135, as ObsPy's TauP defines it."""

    name: str

    def __post_init__(self) -> None:
        if self.name not in _INTERFACES_KM:
            raise HypodeskError(Message('There is no global model "{name}".', name=self.name))

    @property
    def half_space_vp(self) -> None:
        return None

    @property
    def branches(self) -> frozenset[Branch]:
        return frozenset(Branch)

    @property
    def reach_km(self) -> float:
        return math.pi * EQUATORIAL_RADIUS_KM

    @cached_property
    def interfaces_km(self) -> Floats:
        return np.array(_INTERFACES_KM[self.name])

    @cached_property
    def arrays(self) -> Any:
        from hypodesk.earth.table_cache import global_arrays

        return global_arrays(self.name)

    def to_json(self) -> dict[str, Any]:
        return {"kind": "global", "name": self.name}
