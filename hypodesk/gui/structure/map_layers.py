"""What the Structure tab puts on the map: a depth slice, rays, hypocentres and delays."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.stations import Delays, StationSet
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer, LegendEntry
from hypodesk.gui.map.sites import HOLLOW, SHADES, draw_station
from hypodesk.gui.map.symbols import (
    draw_dots,
    faded,
    font,
    pen,
    polygon,
    round_step,
    square_about,
)
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.structure.earth_chart import fill, write_within
from hypodesk.gui.theme import colours
from hypodesk.messages import tr

NOWHERE = np.empty((0, 3))
_REACH_PX = 11


class Cell(NamedTuple):
    corners: Floats  # rows of latitude and longitude
    colour: QColor | None  # None where nothing is known
    label: str
    tip: str


class SliceLayer(Layer):
    def __init__(self) -> None:
        self.cells: Sequence[Cell] = ()
        self.keys: Sequence[tuple[str, QColor | None]] = ()
        self.rays: Floats = NOWHERE  # latitude and longitude, with a row of NaN after each ray
        self.section: Floats = NOWHERE

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        theme = colours()
        outlines = [polygon(viewport.project(cell.corners)) for cell in self.cells]
        painter.setPen(pen(faded(theme.muted, 0.35)))
        for cell, outline in zip(self.cells, outlines, strict=True):
            painter.setBrush(fill(cell.colour and faded(cell.colour, 0.85)))
            painter.drawPolygon(outline)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if len(self.rays):
            painter.setPen(pen(faded(theme.foreground, 0.15)))
            painter.drawPath(pg.arrayToQPath(*viewport.project(self.rays).T, connect="finite"))
        painter.setPen(_section_pen())
        painter.drawPolyline(polygon(viewport.project(self.section)))
        painter.setFont(font(10))
        for cell, outline in zip(self.cells, outlines, strict=True):
            # In its upper half, since the section runs through the middle.
            box = outline.boundingRect()
            write_within(painter, box.adjusted(0, 0, 0, -box.height() / 2), cell.label)

    def legend(self) -> list[LegendEntry]:
        entries = [LegendEntry(text, partial(_draw_swatch, colour=ink)) for text, ink in self.keys]
        return (
            [*entries, LegendEntry(tr("Section"), _draw_section)] if len(self.section) else entries
        )

    def describe(self, point: QPointF, viewport: Viewport) -> str:
        if not self.cells:
            return ""
        corners = np.concatenate([cell.corners for cell in self.cells])
        outlines = viewport.project(corners).reshape(len(self.cells), -1, 2)
        nearest = int(np.argmin(np.hypot(*(outlines.mean(axis=1) - (point.x(), point.y())).T)))
        inside = polygon(outlines[nearest]).containsPoint(point, Qt.FillRule.OddEvenFill)
        return self.cells[nearest].tip if inside else ""


class HypocentreLayer(Layer):
    """Each event, with a tail back to where it started."""

    def __init__(self) -> None:
        self.places: Floats = NOWHERE
        self.starts: Floats = NOWHERE

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        points = viewport.project(self.places)
        if len(self.starts):
            ends = np.stack([viewport.project(self.starts), points], axis=1).reshape(-1, 2)
            painter.setPen(pen(faded(colours().trial, 0.8)))
            painter.drawPath(pg.arrayToQPath(*ends.T, connect="pairs"))
        draw_dots(painter, points, colours().solution, 5 if len(points) < 200 else 3)

    def legend(self) -> list[LegendEntry]:
        def dot(painter: QPainter, at: QPointF) -> None:
            painter.fillRect(square_about(at, 2.5), QColor(colours().solution))

        def tail(painter: QPainter, at: QPointF) -> None:
            painter.setPen(pen(colours().trial))
            painter.drawLine(at - QPointF(5, 0), at + QPointF(5, 0))

        entries = (tr("Hypocentre"), dot, self.places), (tr("Shift"), tail, self.starts)
        return [LegendEntry(text, draw) for text, draw, rows in entries if len(rows)]


class DelayLayer(Layer):
    """Stations, red where the wave comes late and blue where it comes early."""

    def __init__(self) -> None:
        self._stations = StationSet()
        self._wave = "P"
        self.shown: list[int] = []  # the indices of the stations to draw
        self.delays_s: dict[int, float] = {}  # by the station's index

    def set_delays(self, stations: StationSet, shown: list[int], delays: Delays, wave: str) -> None:
        self._stations, self.shown, self._wave = stations, shown, wave
        found = {stations.index_of(name): s for (name, each), s in delays.items() if each == wave}
        self.delays_s = {index: found[index] for index in shown if index in found}

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        for at in self._points(viewport).values():
            labels.reserve(square_about(at, 5))

    def label(self, labels: Labels, viewport: Viewport) -> None:
        for index, at in self._points(viewport).items():
            labels.add(self._stations[index].code, at, font(9), colours().foreground, (7,))

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        scale_s = delay_scale_s(self.delays_s.values())
        for index, at in self._points(viewport).items():
            if (delay_s := self.delays_s.get(index)) is None:
                draw_station(painter, at, HOLLOW, 6)
            else:
                draw_station(painter, at, round(min(max(delay_s / scale_s, -1), 1) * SHADES), 7)

    def legend(self) -> list[LegendEntry]:
        if not self.delays_s:
            return []
        scale_s, wave = delay_scale_s(self.delays_s.values()), self._wave
        keys = [
            (tr("{wave} {scale:g} s late", wave=wave, scale=scale_s), SHADES),
            (tr("{wave} {scale:g} s early", wave=wave, scale=scale_s), -SHADES),
            (tr("No delay"), HOLLOW),
        ]
        return [LegendEntry(text, partial(draw_station, shade=s, radius=6)) for text, s in keys]

    def describe(self, point: QPointF, viewport: Viewport) -> str:
        for index, at in self._points(viewport).items():
            if math.hypot(at.x() - point.x(), at.y() - point.y()) <= _REACH_PX:
                name = self._stations[index].label
                if (delay_s := self.delays_s.get(index)) is None:
                    return name
                return f"{name} · {self._wave} {delay_s:+.3f} s"
        return ""

    def _points(self, viewport: Viewport) -> dict[int, QPointF]:
        points = viewport.project(self._stations.positions[self.shown]).tolist()
        return {index: QPointF(*at) for index, at in zip(self.shown, points, strict=True)}


def delay_scale_s(delays_s: Iterable[float]) -> float:
    """The delay that is drawn at full strength. One wild station must not flatten the rest."""
    return round_step(max(float(np.quantile(np.abs([0.0, *delays_s]), 0.85)), 0.02))


def _section_pen() -> QPen:
    return pen(colours().selection, 1.4, Qt.PenStyle.DashLine)


def _draw_section(painter: QPainter, at: QPointF) -> None:
    painter.setPen(_section_pen())
    painter.drawLine(at - QPointF(7, 0), at + QPointF(7, 0))


def _draw_swatch(painter: QPainter, at: QPointF, colour: QColor | None) -> None:
    painter.setPen(pen(colours().muted))
    painter.setBrush(fill(colour))
    painter.drawRect(square_about(at, 5))
