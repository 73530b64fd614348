"""Shading for mountains and the sea floor. It reads a large picture, so it runs in a worker."""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QImage, QImageReader, QPainter

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.basemap import relief_path
from hypodesk.gui.map.viewport import Viewport

_CELLS_PER_DEGREE = 30
_BAND_DEG = 15
_SAMPLE_PX = 2


def paint_relief(painter: QPainter, viewport: Viewport, *, dark: bool) -> None:
    """Lighten and darken what is already painted."""
    # Magnified too far, the picture is only blots.
    strength = min(1.0, 1.25 - viewport.px_per_degree / _CELLS_PER_DEGREE / 60)
    if strength <= 0:
        return
    bounds = viewport.bounds
    columns, rows = viewport.width // _SAMPLE_PX, viewport.height // _SAMPLE_PX
    longitudes = bounds.west + (np.arange(columns) + 0.5) / columns * (bounds.east - bounds.west)
    latitudes = viewport.latitude_of((np.arange(rows) + 0.5) / rows * viewport.height)
    top = min(90, math.ceil((bounds.north + 0.2) / _BAND_DEG) * _BAND_DEG)
    bottom = max(-90, math.floor((bounds.south - 0.2) / _BAND_DEG) * _BAND_DEG)
    coarseness = 4 if top - bottom > 60 or viewport.px_per_degree < 12 else 1
    band, per_degree = _band(top, bottom, coarseness), _CELLS_PER_DEGREE / coarseness
    light = _resampled(band, (top - latitudes) * per_degree, "clip")
    light = _resampled(light.T, (longitudes + 180) * per_degree, "wrap").T
    # White leaves a colour as it is; the darker the picture, the more it is shaded.
    depth = np.clip((235 - light) / 130, 0, 1) * strength * (0.6 if dark else 0.3)
    shade = np.ascontiguousarray(255 * (1 - depth), dtype=np.uint8)
    painter.save()
    painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Multiply)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    image = QImage(shade.data, columns, rows, columns, QImage.Format.Format_Grayscale8)
    painter.drawImage(viewport.rect, image)
    painter.restore()


def _resampled(rows: np.ndarray, positions: Floats, mode: str) -> np.ndarray:
    """Rows at fractional positions, by a cubic B-spline, which leaves no trace of the cells."""
    below = np.floor(positions - 0.5).astype(int)
    t = (positions - 0.5 - below).astype(np.float32)[:, None]
    weights = ((1 - t) ** 3, 3 * t**3 - 6 * t**2 + 4, 3 * (t + t**2 - t**3) + 1, t**3)
    neighbours = below + np.arange(-1, 3)[:, None]
    indices = neighbours % len(rows) if mode == "wrap" else np.clip(neighbours, 0, len(rows) - 1)
    return (rows[indices] * np.stack(weights)).sum(axis=0) / 6


@lru_cache(maxsize=3)
def _band(top: int, bottom: int, coarseness: int) -> np.ndarray:
    """Brightness between two latitudes, all around the Earth."""
    reader = QImageReader(str(relief_path()))
    width, height = 360 * _CELLS_PER_DEGREE, (top - bottom) * _CELLS_PER_DEGREE
    reader.setScaledSize(QSize(width // coarseness, 180 * _CELLS_PER_DEGREE // coarseness))
    first = (90 - top) * _CELLS_PER_DEGREE // coarseness
    reader.setScaledClipRect(QRect(0, first, width // coarseness, height // coarseness))
    image = reader.read().convertToFormat(QImage.Format.Format_Grayscale8)
    if image.isNull():
        raise OSError(f"{relief_path().name}: {reader.errorString()}")
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1)
    return pixels[:, : image.width()].copy()
