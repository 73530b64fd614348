"""The Locate tab's map."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFileDialog, QMenu, QToolButton

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.formats.overlays import Overlay, read_overlay
from hypodesk.gui.intents import Intents
from hypodesk.gui.map.circles import CircleLayer
from hypodesk.gui.map.gap import GapLayer
from hypodesk.gui.map.layer import Layer
from hypodesk.gui.map.legend import Legend
from hypodesk.gui.map.misfit import MisfitLayer
from hypodesk.gui.map.overlays import OverlayLayer
from hypodesk.gui.map.rays import RayLayer
from hypodesk.gui.map.solutions import SolutionLayer
from hypodesk.gui.map.stations import SilentStationLayer, StationLayer
from hypodesk.gui.map.trial import PathLayer, TrialLayer
from hypodesk.gui.map.trial_panel import TrialPanel
from hypodesk.gui.map.view import MapView
from hypodesk.gui.workers import Lane
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene

_MISFIT_REST_MS = 150
_FIRST_DEPTH_KM = 10.0


class MapPanel(TrialPanel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self._intents = intents
        hand = self.hand
        self.view = view = MapView()
        self.overlays: list[OverlayLayer] = []
        self._readers: list[Lane] = []
        self._event_frame: tuple[Bounds, float] | None = None
        self._misfit, self._circles = MisfitLayer(hand), CircleLayer(hand)
        self._stations, silent = StationLayer(hand), SilentStationLayer(hand)
        rays, gap = RayLayer(hand), GapLayer(hand)
        below = (self._misfit, silent, self._circles, gap, rays, PathLayer(hand))
        for layer in (*below, self._stations, TrialLayer(hand, view), SolutionLayer(hand)):
            view.add_layer(layer)

        self.layers_menu = QMenu(self)
        self._add_switch(tr("S−P circles"), self._circles)
        self._add_switch(tr("Rays"), rays)
        self._add_switch(tr("Azimuthal gap"), gap)
        misfit_switch = self._add_switch(tr("Misfit at the trial depth"), self._misfit)
        misfit_switch.toggled.connect(self._ask_for_misfit)
        self.layers_menu.addSeparator()
        self._add_switch(tr("Stations without picks"), silent)
        self._add_switch(tr("Towns"), view.towns)
        self._add_switch(tr("Legend"), view.legend)
        self.layers_menu.addSeparator()
        self.layers_menu.addAction(tr("Add a GeoJSON overlay…"), self._choose_overlay)
        self._add_buttons()

        self.hold(view)
        self._misfit_rest = QTimer(self, singleShot=True, interval=_MISFIT_REST_MS)
        self._misfit_rest.timeout.connect(self._ask_for_misfit)
        hand.moved.connect(self._move_marker)
        view.moved.connect(self._on_view_moved)
        view.failed.connect(intents.problem_reported)

    def show_scene(self, scene: Scene) -> None:
        before = self.hand.scene
        changed = self.hand.show_scene(scene)
        if scene.event != before.event:
            self.view.let_go()
            self.frame_event()
        elif changed and not self.hand.dragging and self._has_outgrown_frame():
            self.frame_event()
        if (
            changed
            or (self._circles.visible and scene.circles_km is not before.circles_km)
            or (self._misfit.visible and scene.misfit_grid is not before.misfit_grid)
        ):
            self.view.redraw()
        self._move_marker()

    def apply_theme(self) -> None:
        self.view.tools.apply_theme()
        self.view.redraw()

    def shut_down(self) -> None:
        self._misfit_rest.stop()
        self.view.shut_down()
        for reader in self._readers:
            reader.shut_down()

    def add_overlay(self, path: str | Path) -> None:
        """Read a GeoJSON file in a worker and show it, or report why not."""
        # A lane for each, since several files may be dropped at once.
        self._readers.append(reader := Lane(self))
        reader.submit(partial(read_overlay, path), self._show_overlay, self._report)

    def trial_at(self, point: QPointF) -> Hypocentre | None:
        if self.hand.scene.event is None:
            return None
        latitude, longitude = self.view.viewport.place(point)
        trial = self.hand.trial or Hypocentre(latitude, longitude, _FIRST_DEPTH_KM)
        return replace(trial, latitude=latitude, longitude=longitude)

    def station_points(self) -> Floats:
        return self._stations.points(self.view.viewport)

    def frame_event(self) -> None:
        if places := self.hand.places():
            self.view.frame(Bounds.around(*zip(*places, strict=True)))
        else:
            self.frame_network()
        self._event_frame = self.view.framed

    def frame_network(self) -> None:
        latitudes, longitudes, _ = self.hand.scene.stations.positions.T
        if len(latitudes):
            self.view.frame(Bounds.around(latitudes, longitudes))

    def frame_epicentre(self) -> None:
        """The solutions and the ellipse, close up."""
        places = [(h.latitude, h.longitude) for h in self.hand.hypocentres()]
        location = self.hand.scene.location
        ellipse = location.solution.ellipse if location else None
        if location is not None and ellipse is not None and ellipse.major_km < 1000:
            centre = location.solution.hypocentre
            places += zip(*ellipse.outline(centre.latitude, centre.longitude), strict=True)
        if places:
            self.view.frame(Bounds.around(*zip(*places, strict=True)), 2 if ellipse else 20)

    def _has_outgrown_frame(self) -> bool:
        """Whether something new lies outside a view that the analyst has not chosen."""
        bounds = self.view.viewport.bounds
        if self.view.framed is None or self.view.framed is not self._event_frame:
            return self.hand.scene.event is None and self.view.framed is not None
        return not all(bounds.contains(*place) for place in self.hand.places())

    def _add_buttons(self) -> None:
        add = self.view.tools.add_button
        for text, tip, action in (
            (tr("Epicentre"), tr("Zoom to the solutions and the ellipse"), self.frame_epicentre),
            (tr("Event"), tr("Frame the event and its stations"), self.frame_event),
            (tr("Network"), tr("Frame every station"), self.frame_network),
        ):
            add(text, tip).clicked.connect(action)
        layers = add(tr("Layers") + " ▾", tr("Choose what the map shows"))
        layers.setMenu(self.layers_menu)
        layers.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def _add_switch(self, text: str, layer: Layer | Legend) -> QAction:
        def switch(visible: bool) -> None:
            layer.visible = visible
            self.view.redraw()

        action = self.layers_menu.addAction(text)
        action.setCheckable(True)
        action.setChecked(layer.visible)
        action.toggled.connect(switch)
        return action

    def _choose_overlay(self) -> None:
        kinds = tr("GeoJSON") + " (*.geojson *.json)"
        dialog = QFileDialog(self, tr("Add an overlay"), "", kinds)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(self.add_overlay)
        dialog.open()

    def _show_overlay(self, overlay: Overlay) -> None:
        for layer in self.overlays:
            if layer.overlay.path == overlay.path:
                layer.overlay = overlay
                self.view.redraw()
                return
        self.overlays.append(layer := OverlayLayer(overlay, len(self.overlays)))
        self.view.add_layer(layer, below=self._circles)
        self._add_switch(overlay.path.name.replace("&", "&&"), layer)

    def _report(self, error: Exception) -> None:
        self._intents.problem_reported.emit(str(error))

    def _on_view_moved(self) -> None:
        self._move_marker()
        if self._misfit.visible:
            self._misfit_rest.start()

    def _ask_for_misfit(self) -> None:
        bounds = tuple(self.view.viewport.bounds)
        self._intents.misfit_grid_wanted.emit(bounds if self._misfit.visible else None)

    def _move_marker(self) -> None:
        trial = self.hand.trial
        self.view.marker = None if trial is None else self.view.viewport.epicentre(trial)
        self.view.update()
