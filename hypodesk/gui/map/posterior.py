"""The posterior as bands of probability, with its peaks, on the map and the section alike."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from hypodesk.catalog.arrays import Floats
from hypodesk.gui.map.labels import ABOVE_FIRST, Labels
from hypodesk.gui.map.layer import LegendEntry, SceneLayer
from hypodesk.gui.map.symbols import (
    Projection,
    draw_dots,
    draw_mark,
    enclosed,
    faded,
    font,
    pen,
    projected,
    square_about,
)
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.location.results import Posterior
from hypodesk.messages import tr
from hypodesk.workspace.density import MAP, Plane, density
from hypodesk.workspace.scene import Scene

_density = lru_cache(maxsize=3)(density)
_APART_PX = 12  # closer than this, the maximum is told from the solution by the legend alone


def posterior_of(scene: Scene) -> Posterior | None:
    return scene.location.posterior if scene.location else None


def posterior_extent(scene: Scene) -> Floats:
    """Rows of latitude, longitude and depth that span its peaks and all but its far tails."""
    if (posterior := posterior_of(scene)) is None:
        return np.empty((0, 3))
    samples, tail = posterior.samples, len(posterior.samples) // 50
    ends = np.argsort(samples, axis=0)[[tail, -1 - tail]].ravel()
    peaks = [(at.latitude, at.longitude, at.depth_km) for at, _ in posterior.peaks]
    return np.concatenate([samples[ends], np.reshape(peaks, (-1, 3))])


def paint_density(painter: QPainter, scene: Scene, plane: Plane, project: Projection) -> None:
    if (posterior := posterior_of(scene)) is None:
        return
    found, colour = _density(posterior, plane), colours().solution
    draw_dots(painter, project(found.strays), faded(colour, 0.4), 1.5)
    painter.setBrush(faded(colour, 0.2))
    for index, rings in enumerate(found.bands):
        painter.setPen(Qt.PenStyle.NoPen if index else pen(colour, 1.3))
        painter.drawPath(enclosed(map(project, rings)))


def paint_peaks(painter: QPainter, scene: Scene, project: Projection) -> None:
    if (posterior := posterior_of(scene)) is not None:
        for at, _ in posterior.peaks[1:]:
            _draw_peak(painter, projected(project, at))
        _draw_maximum(painter, projected(project, posterior.maximum))


def label_peaks(labels: Labels, scene: Scene, project: Projection) -> None:
    if scene.location is None or (posterior := scene.location.posterior) is None:
        return
    named = [(tr("Peak: {share:.0%}", share=share), at) for at, share in posterior.peaks]
    if len(named) < 2:
        ours = projected(project, scene.location.solution.hypocentre)
        apart = (projected(project, posterior.maximum) - ours).manhattanLength() > _APART_PX
        named = [(tr("Maximum"), posterior.maximum)] if apart else []
    for _, at in named:
        labels.reserve(square_about(projected(project, at), 4))
    for name, at in named:
        point, lettering = projected(project, at), font(10, bold=True)
        labels.add(name, point, lettering, colours().foreground, (7, 18, 30), ABOVE_FIRST)


def _draw_maximum(painter: QPainter, at: QPointF) -> None:
    draw_mark(painter, "circle", at, 2.8, colours().foreground, pen(colours().background))


def _draw_peak(painter: QPainter, at: QPointF) -> None:
    draw_mark(painter, "circle", at, 2.8, colours().background, pen(colours().foreground))


class PosteriorLayer(SceneLayer):
    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        if (posterior := posterior_of(self.scene)) is not None:
            for at, _ in posterior.peaks:
                labels.reserve(square_about(viewport.epicentre(at), 4))

    def label(self, labels: Labels, viewport: Viewport) -> None:
        label_peaks(labels, self.scene, viewport.project)

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        paint_density(painter, self.scene, MAP, viewport.project)

    def legend(self) -> list[LegendEntry]:
        def draw(painter: QPainter, at: QPointF) -> None:
            painter.setBrush(faded(colours().solution, 0.3))
            painter.setPen(pen(colours().solution))
            painter.drawEllipse(at, 7, 5)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.drawEllipse(at, 3.5, 2.5)

        if posterior_of(self.scene) is None:
            return []
        return [LegendEntry(tr("90% posterior"), draw), LegendEntry(tr("Maximum"), _draw_maximum)]
