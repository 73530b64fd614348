"""The Locate tab's map."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFileDialog, QMenu, QToolButton

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.formats.overlays import Overlay
from hypodesk.gui.intents import Intents
from hypodesk.gui.map.circles import CircleLayer, MethodCircleLayer
from hypodesk.gui.map.gap import GapLayer
from hypodesk.gui.map.layer import Layer
from hypodesk.gui.map.legend import Legend
from hypodesk.gui.map.misfit import MisfitLayer
from hypodesk.gui.map.overlays import OverlayLayer
from hypodesk.gui.map.population import PopulationLayer
from hypodesk.gui.map.posterior import PosteriorLayer, posterior_extent
from hypodesk.gui.map.rays import RayLayer
from hypodesk.gui.map.sector import SectorLayer
from hypodesk.gui.map.sketch import SketchLayer
from hypodesk.gui.map.solutions import SolutionLayer
from hypodesk.gui.map.stations import SilentStationLayer, StationLayer
from hypodesk.gui.map.trial import PathLayer, TrialLayer
from hypodesk.gui.map.trial_panel import TrialPanel
from hypodesk.gui.map.view import MapView
from hypodesk.messages import tr
from hypodesk.waveforms.single_station import SingleStation
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.sketch import Sketch

_MISFIT_REST_MS = 150
_FIRST_DEPTH_KM = 10.0
_EDGE_PX = 10  # a solution nearer than this to the edge has left the view
_MOST_SLACK = 2  # how many times too wide the event's frame may become


class MapPanel(TrialPanel):
    overlay_wanted = Signal(str)  # a path
    overlay_unwanted = Signal(object)  # Overlay

    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self._intents = intents
        hand = self.hand
        self.view = view = MapView()
        self.overlays: list[OverlayLayer] = []
        self._overlay_switches: list[QAction] = []
        self._event_frame: tuple[Bounds, float] | None = None
        self._network_frame: tuple[Bounds, float] | None = None
        self._misfit, self._circles = MisfitLayer(hand), CircleLayer(hand)
        self._stations, silent = StationLayer(hand), SilentStationLayer(hand)
        rays, gap = RayLayer(hand), GapLayer(hand)
        self.sector = SectorLayer()
        for layer in (
            *(self._misfit, silent, self._circles, MethodCircleLayer(hand), gap, rays),
            self.sector,
            *(PosteriorLayer(hand), SketchLayer(hand), PopulationLayer(hand), PathLayer(hand)),
            *(self._stations, TrialLayer(hand, view), SolutionLayer(hand)),
        ):
            view.add_layer(layer)

        self.layers_menu = QMenu(self)
        self._add_switch(tr("S−P circles"), self._circles)
        self._add_switch(tr("Rays"), rays)
        self._add_switch(tr("Azimuthal gap"), gap)
        self._add_switch(tr("Single-station sector"), self.sector)
        misfit_switch = self._add_switch(tr("Misfit at the trial depth"), self._misfit)
        misfit_switch.toggled.connect(self._ask_for_misfit)
        self.layers_menu.addSeparator()
        self._add_switch(tr("Stations without picks"), silent)
        self._add_switch(tr("Towns"), view.towns)
        self._add_switch(tr("Legend"), view.legend)
        self.layers_menu.addSeparator()
        self.layers_menu.addAction(tr("Add a GeoJSON overlay…"), self._choose_overlay)
        self._removals = self.layers_menu.addMenu(tr("Remove an overlay"))
        self._removals.menuAction().setVisible(False)
        self._add_buttons()

        self.hold(view)
        self._misfit_rest = QTimer(self, singleShot=True, interval=_MISFIT_REST_MS)
        self._misfit_rest.timeout.connect(self._ask_for_misfit)
        hand.moved.connect(self._keep_framed)
        hand.moved.connect(self._move_marker)
        view.moved.connect(self._on_view_moved)
        view.failed.connect(intents.problem_reported)

    def show_scene(self, scene: Scene) -> None:
        before = self.hand.scene
        changed = self.hand.show_scene(scene)
        if scene.event != before.event:
            self.view.let_go()
            self.view.exporter.subject = scene.event or ""
            self.frame_event()
        elif changed:
            self._keep_framed()
        if (
            changed
            or (self._circles.visible and scene.circles_km is not before.circles_km)
            or (self._misfit.visible and scene.misfit_grid is not before.misfit_grid)
        ):
            self.view.redraw()
        self._move_marker()
        self.view.update()

    def apply_theme(self) -> None:
        self.view.tools.apply_theme()
        self.view.redraw()

    def shut_down(self) -> None:
        self._misfit_rest.stop()
        self.view.shut_down()

    def show_sketch(self, sketch: Sketch) -> None:
        self.hand.sketch = sketch
        self.view.redraw()

    def show_sector(self, found: SingleStation | None) -> None:
        self.sector.found = found
        if found is not None:
            self._keep_framed()
        self.view.redraw()

    def show_overlays(self, overlays: Sequence[Overlay]) -> None:
        hidden = {layer.overlay.path for layer in self.overlays if not layer.visible}
        for layer in self.overlays:
            self.view.remove_layer(layer)
        for action in self._overlay_switches:
            self.layers_menu.removeAction(action)
            action.deleteLater()
        self._removals.clear()
        self.overlays = [OverlayLayer(overlay, number) for number, overlay in enumerate(overlays)]
        self._overlay_switches = []
        for layer in self.overlays:
            layer.visible = layer.overlay.path not in hidden
            self.view.add_layer(layer, below=self._circles)
            name = layer.overlay.path.name.replace("&", "&&")
            self._overlay_switches.append(self._add_switch(name, layer))
            self._removals.addAction(name, partial(self.overlay_unwanted.emit, layer.overlay))
        self._removals.menuAction().setVisible(bool(overlays))

    def trial_at(self, point: QPointF) -> Hypocentre | None:
        if self.hand.scene.event is None:
            return None
        latitude, longitude = self.view.viewport.place(point)
        trial = self.hand.trial or Hypocentre(latitude, longitude, _FIRST_DEPTH_KM)
        return replace(trial, latitude=latitude, longitude=longitude)

    def station_points(self) -> Floats:
        return self._stations.points(self.view.viewport)

    def frame_event(self) -> None:
        if places := self._places():
            self.view.frame(Bounds.around(*zip(*places, strict=True)))
        else:
            self.frame_network()
        self._event_frame = self.view.framed

    def frame_network(self) -> None:
        latitudes, longitudes, _ = self.hand.scene.stations.positions.T
        if len(latitudes):
            self.view.frame(Bounds.around(latitudes, longitudes))
            self._network_frame = self.view.framed

    def frame_epicentre(self) -> None:
        """The solutions and the ellipse, close up."""
        places = [(h.latitude, h.longitude) for h in self.hand.hypocentres()]
        location = self.hand.scene.location
        ellipse = location.solution.ellipse if location else None
        if location is not None and ellipse is not None and ellipse.major_km < 1000:
            centre = location.solution.hypocentre
            places += zip(*ellipse.outline(centre.latitude, centre.longitude), strict=True)
        places += [(row[0], row[1]) for row in posterior_extent(self.hand.scene)]
        if places:
            self.view.frame(Bounds.around(*zip(*places, strict=True)), 2 if ellipse else 20)

    def frame_sketch(self) -> None:
        if len(extent := self.hand.sketch.extent()):
            bounds = Bounds.around(extent[:, 0], extent[:, 1])
            legend_deg = 0.35 * (bounds.east - bounds.west)  # room for it, on the right
            self.view.frame(bounds._replace(east=bounds.east + legend_deg), 0.2)

    def _keep_framed(self) -> None:
        """Unless the analyst holds the trial, or has panned or zoomed by hand."""
        framed = self.view.framed
        if self.hand.dragging or framed is None:
            return
        if self.hand.scene.event is None:
            self.frame_event()
        elif framed is self._event_frame:
            if not self._suits_event(framed[1]):
                self.frame_event()
        elif not self._shows_ours():
            (self.frame_event if framed is self._network_frame else self.frame_epicentre)()

    def _suits_event(self, least_km: float) -> bool:
        if not (places := self._places()):
            return True
        viewport = self.view.viewport
        snug = viewport.framing(Bounds.around(*zip(*places, strict=True)), least_km)
        inside = viewport.bounds.contains(*np.transpose(places)).all()
        return bool(inside) and snug.px_per_degree < _MOST_SLACK * viewport.px_per_degree

    def _shows_ours(self) -> bool:
        viewport, location, trial = self.view.viewport, self.hand.scene.location, self.hand.trial
        if trial is not None and not viewport.rect.contains(viewport.epicentre(trial)):
            return False
        room = viewport.rect.adjusted(_EDGE_PX, _EDGE_PX, -_EDGE_PX, -_EDGE_PX)
        return location is None or room.contains(viewport.epicentre(location.solution.hypocentre))

    def _places(self) -> list[tuple[float, float]]:
        return [*self.hand.places(), *self.sector.places()]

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
        dialog.fileSelected.connect(self.overlay_wanted)
        dialog.open()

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
        self.view.update_soon()
