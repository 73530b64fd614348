"""Boxes of latitude and longitude, which may lie across 180°."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike


def wrap_longitude(longitude: Any, centre: float = 0.0) -> Any:
    """The same meridian, within 180° of `centre`."""
    return (longitude - centre + 180) % 360 - 180 + centre


class Bounds(NamedTuple):
    """In degrees. `west` is below `east`, so one of them passes ±180 when the box does."""

    south: float
    north: float
    west: float
    east: float

    @classmethod
    def around(cls, latitudes: ArrayLike, longitudes: ArrayLike) -> "Bounds":
        """The narrowest box that holds one or more points."""
        meridians = np.sort(wrap_longitude(np.asarray(longitudes, dtype=float)))
        gaps = np.diff(meridians, append=meridians[0] + 360)
        widest = int(np.argmax(gaps))
        west = float(meridians[(widest + 1) % len(meridians)])
        south, north = float(np.min(latitudes)), float(np.max(latitudes))
        return cls(south, north, west, west + max(360 - float(gaps[widest]), 0))

    def contains(self, latitude: Any, longitude: Any) -> Any:
        in_width = (longitude - self.west) % 360 <= self.east - self.west
        return (self.south <= latitude) & (latitude <= self.north) & in_width
