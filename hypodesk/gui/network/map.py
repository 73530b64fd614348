"""The Network tab's map, on which any station can be taken up and dragged."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QButtonGroup

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.stations import Station
from hypodesk.formats.overlays import Overlay
from hypodesk.gui.labels import named
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer, LegendEntry
from hypodesk.gui.map.overlays import OverlayLayer
from hypodesk.gui.map.symbols import (
    draw_dots,
    draw_mark,
    draw_solution,
    font,
    pen,
    polygon,
    square_about,
)
from hypodesk.gui.map.view import MapView
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.network.error_layer import ErrorLayer
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.workspace.network.plan import Member, Place, Plan

_REACH_PX = 11


def _point(station: Station, viewport: Viewport) -> QPointF:
    return viewport.point(station.latitude, station.longitude)


def _kind(member: Member) -> str:
    return "off" if not member.on else "present" if member.station == member.present else "planned"


def _draw_station(painter: QPainter, at: QPointF, kind: str) -> None:
    theme = colours()
    fill = {"present": theme.foreground, "planned": theme.trial, "off": None}[kind]
    outline = pen(theme.background if kind == "present" else theme.foreground)
    draw_mark(painter, "triangle", at, 8.5 if kind == "planned" else 7, fill, outline)


def _draw_box(painter: QPainter, box: QRectF) -> None:
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(pen(colours().background, 3))  # so that it shows over any colour
    painter.drawRect(box)
    painter.setPen(pen(colours().foreground, 1.5, Qt.PenStyle.DashLine))
    painter.drawRect(box)


def _draw_source(painter: QPainter, at: QPointF) -> None:
    draw_mark(painter, "circle", at, 4, colours().solution, pen(colours().foreground))


def _draw_events(painter: QPainter, points: Floats) -> None:
    draw_dots(painter, points, colours().background, 5)
    draw_dots(painter, points, colours().agencies[0], 3)


class EventsLayer(Layer):
    def __init__(self) -> None:
        self.places: Floats = np.empty((0, 2))

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        _draw_events(painter, viewport.project(self.places))

    def legend(self) -> list[LegendEntry]:
        def draw(painter: QPainter, at: QPointF) -> None:
            _draw_events(painter, np.array([(at.x(), at.y())]))

        return [LegendEntry(tr("Located event"), draw)] if len(self.places) else []


class PlanLayer(Layer):
    def __init__(self) -> None:
        self.plan = Plan()
        self.members: Sequence[Member] = ()
        self.region: Bounds | None = None  # of the grid of candidates, while it is of interest

    @property
    def _sources(self) -> Sequence[Place]:
        if self.plan.target == "catalogue" and self.plan.found:
            return self.plan.found.sources
        return self.plan.source_places() if self.plan.target == "points" else ()

    def member_at(self, point: QPointF, viewport: Viewport) -> Member | None:
        if not self.members:
            return None
        places = np.array([(m.station.latitude, m.station.longitude) for m in self.members])
        apart = np.hypot(*(viewport.project(places) - (point.x(), point.y())).T)
        return self.members[int(apart.argmin())] if apart.min() <= _REACH_PX else None

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        for member in self.members:
            labels.reserve(square_about(_point(member.station, viewport), 6))
        for place in filter(None, (self.plan.source, *self._sources)):
            labels.reserve(square_about(viewport.point(*place), 6))

    def label(self, labels: Labels, viewport: Viewport) -> None:
        for member in reversed(self.members):
            at = _point(member.station, viewport)
            labels.add(member.station.code, at, font(10, bold=True), colours().foreground)

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        plan, theme = self.plan, colours()
        if self.region is not None:
            south, north, west, east = self.region
            middle_x = viewport.point(south, (west + east) / 2).x()
            width, top = (east - west) * viewport.px_per_degree, viewport.y(north)
            _draw_box(painter, QRectF(middle_x - width / 2, top, width, viewport.y(south) - top))
        if plan.candidates:
            places = np.array([(each.latitude, each.longitude) for each in plan.candidates])
            draw_dots(painter, viewport.project(places), theme.muted, 3)
        if plan.outline and plan.target in ("fault", "area"):
            corners = viewport.project(np.array(plan.outline))
            painter.setPen(pen(theme.foreground, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            (painter.drawPolygon if plan.target == "area" else painter.drawPolyline)(
                polygon(corners)
            )
            draw_dots(painter, corners, theme.foreground, 6)
        for place in self._sources:
            _draw_source(painter, viewport.point(*place))
        if plan.source is not None:
            draw_solution(painter, viewport.point(*plan.source))
        for member in self.members:
            at = _point(member.station, viewport)
            if member.present not in (None, member.station) and member.present:
                painter.setPen(pen(theme.foreground, 1, Qt.PenStyle.DashLine))
                painter.drawLine(_point(member.present, viewport), at)
            _draw_station(painter, at, _kind(member))

    def legend(self) -> list[LegendEntry]:
        kinds = set(map(_kind, self.members))
        names = {"present": tr("Station"), "planned": tr("New or moved"), "off": tr("Switched off")}
        entries = [
            LegendEntry(name, partial(_draw_station, kind=kind))
            for kind, name in names.items()
            if kind in kinds
        ]
        if self.plan.source is not None:
            ours = self.plan.source_from_event
            name = tr("Source: the current event") if ours else tr("The chosen source")
            entries.append(LegendEntry(name, partial(draw_solution, radius=7)))
        if self._sources:
            entries.append(LegendEntry(tr("Sources to design for"), _draw_source))
        if self.region is not None:
            entries.append(
                LegendEntry(tr("Candidate sites"), lambda p, at: _draw_box(p, square_about(at, 5)))
            )
        return entries


class NetworkMap(MapView):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("network_map")
        self.errors, self.events, self.plan = ErrorLayer(), EventsLayer(), PlanLayer()
        self.overlays: list[OverlayLayer] = []
        self.held: Member | None = None
        self.add_layer(self.errors, below=self.graticule)
        for layer in (self.events, self.errors.bar, self.plan):  # the bar makes way for the plan
            self.add_layer(layer)
        self._modes = QButtonGroup(self)
        for name, text, tip in (
            ("source", tr("Source"), tr("A click chooses the source to analyse.")),
            ("add", tr("Add station"), tr("A click adds a station to the plan.")),
            ("points", tr("Points"), tr("A click adds a source to design for.")),
            ("draw", tr("Draw"), tr("A click adds a corner to the fault or area.")),
        ):
            button = named(f"network_tool_{name}", self.tools.add_button(text, tip))
            button.setCheckable(True)
            button.setChecked(name == "source")
            self._modes.addButton(button)
        self.fit = self.tools.add_button(tr("Fit"), tr("Show the whole network."))

    @property
    def mode(self) -> str:
        checked = next(button for button in self._modes.buttons() if button.isChecked())
        return checked.objectName().removeprefix("network_tool_")

    @property
    def bounds(self) -> Bounds:
        """What is in view, once round the Earth at most, and starting within ±180°."""
        south, north, west, east = self.viewport.bounds
        shift = 360 * math.floor((west + 180) / 360)
        return Bounds(south, north, west - shift, min(east, west + 359.9) - shift)

    def frame_above_bar(self, bounds: Bounds) -> None:
        """With room at the foot for the colour bar."""
        south = bounds.south - 0.1 * max(bounds.north - bounds.south, bounds.east - bounds.west)
        self.frame(bounds._replace(south=max(south, -85), north=min(bounds.north, 85)), 30)

    def shows(self, latitude: float, longitude: float) -> bool:
        """Whether it is in view, clear of the buttons, the colour bar and the edges."""
        return self.viewport.rect.adjusted(20, 45, -20, -95).contains(
            self.viewport.point(latitude, longitude)
        )

    def show_overlays(self, overlays: Sequence[Overlay]) -> None:
        for layer in self.overlays:
            self.remove_layer(layer)
        self.overlays = [OverlayLayer(overlay, number) for number, overlay in enumerate(overlays)]
        for layer in self.overlays:
            self.add_layer(layer, below=self.events)

    def show_events(self, places: Floats) -> None:
        self.events.places = places
        self.redraw()

    def choose_mode(self, mode: str) -> None:
        for button in self._modes.buttons():
            if button.objectName() == f"network_tool_{mode}":
                button.setChecked(True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._reach(event.position())
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not event.buttons() & Qt.MouseButton.LeftButton:
            self.let_go()
            self._reach(event.position())
        super().mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._reach(event.position())
        super().mouseDoubleClickEvent(event)

    def _reach(self, point: QPointF) -> None:
        self.held = self.plan.member_at(point, self.viewport)
        self.marker = _point(self.held.station, self.viewport) if self.held else None
