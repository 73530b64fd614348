"""A vertical section, and what it passes through."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.dipping_plane import DippingPlane
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.layers import LayeredModel
from hypodesk.gui.map.symbols import faded
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Line, round_range
from hypodesk.gui.structure.earth_chart import Patch
from hypodesk.gui.structure.shading import Shading
from hypodesk.gui.theme import blend, colours
from hypodesk.messages import tr
from hypodesk.workspace.structure.picture import Picture

_MOST_DOTS = 150  # more events than this are specks
_STATIONS_ACROSS = 50  # closer than this allows, their marks would run together


@dataclass(frozen=True)
class Cut:
    """Along one row of a grid's blocks: eastward if `axis` is 0, and northward if it is 1."""

    grid: Grid
    axis: int
    row: int

    def place(self, along_km: Floats, among: Floats | None = None) -> Floats:
        """Latitudes and longitudes on the middle of the row, or of the places `among`."""
        across_km = self.grid.axes_km[1 - self.axis][self.row]
        if among is not None:
            across_km = np.median(self.grid.to_local(among[:, 0], among[:, 1])[1 - self.axis])
        local = (across_km, along_km) if self.axis else (along_km, across_km)
        return np.column_stack(self.grid.from_local(*local))

    def trace(self, among: Floats | None) -> Floats:
        return self.place(np.linspace(0, self.grid.extent_km[self.axis], 9), among)

    def project(self, places: Floats) -> tuple[Floats, Floats]:
        """Distance along it and depth; NaN for a place that is nearer another row."""
        local = self.grid.to_local(places[:, 0], places[:, 1])
        other = 1 - self.axis
        rows = np.clip(
            np.floor(local[other] / self.grid.block_km[other]), 0, self.grid.blocks[other] - 1
        )
        return np.where(rows == self.row, local[self.axis], np.nan), places[:, 2]


def section(
    picture: Picture,
    cut: Cut,
    shading: Shading | None,
    stations: Floats,
    rays: Floats,
    moho: DippingPlane | None,
) -> tuple[Drawing, list[Patch]]:
    theme, (length_km, bottom_km) = colours(), cut.grid.extent_km[[cut.axis, 2]]
    along_km, depth_km = cut.project(picture.places)
    within = np.isfinite(along_km)
    along_km, depth_km = along_km[within], depth_km[within]
    distances = (min(0, along_km.min(initial=0)), max(length_km, along_km.max(initial=0)))
    depths = (-0.03 * bottom_km, max(bottom_km, depth_km.max(initial=0)))
    few = len(along_km) <= _MOST_DOTS
    faint = faded(theme.foreground, 0.16).name(QColor.NameFormat.HexArgb)
    lines = [Line(*cut.project(rays), faint)] if len(rays) else []
    if len(picture.first_places):
        first_km, first_depth_km = cut.project(picture.first_places[within])
        gaps = np.full(len(along_km), np.nan)
        tails = (
            np.ravel([first_km, along_km, gaps], "F"),
            np.ravel([first_depth_km, depth_km, gaps], "F"),
        )
        lines.append(Line(*tails, blend(theme.trial, theme.grid, 0 if few else 0.6).name()))
    dots = [
        Dot(x, max(y, depths[0]), theme.foreground, "square", hollow=True)
        for x, y in _apart(*cut.project(stations), np.ptp(distances) / _STATIONS_ACROSS)
    ]
    legend = [
        Dot(0, 0, theme.solution, label=tr("Hypocentre")),
        Dot(0, 0, theme.foreground, "square", hollow=True, label=tr("Station")),
    ]
    if moho is not None:
        ends_km = np.array(distances)
        moho_km = moho.depth_km(*cut.place(ends_km).T)
        lines.append(Line(ends_km, moho_km, theme.foreground, True))
        name = tr("Moho ({source})", source=moho.name)
        dots += [
            Dot(x, y, theme.foreground, "diamond") for x, y in zip(ends_km, moho_km, strict=True)
        ]
        legend.insert(0, Dot(0, 0, theme.foreground, "diamond", label=name))
    if few:
        dots += [Dot(x, y, theme.solution) for x, y in zip(along_km, depth_km, strict=True)]
    drawing = Drawing(
        Axis(tr("Northward (km)") if cut.axis else tr("Eastward (km)"), distances),
        Axis(tr("Depth (km)"), (depths[0], round_range(depths)[1])),
        lines=lines,
        dots=dots,
        specks=None if few else (along_km, depth_km, theme.solution),
        legend=tuple(legend),
    )
    if shading is not None:
        return drawing, _blocks(cut, shading)
    return drawing, _layers(picture, distances, drawing.y.range[1])


def _apart(along_km: Floats, depth_km: Floats, gap_km: float) -> list[tuple[float, float]]:
    kept: list[tuple[float, float]] = []
    within = np.isfinite(along_km)
    for x, y in sorted(zip(along_km[within], depth_km[within], strict=True)):
        if not kept or x - kept[-1][0] >= gap_km:
            kept.append((x, y))
    return kept


def _blocks(cut: Cut, shading: Shading) -> list[Patch]:
    width_km, height_km = cut.grid.block_km[cut.axis], cut.grid.block_km[2]
    return [
        Patch(
            (i * width_km, (i + 1) * width_km),
            (down * height_km, (down + 1) * height_km),
            *shading.look((down, i, cut.row) if cut.axis else (down, cut.row, i)),
        )
        for down, i in np.ndindex(cut.grid.blocks[2], cut.grid.blocks[cut.axis])
    ]


def _layers(picture: Picture, distances: tuple[float, float], bottom_km: float) -> list[Patch]:
    if not isinstance(picture.model, LayeredModel):
        return []
    model, theme, patches = picture.model.layers, colours(), []
    floors_km = (*model.top_km[1:], max(bottom_km, model.top_km[-1]))
    for layer, (top_km, vp) in enumerate(zip(model.top_km, model.vp, strict=True)):
        span = (top_km, floors_km[layer])
        if picture.layers is not None and not picture.layers.known[layer, 0]:
            patches.append(Patch(distances, span, None, tr("Unresolved")))
        else:
            share = (vp - min(model.vp)) / (np.ptp(model.vp) or 1)
            colour = blend(theme.background, theme.muted, 0.06 + 0.3 * share)
            patches.append(Patch(distances, span, colour, tip=f"Vp {vp:.2f} km/s"))
    return patches
