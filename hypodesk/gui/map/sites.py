"""An event's stations as triangles coloured by residual, for the map and the section alike."""

import math
from collections import defaultdict
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPixmap

from hypodesk.catalog.arrays import Floats
from hypodesk.catalog.phases import parse_phase
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.stations import Station
from hypodesk.gui.map.labels import EVERY_SIDE, Labels, Sides
from hypodesk.gui.map.symbols import draw_mark, faded, font, pen, round_step
from hypodesk.gui.theme import colours, residual_colour
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.set_aside import why_set_aside

SHADES = 12  # on each side of zero
UNSCORED = SHADES + 1
UNUSED = SHADES + 2
HOLLOW = SHADES + 3  # it has no value to show
SHOULDER = QPointF(7, -6)
_REACH_PX = 11
_SPRITE_PX = 20
_MOST_IN_FULL = 25  # more stations than this are drawn smaller, and not all are named
_LEADERS_PX = (20, 30, 42)


def draw_station(painter: QPainter, at: QPointF, shade: int, radius: float) -> None:
    theme = colours()
    if shade in (UNUSED, HOLLOW):
        draw_mark(painter, "triangle", at, radius - 0.5, None, pen(theme.muted, 1.2))
        if shade == HOLLOW:
            return
        # Hollow alone, it would pass for the pale fill of a station that fits.
        painter.setPen(pen(theme.foreground, 1.3))
        painter.drawLine(at + QPointF(-1, 0.9) * radius, at + QPointF(0.9, -0.9) * radius)
        return
    fill = residual_colour(math.nan if shade == UNSCORED else shade, SHADES)
    if not theme.dark:  # or a station that is on time would look hollow on pale ground
        fill = fill.darker(100 + 4 * max(SHADES // 2 - abs(shade), 0))
    edge = theme.background if theme.dark else theme.foreground
    draw_mark(painter, "triangle", at, radius + theme.dark / 2, fill, pen(edge))


def draw_outlier(painter: QPainter, at: QPointF) -> None:
    """A cross, at the shoulder of a station that has a pick set aside."""
    strokes = [QLineF(-3, -3, 3, 3).translated(at), QLineF(-3, 3, 3, -3).translated(at)]
    for stroke in (pen(colours().background, 4), pen(colours().warning, 2)):
        painter.setPen(stroke)
        painter.drawLines(strokes)


def is_wanted(pick: Pick, scene: Scene) -> bool:
    """Whether it will count, as far as can be told before there is a fit."""
    parsed = parse_phase(pick.phase)
    return bool(pick.used and pick.weight > 0 and parsed and parsed[0] in scene.settings.phases)


def outlying_picks(scene: Scene) -> set[int]:
    if (location := scene.location) is None:
        return set()
    uses = {index: why_set_aside(location.fit.remarks[index]) for index in location.set_aside}
    return {index for index, use in uses.items() if use is not None and use.name == "OUTLIER"}


class Sites:
    """The known stations that have picks. Methods take `points`: a row of pixels for each."""

    def __init__(self, scene: Scene) -> None:
        picks: dict[Station, list[int]] = defaultdict(list)
        for index, station in enumerate(scene.pick_stations):
            if station is not None:
                picks[station].append(index)
        self.stations = list(picks)
        self.picks = [frozenset(indices) for indices in picks.values()]
        self.latitudes = np.array([station.latitude for station in picks])
        self.longitudes = np.array([station.longitude for station in picks])
        self.depths_km = np.array([-station.elevation_m / 1000 for station in picks])
        self.few = len(picks) <= _MOST_IN_FULL
        self.radius = 7.5 if self.few else 6.5
        self._sprites: dict[tuple[int, bool, float], QPixmap] = {}

    @staticmethod
    def scale_s(scene: Scene) -> float:
        """The residual of full colour. It is the solution's, so a drag away from it shows."""
        rms_s = scene.location.solution.rms_s if scene.location else None
        return round_step(max(2 * rms_s, 0.2)) if rms_s is not None else 1.0

    def shades(self, scene: Scene) -> list[int]:
        """For each station, its used pick that fits worst, in steps of colour."""
        if scene.fit is None:
            wanted = [is_wanted(pick, scene) for pick in scene.picks]
            return [UNSCORED if any(wanted[i] for i in picks) else UNUSED for picks in self.picks]
        steps = np.clip(np.nan_to_num(scene.fit.residual_s) / self.scale_s(scene), -1, 1) * SHADES
        shade, used = np.rint(steps).astype(int).tolist(), scene.fit.used.tolist()
        return [
            max((shade[i] for i in picks if used[i]), key=abs, default=UNUSED)
            for picks in self.picks
        ]

    def selected(self, scene: Scene) -> list[int]:
        return [i for i, picks in enumerate(self.picks) if picks & scene.selected_picks]

    def outlying(self, scene: Scene) -> list[int]:
        outliers = outlying_picks(scene)
        return [i for i, picks in enumerate(self.picks) if picks & outliers]

    def label(
        self,
        labels: Labels,
        points: Floats,
        scene: Scene,
        lettering: QFont | None,
        sides: Sides = EVERY_SIDE,
    ) -> None:
        """Name the selected stations and, given a `lettering`, the others."""
        theme, selected = colours(), self.selected(scene)
        places = [QPointF(x, y) for x, y in points.tolist()]
        for i in selected:
            code, bold = self.stations[i].code, font(10, bold=True)
            labels.add(code, places[i], bold, theme.selection, (10, *_LEADERS_PX), sides)
        if lettering is None:
            return

        def is_plainly_of(site: int, box: QRectF) -> bool:
            corners = (box.left(), box.top()), (box.right(), box.bottom())
            gaps_px = np.hypot(*(np.clip(points, *corners) - points).T)
            centred = abs(box.center().x() - points[site, 0]) < 1
            lead_px = np.delete(gaps_px, site).min(initial=np.inf) - gaps_px[site]
            return bool(lead_px >= (0 if centred else 2))

        hemmed_in, beside = [], (self.radius, self.radius + 4) if self.few else (self.radius,)
        for i, (station, at) in enumerate(zip(self.stations, places, strict=True)):
            suits = partial(is_plainly_of, i) if self.few else None
            if i not in selected and not labels.add(
                station.code, at, lettering, theme.foreground, beside, sides, suits
            ):
                hemmed_in.append((station.code, at))
        # Leaders come last, since they can reach room that the others could not use.
        for code, at in hemmed_in if self.few else ():
            labels.add(code, at, lettering, theme.foreground, _LEADERS_PX)

    def paint(self, painter: QPainter, points: Floats, scene: Scene) -> None:
        self._paint_triangles(painter, points, scene)
        for i in self.outlying(scene):
            draw_outlier(painter, QPointF(*points[i]) + SHOULDER)

    def _paint_triangles(self, painter: QPainter, points: Floats, scene: Scene) -> None:
        places, shades = points.tolist(), self.shades(scene)
        selection = colours().selection
        painter.setPen(pen(selection, 1.8))
        painter.setBrush(faded(selection, 0.25))
        for i in self.selected(scene):
            painter.drawEllipse(QPointF(*places[i]), self.radius + 2.5, self.radius + 2.5)
        if painter.paintEngine().type() != painter.paintEngine().Type.Raster:
            for place, shade in zip(places, shades, strict=True):
                draw_station(painter, QPointF(*place), shade, self.radius)
            return
        # On screen a stamp is ten times as quick as a smoothed polygon.
        dark, ratio = colours().dark, painter.device().devicePixelRatioF()
        for (x, y), shade in zip(places, shades, strict=True):
            key = (shade, dark, ratio)
            if key not in self._sprites:
                self._sprites[key] = self._sprite(shade, ratio)
            painter.drawPixmap(QPointF(x - _SPRITE_PX / 2, y - _SPRITE_PX / 2), self._sprites[key])

    def nearest(self, points: Floats, to: QPointF) -> int | None:
        distances = np.hypot(*(points - (to.x(), to.y())).T)
        return int(np.argmin(distances)) if np.any(distances <= _REACH_PX) else None

    def describe(self, site: int, scene: Scene) -> str:
        parts = [self.stations[site].label]
        for i in sorted(self.picks[site]):
            phase = scene.picks[i].phase
            if scene.fit is None or math.isnan(residual_s := scene.fit.residual_s[i]):
                parts.append(phase)
            elif i in outlying_picks(scene):
                parts.append(
                    tr("{phase} {residual:+.2f} s (outlier)", phase=phase, residual=residual_s)
                )
            elif scene.fit.weight[i] > 0:
                parts.append(tr("{phase} {residual:+.2f} s", phase=phase, residual=residual_s))
            else:
                parts.append(
                    tr("{phase} {residual:+.2f} s (unused)", phase=phase, residual=residual_s)
                )
        return " · ".join(parts)

    def _sprite(self, shade: int, ratio: float) -> QPixmap:
        sprite = QPixmap(math.ceil(_SPRITE_PX * ratio), math.ceil(_SPRITE_PX * ratio))
        sprite.setDevicePixelRatio(ratio)
        sprite.fill(Qt.GlobalColor.transparent)
        with QPainter(sprite) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw_station(painter, QPointF(_SPRITE_PX / 2, _SPRITE_PX / 2), shade, self.radius)
        return sprite
