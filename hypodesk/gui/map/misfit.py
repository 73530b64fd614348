"""RMS over epicentres at the trial depth, in bands that darken towards the best."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage, QPainter

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.gui.map.layer import LegendEntry, SceneLayer
from hypodesk.gui.map.symbols import faded, round_step, square_about
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.location.results import MisfitGrid
from hypodesk.messages import tr

_OPACITIES = (0.55, 0.38, 0.24, 0.11)


def levels_s(grid: MisfitGrid) -> list[float]:
    """The upper limit of each band: round numbers, from a little above the least RMS."""
    finite = grid.rms_s[np.isfinite(grid.rms_s)]
    if not finite.size:
        return []
    levels = [round_step(max(1.15 * float(finite.min()), 0.01))]
    while len(levels) < len(_OPACITIES):
        levels.append(round_step(levels[-1] * 1.1))
    return levels


class MisfitLayer(SceneLayer):
    visible = False

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        grid = self.scene.misfit_grid
        if grid is None or not (levels := levels_s(grid)):
            return
        meridians = np.unwrap(grid.longitudes, period=360)
        west = viewport.bounds.west
        longitudes = west + (np.arange(viewport.width) + 0.5) / viewport.px_per_degree
        latitudes = viewport.latitude_of(np.arange(viewport.height) + 0.5)
        columns = _interpolated(
            grid.rms_s.T, meridians, wrap_longitude(longitudes, meridians.mean())
        )
        rms_s = _interpolated(columns.T, grid.latitudes, latitudes)
        palette = np.array(
            [*(faded(colours().solution, o).rgba() for o in _OPACITIES), 0], np.uint32
        )
        pixels = np.ascontiguousarray(palette[np.digitize(rms_s, levels)])
        image = QImage(pixels.data, viewport.width, viewport.height, QImage.Format.Format_ARGB32)
        painter.drawImage(viewport.rect, image)

    def legend(self) -> list[LegendEntry]:
        if (grid := self.scene.misfit_grid) is None:
            return []

        def entry(level_s: float, opacity: float) -> LegendEntry:
            def draw(painter: QPainter, at: QPointF) -> None:
                painter.fillRect(square_about(at, 5.5), faded(colours().solution, opacity))

            text = tr("RMS < {rms:g} s at {depth:.0f} km", rms=level_s, depth=grid.depth_km)
            return LegendEntry(text, draw)

        return [entry(*band) for band in zip(levels_s(grid), _OPACITIES, strict=False)]


def _interpolated(rows: Floats, positions: Floats, wanted: Floats) -> Floats:
    """Rows at other positions; NaN beyond those given."""
    order = np.argsort(positions)
    index = np.interp(wanted, positions[order], order.astype(float), left=np.nan, right=np.nan)
    below = np.clip(np.nan_to_num(index).astype(int), 0, len(rows) - 2)
    return rows[below] + np.diff(rows, axis=0)[below] * (index - below)[:, None]
