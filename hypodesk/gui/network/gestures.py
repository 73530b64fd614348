"""What clicks and drags on the map do to the plan."""

from dataclasses import replace

from PySide6.QtCore import QObject, QPointF, Signal
from PySide6.QtWidgets import QMenu

from hypodesk.catalog.stations import Station
from hypodesk.gui.network.map import NetworkMap
from hypodesk.gui.network.planner import Planner
from hypodesk.messages import tr
from hypodesk.workspace.network.plan import Member, Place, Plan


class Gestures(QObject):
    dragged = Signal()
    source_chosen = Signal()

    def __init__(self, view: NetworkMap, planner: Planner) -> None:
        super().__init__(view)
        self._view, self._planner = view, planner
        self.plan_in_hand: Plan | None = None  # a drag is one edit, made when it ends
        view.marker_dragged.connect(self._drag)
        view.marker_dropped.connect(self._drop)
        view.clicked.connect(self._click)
        view.menu_opening.connect(self._fill_menu)

    def switch(self, key: str, on: bool) -> None:
        name = tr("Switch a station on") if on else tr("Switch a station off")
        self._planner.keep(name, self._planner.plan.switching(key, on))

    def place(self, member: Member, station: Station) -> None:
        self._planner.keep(tr("Move a station"), self._planner.plan.placing(member, station))

    def reset(self) -> None:
        plan = replace(self._planner.plan, moved={}, added=(), off=(), found=None)
        self._planner.keep(tr("Back to the present network"), plan)

    def follow_target(self) -> None:
        modes = {"points": "points", "fault": "draw", "area": "draw"}
        self._view.choose_mode(modes.get(self._planner.plan.target, "source"))

    def _follow_event(self) -> None:
        plan = self._planner.plan.edited(source=None, depth_from_event=True)
        self._planner.keep(tr("Choose a source"), plan)

    def _place_at(self, point: QPointF) -> Place:
        latitude, longitude = self._view.viewport.place(point)
        return round(latitude, 5), round(longitude, 5)

    def _drag(self, point: QPointF) -> None:
        if (member := self._view.held) is not None:
            latitude, longitude = self._place_at(point)
            station = replace(member.station, latitude=latitude, longitude=longitude)
            self.plan_in_hand = self._planner.plan.placing(member, station)
            self.dragged.emit()

    def _drop(self) -> None:
        plan, self.plan_in_hand = self.plan_in_hand, None
        if plan is not None:
            self._planner.keep(tr("Move a station"), plan)

    def _click(self, point: QPointF) -> None:
        planner, plan, place = self._planner, self._planner.plan, self._place_at(point)
        mode = self._view.mode
        if mode == "add":
            planner.add_station(*place)
        elif mode == "points":
            planner.edit({"target": mode, "points": (*plan.points, (*place, plan.depth_km, 1.0))})
        elif mode == "draw":
            target = "area" if plan.target == "area" else "fault"
            planner.edit({"target": target, "outline": (*plan.outline, place)})
        else:
            planner.keep(tr("Choose a source"), plan.edited(source=place))
            self.source_chosen.emit()

    def _fill_menu(self, menu: QMenu, point: QPointF) -> None:
        planner, place = self._planner, self._place_at(point)
        menu.addSeparator()
        if (member := self._view.plan.member_at(point, self._view.viewport)) is None:
            menu.addAction(tr("Add a station here"), lambda: planner.add_station(*place))
            if planner.plan.source is not None and not planner.plan.source_from_event:
                menu.addAction(tr("Take the current event as the source"), self._follow_event)
            return
        text = tr("Switch this station off") if member.on else tr("Switch this station on")
        menu.addAction(text, lambda: self.switch(member.key, not member.on))
        if member.station != member.present:
            name = tr("Put this station back") if member.present else tr("Remove this station")
            menu.addAction(name, lambda: planner.keep(name, planner.plan.reverting([member.key])))
