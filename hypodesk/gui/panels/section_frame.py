"""The axes of the depth section: degrees along it, and kilometres down."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from hypodesk.catalog.bounds import Bounds, wrap_longitude
from hypodesk.catalog.geodesy import EQUATORIAL_RADIUS_KM
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.map.graticule import degree_step, latitude_text, longitude_text
from hypodesk.gui.map.symbols import draw_text, faded, font, multiples, pen, round_step
from hypodesk.gui.theme import colours
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.messages import tr

_SKY_PX = 24  # above the highest station, for its name and the buttons
_LEAST_DEG = 0.01
_LEAST_HALF_KM = 0.05
_MOST_WIDENED_DEG = 30  # near a pole, a degree of longitude has no length


@dataclass(frozen=True)
class SectionFrame:
    west_east: bool = True
    first_deg: float = -1.0
    last_deg: float = 1.0
    top_km: float = 0.0  # the highest station's depth or sea level, except from near
    bottom_km: float = 50.0
    latitude: float = 0.0
    width: int = 200
    height: int = 100
    buttons_px: int = 0  # kept free on the right

    @property
    def box(self) -> QRectF:
        return QRectF(
            44.5,
            3.5,
            max(self.width - 44 - self.buttons_px, 10),
            max(self.height - 21, _SKY_PX + 10),
        )

    @property
    def px_per_km(self) -> float:
        return (self.box.height() - _SKY_PX) / (self.bottom_km - self.top_km)

    @property
    def length_km(self) -> float:
        """On a sphere, which is close enough for a caption."""
        shrink = math.cos(math.radians(self.latitude)) if self.west_east else 1
        return math.radians(self.last_deg - self.first_deg) * EQUATORIAL_RADIUS_KM * shrink

    def framing(self, bounds: Bounds, depths_km: list[float], slimmest: float) -> "SectionFrame":
        """About a box and depths, and at least `slimmest` times as long as it is deep."""
        first, last = bounds[2:] if self.west_east else bounds[:2]
        margin = max(0.07 * (last - first), _LEAST_DEG)
        frame = replace(
            self,
            first_deg=first - margin,
            last_deg=last + margin,
            top_km=min(0, *depths_km),
            bottom_km=min(max(1.35 * max(depths_km) + 3, 10), MAX_DEPTH_KM * 1.1),
            latitude=(bounds.south + bounds.north) / 2,
        )
        span_deg = frame.last_deg - frame.first_deg
        wanted_deg = min(span_deg * slimmest * frame.bottom_km / frame.length_km, _MOST_WIDENED_DEG)
        margin += max(wanted_deg - span_deg, 0) / 2
        return replace(frame, first_deg=first - margin, last_deg=last + margin)

    def closing_in(
        self, bounds: Bounds, depths_km: list[float], least_km: float, flattest: float
    ) -> "SectionFrame":
        """About a box and depths alone, true to scale or squashed down to `flattest`."""
        frame = self.framing(bounds, depths_km, 0)
        low_km, high_km = min(depths_km), max(depths_km)
        deep_km = max(1.2 * (high_km - low_km), least_km)
        # The sky's strip is earth like the rest here.
        down_px, across_px = self.box.height() - _SKY_PX / 2, self.box.width()
        px_per_km = min(down_px / deep_km, across_px / frame.length_km)
        length_km = max(frame.length_km, flattest * across_px / px_per_km)
        bottom_km = (low_km + high_km + down_px / px_per_km) / 2
        top_km = bottom_km - (self.box.height() - _SKY_PX) / px_per_km
        frame = frame._lengthened(length_km / frame.length_km)
        return replace(frame, top_km=top_km, bottom_km=bottom_km)

    def zoomed(self, factor: float) -> "SectionFrame":
        """About its middle, and alike in both directions."""
        middle_km, half_km = (self.top_km + self.bottom_km) / 2, (self.bottom_km - self.top_km) / 2
        factor = min(max(factor, _LEAST_HALF_KM / half_km), MAX_DEPTH_KM / half_km)
        top_km, bottom_km = middle_km - factor * half_km, middle_km + factor * half_km
        return replace(self._lengthened(factor), top_km=top_km, bottom_km=bottom_km)

    def _lengthened(self, factor: float) -> "SectionFrame":
        middle, half = (self.first_deg + self.last_deg) / 2, (self.last_deg - self.first_deg) / 2
        half = min(half * factor, max(half, 90))
        return replace(self, first_deg=middle - half, last_deg=middle + half)

    def x(self, latitude: Any, longitude: Any) -> Any:
        middle = (self.first_deg + self.last_deg) / 2
        return self._x(wrap_longitude(longitude, middle) if self.west_east else latitude)

    def y(self, depth_km: Any) -> Any:
        return self.box.top() + _SKY_PX + (depth_km - self.top_km) * self.px_per_km

    def point(self, hypocentre: Hypocentre) -> QPointF:
        x = self.x(hypocentre.latitude, hypocentre.longitude)
        return QPointF(x, self.y(hypocentre.depth_km))

    def points(self, latitudes: Any, longitudes: Any, depths_km: Any) -> np.ndarray:
        return np.column_stack([self.x(latitudes, longitudes), self.y(depths_km)])

    def project(self, places: np.ndarray) -> np.ndarray:
        """The `points` of rows that begin with latitude, longitude and depth."""
        return self.points(*places.T[:3])

    def depth_at(self, y: float) -> float:
        return self.top_km + (y - self.box.top() - _SKY_PX) / self.px_per_km

    def paint_axes(self, painter: QPainter) -> None:
        theme, box = colours(), self.box
        painter.setFont(font(10))
        ticks = []
        # No ticks in the sky, but from near there may be none of it.
        first_km = max(self.depth_at(box.top() + 5), min(self.depth_at(box.top() + 20), 0))
        for depth_km in multiples(first_km, self.bottom_km, round_step(20 / self.px_per_km)):
            y = round(self.y(depth_km)) + 0.5
            ticks.append(QLineF(box.left() - 3, y, box.left(), y))
            painter.setPen(QColor(theme.muted))
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(QRectF(0, y - 7, box.left() - 6, 14), right, f"{depth_km:g}")
        step = degree_step((self.last_deg - self.first_deg) * 64 / box.width())
        name = longitude_text if self.west_east else latitude_text
        for degrees in multiples(self.first_deg, self.last_deg, step):
            x = round(self._x(degrees)) + 0.5
            ticks.append(QLineF(x, box.bottom(), x, box.bottom() + 3))
            draw_text(painter, QRectF(x, box.bottom() + 4, 0, 12), name(degrees), theme.muted)
        painter.setPen(pen(faded(theme.muted, 0.7)))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawLines(ticks)
        painter.drawRect(box)
        painter.save()
        painter.translate(9, box.center().y())
        painter.rotate(-90)
        title = tr("Depth (km)")
        # It is centred on the box, and has only the margin above the box to spill into.
        if painter.fontMetrics().horizontalAdvance(title) > 2 * box.center().y():
            title = tr("km")
        draw_text(painter, QRectF(-1, -1, 2, 2), title, theme.muted)
        painter.restore()

    def _x(self, degrees: Any) -> Any:
        box = self.box
        return (
            box.left() + (degrees - self.first_deg) / (self.last_deg - self.first_deg) * box.width()
        )
