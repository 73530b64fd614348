"""The map with its depth slice, and the section. They share their choices."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.bounds import Bounds
from hypodesk.catalog.dipping_plane import DippingPlane
from hypodesk.catalog.stations import StationSet
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.gui.labels import named
from hypodesk.gui.map.view import MapView
from hypodesk.gui.structure.cut import Cut, section
from hypodesk.gui.structure.earth_chart import EarthChart
from hypodesk.gui.structure.map_layers import NOWHERE, Cell, DelayLayer, HypocentreLayer, SliceLayer
from hypodesk.gui.structure.shading import QUANTITIES, Shading, quantities_of
from hypodesk.gui.workers import Lane
from hypodesk.messages import tr
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.structure.picture import Picture
from hypodesk.workspace.structure.rays import (
    box_about,
    recording_stations,
    sample_rays,
    with_stations_near,
)


class EarthViews(QWidget):
    """It is the map's panel; `section` goes in another dock."""

    def __init__(self) -> None:
        super().__init__()
        self.map, self.section = named("structure_map", MapView()), EarthChart()
        self.slice, self.events, self.delays = SliceLayer(), HypocentreLayer(), DelayLayer()
        self.map.add_layer(self.slice, below=self.map.towns)
        self.map.add_layer(self.events)
        self.map.add_layer(self.delays)
        self.moho: DippingPlane | None = None
        self.lanes = self._tracing, self._listing = Lane(self), Lane(self)
        self._listed: object = None
        self._recording: tuple[StationSet, list[int]] = StationSet(), []
        self._shown: tuple[Picture, Contents] | None = None
        self._framed: object = None
        self._through: tuple[float, float] | None = None  # where the analyst put the section
        self._rays: Floats = NOWHERE
        self._traced: object = None
        self._wave, self._quantity, self._depth, self._axis = (
            named(name, QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents))
            for name in ("slice_wave", "slice_quantity", "slice_depth", "section_axis")
        )
        self._wave.addItems(["P", "S"])
        self._wave.setToolTip(tr("The wave whose delays, blocks and rays are shown"))
        self._depth.setToolTip(tr("The depth of the slice"))
        self._axis.addItems([tr("Section W–E"), tr("Section S–N")])
        self._axis.setToolTip(tr("Click a block on the map to put the section through it."))
        self._with_rays = named("show_rays", QCheckBox(tr("Rays")))
        self._with_rays.setChecked(True)
        bar = QHBoxLayout()
        for box in (self._wave, self._quantity, self._depth, self._axis):
            box.currentIndexChanged.connect(self.redraw)
            bar.addWidget(box)
        bar.addWidget(self._with_rays)
        bar.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 2, 2, 2)
        column.setSpacing(2)
        column.addLayout(bar)
        column.addWidget(self.map, 1)
        self._with_rays.toggled.connect(self.redraw)
        self.map.clicked.connect(self._move_section)
        self.map.reset_wanted.connect(self._frame)
        self.map.double_clicked.connect(self._frame)

    def show_picture(self, picture: Picture, contents: Contents) -> None:
        self._shown = picture, contents
        if (listed := (contents.events, contents.stations)) != self._listed:
            self._listed = listed
            self._listing.submit(
                lambda: (contents.stations, recording_stations(contents)), self._take_stations
            )
        grid = picture.model.grid if isinstance(picture.model, BlockModel) else None
        depths = []
        if grid is not None:
            km = grid.block_km[2]
            depths = [f"{row * km:g}–{(row + 1) * km:g} km" for row in range(grid.blocks[2])]
        _offer(self._depth, {text: text for text in depths})
        _offer(self._quantity, {name: str(QUANTITIES[name]) for name in quantities_of(picture)})
        for widget in (self._quantity, self._depth, self._with_rays):
            widget.setVisible(grid is not None)
        if (framed := (self._recording, grid, bool(picture.events))) != self._framed:
            self._framed, self._through = framed, None
            self.section.reset_view()
            self._frame()
        self.redraw()

    def redraw(self) -> None:
        if self._shown is None:
            return
        (picture, contents), wave = self._shown, self._wave.currentIndex()
        stations, model, shading = self._station_places, picture.model, None
        if isinstance(model, BlockModel):
            shading = Shading(picture, model, self._quantity.currentData(), wave)
        self._trace(picture, contents, wave)
        self.events.places, self.events.starts = picture.places, picture.first_places
        self.delays.set_delays(*self._recording, picture.delays, "PS"[wave])
        self._show_slice(shading)
        if shading is None and not len(picture.places):
            self.slice.section = NOWHERE
            self.section.show_drawing(None, tr("Hypocentres show here once events are located."))
        else:
            box = (
                shading.grid if shading else box_about(with_stations_near(picture.places, stations))
            )
            cut = self._cut(box, picture.places)
            self.slice.section = cut.trace(None if shading else picture.places)
            drawing, patches = section(picture, cut, shading, stations, self._rays, self.moho)
            self.section.patches = patches
            self.section.show_drawing(drawing)
        self.map.redraw()

    def shut_down(self) -> None:
        for lane in self.lanes:
            lane.shut_down()
        self.map.shut_down()

    @property
    def _station_places(self) -> Floats:
        stations, shown = self._recording
        return stations.positions[shown]

    def _take_stations(self, recording: tuple[StationSet, list[int]]) -> None:
        self._recording = recording
        if self._shown is not None:
            self.show_picture(*self._shown)

    def _trace(self, picture: Picture, contents: Contents, wave: int) -> None:
        wanted = isinstance(picture.model, BlockModel) and self._with_rays.isChecked()
        asked = (picture.model, picture.places.tobytes(), wave) if wanted else None
        if asked != self._traced:
            self._traced, self._rays = asked, NOWHERE
            self._tracing.cancel()
            if wanted:
                self._tracing.submit(partial(sample_rays, picture, contents, wave), self._take_rays)

    def _take_rays(self, rays: Floats) -> None:
        self._rays = rays
        self.redraw()

    def _show_slice(self, shading: Shading | None) -> None:
        self.slice.cells, self.slice.keys, self.slice.rays = (), (), NOWHERE
        if shading is None:
            return
        grid, down = shading.grid, self._depth.currentIndex()
        nodes = _nodes(grid)
        self.slice.cells = [
            Cell(nodes[[j, j, j + 1, j + 1], [i, i + 1, i + 1, i]], *shading.look((down, j, i)))
            for j, i in np.ndindex(grid.shape[1:])
        ]
        self.slice.keys = shading.keys()
        within = np.floor(np.maximum(self._rays[:, 2], 0) / grid.block_km[2]) == down
        self.slice.rays = np.where(within[:, None], self._rays, np.nan) if within.any() else NOWHERE

    def _cut(self, grid: Grid, places: Floats) -> Cut:
        """Unless the analyst has moved it, through the row with the most events."""
        axis = self._axis.currentIndex()
        through = places if self._through is None else np.array([self._through])
        across_km = grid.to_local(through[:, 0], through[:, 1])[1 - axis]
        rows = np.clip(across_km // grid.block_km[1 - axis], 0, grid.blocks[1 - axis] - 1)
        return Cut(grid, axis, int(np.bincount(rows.astype(int), minlength=1).argmax()))

    def _move_section(self, point: QPointF) -> None:
        self._through = self.map.viewport.place(point)
        self.redraw()

    def _frame(self) -> None:
        if self._shown is None:
            return
        picture, _ = self._shown
        places = with_stations_near(picture.places, self._station_places)[:, :2]
        if isinstance(picture.model, BlockModel):
            places = _nodes(picture.model.grid).reshape(-1, 2)
        if len(places):
            self.map.frame(Bounds.around(*places.T))


def _nodes(grid: Grid) -> Floats:
    """Latitude and longitude of the blocks' corners, by north and east."""
    east_km, north_km = (np.arange(grid.blocks[i] + 1) * grid.block_km[i] for i in (0, 1))
    return np.stack(grid.from_local(east_km, north_km[:, None]), axis=-1)


def _offer(box: QComboBox, choices: dict[str, str]) -> None:
    if list(choices) != [box.itemData(i) for i in range(box.count())]:
        chosen = box.currentData()
        box.blockSignals(True)
        box.clear()
        for key, text in choices.items():
            box.addItem(text, key)
        box.setCurrentIndex(max(box.findData(chosen), 0))
        box.blockSignals(False)
