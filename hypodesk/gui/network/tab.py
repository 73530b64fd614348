"""The Network tab: its docks, and what the mouse does on its map."""

from collections.abc import Collection
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from hypodesk.earth.named import model_title
from hypodesk.gui.dock_tab import DockTab
from hypodesk.gui.labels import LineLabel, named
from hypodesk.gui.map.overlay_keeper import OverlayKeeper
from hypodesk.gui.network.forms import DesignForm, SurveyForm
from hypodesk.gui.network.gestures import Gestures
from hypodesk.gui.network.map import NetworkMap
from hypodesk.gui.network.planner import Planner
from hypodesk.gui.network.results import SitesPanel, SourcePanel
from hypodesk.gui.network.station_list import StationList
from hypodesk.gui.network.surveyor import Surveyor
from hypodesk.gui.project_dialogs import pop_up
from hypodesk.messages import tr
from hypodesk.network.records import Precision
from hypodesk.network.sites import widened_box
from hypodesk.workspace.network.maps import MapRequest, Maps
from hypodesk.workspace.network.plan import Found, Plan
from hypodesk.workspace.workspace import Workspace

_SIDE, _SIDE_IN_A_DRAG = 100, 50


class NetworkTab(DockTab):
    def __init__(self, workspace: Workspace, inputs: Collection[Path]) -> None:
        super().__init__("network_tab", tr("Network"))
        self._workspace = workspace
        self.planner, self.surveyor = Planner(workspace, inputs, self), Surveyor(self)
        self.map, self.survey, self.design = NetworkMap(), SurveyForm(), DesignForm()
        self.stations, self.source, self.sites = StationList(), SourcePanel(), SitesPanel()
        self._gestures = Gestures(self.map, self.planner)
        self._overlays = OverlayKeeper(workspace, self)
        self._line, self._progress = LineLabel("network_status"), QProgressBar()
        self._stop = named("network_stop", QPushButton(tr("Stop")))
        self._pending = QTimer(self, singleShot=True, interval=0)
        self._panned = QTimer(self, singleShot=True, interval=120)
        self._framed: object = None
        self._followed: object = None
        self._listed: object = None
        self._was_running = self._designing = False
        self._arrange()
        self._connect()

    @property
    def running(self) -> bool:
        return self.planner.search.busy or self.surveyor.simulation.busy

    @property
    def busy(self) -> bool:
        lanes = (*self.planner.lanes, *self.surveyor.lanes)
        return self._pending.isActive() or self._panned.isActive() or any(x.busy for x in lanes)

    def stop(self) -> None:
        if self.planner.search.busy:
            self.planner.search.cancel()
        else:
            self.survey.method.setCurrentIndex(0)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._pending.start()

    def apply_theme(self) -> None:
        self.map.tools.apply_theme()
        self._redo_lists()

    def shut_down(self) -> None:
        self.map.shut_down()
        self._overlays.shut_down()
        for lane in (*self.planner.lanes, *self.surveyor.lanes):
            lane.shut_down()

    def size_docks(self) -> None:
        sizes = {"network_survey": 260, "network_map": self.width() - 610, "network_source": 350}
        self.resize_docks(Qt.Orientation.Horizontal, **sizes)

    def _arrange(self) -> None:
        centre, row = QWidget(), QHBoxLayout()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.map, 1)
        column.addLayout(row)
        self._line.setFixedHeight(self._stop.sizeHint().height())
        row.addWidget(self._line, 1)
        self._progress.setMaximumWidth(160)
        row.addWidget(self._progress)
        row.addWidget(self._stop)
        survey, design, stations, errors, source, sites = (
            self.add_dock(f"network_{name}", title, panel)
            for name, title, panel in (
                ("survey", tr("Errors"), self.survey),
                ("design", tr("Design"), self.design),
                ("list", tr("Stations"), self.stations),
                ("map", tr("Expected errors"), centre),
                ("source", tr("Source"), self.source),
                ("sites", tr("Best sites"), self.sites),
            )
        )
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, survey)
        self.splitDockWidget(survey, errors, Qt.Orientation.Horizontal)
        self.splitDockWidget(errors, source, Qt.Orientation.Horizontal)
        for front, behind in ((survey, design), (source, stations), (source, sites)):
            self.tabifyDockWidget(front, behind)
        survey.raise_()
        source.raise_()

    def _connect(self) -> None:
        planner, surveyor, gestures = self.planner, self.surveyor, self._gestures
        for signal, slot in (
            (self._pending.timeout, self._draw),
            (self._panned.timeout, self._refresh),
            (self.map.moved, self._panned.start),
            (self.map.reset_wanted, self._frame),
            (self.map.fit.clicked, self._frame),
            (self.map.failed, self._refuse),
            (gestures.dragged, self._refresh),
            (gestures.source_chosen, self.docks["network_source"].raise_),
            (planner.changed, self._refresh),
            (planner.reported, self.reported),
            (planner.confirmed, self.confirmed),
            (planner.found, self._show_found),
            (self._overlays.changed, self.map.show_overlays),
            (surveyor.events_listed, self.map.show_events),
            (surveyor.mapped, self._show_maps),
            (surveyor.progressed, self._show_activity),
            (surveyor.failed, self._refuse),
            (surveyor.analysed, self.source.show_analysis),
            (surveyor.not_analysed, self.source.show_nothing),
            (self._stop.clicked, self.stop),
            (self.survey.quantity.currentIndexChanged, self._refresh),
            (self.survey.method.currentIndexChanged, self._refresh),
            (self.survey.difference.toggled, self._refresh),
            (self.survey.export.clicked, self._export_map),
            (self.design.export.clicked, lambda: self._export(planner.plan.found)),
            (self.design.run.clicked, planner.find_sites),
            (self.design.take_view.clicked, self._take_view),
            (self.docks["network_design"].visibilityChanged, self._show_design),
            (self.design.file.clicked, self._choose_candidates),
            (self.design.target.activated, gestures.follow_target),
            (self.stations.switched, gestures.switch),
            (self.stations.placed, gestures.place),
            (self.stations.reset.clicked, gestures.reset),
            (self.stations.refused, self._refuse),
        ):
            signal.connect(slot)
        for form in (self.survey, self.design):
            form.edited.connect(planner.edit)
            form.refused.connect(self._refuse)

    def _refresh(self) -> None:
        if self.isVisible():
            self._pending.start()

    def _redo_lists(self) -> None:
        self._listed = None
        self._refresh()

    def _refuse(self, sentence: str) -> None:
        self.refuse(sentence)
        self._redo_lists()

    def _frame(self) -> None:
        """With room around the network, since it is blind outside itself."""
        plan, stations = self.planner.plan, self._workspace.contents.stations
        sites = [member.station for member in plan.members(stations)] + list(plan.candidates)
        places = [(site.latitude, site.longitude) for site in sites]
        places += [plan.source] if plan.source else []
        if (region := plan.grid_region(stations)) is not None:
            south, north, west, east = region
            places += [(south, west), (north, (west + east) / 2), (south, east)]
        if places:
            self.map.frame_above_bar(widened_box(places, 0, 0))

    def _take_view(self) -> None:
        self.planner.edit({"region": self.map.bounds})
        self.map.frame_above_bar(self.map.bounds)  # which brings the box's edges into view

    def _show_design(self, visible: bool) -> None:
        self._designing = visible
        self._refresh()

    def _show_found(self) -> None:
        self.docks["network_sites"].raise_()
        found = self.planner.plan.found
        unframed = not self._workspace.contents.stations
        if found and (
            unframed or not all(self.map.shows(s.latitude, s.longitude) for s in found.sites)
        ):
            self._frame()

    def _draw(self) -> None:
        contents, dragged = self._workspace.contents, self._gestures.plan_in_hand
        plan = dragged or self.planner.plan
        followed = plan.source if plan.source_from_event else None
        strayed = followed and followed != self._followed and not self.map.shows(*followed)
        self._followed = followed
        if strayed or self._framed is not contents.stations:
            self._framed = contents.stations
            self._frame()
        self.map.plan.plan, self.map.plan.members = plan, plan.members(contents.stations)
        boxed = self._designing and not plan.candidates
        self.map.plan.region = plan.grid_region(contents.stations) if boxed else None
        self.map.errors.quantity = self.survey.quantity.currentData()
        self.map.errors.difference = self.survey.difference.isChecked()
        self.map.redraw()
        if dragged is None and self._listed != (plan, contents.stations):
            self._listed = plan, contents.stations
            self.survey.show_plan(plan)
            self.design.show_plan(plan)
            self.stations.show_members(self.map.plan.members)
            self.sites.show_found(plan.found)
        request = MapRequest(
            tuple(plan.network(contents.stations)),
            tuple(Plan().network(contents.stations)),
            plan.survey(contents.setup),
            self.map.bounds,
            plan.depth_km,
            _SIDE_IN_A_DRAG if dragged else _SIDE,
        )
        self.surveyor.map(request, not dragged and self.survey.method.currentIndex() > 0)
        self.surveyor.list_events(contents)
        self.surveyor.analyse(request, plan.source)
        if plan.source is None:
            self.source.show_nothing(tr("Click the map to analyse a source there."))
        self._show_activity()

    def _show_maps(self, maps: Maps | None) -> None:
        self.map.errors.maps = maps
        self.map.redraw()
        self._show_activity()

    def _show_activity(self) -> None:
        maps, searching = self.map.errors.maps, self.planner.search.busy
        if searching:
            text = tr("Searching for the best sites…")
        elif self.running:
            text = tr("Simulating… Meanwhile the map is linearized.")
        elif maps is None:
            text = tr("Computing the map…") if self.busy else ""
        else:
            text = tr(
                "{method}, at {depth:g} km, in the model {model}. Stations in use: {count}.",
                method=tr("Monte Carlo") if maps.simulated else tr("Linearized"),
                depth=maps.request.depth_km,
                model=model_title(maps.request.survey.model.name),
                count=len(maps.request.planned),
            )
        self._line.say(text)
        self._progress.setValue(int(100 * (self.planner if searching else self.surveyor).fraction))
        self._progress.setVisible(self.running)
        self._stop.setVisible(self.running)
        self.survey.export.setEnabled(maps is not None and not self.running)
        if self.running != self._was_running:
            self._was_running = self.running
            self.commands_changed.emit()

    def _choose_candidates(self) -> None:
        if self.planner.plan.candidates:
            self.planner.edit({"candidates": ()})
            return
        dialog = named("network_open_dialog", QFileDialog(self, tr("Open candidate sites")))
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(lambda name: self.planner.open_candidates(Path(name)))
        pop_up(dialog)

    def _export_map(self) -> None:
        self._export(self.map.errors.maps.planned if self.map.errors.maps else None)

    def _export(self, what: Precision | Found | None) -> None:
        if what is None:
            return
        suffixes = {"CSV (*.csv)": "csv", "GeoJSON (*.geojson)": "geojson"}
        dialog = named("network_export_dialog", QFileDialog(self, tr("Export")))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(suffixes))
        dialog.setDefaultSuffix("csv")
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
        dialog.fileSelected.connect(lambda name: self.planner.export(what, Path(name)))
        pop_up(dialog)
