"""One quantity of the error map in bands of colour, with its colour bar."""

import math
import textwrap
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter

from hypodesk.catalog.arrays import Flags, Floats, Ints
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
# From good to poor, and the colour of no change. The dark theme's are dark, under its pale names.
_LIGHT_RAMP = ("#2c7bb6", "#7fc4d8", "#f4f1b4", "#f9a455", "#c9252b"), "#f7f7f7"
_DARK_RAMP = ("#1450b4", "#0f7f8c", "#66701c", "#a85a0c", "#b0141f"), "#50555c"
_CHANGES = np.array([-75.0, -50, -25, -10, -2, 2, 10, 25, 50, 100])  # percent
_ROUND = np.outer(10.0 ** np.arange(-3, 9), [1, 1.5, 2, 3, 5, 7]).ravel()
_OPACITY = 0.62  # so that the coast shows through
_GAINED = "#5e3c99"
# Each reason's pattern, by the column and row of a cell of 2 px.
_PATTERNS: dict[Status, Callable[[Ints, Ints], Flags]] = {
    Status.TOO_FEW: lambda x, y: (x + y) % 6 == 0,
    Status.IN_LINE: lambda x, y: (x % 5 == 0) | (y % 5 == 0),
    Status.SINGULAR: lambda x, y: np.zeros((x + y).shape, dtype=bool),  # the widest, so plain
    Status.NO_DEPTH: lambda x, y: (y % 3 == 0) & ((x + y) % 6 == 0),
}


def figure(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _veil() -> QColor:
    """Over ground that has no figure. It quietens the relief under the names."""
    return faded(
        blend(colours().background, colours().muted, 0.06 if colours().dark else 0.25), 0.62
    )


def _marks(status: Status, columns: int, rows: int) -> Flags:
    return _PATTERNS[status](np.arange(columns), np.arange(rows)[:, None])


def _mark_ink(status: Status) -> QColor:
    return faded(colours().foreground, 0.28 if status == Status.NO_DEPTH else 0.12)


def _draw_cells(painter: QPainter, box: QRectF, inks: list[QColor], cells: Ints) -> None:
    pixels = np.array([ink.rgba() for ink in inks], np.uint32)[cells]
    rows, columns = pixels.shape
    painter.drawImage(box, QImage(pixels.data, columns, rows, QImage.Format.Format_ARGB32))


def _swatch(status: Status, painter: QPainter, at: QPointF) -> None:
    box = square_about(at, 7)
    painter.setPen(faded(colours().muted, 0.6))
    painter.setBrush(Qt.BrushStyle.NoBrush if status == Status.NO_DEPTH else _veil())
    painter.drawRect(box)
    inks = [QColor(0, 0, 0, 0), QColor(colours().muted)]
    _draw_cells(painter, box, inks, _marks(status, 8, 8)[1:, 1:].astype(int))


def _verdict(status: Status) -> str:
    if status == Status.NO_DEPTH:
        return tr("Depth unknown (error over 500 km): add S, or fix the depth")
    return tr("Cannot locate: {reason}", reason=str(REASONS[status]))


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
        ramp, unchanged = _DARK_RAMP if colours().dark else _LIGHT_RAMP
        ramp = (*ramp[:2], unchanged, *ramp[3:]) if self.difference else ramp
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
        inks += [QColor(0, 0, 0, 0), _veil(), faded(_GAINED, _OPACITY)]
        clear, veiled, gained = range(len(levels) + 1, len(levels) + 4)
        unable = maps.planned.status != Status.LOCATABLE
        blank = np.where(unable, veiled, clear)
        bands = np.where(np.isnan(values), blank, np.digitize(values, levels))
        if self.difference:
            bands[(maps.present.status != Status.LOCATABLE) & ~unable] = gained
        ys, xs = np.arange(0.0, viewport.height, 2), np.arange(0.0, viewport.width, 2)
        nodes = self._nodes(xs, ys, viewport)
        shown = np.where(nodes < 0, clear, bands[nodes])
        _draw_cells(painter, viewport.rect, inks, shown)
        statuses = np.where(nodes < 0, Status.LOCATABLE, maps.planned.status[nodes])
        marked = np.zeros_like(statuses)
        for status in map(Status, np.unique(maps.planned.status[unable])):
            marked[(statuses == status) & _marks(status, len(xs), len(ys))] = status
        mark_inks = [_mark_ink(status) if status else inks[clear] for status in Status]
        _draw_cells(painter, viewport.rect, mark_inks, marked)

    def legend(self) -> list[LegendEntry]:
        def swatch(painter: QPainter, at: QPointF) -> None:
            painter.fillRect(square_about(at, 5.5), faded(_GAINED, _OPACITY))

        if (maps := self.maps) is None:
            return []
        entries, statuses = [], set(map(Status, np.unique(maps.planned.status)))
        for status in sorted(statuses - {Status.LOCATABLE}):
            text = _verdict(status)
            first, *rest = textwrap.wrap(text, 34)
            entries.append(LegendEntry(first, partial(_swatch, status)))
            entries += [LegendEntry(line, _nothing) for line in rest]
        if self.difference and np.any((maps.present.status > 0) & (maps.planned.status == 0)):
            entries.append(LegendEntry(tr("Only the plan can locate"), swatch))
        return entries

    def describe(self, point: QPointF, viewport: Viewport) -> str:
        if (maps := self.maps) is None:
            return ""
        node = self._nodes(np.array([point.x()]), np.array([point.y()]), viewport)[0, 0]
        if node < 0:
            return ""
        value, before = (getattr(p, self.quantity)[node] for p in (maps.planned, maps.present))
        if status := Status(maps.planned.status[node]):
            parts = [_verdict(status)]
            if value >= 0:
                parts.append(f"{QUANTITIES[self.quantity]}: {figure(value)}")
            return " · ".join([*parts, tr("stations: {count}", count=maps.planned.stations[node])])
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
        self.box = QRectF()

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        """In the corner where it hides least."""
        title_px = QFontMetricsF(font(10)).horizontalAdvance(self._title())
        width = min(max(370, title_px + 12), viewport.width - 12)
        right, low = viewport.width - width - 6, viewport.height - 82
        corners = ((right, low), (6, low - 16), (6, 36), (right, 36))
        self.box = min((QRectF(x, y, width, 42) for x, y in corners), key=labels.count_within)
        labels.reserve(self.box)

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        errors, box, ink = self._errors, self.box, colours().foreground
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
