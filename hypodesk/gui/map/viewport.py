"""What a map shows: Mercator's projection, so that shapes and azimuths are true at every point."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds, wrap_longitude
from hypodesk.catalog.geodesy import ECCENTRICITY_SQUARED, EQUATORIAL_RADIUS_KM
from hypodesk.catalog.solutions import Hypocentre

_ECCENTRICITY = math.sqrt(ECCENTRICITY_SQUARED)
_KM_PER_DEGREE = math.radians(EQUATORIAL_RADIUS_KM)
_LAST_LATITUDE = 89.99
_LAST_NORTHING = 500.0
_CLOSEST_PX_PER_DEGREE = 200_000.0  # about half a metre per pixel


def northing(latitude: Any) -> Any:
    """Mercator's y on WGS-84, in degrees of the equator."""
    sine = np.sin(np.radians(np.minimum(np.maximum(latitude, -_LAST_LATITUDE), _LAST_LATITUDE)))
    return np.degrees(np.arctanh(sine) - _ECCENTRICITY * np.arctanh(_ECCENTRICITY * sine))


def latitude_at(y: Any) -> Any:
    isometric = np.radians(y)
    sine = np.tanh(isometric)
    for _ in range(5):
        sine = np.tanh(isometric + _ECCENTRICITY * np.arctanh(_ECCENTRICITY * sine))
    return np.degrees(np.arcsin(sine))


@dataclass(frozen=True)
class Viewport:
    """A centre, a scale and a size. Pixels count from the top left."""

    longitude: float = 0.0
    northing: float = 15.0
    px_per_degree: float = 1.0
    width: int = 1
    height: int = 1

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    @property
    def bounds(self) -> Bounds:
        half_width = self.width / 2 / self.px_per_degree
        south, north = float(self.latitude_of(self.height)), float(self.latitude_of(0))
        return Bounds(south, north, self.longitude - half_width, self.longitude + half_width)

    @property
    def km_per_px(self) -> float:
        """At the centre."""
        phi = math.radians(latitude_at(self.northing))
        parallel = math.cos(phi) / math.sqrt(1 - ECCENTRICITY_SQUARED * math.sin(phi) ** 2)
        return _KM_PER_DEGREE * parallel / self.px_per_degree

    def x(self, longitude: Any) -> Any:
        """Of a longitude taken as it is, not wrapped."""
        return self.width / 2 + (longitude - self.longitude) * self.px_per_degree

    def y(self, latitude: Any) -> Any:
        return self.height / 2 - (northing(latitude) - self.northing) * self.px_per_degree

    def latitude_of(self, y: Any) -> Any:
        return latitude_at(self.northing + (self.height / 2 - y) / self.px_per_degree)

    def point(self, latitude: float, longitude: float) -> QPointF:
        return QPointF(self.x(wrap_longitude(longitude, self.longitude)), self.y(latitude))

    def epicentre(self, hypocentre: Hypocentre) -> QPointF:
        return self.point(hypocentre.latitude, hypocentre.longitude)

    def points(self, latitudes: ArrayLike, longitudes: ArrayLike) -> Floats:
        """A row of x, y for each place, on the nearest turn of the Earth."""
        longitudes = wrap_longitude(np.asarray(longitudes, dtype=float), self.longitude)
        return np.column_stack([self.x(longitudes), self.y(latitudes)])

    def project(self, places: Floats) -> Floats:
        """The `points` of rows that begin with latitude and longitude."""
        return self.points(places[:, 0], places[:, 1])

    def line(self, latitudes: ArrayLike, longitudes: ArrayLike) -> Floats:
        """Like `points`, but unbroken where it passes the far side of the Earth."""
        unbroken = np.unwrap(np.asarray(longitudes, dtype=float), period=360)
        middle = (unbroken.min() + unbroken.max()) / 2
        unbroken += wrap_longitude(middle, self.longitude) - middle
        return np.column_stack([self.x(unbroken), self.y(latitudes)])

    def place(self, point: QPointF) -> tuple[float, float]:
        """Latitude and longitude of a pixel."""
        longitude = self.longitude + (point.x() - self.width / 2) / self.px_per_degree
        return float(self.latitude_of(point.y())), float(wrap_longitude(longitude))

    def panned(self, by: QPointF) -> "Viewport":
        y = self.northing + by.y() / self.px_per_degree
        return replace(
            self,
            longitude=wrap_longitude(self.longitude - by.x() / self.px_per_degree),
            northing=min(max(y, -_LAST_NORTHING), _LAST_NORTHING),
        )

    def zoomed(self, factor: float, about: QPointF) -> "Viewport":
        offset = about - self.rect.center()
        scale = self._allowed(self.px_per_degree * factor)
        return replace(self.panned(-offset), px_per_degree=scale).panned(offset)

    def framing(self, bounds: Bounds, least_km: float) -> "Viewport":
        """Centred on a box, with room around it for labels, and at least `least_km` across."""
        bottom, top = float(northing(bounds.south)), float(northing(bounds.north))
        centre = wrap_longitude((bounds.west + bounds.east) / 2)
        unit = replace(self, longitude=centre, northing=(bottom + top) / 2, px_per_degree=1.0)
        least = least_km / unit.km_per_px
        scale = min(
            max(0.9 * self.width - 70, 20) / max(bounds.east - bounds.west, least),
            max(0.92 * self.height - 44, 20) / max(top - bottom, least),
        )
        return replace(unit, px_per_degree=self._allowed(scale))

    def _allowed(self, px_per_degree: float) -> float:
        return min(max(px_per_degree, self.width / 360), _CLOSEST_PX_PER_DEGREE)
