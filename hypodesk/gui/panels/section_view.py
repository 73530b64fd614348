"""The drawing of the depth section. Everything is projected onto it, however far aside."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPolygonF, QResizeEvent, QWheelEvent

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.map.basemap import DARK, LIGHT
from hypodesk.gui.map.canvas import Canvas
from hypodesk.gui.map.hand import Hand
from hypodesk.gui.map.labels import ABOVE_FIRST, Labels
from hypodesk.gui.map.population import paint_population
from hypodesk.gui.map.posterior import label_peaks, paint_density, paint_peaks
from hypodesk.gui.map.sketch import label_sketch, paint_sketch, reserve_sketch
from hypodesk.gui.map.solutions import (
    SOLUTION_ROOM_PX,
    agencies,
    draw_earlier,
    earlier,
    label_agency,
    label_better,
    label_earlier,
)
from hypodesk.gui.map.symbols import (
    draw_arrow,
    draw_interval,
    draw_other,
    draw_path,
    draw_solution,
    draw_text,
    draw_trial,
    faded,
    font,
    pen,
    square_about,
)
from hypodesk.gui.map.tool_strip import ToolStrip
from hypodesk.gui.panels.section_frame import SectionFrame
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.workspace.density import SOUTH_NORTH, WEST_EAST

_LEAST_RULING_PX = 20  # thinner layers show as steps of tint alone
_WAITING_PX = 26


class SectionView(Canvas):
    zoomed = Signal(float)  # by how much the range of depths should grow
    resized = Signal()

    def __init__(self, hand: Hand) -> None:
        super().__init__()
        self._hand = hand
        self.frame = SectionFrame()
        self.labels = Labels(QRectF())
        self._beyond = QPointF()  # the way from the marker to a trial that is out of view
        self.tools = ToolStrip(self, column=True)
        self.setMinimumSize(220, 84)

    def show_frame(self, frame: SectionFrame) -> None:
        self.frame = frame
        self.redraw()
        self.move_marker()

    def move_marker(self) -> None:
        """A trial beyond the section's edges waits inside them, and points the way."""
        trial = self._hand.trial
        self.marker, self._beyond = None, QPointF()
        if trial is not None:
            at, box = self.frame.point(trial), self.frame.box
            right = (at.x() > box.right()) - (at.x() < box.left())
            down = (at.y() > box.bottom()) - (at.y() < box.top())
            self._beyond = QPointF(right, down)
            x = min(max(at.x(), box.left()), box.right())
            y = min(max(at.y(), box.top()), box.bottom())
            self.marker = QPointF(x, y) - self._beyond * _WAITING_PX
        self.update_soon()

    def station_points(self) -> Floats:
        sites = self._hand.sites
        # A triangle stands on its elevation.
        lift = (0, sites.radius / 2)
        return self.frame.points(sites.latitudes, sites.longitudes, sites.depths_km) - lift

    def paint_still(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), colours().background)
        if not self._hand.places():
            painter.setFont(font(12))
            text = tr("The depth section of an event appears here.")
            draw_text(painter, QRectF(self.rect()), text, colours().muted)
            return
        self.labels = labels = Labels(self.frame.box)
        painter.save()
        painter.setClipRect(self.frame.box)
        self._paint_earth(painter)
        self._paint_appraisals(painter)
        self._paint_solutions(painter)
        self._label(labels)
        self._paint_exaggeration(painter, labels)
        labels.paint(painter, faded(colours().background, 0.4))
        painter.restore()
        self.frame.paint_axes(painter)

    def paint_live(self, painter: QPainter) -> None:
        hand, scene, frame = self._hand, self._hand.scene, self.frame
        painter.save()
        painter.setClipRect(frame.box.toRect())
        paint_population(painter, hand, frame.project)
        if len(scene.iterations) > 1 and not hand.dragging:
            steps = (iteration.fit.hypocentre for iteration in scene.iterations)
            path = np.array([(h.latitude, h.longitude, h.depth_km) for h in steps])
            draw_path(painter, frame.points(*path.T), scene.step)
        hand.sites.paint(painter, self.station_points(), scene)
        for index, _, hypocentre in agencies(scene):
            if math.isfinite(hypocentre.depth_km):
                draw_other(painter, frame.point(hypocentre), index)
        if scene.location is not None:
            draw_solution(painter, frame.point(scene.location.solution.hypocentre))
        paint_peaks(painter, scene, frame.project)
        if self.marker is not None and not (self.exporting and hand.is_at_solution()):
            draw_trial(painter, self.marker, lit=hand.dragging or self.is_on_marker(self.pointer))
        if self.marker is not None and not self._beyond.isNull():
            tip = self.marker + self._beyond * (_WAITING_PX - 1)
            draw_arrow(painter, self.marker + self._beyond * 11, tip, QColor(colours().trial))
        painter.restore()

    def paint_caption(self, painter: QPainter, pointer: QPointF) -> None:
        hand, box = self._hand, self.frame.box
        site = None if hand.dragging else hand.sites.nearest(self.station_points(), pointer)
        if site is not None:
            text = hand.sites.describe(site, hand.scene)
        elif hand.dragging and hand.trial is not None:
            text = tr("{depth:.1f} km deep", depth=hand.trial.depth_km)
        elif hand.trial is not None and box.contains(pointer):
            text = tr("{depth:.1f} km deep", depth=self.frame.depth_at(pointer.y()))
        else:
            return
        self.draw_caption(painter, text, box.bottomRight() - QPointF(3, 3))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.tools.adjustSize()
        room = self.tools.width() + 10
        self.tools.move(self.width() - room + 6, 3)
        frame = replace(self.frame, width=self.width(), height=self.height(), buttons_px=room)
        self.show_frame(frame)
        self.resized.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoomed.emit(1.25 ** (-event.angleDelta().y() / 120))

    def _paint_earth(self, painter: QPainter) -> None:
        theme, frame, box = colours(), self.frame, self.frame.box
        model = self._hand.scene.model
        interfaces_km = [] if model is None else model.interfaces_km.tolist()

        def below(depth_km: float) -> QRectF:
            return QRectF(QPointF(box.left(), round(frame.y(depth_km)) + 0.5), box.bottomRight())

        ground = faded((DARK if theme.dark else LIGHT).land, 0.75)
        painter.fillRect(below(0), ground)
        shown = [depth_km for depth_km in interfaces_km if depth_km < frame.bottom_km]
        ruled_y = math.inf
        for depth_km in reversed(shown):  # upwards, so that the Moho always has its line
            layer = below(depth_km)
            if depth_km > 0:
                tint = faded("#000000" if theme.dark else "#8a6a3a", 0.4 / (len(shown) + 3))
                painter.fillRect(layer, tint)
            if ruled_y - layer.top() >= _LEAST_RULING_PX:
                ruled_y = layer.top()
                painter.setPen(pen(faded(theme.muted, 0.45), 1, Qt.PenStyle.DashLine))
                painter.drawLine(layer.topLeft(), layer.topRight())
        painter.setPen(pen(faded(theme.muted, 0.7)))
        painter.drawLine(below(0).topLeft(), below(0).topRight())

    def _paint_solutions(self, painter: QPainter) -> None:
        scene, frame = self._hand.scene, self.frame
        for _, hypocentre in earlier(scene):
            draw_earlier(painter, frame.point(hypocentre))
        if scene.location is None:
            return
        if scene.location.better is not None:
            draw_earlier(painter, frame.point(scene.location.better))
        solution = scene.location.solution
        if solution.depth_low_km is not None and solution.depth_high_km is not None:
            low_km, high_km = solution.depth_low_km, solution.depth_high_km
            self._paint_interval(painter, solution.hypocentre, low_km, high_km, colours().solution)

    def _paint_appraisals(self, painter: QPainter) -> None:
        frame, sketch = self.frame, self._hand.sketch
        plane = WEST_EAST if frame.west_east else SOUTH_NORTH
        paint_density(painter, self._hand.scene, plane, frame.project)
        paint_sketch(painter, sketch, frame.project)
        if sketch.depths is not None:
            # Beside the solution's interval, which would hide it.
            self._paint_interval(painter, *sketch.depths, colours().p_wave, aside_px=18)

    def _paint_interval(
        self,
        painter: QPainter,
        at: Hypocentre,
        low_km: float,
        high_km: float,
        colour: str,
        aside_px: float = 0,
    ) -> None:
        x, ends = self.frame.point(at).x() + aside_px, self.frame.y(np.array([low_km, high_km]))
        top, bottom = np.clip(ends, -10, self.height() + 10).tolist()
        draw_interval(painter, x, top, bottom, colour)
        self.labels.reserve(QRectF(x - 2, top, 4, bottom - top))

    def _label(self, labels: Labels) -> None:
        scene, sites = self._hand.scene, self._hand.sites
        stations = [QPointF(x, y) for x, y in self.station_points().tolist()]
        others = [
            (name, self.frame.point(hypocentre), index)
            for index, name, hypocentre in agencies(scene)
            if math.isfinite(hypocentre.depth_km)
        ]
        for at in stations + [at for _, at, _ in others]:
            labels.reserve(square_about(at, 5))
        reserve_sketch(labels, self._hand.sketch, self.frame.project)
        ours = self.frame.point(scene.location.solution.hypocentre) if scene.location else None
        if ours is not None:
            labels.reserve(square_about(ours, SOLUTION_ROOM_PX))
        if (trial := self._hand.first_trial()) is not None:
            labels.reserve(square_about(self.frame.point(trial), 11))
        # In a crowd, a name could be taken for a neighbour's.
        lettering = font(9) if sites.few else None
        sites.label(labels, self.station_points(), scene, lettering, ABOVE_FIRST)
        if scene.location is not None and scene.location.better is not None:
            label_better(labels, self.frame.point(scene.location.better))
        for other in others:
            label_agency(labels, *other, ours, QPolygonF())
        for name, hypocentre in earlier(scene):
            label_earlier(labels, name, self.frame.point(hypocentre))
        label_peaks(labels, scene, self.frame.project)
        label_sketch(labels, self._hand.sketch, self.frame.project)

    def _paint_exaggeration(self, painter: QPainter, labels: Labels) -> None:
        frame = self.frame
        ratio = frame.px_per_km * frame.length_km / frame.box.width()
        text = tr("Vertical scale ×{ratio:g}", ratio=float(f"{ratio:.2g}"))
        painter.setFont(font(9))
        box = QRectF(0, 0, QFontMetricsF(font(9)).horizontalAdvance(text), 12)
        box.moveBottomRight(frame.box.bottomRight() - QPointF(6, 5))
        if labels.is_free(box):
            draw_text(painter, box, text, colours().muted)
