"""Draws traces, one to a row, with their picks and predicted arrivals."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from hypodesk.catalog.picks import Pick
from hypodesk.gui.map.sites import draw_outlier
from hypodesk.gui.panels.base import CENTRE, LEFT, RIGHT, clock
from hypodesk.gui.theme import blend, colours
from hypodesk.messages import Message, tr
from hypodesk.waveforms.envelope import Pyramid
from hypodesk.workspace.trace_picks import Site, is_at, site_of, wave_of

if TYPE_CHECKING:
    from hypodesk.workspace.seismograms import Prediction

GUTTER, _AXIS = 128, 16
_TICKS_S = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600)


class TraceView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(GUTTER + 60, 50)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.rows: Sequence[Pyramid] = ()
        self.first_row, self.most_rows = 0, 6
        self.start_s, self.span_s, self.gain = 0.0, 60.0, 1.0
        self.zeros_s: Mapping[Site, float] | None = None  # each station's P, while aligned
        self.predictions: Mapping[Site, Prediction] = {}
        self.picks: tuple[Pick, ...] = ()
        self.selected: frozenset[int] = frozenset()
        self.outliers: frozenset[int] = frozenset()
        self.pick_error_s = 0.0  # for picks with no uncertainty of their own
        self.notice = ""  # in place of the traces, when there are none
        self._picture: tuple[object, QImage] | None = None
        self._at_site: dict[Site, list[int]] = {}

    def show_picks(self, picks: tuple[Pick, ...], selected: frozenset[int]) -> None:
        if picks is not self.picks:
            self._at_site = {}
        self.picks, self.selected = picks, selected
        self.update()

    @property
    def shown(self) -> Sequence[Pyramid]:
        return self.rows[self.first_row : self.first_row + self.most_rows]

    @property
    def row_height(self) -> float:
        return (self.height() - _AXIS) / max(len(self.shown), 1)

    @property
    def pixel_s(self) -> float:
        return self.span_s / (self.width() - GUTTER)

    def row_at(self, y: float) -> Pyramid | None:
        index, shown = math.floor(y / self.row_height), self.shown
        return shown[index] if 0 <= index < len(shown) else None

    def left_s(self, site: Site) -> float:
        return self.start_s + (self.zeros_s[site] if self.zeros_s else 0.0)

    def x_of(self, site: Site, time_s: float) -> float:
        return GUTTER + (time_s - self.left_s(site)) / self.pixel_s

    def time_at(self, site: Site, x: float) -> float:
        return self.left_s(site) + (x - GUTTER) * self.pixel_s

    def picks_at(self, site: Site) -> list[int]:
        if site not in self._at_site:
            self._at_site[site] = [i for i, pick in enumerate(self.picks) if is_at(pick, site)]
        return self._at_site[site]

    def drawn_pick(self, index: int) -> Pick:
        return self.picks[index]

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.background))
            if not self.rows:
                painter.setPen(QColor(theme.muted))
                area = self.rect().adjusted(20, 0, -20, 0)
                painter.drawText(area, CENTRE | Qt.TextFlag.TextWordWrap, self.notice)
                return
            painter.drawImage(GUTTER, 0, self._traces())
            self._draw_axis(painter)
            shown, height, first = self.shown, self.row_height, 0
            sites = [site_of(row.trace) for row in shown]
            for index, site in enumerate(sites):
                if sites[index + 1 : index + 2] != [site]:
                    self._draw_station(painter, shown[first : index + 1], first * height, height)
                    first = index + 1

    def _traces(self) -> QImage:
        """Filled in column by column: far quicker than stroking a path through noise."""
        theme, ratio, shown = colours(), self.devicePixelRatioF(), tuple(self.shown)
        lefts = [self.left_s(site_of(row.trace)) for row in shown]
        key = (shown, lefts, self.span_s, self.gain, self.size(), ratio, theme)
        if self._picture is not None and self._picture[0] == key:
            return self._picture[1]
        width, step = round((self.width() - GUTTER) * ratio), self.row_height * ratio
        ink = np.zeros((round(step * len(shown)), width), dtype=np.uint8)
        for index, (row, left_s) in enumerate(zip(shown, lefts, strict=True)):
            band = ink[round(index * step) : round((index + 1) * step)]
            low, high = row.envelope(left_s, self.span_s, width)
            if np.isnan(low).all():
                continue
            centre = np.nanmean(low + high) / 2
            peak = max(np.nanmax(high) - centre, centre - np.nanmin(low)) or 1.0
            middle = (len(band) - 1) / 2
            top, bottom = (
                np.rint(middle * (1 - np.clip((side - centre) * 0.92 * self.gain / peak, -1, 1)))
                for side in (high, low)
            )
            lines = np.arange(len(band), dtype=np.float32)[:, None]
            band[:] = (lines >= top.astype(np.float32)) & (lines <= bottom.astype(np.float32))
        indexed = QImage(ink.data, width, len(ink), width, QImage.Format.Format_Indexed8)
        line = blend(theme.foreground, theme.background, 0.2)
        indexed.setColorTable([QColor(theme.background).rgb(), line.rgb()])
        image = indexed.convertToFormat(QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        self._picture = key, image
        return image

    def _draw_axis(self, painter: QPainter) -> None:
        y, least_s = self.height() - _AXIS, 90 * self.pixel_s
        tick_s = next((tick for tick in _TICKS_S if tick >= least_s), least_s)
        painter.setPen(QColor(colours().muted))
        title = tr("Seconds after P") if self.zeros_s else tr("UTC")
        painter.drawText(QRectF(4, y, GUTTER, _AXIS), LEFT, title)
        end_s = self.start_s + self.span_s
        for count in range(math.ceil(self.start_s / tick_s), math.floor(end_s / tick_s) + 1):
            time_s = count * tick_s
            x = GUTTER + (time_s - self.start_s) / self.pixel_s
            text = f"{time_s:g}" if self.zeros_s else clock(time_s)[: 8 if tick_s >= 1 else None]
            painter.drawLine(QLineF(x, y, x, y + 6))
            if x + 3 + self.fontMetrics().horizontalAdvance(text) <= self.width():
                painter.drawText(QRectF(x + 3, y, 90, _AXIS), LEFT, text)

    def _draw_station(
        self, painter: QPainter, rows: Sequence[Pyramid], top: float, height: float
    ) -> None:
        theme, site = colours(), site_of(rows[0].trace)
        area = QRectF(GUTTER, top, self.width() - GUTTER, height * len(rows))
        prediction, line = self.predictions.get(site), self.fontMetrics().height()
        painter.setPen(QColor(theme.grid))
        painter.drawLine(QLineF(0, area.bottom(), self.width(), area.bottom()))
        chosen = self.selected.intersection(self.picks_at(site))
        if area.height() >= line - 4:
            far = (
                tr("{distance} km", distance=f"{prediction.distance_km:.0f}") if prediction else ""
            )
            names = f"{site[1]}\n{far}" if area.height() >= 2 * line else f"{site[1]}  {far}"
            painter.setPen(QColor(theme.selection if chosen else theme.foreground))
            painter.drawText(QRectF(4, top, GUTTER - 34, area.height()), LEFT, names)
        for index, row in enumerate(rows if height >= line - 4 else ()):
            trace, y = row.trace, top + index * height
            painter.setPen(QColor(theme.warning if trace.remarks else theme.muted))
            name = f"{trace.location}.{trace.channel}".lstrip(".")
            painter.drawText(QRectF(0, y, GUTTER - 4, height), RIGHT, name)
            if trace.remarks:
                # In a low row the words cover the trace itself, so they get less of it.
                room = area.width() * (0.7 if height >= 2 * line else 0.35)
                text = fitted_remarks(trace.remarks, self.fontMetrics(), int(room))
                box = painter.boundingRect(QRectF(GUTTER, y, area.width() - 4, line), RIGHT, text)
                painter.fillRect(box, QColor(theme.background))
                painter.drawText(box, RIGHT, text)
        painter.setClipRect(area)
        labelled = area.height() >= line
        for wave, time_s in prediction.times_s.items() if prediction else ():
            if GUTTER <= (x := self.x_of(site, time_s)) <= self.width():
                painter.setPen(QPen(_wave_colour(wave), 1, Qt.PenStyle.DashLine))
                painter.drawLine(QLineF(x, top, x, area.bottom()))
                if labelled:
                    text = tr("{phase} calc.", phase=wave)
                    width = self.fontMetrics().horizontalAdvance(text)
                    painter.drawText(QPointF(x - width - 4, area.bottom() - 3), text)
        for index in self.picks_at(site):
            self._draw_pick(painter, site, index, area, labelled)
        painter.setClipping(False)

    def _draw_pick(
        self, painter: QPainter, site: Site, index: int, area: QRectF, labelled: bool
    ) -> None:
        pick = self.drawn_pick(index)
        error_s = pick.uncertainty_s or (self.pick_error_s / pick.weight if pick.weight else 0.0)
        x, reach = self.x_of(site, pick.time_s), error_s / self.pixel_s
        if not area.left() - reach <= x <= area.right() + reach:
            return
        colour = _wave_colour(wave_of(pick) if pick.used and pick.weight else "")
        if outlier := index in self.outliers:
            colour = QColor(colours().late)
        if index in self.selected:
            colour = QColor(colours().selection)
        shade = QColor(colour)
        shade.setAlpha(50)
        painter.fillRect(QRectF(x - reach, area.top(), 2 * reach, area.height()) & area, shade)
        style = Qt.PenStyle.DotLine if pick.automatic else Qt.PenStyle.SolidLine
        painter.setPen(QPen(colour, 2, style))
        painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        if labelled:
            text = pick.phase + {"up": " ↑", "down": " ↓"}.get(pick.polarity, "")
            text = tr("{phase} automatic", phase=text) if pick.automatic else text
            text = tr("{phase} outlier", phase=text) if outlier else text
            box = self.fontMetrics().boundingRect(text).toRectF().adjusted(0, 0, 5, 0)
            box.moveTopRight(QPointF(x - 2, area.top() + 1))
            painter.fillRect(box, QColor(colours().background))
            painter.drawText(box, CENTRE, text)
        if outlier:
            draw_outlier(painter, QPointF(x + 8, area.top() + 8))


def fitted_remarks(remarks: Sequence[Message], metrics: QFontMetrics, width: int) -> str:
    """In full if there is room, and otherwise the first clause of each."""
    sentences = list(map(str, remarks))
    if metrics.horizontalAdvance(text := " ".join(sentences)) > width:
        text = " · ".join(re.split(r"[:;.](?: |$)", sentence)[0] for sentence in sentences)
    return metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)


def _wave_colour(wave: str) -> QColor:
    theme = colours()
    return QColor({"P": theme.p_wave, "S": theme.s_wave}.get(wave, theme.muted))
