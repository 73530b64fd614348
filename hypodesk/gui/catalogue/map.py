"""The catalogue's map: events by depth, their shifts, and the tools that select and cut."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolButton

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.geodesy import destination, distance_azimuth
from hypodesk.gui.catalogue.cloud import draw_event, nearest, paint_cloud, within
from hypodesk.gui.catalogue.listing import Listing
from hypodesk.gui.labels import named
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer, LegendEntry
from hypodesk.gui.map.symbols import (
    draw_mark,
    draw_text,
    faded,
    font,
    pen,
    polygon,
    square_about,
)
from hypodesk.gui.map.view import MapView
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.panels.base import date_and_time, number
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.workspace.catalogue_figures import Place, Profile, inside

_MOST_STATIONS_IN_FULL = 60
_MOST_SHIFTS = 2000
_LEAST_DRAG_PX = 6
_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class _EventLayer(Layer):
    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self._placed: tuple[Viewport, object, Floats] | None = None
        self._thinned = self._crowded = False

    def points(self, viewport: Viewport) -> Floats:
        """Of the rows that pass the filter."""
        rows, numbers = self.listing.rows, self.listing.catalogue.numbers
        if self._placed is None or self._placed[0] != viewport or self._placed[1] is not rows:
            points = viewport.points(numbers["latitude"][rows], numbers["longitude"][rows])
            self._placed = viewport, rows, points
        return self._placed[2]

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        listing, area = self.listing, viewport.rect.toRect()
        catalogue, rows, points = listing.catalogue, listing.rows, self.points(viewport)
        stations = viewport.project(catalogue.contents.stations.positions)
        stations = stations[within(stations, area)]
        self._crowded = len(stations) > _MOST_STATIONS_IN_FULL
        for x, y in stations.tolist():
            self._draw_station(painter, QPointF(x, y))
        shifted = self._shifted(viewport)
        shifted = shifted[:: 1 + max(len(shifted) - 1, 0) // _MOST_SHIFTS]
        ends = np.hstack([points[shifted], viewport.project(catalogue.others[rows[shifted]])])
        painter.setPen(pen(faded(colours().foreground, 0.6)))
        for x0, y0, x1, y1 in ends.tolist():
            painter.drawLine(QPointF(x0, y0), QPointF(x1, y1))
        shades = listing.depths.shades(catalogue.numbers["depth_km"][rows])
        paint_cloud(painter, area, points, shades, listing.depths.palette(), listing.chosen[rows])

    def _draw_station(self, painter: QPainter, at: QPointF) -> None:
        theme = colours()
        if self._crowded:  # or they would bury the events
            draw_mark(painter, "triangle", at, 2.4, None, pen(faded(theme.foreground, 0.5)))
        else:
            draw_mark(painter, "triangle", at, 4.2, theme.background, pen(theme.foreground))

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        self._thinned = len(self._shifted(viewport)) > _MOST_SHIFTS

    def legend(self) -> list[LegendEntry]:
        depths, catalogue = self.listing.depths, self.listing.catalogue
        entries = [
            LegendEntry(title, partial(draw_event, colour=colour))
            for title, colour in zip(depths.titles(), depths.palette(), strict=False)
        ]
        if catalogue.contents.stations:
            entries.append(LegendEntry(tr("Station"), self._draw_station))
        if np.isfinite(catalogue.numbers["shift_km"]).any():
            title = tr("Shift (a sample)") if self._thinned else tr("Shift")
            entries.append(LegendEntry(title, _draw_shift))
        return entries

    def describe(self, point: QPointF, viewport: Viewport) -> str:
        if (found := nearest(self.points(viewport), point)) is None:
            return ""
        catalogue, row = self.listing.catalogue, self.listing.rows[found]
        depth = number(catalogue.numbers["depth_km"][row], ".1f")
        when = date_and_time(catalogue.numbers["time_s"][row], 1)
        return "   ".join(filter(None, [catalogue.names[row], when, depth and f"{depth} km"]))

    def _shifted(self, viewport: Viewport) -> np.ndarray:
        has_shift = np.isfinite(self.listing.catalogue.numbers["shift_km"][self.listing.rows])
        return np.flatnonzero(has_shift & within(self.points(viewport), viewport.rect.toRect()))


class _ProfileLayer(Layer):
    profile: Profile | None = None
    reach_km = 0.0

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        if self.profile is None:
            return
        theme, start = colours(), self.profile.start
        length_km, heading_deg = distance_azimuth(*start, *self.profile.end)
        track = destination(*start, heading_deg, np.linspace(0, length_km, 30))
        # The edges of the swath, in the projection that the section itself uses.
        along_km = np.linspace(0, length_km, 30)
        along_km = np.concatenate([along_km, along_km[::-1]])
        across_km = np.repeat([self.reach_km, -self.reach_km], 30)
        turn_deg = np.degrees(np.arctan2(across_km, along_km))
        swath = destination(*start, heading_deg + turn_deg, np.hypot(along_km, across_km))
        painter.setPen(pen(theme.accent, 1, Qt.PenStyle.DashLine))
        painter.setBrush(faded(theme.accent, 0.07))
        painter.drawPolygon(polygon(viewport.line(*swath)))
        line = viewport.line(*track)
        painter.setPen(pen(theme.accent, 1.8))
        painter.drawPolyline(polygon(line))
        painter.setFont(font(13, bold=True))
        for text, (x, y) in (("A", line[0]), ("B", line[-1])):
            box = square_about(QPointF(x, y - 10), 8)
            draw_text(painter, box, text, theme.foreground, faded(theme.background, 0.9))


class CatalogueMap(MapView):
    picked = Signal(object, bool)  # rows of the catalogue, and whether they add to the selection
    opened = Signal(int)
    profile_drawn = Signal(object)

    def __init__(self, listing: Listing) -> None:
        super().__init__()
        self.setObjectName("catalogue_map")
        self._events, self._profile = _EventLayer(listing), _ProfileLayer()
        self.add_layer(self._events)
        self.add_layer(self._profile)
        self._tool = ""
        self._corners: list[Place] = []  # of what is being drawn
        self._buttons: dict[str, QToolButton] = {}
        self._hints = {
            "box": tr("Drag a box about the events. Ctrl adds to the selection."),
            "polygon": tr("Click each corner, and double-click the last."),
            "section": tr("Drag the line of the section."),
        }
        for tool, text in (
            ("box", tr("Box")),
            ("polygon", tr("Polygon")),
            ("section", tr("Section")),
        ):
            button = named(f"catalogue_{tool}_tool", self.tools.add_button(text, self._hints[tool]))
            button.setCheckable(True)
            button.clicked.connect(lambda on, tool=tool: self._take(tool if on else ""))
            self._buttons[tool] = button
        everything = self.tools.add_button(tr("Frame"), tr("Frame the events that are listed"))
        everything.clicked.connect(self.frame_events)
        self.reset_wanted.connect(self.frame_events)
        self.clicked.connect(self._click)
        self.double_clicked.connect(self._double_click)

    def show_listing(self, listing: Listing) -> None:
        before, self._events.listing = self._events.listing, listing
        if self.framed is not None and listing.catalogue is not before.catalogue:
            self.frame_events()
        self.redraw()

    def show_profile(self, profile: Profile | None, reach_km: float) -> None:
        self._profile.profile, self._profile.reach_km = profile, reach_km
        self.redraw()

    def frame_events(self) -> None:
        catalogue, rows = self._events.listing.catalogue, self._events.listing.rows
        places = np.column_stack([catalogue.numbers[n][rows] for n in ("latitude", "longitude")])
        places = places[np.isfinite(places[:, 0] + places[:, 1])]
        if len(places) < 2:
            places = np.vstack([places, catalogue.contents.stations.positions[:, :2]])
        if len(places):
            self.frame(Bounds.around(*places.T), 20)

    def paint_live(self, painter: QPainter) -> None:
        super().paint_live(painter)
        if self._corners and self.pointer is not None:
            painter.setPen(pen(colours().accent, 1.6))
            painter.setBrush(faded(colours().accent, 0.15))
            painter.drawPolygon(polygon(self._outline(self.pointer)))

    def paint_caption(self, painter: QPainter, pointer: QPointF) -> None:
        if self._tool:
            corner = QPointF(self.width() - 6, self.height() - 19)
            self.draw_caption(painter, self._hints[self._tool], corner)
        else:
            super().paint_caption(painter, pointer)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._tool in ("box", "section") and event.button() == Qt.MouseButton.LeftButton:
            self._corners = [self.viewport.place(event.position())]
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._tool:
            self.setCursor(Qt.CursorShape.CrossCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._tool not in ("box", "section") or not self._corners:
            super().mouseReleaseEvent(event)
            return
        start, end = self._corners[0], event.position()
        if (end - self.viewport.point(*start)).manhattanLength() < _LEAST_DRAG_PX:
            self._corners = []
        elif self._tool == "box":
            self._enclose(end, bool(event.modifiers() & _ADDING))
        else:
            self._take("")
            self.profile_drawn.emit(Profile(start, self.viewport.place(end)))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._tool != "polygon":
            super().mouseDoubleClickEvent(event)
        elif len(self._corners) >= 2:
            self._enclose(event.position(), bool(event.modifiers() & _ADDING))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._take("")
        else:
            super().keyPressEvent(event)

    def _take(self, tool: str) -> None:
        self._tool, self._corners = tool, []
        for name, button in self._buttons.items():
            button.setChecked(name == tool)
        self.setFocus()
        self.update()

    def _outline(self, last: QPointF) -> Floats:
        corners = np.vstack([self.viewport.project(np.array(self._corners)), [last.x(), last.y()]])
        if self._tool != "box":
            return corners
        (left, top), (right, bottom) = corners
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])

    def _enclose(self, last: QPointF, adding: bool) -> None:
        enclosed = inside(self._events.points(self.viewport), self._outline(last))
        self._take("")
        self.picked.emit(self._events.listing.rows[enclosed], adding)

    def _rows_at(self, point: QPointF) -> list[int]:
        found = nearest(self._events.points(self.viewport), point)
        return [] if found is None else [int(self._events.listing.rows[found])]

    def _click(self, point: QPointF, adding: bool) -> None:
        if self._tool == "polygon":
            self._corners.append(self.viewport.place(point))
        else:
            self.picked.emit(self._rows_at(point), adding)

    def _double_click(self, point: QPointF) -> None:
        for row in self._rows_at(point):
            self.opened.emit(row)


def _draw_shift(painter: QPainter, at: QPointF) -> None:
    painter.setPen(pen(colours().foreground))
    painter.drawLine(at - QPointF(6, -3), at + QPointF(4, -2))
    draw_event(painter, at + QPointF(4, -2), colours().muted, 2.5)
