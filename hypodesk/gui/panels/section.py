"""The Locate tab's depth section, in which the trial is dragged up and down."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QButtonGroup, QSizePolicy

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.intents import Intents
from hypodesk.gui.map.posterior import posterior_extent
from hypodesk.gui.map.trial_panel import TrialPanel
from hypodesk.gui.panels.section_frame import SectionFrame
from hypodesk.gui.panels.section_view import SectionView
from hypodesk.location.settings import MAX_DEPTH_KM
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.sketch import Sketch

_MOST_SLACK = 2  # how many times too long or too deep the view may become


class SectionPanel(TrialPanel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        hand = self.hand
        self.view = view = SectionView(hand)
        self._zoomed_by_hand = False
        self._framed_a_solution = False
        directions = QButtonGroup(self)
        for text, tip, west_east in (
            (tr("W–E"), tr("A section from west to east"), True),
            (tr("S–N"), tr("A section from south to north"), False),
        ):
            button = view.tools.add_button(text, tip)
            button.setCheckable(True)
            directions.addButton(button)
            button.setChecked(west_east)
            button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            button.clicked.connect(partial(self._turn, west_east))
        self._close = view.tools.add_button(tr("Near"), tr("Zoom to the solution and its spread"))
        self._close.setCheckable(True)
        self._close.clicked.connect(self._reframe)

        self.hold(view)
        hand.moved.connect(self._follow)
        view.zoomed.connect(self._zoom)
        view.resized.connect(self._keep_scale)

    def show_scene(self, scene: Scene) -> None:
        before = self.hand.scene
        if self.hand.show_scene(scene):
            self.view.redraw()
        free, near = not self._holds_still(), self._close.isChecked()
        if scene.event != before.event:
            self.view.let_go()
            self.view.exporter.subject = scene.event or ""
            self.frame_event()
        elif free and scene.location and scene.location is not before.location:
            spreads = scene.location.posterior is not None or near
            if spreads or not self._framed_a_solution or self._is_slack():
                self._reframe()
        elif free and scene.pick_stations is not before.pick_stations and self._is_slack():
            self._reframe()
        self._follow()
        self.view.update()

    def show_sketch(self, sketch: Sketch) -> None:
        self.hand.sketch = sketch
        self.view.redraw()
        if len(sketch.extent()) and not self._holds_still():
            self._reframe()

    def frame_sketch(self) -> None:
        self._close.setChecked(True)
        self._reframe()

    def apply_theme(self) -> None:
        self.view.tools.apply_theme()
        self.view.redraw()

    def trial_at(self, point: QPointF) -> Hypocentre | None:
        frame, trial = self.view.frame, self.hand.trial
        highest_km = float(self.hand.sites.depths_km.min(initial=0))
        depth_km = min(max(frame.depth_at(point.y()), highest_km), MAX_DEPTH_KM)
        return None if trial is None else replace(trial, depth_km=depth_km)

    def trial_point(self) -> QPointF | None:
        return None if self.hand.trial is None else self.view.frame.point(self.hand.trial)

    def station_points(self) -> Floats:
        return self.view.station_points()

    def frame_event(self) -> None:
        self._close.setChecked(False)
        self._reframe()

    def _reframe(self) -> None:
        self._zoomed_by_hand = False
        self._framed_a_solution = self.hand.scene.location is not None
        self.view.show_frame(self._framing())

    def _framing(self) -> SectionFrame:
        frame, location = self.view.frame, self.hand.scene.location
        if not (places := self.hand.places()):
            return frame
        spread = np.concatenate([posterior_extent(self.hand.scene), self.hand.sketch.extent()])
        depths_km = [h.depth_km for h in self._wanted() if math.isfinite(h.depth_km)]
        interval_km = []
        if location is not None and location.solution.depth_high_km is not None:
            # An interval that says little must not squeeze all else to the top.
            limit_km = 2.4 * location.solution.hypocentre.depth_km + 36
            interval_km = [
                location.solution.depth_low_km or 0.0,
                min(location.solution.depth_high_km, limit_km),
            ]
        near = self._close.isChecked() and bool(depths_km)
        if near:
            places = [(h.latitude, h.longitude) for h in self._wanted()]
        bounds = Bounds.around(*zip(*places, *spread[:, :2].tolist(), strict=True))
        if near and len(spread):  # a cloud must keep its shape
            return frame.closing_in(bounds, depths_km + spread[:, 2].tolist(), 0.2, 1)
        if near:
            return frame.closing_in(bounds, depths_km + interval_km, 5, 0.5)
        depths_km += [km / 1.2 for km in (*interval_km[1:], *spread[:, 2].tolist())]
        # One station, or a line of them seen end on, gives the section no length of its own.
        return frame.framing(bounds, [*depths_km, *self.hand.sites.depths_km.tolist(), 0.0], 2)

    def _is_slack(self) -> bool:
        """Whether what widened the view has gone."""
        frame, snug = self.view.frame, self._framing()
        slack = max(frame.length_km / snug.length_km, snug.px_per_km / frame.px_per_km)
        return slack > _MOST_SLACK

    def _keep_scale(self) -> None:
        if self._close.isChecked() and not self._holds_still():
            self._reframe()

    def _wanted(self) -> list[Hypocentre]:
        """Those that must be in view. From near, the agencies' need not be."""
        location, trial = self.hand.scene.location, self.hand.trial
        if self._close.isChecked() and location is not None:
            return [location.solution.hypocentre, *([trial] if trial else [])]
        return self.hand.hypocentres()

    def _holds_still(self) -> bool:
        return self.hand.dragging or self._zoomed_by_hand

    def _follow(self) -> None:
        """Move the marker, and widen the view if anything has left it."""
        if not self._holds_still():
            frame = self.view.frame
            known = (h for h in self._wanted() if h.depth_km <= MAX_DEPTH_KM)
            room, stations = frame.box.adjusted(0, 0, 0, -4), self.view.station_points()
            inside = all(room.contains(frame.point(hypocentre)) for hypocentre in known)
            wanted = [] if self._close.isChecked() else stations.tolist()
            if not (inside and all(room.contains(x, y) for x, y in wanted)):
                self._reframe()
        self.view.move_marker()

    def _turn(self, west_east: bool, _checked: bool = True) -> None:
        self.view.frame = replace(self.view.frame, west_east=west_east)
        self._reframe()

    def _zoom(self, factor: float) -> None:
        if self.hand.dragging:
            return
        frame, self._zoomed_by_hand = self.view.frame, True
        if self._close.isChecked():
            self.view.show_frame(frame.zoomed(factor))
        else:
            bottom_km = min(max(frame.bottom_km * factor, 1), MAX_DEPTH_KM * 1.1)
            self.view.show_frame(replace(frame, bottom_km=bottom_km))
