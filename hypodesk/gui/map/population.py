"""The hypocentres that a search tried in the step on show. Those that fit best are boldest."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from hypodesk.gui.map.hand import Hand
from hypodesk.gui.map.layer import LegendEntry, SceneLayer
from hypodesk.gui.map.symbols import Projection, draw_dots, faded
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.messages import tr

_MOST_DOTS = 3000
# Worst first: the share of the population that is drawn so or bolder, opacity, width in pixels.
_RANKS = ((1.0, 0.3, 2.0), (0.4, 0.6, 3.0), (0.1, 1.0, 4.0))


def paint_population(painter: QPainter, hand: Hand, project: Projection) -> None:
    step, iterations = hand.scene.step, hand.scene.iterations
    if hand.dragging or step is None or step >= len(iterations):
        return
    if (population := iterations[step].population) is None:
        return
    ranked = population[np.argsort(population[:, 3])][:: 1 + len(population) // _MOST_DOTS]
    points = project(ranked)
    for share, opacity, width_px in _RANKS:
        best = points[: int(np.ceil(share * len(points)))]
        draw_dots(painter, best, faded(colours().warning, opacity), width_px)


class PopulationLayer(SceneLayer):
    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        paint_population(painter, self.hand, viewport.project)

    def legend(self) -> list[LegendEntry]:
        def draw(painter: QPainter, at: QPointF) -> None:
            points = np.array([(-4, 2), (0, -3), (4, 1)]) + np.array([at.x(), at.y()])
            draw_dots(painter, points, colours().warning, 3)

        return [LegendEntry(tr("Tried"), draw)] if self.hand.searching else []
