"""Drawing an appraisal: a cloud, named relocations, a region, and arrows at the stations."""

import math

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter

from hypodesk.gui.map.labels import Labels, sides_facing
from hypodesk.gui.map.layer import LegendEntry, SceneLayer
from hypodesk.gui.map.symbols import (
    Projection,
    draw_arrow,
    draw_dots,
    draw_mark,
    enclosed,
    faded,
    font,
    pen,
    projected,
    round_step,
    square_about,
)
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.workspace.sketch import Sketch

_MOST_NAMES = 12
_KEY_PX = 18  # the length of the legend's arrow
_LONGEST_PULL_PX = 100
_LEAST_PULL_KM = 0.01  # below it a shift is rounding, and is not to be magnified


def paint_sketch(painter: QPainter, sketch: Sketch, project: Projection) -> None:
    draw_dots(painter, project(sketch.dots), faded(colours().p_wave, 0.55), 2.5)
    for name, hypocentre in sorted(sketch.marks, key=lambda mark: mark.name == sketch.chosen):
        at, colour = projected(project, hypocentre), _colour(sketch, name)
        if sketch.origin is None:
            _draw_relocation(painter, at, colour)
        else:
            draw_arrow(painter, projected(project, sketch.origin), at, colour)


def reserve_sketch(labels: Labels, sketch: Sketch, project: Projection) -> None:
    for mark in sketch.marks:
        labels.reserve(square_about(projected(project, mark.at), 3))


def label_sketch(labels: Labels, sketch: Sketch, project: Projection) -> None:
    marks = sorted(sketch.marks, key=lambda mark: mark.name != sketch.chosen)[:_MOST_NAMES]
    for name, hypocentre in marks:
        at = projected(project, hypocentre)
        away = at - projected(project, sketch.origin) if sketch.origin else QPointF()
        # An arrow too short to see needs no name.
        if sketch.origin is None or away.manhattanLength() > 14 or name == sketch.chosen:
            crowded = labels.count_within(square_about(at, 6)) > 1
            distances_px = (22, 36, 50) if crowded else (5, 18, 32)
            lettering = font(10, italic=True, bold=name == sketch.chosen)
            colour = colours().selection if name == sketch.chosen else colours().foreground
            labels.add(name, at, lettering, colour, distances_px, sides_facing(away))


def _colour(sketch: Sketch, name: str) -> QColor:
    return QColor(colours().selection if name == sketch.chosen else colours().p_wave)


def _draw_relocation(painter: QPainter, at: QPointF, colour: QColor) -> None:
    draw_mark(painter, "circle", at, 4, colour, pen(colours().background))


def _key_km(sketch: Sketch) -> float:
    """The shift that the legend's arrow stands for."""
    longest_km = max(math.hypot(pull.east_km, pull.north_km) for pull in sketch.pulls)
    return round_step(max(longest_km * _KEY_PX / _LONGEST_PULL_PX, _LEAST_PULL_KM))


class SketchLayer(SceneLayer):
    _pulls_in_view = False  # else their key would be taken for that of the true-scale arrows

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        reserve_sketch(labels, self.hand.sketch, viewport.project)
        pulls = self._pulls(viewport)
        self._pulls_in_view = any(viewport.rect.contains(tail) for _, tail, _ in pulls)
        for _, _, tip in pulls:
            labels.reserve(square_about(tip, 4))

    def label(self, labels: Labels, viewport: Viewport) -> None:
        sketch = self.hand.sketch
        label_sketch(labels, sketch, viewport.project)
        named = {station.label for station in self.hand.sites.stations}
        for name, tail, tip in self._pulls(viewport):
            if name not in named:
                sides = sides_facing(tail - tip)
                labels.add(name, tail, font(9), _colour(sketch, name), (6,), sides)

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        sketch = self.hand.sketch
        _outline_regions(painter)
        painter.drawPath(enclosed(viewport.line(*ring.T) for ring in sketch.rings))
        paint_sketch(painter, sketch, viewport.project)
        for name, tail, tip in self._pulls(viewport):
            draw_arrow(painter, tail, tip, _colour(sketch, name))

    def legend(self) -> list[LegendEntry]:
        sketch, colour = self.hand.sketch, QColor(colours().p_wave)

        def draw_key(painter: QPainter, at: QPointF) -> None:
            half = QPointF(_KEY_PX / 2, 0)
            draw_arrow(painter, at - half, at + half, colour)

        def draw(painter: QPainter, at: QPointF) -> None:
            if sketch.rings:
                _outline_regions(painter)
                painter.drawEllipse(at, 7, 4)
            elif sketch.origin:
                draw_arrow(painter, at + QPointF(-5, 4), at + QPointF(5, -4), colour)
            elif sketch.marks:
                _draw_relocation(painter, at, colour)
            else:
                draw_dots(painter, np.array([(at.x(), at.y())]), colour, 3)

        entries = [LegendEntry(sketch.title, draw)] if sketch.title else []
        if sketch.pulls and self._pulls_in_view:
            text = tr("{what}: {shift:g} km", what=sketch.pull_title, shift=_key_km(sketch))
            entries.append(LegendEntry(text, draw_key))
        return entries

    def describe(self, point: QPointF, viewport: Viewport) -> str:
        near = square_about(point, 6)
        marks = () if self.hand.dragging else self.hand.sketch.marks
        return " · ".join(name for name, at in marks if near.contains(viewport.epicentre(at)))

    def _pulls(self, viewport: Viewport) -> list[tuple[str, QPointF, QPointF]]:
        """The name, tail and tip of each arrow at a station."""
        sketch = self.hand.sketch
        if not sketch.pulls:
            return []
        px_per_km = _KEY_PX / _key_km(sketch)
        tails = [viewport.point(pull.latitude, pull.longitude) for pull in sketch.pulls]
        return [
            (pull.name, tail, tail + QPointF(pull.east_km, -pull.north_km) * px_per_km)
            for pull, tail in zip(sketch.pulls, tails, strict=True)
        ]


def _outline_regions(painter: QPainter) -> None:
    painter.setPen(pen(colours().p_wave, 1.5))
    painter.setBrush(faded(colours().p_wave, 0.18))
