"""The widest range of azimuths from the trial epicentre in which no station is used."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from hypodesk.gui.map.labels import Labels
from hypodesk.gui.map.layer import SceneLayer
from hypodesk.gui.map.symbols import draw_text, faded, font, pen, square_about
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.location.results import Fit
from hypodesk.messages import tr

_RADIUS_PX = 76


def widest_gap(fit: Fit) -> tuple[float, float]:
    """The azimuth at which it starts and its width clockwise, in degrees."""
    azimuths = np.sort(fit.azimuth_deg[fit.used] % 360)
    widths = np.diff(azimuths, append=azimuths[0] + 360)
    return float(azimuths[np.argmax(widths)]), float(widths.max())


class GapLayer(SceneLayer):
    visible = False

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        if (fit := self.scene.fit) is not None and fit.used.any():
            labels.reserve(_caption(viewport.epicentre(fit.hypocentre), *widest_gap(fit))[0])

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        fit, theme = self.scene.fit, colours()
        if fit is None or not fit.used.any():
            return
        start_deg, width_deg = widest_gap(fit)
        centre = viewport.epicentre(fit.hypocentre)
        painter.setPen(pen(faded(theme.warning, 0.7)))
        painter.setBrush(faded(theme.warning, 0.12))
        # Qt counts sixteenths of a degree, anticlockwise from east.
        start, span = round((90 - start_deg) * 16), round(-width_deg * 16)
        painter.drawPie(square_about(centre, _RADIUS_PX), start, span)
        painter.setFont(font(10, bold=True))
        box, text = _caption(centre, start_deg, width_deg)
        draw_text(painter, box, text, theme.warning, faded(theme.background, 0.6))


def _caption(centre: QPointF, start_deg: float, width_deg: float) -> tuple[QRectF, str]:
    text, middle = tr("Gap {gap:.0f}°", gap=width_deg), math.radians(start_deg + width_deg / 2)
    box = QRectF(0, 0, QFontMetricsF(font(10, bold=True)).horizontalAdvance(text), 14)
    box.moveCenter(centre + QPointF(math.sin(middle), -math.cos(middle)) * _RADIUS_PX * 0.7)
    return box, text
