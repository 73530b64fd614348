"""Events as dots, however many there are, and the colours of their depths."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from hypodesk.catalog.arrays import Flags, Floats, Ints
from hypodesk.gui.map.symbols import faded, pen, round_step
from hypodesk.gui.theme import colours
from hypodesk.messages import tr

# Along the plasma scale, whose lightness alone orders it; in the dark it stops short of black.
_LIGHT = ("#fdc527", "#f58c46", "#d8576b", "#a82296", "#6a00a8", "#0d0887")
_DARK = ("#f0f921", "#fdb42f", "#ed7953", "#cc4778", "#a53bc4", "#5f6bf0")
_MOST_SHAPES = 1500  # more dots than this go straight into pixels
_REACH_PX = 8


@dataclass(frozen=True)
class DepthScale:
    edges_km: tuple[float, ...] = ()

    @classmethod
    def of(cls, depths_km: Floats) -> "DepthScale":
        known = depths_km[np.isfinite(depths_km)]
        if not len(known):
            return cls()
        shallow_km, deep_km = np.percentile(known[:: 1 + len(known) // 5000], [2, 98]).clip(0)
        least_km = max((deep_km - shallow_km) / len(_LIGHT), 0.5)
        step_km = round_step(least_km / 10) * np.ceil(least_km / round_step(least_km / 10))
        step_km = float(np.ceil(step_km / 5) * 5 if step_km > 5 else np.ceil(step_km))
        first_km = shallow_km // step_km * step_km
        return cls(tuple(float(first_km + step_km * n) for n in range(1, len(_LIGHT))))

    def shades(self, depths_km: Floats) -> Ints:
        """Indices into `palette`, whose last is for an unknown depth."""
        return np.where(np.isnan(depths_km), len(_LIGHT), np.digitize(depths_km, self.edges_km))

    @staticmethod
    def palette() -> tuple[str, ...]:
        return (*(_DARK if colours().dark else _LIGHT), colours().muted)

    def titles(self) -> list[str]:
        if not self.edges_km:
            return []
        return [
            tr("< {depth:g} km", depth=self.edges_km[0]),
            *(tr("{top:g}–{bottom:g} km", top=a, bottom=b) for a, b in pairwise(self.edges_km)),
            tr("≥ {depth:g} km", depth=self.edges_km[-1]),
        ]


def within(points: Floats, area: QRect) -> Flags:
    x, y = points.T
    return (area.left() <= x) & (x < area.right()) & (area.top() <= y) & (y < area.bottom())


def nearest(points: Floats, to: QPointF) -> int | None:
    squares = (points[:, 0] - to.x()) ** 2 + (points[:, 1] - to.y()) ** 2
    near = np.flatnonzero(squares <= _REACH_PX**2)
    return int(near[np.argmin(squares[near])]) if len(near) else None


def draw_event(painter: QPainter, at: QPointF, colour: str, radius: float = 3.5) -> None:
    painter.setPen(pen(faded(colours().foreground, 0.55), 0.7))
    painter.setBrush(QColor(colour))
    painter.drawEllipse(at, radius, radius)


def paint_cloud(
    painter: QPainter,
    area: QRect,
    points: Floats,
    shades: Ints,
    palette: Sequence[str],
    chosen: Flags,
    radius: float = 3.5,
) -> None:
    """The chosen dots lie on top, with a rim."""
    seen = np.flatnonzero(within(points, area))
    # `take` and `compress` copy rows several times faster than indexing does.
    points, shades, chosen = points.take(seen, axis=0), shades[seen], chosen[seen]
    painter.save()
    if len(points) <= _MOST_SHAPES:
        _paint_shapes(painter, points[~chosen], shades[~chosen], palette, radius)
    else:
        _paint_pixels(painter, area, points, shades, palette, 3 if len(points) < 20_000 else 2)
    points, shades = points.compress(chosen, axis=0), shades[chosen]
    if len(points) <= _MOST_SHAPES:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours().solution))
        for x, y in points.tolist():
            painter.drawEllipse(QPointF(x, y), radius + 3, radius + 3)
        _paint_shapes(painter, points, shades, palette, radius)
    else:
        _paint_pixels(painter, area, points, np.zeros_like(shades), [colours().solution], 3)
    painter.restore()


def _paint_shapes(
    painter: QPainter, points: Floats, shades: Ints, palette: Sequence[str], radius: float
) -> None:
    painter.setPen(pen(faded(colours().foreground, 0.45), 0.7))
    brushes = [QColor(colour) for colour in palette]
    for (x, y), shade in zip(points.tolist(), shades.tolist(), strict=True):
        painter.setBrush(brushes[shade])
        painter.drawEllipse(QPointF(x, y), radius, radius)


def _paint_pixels(
    painter: QPainter, area: QRect, points: Floats, shades: Ints, palette: Sequence[str], size: int
) -> None:
    width, height = area.width() + size, area.height() + size
    pixels = np.zeros(width * height, dtype=np.uint32)
    x = (points[:, 0] - area.left()).astype(np.int64)
    y = (points[:, 1] - area.top()).astype(np.int64)
    corner = y * width + x
    values = np.array([QColor(colour).rgba() for colour in palette], dtype=np.uint32)[shades]
    for down, across in np.ndindex(size, size):
        pixels[corner + (down * width + across)] = values
    image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
    painter.drawImage(area.left() - size // 2, area.top() - size // 2, image.copy())
