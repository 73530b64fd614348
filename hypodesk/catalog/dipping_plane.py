"""A plane inside the earth, such as a published Moho."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.catalog.geodesy import to_local


@dataclass(frozen=True, kw_only=True)
class DippingPlane:
    """It lies `known_depth_km` under a point, and dips to the right of its strike."""

    name: str
    latitude: float
    longitude: float
    known_depth_km: float
    strike_deg: float
    dip_deg: float

    def depth_km(self, latitude: ArrayLike, longitude: ArrayLike) -> Any:
        east_km, north_km = to_local(self.latitude, self.longitude, latitude, longitude)
        strike = np.radians(self.strike_deg)
        down_dip_km = east_km * np.cos(strike) - north_km * np.sin(strike)
        return self.known_depth_km + down_dip_km * np.tan(np.radians(self.dip_deg))
