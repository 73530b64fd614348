"""The Locate tab: its panels, and where they go."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QByteArray, Qt, QTimer

from hypodesk.catalog.picks import Pick
from hypodesk.gui.controller import Controller
from hypodesk.gui.dock_tab import DockTab
from hypodesk.gui.map.overlay_keeper import OverlayKeeper
from hypodesk.gui.panels.appraisal import AppraisalPanel
from hypodesk.gui.panels.compare import ComparePanel
from hypodesk.gui.panels.events import EventsPanel
from hypodesk.gui.panels.iterations import IterationsPanel
from hypodesk.gui.panels.map_panel import MapPanel
from hypodesk.gui.panels.misfit import MisfitPanel
from hypodesk.gui.panels.residual_plots import ResidualPlotsPanel
from hypodesk.gui.panels.residual_table import ResidualTablePanel
from hypodesk.gui.panels.section import SectionPanel
from hypodesk.gui.panels.solution import SolutionPanel
from hypodesk.gui.panels.wadati import WadatiPanel
from hypodesk.gui.waveforms.panel import WaveformPanel
from hypodesk.gui.waveforms.single_panel import SingleStationPanel
from hypodesk.messages import tr
from hypodesk.waveforms.records import Trace
from hypodesk.workspace.changes import Change, SetContents, SetPicks
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.trace_picks import at_one_station, site_of
from hypodesk.workspace.waveform_files import ATTACHMENT, has_waveforms

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_EVENTS_WIDTH = 156
_SOLUTION_HEIGHT = 270  # room for its figures and seven notes
_TALL = 800  # from this height, the traces fit below two rows of panels


class Panel(Protocol):
    def show_scene(self, scene: Scene) -> None: ...

    def apply_theme(self) -> None: ...


class LocateTab(DockTab):
    def __init__(self, controller: Controller) -> None:
        super().__init__("locate_tab", tr("Locate"))
        intents = controller.intents
        self._map, self._table = MapPanel(intents), ResidualTablePanel(intents)
        solution, iterations = SolutionPanel(intents), IterationsPanel(intents)
        self.compare = ComparePanel(intents)
        section, self._appraisal = SectionPanel(intents), AppraisalPanel(controller.workspace)
        drawings: tuple[MapPanel, SectionPanel] = (self._map, section)
        for drawing in drawings:
            self._appraisal.sketched.connect(drawing.show_sketch)
            self._appraisal.zoom_wanted.connect(drawing.frame_sketch)
        self._overlays = OverlayKeeper(controller.workspace, self)
        self._overlays.changed.connect(self._map.show_overlays)
        self._overlays.failed.connect(intents.problem_reported)
        self._map.overlay_wanted.connect(self._overlays.add)
        self._map.overlay_unwanted.connect(self._overlays.remove)
        iterations.set_pace(controller.preferences.pace_ms)
        controller.side_work.place_found.connect(solution.show_place)
        self.waveforms = WaveformPanel(intents, controller.workspace)
        self._single = SingleStationPanel(intents)
        self._single.sector_changed.connect(self._show_sector)
        self._single.solution_wanted.connect(self._locate_from_one_station)
        self.waveforms.feed.recorded.connect(self._single.show_traces)
        self.waveforms.feed.recorded.connect(self._offer_single_station)
        self._controller, self._just_opened = controller, False
        controller.scene_changed.connect(self.waveforms.feed.show_scene)
        self._watching: set[str] = set()
        self._plain: QByteArray | None = None  # the layout before room was made for waveforms
        controller.workspace.subscribe(self._workspace_changed)

        self.events = EventsPanel(controller.workspace)
        self.add_dock("events", tr("Events"), self.events)
        self.panels: dict[str, Panel] = {}
        for name, title, panel in (
            ("map", tr("Map"), self._map),
            ("section", tr("Depth section"), section),
            ("solution", tr("Solution"), solution),
            ("wadati", tr("Wadati"), WadatiPanel(intents)),
            ("residual_plots", tr("Residuals"), ResidualPlotsPanel(intents)),
            ("misfit", tr("Misfit"), MisfitPanel(intents)),
            ("residual_table", tr("Residual table"), self._table),
            ("waveforms", tr("Waveforms"), self.waveforms),
            ("single_station", tr("Single station"), self._single),
            ("iterations", tr("Iterations"), iterations),
            ("compare", tr("Compare"), self.compare),
            ("appraisal", tr("Appraisal"), self._appraisal),
        ):
            self.panels[name] = panel
            self.add_dock(name, title, panel)
            # A connection each, so that a fault in one panel does not starve the others.
            controller.scene_changed.connect(panel.show_scene)
        for name, behind in (("waveforms", self.waveforms), ("single_station", self._single)):
            behind.setMinimumSize(200, 90)  # unused, it must take no room from the others
            self.docks[name].visibilityChanged.connect(partial(self._watch, name))
        self._arrange()

    def raise_waveforms(self) -> None:
        self._just_opened = True
        # Later, since the tab may only now be coming into view and taking its layout.
        QTimer.singleShot(0, self, self._make_room_for_waveforms)

    def add_overlay(self, path: Path) -> None:
        self._overlays.add(path)

    def toggle_selected_picks(self) -> None:
        self._table.toggle_selected()

    def apply_theme(self) -> None:
        for panel in self.panels.values():
            panel.apply_theme()

    def shut_down(self) -> None:
        self._map.shut_down()
        self.waveforms.feed.shut_down()
        self._single.shut_down()
        self._overlays.shut_down()
        self._appraisal.appraiser.shut_down()

    def layout_state(self) -> QByteArray:
        return self._plain or super().layout_state()

    def restore_layout(self, layout: QByteArray) -> None:
        super().restore_layout(layout)
        if self._plain is not None:
            self._plain = None
            self._make_room_for_waveforms()

    def reset_layout(self) -> None:
        self._plain = None
        super().reset_layout()

    def size_docks(self) -> None:
        width, height = self.width(), self.height()
        beside = width - _EVENTS_WIDTH
        below = (0.335 if height < _TALL else 0.365) * height
        above, solution = height - below, min(0.345 * height, _SOLUTION_HEIGHT)
        self.resize_docks(_DOWN, events=above, residual_table=below)
        self.resize_docks(_ACROSS, events=_EVENTS_WIDTH, map=0.57 * beside, solution=0.43 * beside)
        self.resize_docks(_ACROSS, residual_table=0.57 * width, iterations=0.43 * width)
        self.resize_docks(_DOWN, map=0.7 * above, section=0.3 * above)
        self.resize_docks(_DOWN, solution=solution, wadati=above - solution)

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        """Room for waveforms belongs to the project that has them."""
        for change in changes:
            if not isinstance(change, SetContents):
                continue
            if has_waveforms(change.contents.attachments.get(ATTACHMENT)):
                self.raise_waveforms()
            elif (plain := self._plain) is not None:
                self._plain = None
                self.remember(plain)
                self.restore_layout(plain)

    def _watch(self, name: str, visible: bool) -> None:
        (self._watching.add if visible else self._watching.discard)(name)
        self.waveforms.feed.watch(bool(self._watching))
        self._show_sector()

    def _show_sector(self) -> None:
        """Only while its panel is in view, to say what it is."""
        self._map.show_sector(self._single.found if "single_station" in self._watching else None)

    def _offer_single_station(self, traces: Sequence[Trace]) -> None:
        if traces and self._just_opened:
            self._just_opened = False
            alone = len(set(map(site_of, traces))) == 1
            if alone and at_one_station(self._controller.workspace.picks):
                self.docks["single_station"].show()
                self.docks["single_station"].raise_()

    def _locate_from_one_station(self, picks: tuple[Pick, ...], depth_km: float) -> None:
        """P, S and a direction fix three unknowns, and no more. An edit relocates by itself."""
        workspace = self._controller.workspace
        event, old = workspace.event, workspace.contents.setup
        setup = old.with_settings(event, fix_depth_km=depth_km, phases="PS", fit_vp=False)
        if event is None or (setup == old and picks == workspace.picks):
            self._controller.locate()
        else:
            workspace.edit_setup(setup, tr("Locate from this station"), SetPicks(event, picks))

    def _make_room_for_waveforms(self) -> None:
        docks, width, height = self.docks, self.width(), self.height()
        dock, before = docks["waveforms"], self.saved_layout()
        dock.show()
        dock.raise_()
        if dock not in self.tabifiedDockWidgets(docks["residual_table"]):
            return  # the analyst has found it a place
        self._plain = self._plain or before
        if height < _TALL:
            for front, *behind in (
                ("map", "section"),
                ("solution", "wadati", "residual_plots", "misfit"),
            ):
                for name in behind:
                    if not (
                        docks[name].isFloating()
                        or docks[name].isHidden()
                        or docks[front].isHidden()
                    ):
                        self.tabifyDockWidget(docks[front], docks[name])
                docks[front].raise_()

        def resize() -> None:
            self.resize_docks(_DOWN, events=0.45 * height, waveforms=0.55 * height)
            self.resize_docks(_ACROSS, waveforms=0.72 * width, iterations=0.28 * width)

        QTimer.singleShot(0, self, resize)

    def _arrange(self) -> None:
        docks = self.docks
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, docks["events"])
        for first, second, direction in (
            ("events", "residual_table", _DOWN),
            ("events", "map", _ACROSS),
            ("map", "solution", _ACROSS),
            ("map", "section", _DOWN),
            ("solution", "wadati", _DOWN),
            ("residual_table", "iterations", _ACROSS),
        ):
            self.splitDockWidget(docks[first], docks[second], direction)
        for front, *behind in (
            ("wadati", "residual_plots", "misfit"),
            ("residual_table", "waveforms", "single_station"),
            ("iterations", "compare", "appraisal"),
        ):
            for name in behind:
                self.tabifyDockWidget(docks[front], docks[name])
            docks[front].raise_()
