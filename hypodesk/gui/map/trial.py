"""The trial epicentre, and the path of the iterations."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from hypodesk.gui.map.canvas import Canvas
from hypodesk.gui.map.hand import Hand
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import LegendEntry, SceneLayer
from hypodesk.gui.map.symbols import draw_path, draw_trial, square_about
from hypodesk.gui.map.viewport import Viewport
from hypodesk.messages import tr


class PathLayer(SceneLayer):
    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        steps = [iteration.fit.hypocentre for iteration in self.scene.iterations]
        if len(steps) > 1 and not self.hand.dragging:
            points = viewport.points([h.latitude for h in steps], [h.longitude for h in steps])
            draw_path(painter, points, self.scene.step)

    def legend(self) -> list[LegendEntry]:
        def draw(painter: QPainter, at: QPointF) -> None:
            draw_path(painter, np.add([(-5, 3), (0, -2), (7, 2)], (at.x(), at.y())), None)

        location = self.scene.location
        moved = location is not None and len(location.iterations) > 1
        return [LegendEntry(tr("Iterations"), draw)] if moved else []


class TrialLayer(SceneLayer):
    over_legend = True  # it must always be within reach

    def __init__(self, hand: Hand, canvas: Canvas) -> None:
        super().__init__(hand)
        self._canvas = canvas

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        if (trial := self.hand.first_trial()) is not None:
            labels.reserve(square_about(viewport.epicentre(trial), 11))

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        if self.hand.trial is not None and not self._is_left_out():
            lit = self.hand.dragging or self._canvas.is_on_marker(self._canvas.pointer)
            draw_trial(painter, viewport.epicentre(self.hand.trial), lit=lit)

    def legend(self) -> list[LegendEntry]:
        if self.hand.trial is None or self._is_left_out():
            return []
        name = tr("Trial") if self._canvas.exporting else tr("Trial (drag it)")
        return [LegendEntry(name, lambda painter, at: draw_trial(painter, at, 4.5))]

    def _is_left_out(self) -> bool:
        """On the solution it is only a handle, of no use in a picture."""
        return self._canvas.exporting and self.hand.is_at_solution()
