"""One quantity of the error map in bands of colour, with its colour bar."""

import math
import textwrap
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter

from hypodesk.catalog.arrays import Floats, Ints
from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import Layer, LegendEntry
from hypodesk.gui.map.symbols import draw_plate, draw_text, faded, font, square_about
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import blend, colours
from hypodesk.messages import Message, tr
from hypodesk.network.records import REASONS, Status
from hypodesk.workspace.network.maps import Maps

QUANTITIES = {
    "epicentre_km": Message("Epicentre error (km, 90%)"),
    "depth_km": Message("Depth error (km, 90%)"),
    "time_s": Message("Origin time error (s, 90%)"),
    "gap_deg": Message("Gap (°)"),
    "condition": Message("Condition number"),
}
_RAMP = ("#2c7bb6", "#7fc4d8", "#f4f1b4", "#f9a455", "#c9252b")  # good to poor
_CHANGES = np.array([-75.0, -50, -25, -10, -2, 2, 10, 25, 50, 100])  # percent
_ROUND = np.outer(10.0 ** np.arange(-3, 9), [1, 1.5, 2, 3, 5, 7]).ravel()
_OPACITY = 0.62  # so that the coast shows through
_GAINED = "#5e3c99"
# Each reason has its own hatching, whose lines run this far to the right for so far down.
_HATCHES = {
    Status.TOO_FEW: (1, 0),
    Status.IN_LINE: (0, 1),
    Status.SINGULAR: (1, -1),
    Status.NO_DEPTH: (1, 1),
}


def figure(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _hatch(status: Status, painter: QPainter, at: QPointF) -> None:
    right, down = _HATCHES[status]
    along, across = QPointF(right, down) * 8, QPointF(-down, right) * (4 / (right**2 + down**2))
    painter.save()
    painter.setPen(QColor(colours().muted))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(square_about(at, 6))
    painter.setClipRect(square_about(at, 6))
    for step in range(-2, 3):
        painter.drawLine(at + across * step - along, at + across * step + along)
    painter.restore()


def _nothing(painter: QPainter, at: QPointF) -> None:
    """The symbol of a line of the legend that has none."""


class ErrorLayer(Layer):
    def __init__(self) -> None:
        self.maps: Maps | None = None
        self.quantity = "epicentre_km"
        self.difference = False
        self.bar = ColourBar(self)

    @property
    def levels(self) -> Floats:
        """Set by the present network, so that the colours hold still while a station moves."""
        if self.difference or self.maps is None:
            return _CHANGES
        if self.quantity == "gap_deg":
            return np.arange(60.0, 331, 30)
        for precision in (self.maps.present, self.maps.planned):
            values = getattr(precision, self.quantity)
            if (values := values[values > 0]).size:
                low, high = np.searchsorted(_ROUND, np.quantile(values, [0.01, 0.95]))
                low = min(max(low - 2, 0), len(_ROUND) - 6)
                levels = _ROUND[low : max(high + 1, low + 6)]
                return levels[:: math.ceil(len(levels) / 11)]
        return _ROUND[18:24]

    def palette(self, bands: int) -> list[QColor]:
        ramp = (*_RAMP[:2], "#f7f7f7", *_RAMP[3:]) if self.difference else _RAMP
        steps = np.linspace(0, len(ramp) - 1.000001, bands)
        return [blend(ramp[int(at)], ramp[int(at) + 1], at % 1) for at in steps]

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        if (maps := self.maps) is None:
            return
        values, levels = getattr(maps.planned, self.quantity), self.levels
        if self.difference:
            with np.errstate(divide="ignore", invalid="ignore"):
                values = 100 * (values / getattr(maps.present, self.quantity) - 1)
        inks = [faded(ink, _OPACITY) for ink in self.palette(len(levels) + 1)]
        inks += [QColor(0, 0, 0, 0), faded(colours().muted, 0.75), faded(_GAINED, _OPACITY)]
        clear, blind, gained = range(len(levels) + 1, len(levels) + 4)
        unable = maps.planned.status != Status.LOCATABLE
        bands = np.where(np.isnan(values), clear, np.digitize(values, levels))
        if self.difference:
            bands[(maps.present.status != Status.LOCATABLE) & ~unable] = gained
        ys, xs = np.arange(0.0, viewport.height, 2), np.arange(0.0, viewport.width, 2)
        nodes = self._nodes(xs, ys, viewport)
        shown = np.where(nodes < 0, clear, bands[nodes])
        statuses = np.where(nodes < 0, Status.LOCATABLE, maps.planned.status[nodes])
        for status in np.unique(maps.planned.status[unable]):
            right, down = _HATCHES[status]
            stripes = np.subtract.outer(right * np.arange(len(ys)), down * np.arange(len(xs))) % 5
            shown[(statuses == status) & (stripes == 0)] = blind  # a gap still shows beneath
        pixels = np.array([ink.rgba() for ink in inks], np.uint32)[shown]
        image = QImage(pixels.data, len(xs), len(ys), QImage.Format.Format_ARGB32)
        painter.drawImage(viewport.rect, image)

    def legend(self) -> list[LegendEntry]:
        def swatch(painter: QPainter, at: QPointF) -> None:
            painter.fillRect(square_about(at, 5.5), faded(_GAINED, _OPACITY))

        if (maps := self.maps) is None:
            return []
        entries = []
        for status in map(Status, np.unique(maps.planned.status[maps.planned.status > 0])):
            first, *rest = textwrap.wrap(str(REASONS[status]), 34)
            entries.append(LegendEntry(first[0].upper() + first[1:], partial(_hatch, status)))
            entries += [LegendEntry(line, _nothing) for line in rest]
        if entries:
            entries.insert(0, LegendEntry(tr("Cannot locate:"), _nothing))
        if self.difference and np.any((maps.present.status > 0) & (maps.planned.status == 0)):
            entries.append(LegendEntry(tr("Only the plan can locate"), swatch))
        return entries

    def describe(self, point: QPointF, viewport: Viewport) -> str:
        if (maps := self.maps) is None:
            return ""
        node = self._nodes(np.array([point.x()]), np.array([point.y()]), viewport)[0, 0]
        if node < 0:
            return ""
        if status := maps.planned.status[node]:
            return tr(
                "Cannot locate: {reason} · gap {gap:.0f}° · stations: {count}",
                reason=str(REASONS[Status(status)]),
                gap=maps.planned.gap_deg[node],
                count=maps.planned.stations[node],
            )
        value, before = (getattr(p, self.quantity)[node] for p in (maps.planned, maps.present))
        parts = ["{:.2f}°, {:.2f}°".format(*viewport.place(point))]
        parts.append(f"{QUANTITIES[self.quantity]}: {figure(value) if value >= 0 else '–'}")
        if maps.present.status[node]:
            parts.append(tr("the present network cannot locate it"))
        elif before > 0 and value != before:
            change = 100 * (value / before - 1)
            parts.append(tr("at present {old} ({change:+.0f}%)", old=figure(before), change=change))
        parts.append(tr("stations: {count}", count=maps.planned.stations[node]))
        return " · ".join(parts)

    def _nodes(self, xs: Floats, ys: Floats, viewport: Viewport) -> Ints:
        """The nearest node to each pixel of a mesh, or −1 beyond the map."""
        assert self.maps is not None
        side, sources = self.maps.request.side, self.maps.planned.sources
        (south, west), (north, east) = sources[0, :2], sources[-1, :2]
        longitudes = viewport.bounds.west + xs / viewport.px_per_degree
        longitudes = wrap_longitude(longitudes, (west + east) / 2)
        rows = np.rint((viewport.latitude_of(ys) - south) / (north - south) * (side - 1))[:, None]
        columns = np.rint((longitudes - west) / (east - west) * (side - 1))
        inside = (rows >= 0) & (rows < side) & (columns >= 0) & (columns < side)
        return np.where(inside, rows * side + columns, -1).astype(int)


class ColourBar(Layer):
    def __init__(self, errors: ErrorLayer) -> None:
        self._errors = errors

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        labels.reserve(self._box(viewport))

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        errors, box, ink = self._errors, self._box(viewport), colours().foreground
        if errors.maps is None:
            return
        draw_plate(painter, box)
        painter.setFont(font(10))
        draw_text(painter, QRectF(box.x(), box.y() + 1, box.width(), 14), self._title(), ink)
        levels = errors.levels
        width = (box.width() - 12) / (len(levels) + 1)
        for band, colour in enumerate(errors.palette(len(levels) + 1)):
            cell = QRectF(box.x() + 6 + band * width, box.y() + 16, width, 10)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.fillRect(cell, blend(colours().background, colour.name(), _OPACITY))
            if band < len(levels):
                draw_text(painter, cell.translated(width / 2, 12), f"{levels[band]:g}", ink)

    def _title(self) -> str:
        title = str(QUANTITIES[self._errors.quantity])
        if self._errors.difference:
            return tr("{quantity}: change from the present network (%)", quantity=title)
        return title

    def _box(self, viewport: Viewport) -> QRectF:
        title_px = QFontMetricsF(font(10)).horizontalAdvance(self._title())
        width = min(max(370, title_px + 12), viewport.width - 12)
        return QRectF(viewport.width - width - 6, viewport.height - 82, width, 42)
