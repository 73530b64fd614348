"""The Network tab's map, on which any station can be taken up and dragged."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QButtonGroup

from hypodesk.catalog.stations import Station
from hypodesk.gui.labels import named
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer, LegendEntry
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
from hypodesk.workspace.network.plan import Member, Plan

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


class PlanLayer(Layer):
    def __init__(self) -> None:
        self.plan = Plan()
        self.members: Sequence[Member] = ()

    def member_at(self, point: QPointF, viewport: Viewport) -> Member | None:
        if not self.members:
            return None
        places = np.array([(m.station.latitude, m.station.longitude) for m in self.members])
        apart = np.hypot(*(viewport.project(places) - (point.x(), point.y())).T)
        return self.members[int(apart.argmin())] if apart.min() <= _REACH_PX else None

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        for member in self.members:
            labels.reserve(square_about(_point(member.station, viewport), 6))

    def label(self, labels: Labels, viewport: Viewport) -> None:
        for member in reversed(self.members):
            at = _point(member.station, viewport)
            labels.add(member.station.code, at, font(10, bold=True), colours().foreground)

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        plan, theme = self.plan, colours()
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
        for point in plan.points if plan.target == "points" else ():
            at = viewport.point(*point[:2])
            draw_mark(painter, "circle", at, 5, theme.solution, pen(theme.foreground))
        for member in self.members:
            at = _point(member.station, viewport)
            if member.present not in (None, member.station) and member.present:
                painter.setPen(pen(theme.foreground, 1, Qt.PenStyle.DashLine))
                painter.drawLine(_point(member.present, viewport), at)
            _draw_station(painter, at, _kind(member))
        if plan.source is not None:
            draw_solution(painter, viewport.point(*plan.source))

    def legend(self) -> list[LegendEntry]:
        kinds = set(map(_kind, self.members))
        names = {"present": tr("Station"), "planned": tr("New or moved"), "off": tr("Switched off")}
        return [
            LegendEntry(name, partial(_draw_station, kind=kind))
            for kind, name in names.items()
            if kind in kinds
        ]


class NetworkMap(MapView):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("network_map")
        self.errors, self.plan = ErrorLayer(), PlanLayer()
        self.held: Member | None = None
        self.add_layer(self.errors, below=self.towns)
        self.add_layer(self.plan)
        self.add_layer(self.errors.bar)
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
