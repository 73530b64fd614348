"""The Locate tab's depth section, in which the trial is dragged up and down."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.intents import Intents
from hypodesk.gui.map.hand import Hand
from hypodesk.gui.panels.section_view import SectionView
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene


class SectionPanel(QWidget):
    def __init__(self, intents: Intents) -> None:
        super().__init__()
        self.hand = hand = Hand(intents, self)
        self.view = view = SectionView(hand)
        self._zoomed_by_hand = False
        self._framed_a_solution = False
        for text, tip, west_east in (
            (tr("W–E"), tr("A section from west to east"), True),
            (tr("S–N"), tr("A section from south to north"), False),
        ):
            button = view.tools.add_button(text, tip)
            button.setCheckable(True)
            button.setAutoExclusive(True)
            button.setChecked(west_east)
            button.clicked.connect(partial(self._turn, west_east))

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(view)
        self.setFocusProxy(view)
        hand.moved.connect(self._follow)
        view.marker_dragged.connect(self._drag_to)
        view.marker_dropped.connect(hand.drop)
        view.double_clicked.connect(self._place_at)
        view.nudged.connect(self._nudge)
        view.clicked.connect(self._select_at)
        view.zoomed.connect(self._zoom)
        view.menu_opening.connect(self._fill_menu)

    def show_scene(self, scene: Scene) -> None:
        before = self.hand.scene
        if self.hand.show_scene(scene):
            self.view.redraw()
        if scene.event != before.event:
            self.view.let_go()
            self.frame_event()
        elif scene.location and not (self._framed_a_solution or self._holds_still()):
            self.frame_event()
        self._follow()

    def apply_theme(self) -> None:
        self.view.tools.apply_theme()
        self.view.redraw()

    def frame_event(self) -> None:
        self._zoomed_by_hand = False
        location = self.hand.scene.location
        self._framed_a_solution = location is not None
        if not (places := self.hand.places()):
            return
        depths_km = [h.depth_km for h in self.hand.hypocentres() if math.isfinite(h.depth_km)]
        if location is not None and location.solution.depth_high_km is not None:
            # An interval that says little must not squeeze all else to the top.
            limit_km = 2 * location.solution.hypocentre.depth_km + 30
            depths_km.append(min(location.solution.depth_high_km / 1.2, limit_km))
        depths_km += [*self.hand.sites.depths_km.tolist(), 0.0]
        bounds = Bounds.around(*zip(*places, strict=True))
        self.view.show_frame(self.view.frame.framing(bounds, depths_km))

    def _holds_still(self) -> bool:
        return self.hand.dragging or self._zoomed_by_hand

    def _follow(self) -> None:
        """Move the marker, and widen the view if anything has left it."""
        if not self._holds_still():
            frame = self.view.frame
            known = (h for h in self.hand.hypocentres() if h.depth_km <= MAX_DEPTH_KM)
            room, stations = frame.box.adjusted(0, 0, 0, -4), self.view.station_points()
            inside = all(room.contains(frame.point(hypocentre)) for hypocentre in known)
            if not (inside and all(room.contains(x, y) for x, y in stations.tolist())):
                self.frame_event()
        self.view.move_marker()

    def _turn(self, west_east: bool, _checked: bool = True) -> None:
        self.view.frame = replace(self.view.frame, west_east=west_east)
        self.frame_event()

    def _zoom(self, factor: float) -> None:
        if not self.hand.dragging:
            self._zoomed_by_hand = True
            bottom_km = min(max(self.view.frame.bottom_km * factor, 1), MAX_DEPTH_KM * 1.1)
            self.view.show_frame(replace(self.view.frame, bottom_km=bottom_km))

    def _fill_menu(self, menu: QMenu, point: QPointF) -> None:
        place = menu.addAction(tr("Place the trial at this depth"), partial(self._place_at, point))
        place.setEnabled(self.hand.trial is not None)
        menu.addAction(tr("Frame the event and its stations"), self.frame_event)

    def _trial_at(self, point: QPointF) -> Hypocentre:
        frame = self.view.frame
        depth_km = min(max(frame.depth_at(point.y()), frame.top_km), MAX_DEPTH_KM)
        return replace(self.hand.trial_or_start(), depth_km=depth_km)

    def _drag_to(self, point: QPointF) -> None:
        self.hand.drag(self._trial_at(point))

    def _place_at(self, point: QPointF) -> None:
        if self.hand.trial is not None:
            self.hand.place(self._trial_at(point))

    def _nudge(self, step: QPointF) -> None:
        if self.view.marker is not None and step.y():
            self._place_at(self.view.marker + step)

    def _select_at(self, point: QPointF, adding: bool) -> None:
        self.hand.select(self.view.station_points(), point, adding)
