"""Our solution with its ellipse, and the others by name."""

from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from hypodesk.catalog.solutions import OUR_AGENCY, Hypocentre
from hypodesk.gui.map.hand import has_epicentre
from hypodesk.gui.map.labels import Labels, sides_facing
from hypodesk.gui.map.layer import LegendEntry, SceneLayer
from hypodesk.gui.map.posterior import paint_peaks, posterior_of
from hypodesk.gui.map.symbols import (
    draw_mark,
    draw_other,
    draw_solution,
    faded,
    font,
    hull,
    other_colour,
    pen,
    polygon,
    square_about,
)
from hypodesk.gui.map.viewport import Viewport
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.workspace.others import serial_name
from hypodesk.workspace.scene import Scene

SOLUTION_ROOM_PX = 13
_SMALL_ELLIPSE_PX = 40
_SPECK_PX = 7  # an ellipse smaller than this has no shape to show, and the star says more


def agencies(scene: Scene) -> list[tuple[int, str, Hypocentre]]:
    """The index among the scene's others, the name and the hypocentre of each agency's solution."""
    return [
        (index, other.agency or tr("Unnamed agency"), other.hypocentre)
        for index, other in enumerate(scene.others)
        if other.agency != OUR_AGENCY and has_epicentre(other.hypocentre)
    ]


def earlier(scene: Scene) -> list[tuple[str, Hypocentre]]:
    """The name and the hypocentre of each of our other solutions."""
    return [
        (serial_name(scene.history, other) or other.agency, other.hypocentre)
        for other in scene.others
        if other.agency == OUR_AGENCY
    ]


def label_earlier(labels: Labels, name: str, at: QPointF) -> None:
    # Under another symbol its star cannot be seen, and the name would be taken for that one's.
    if labels.is_free(square_about(at, 2)):
        labels.add(name, at, font(9), colours().solution, (6,))


def label_agency(
    labels: Labels,
    name: str,
    at: QPointF,
    index: int,
    ours: QPointF | None,
    network: QPolygonF,
) -> None:
    """A name that needs a leader anyway goes outside the `network`, if that is near."""
    sides = sides_facing(QPointF() if ours is None else at - ours)
    add = partial(labels.add, name, at, font(10, bold=True), other_colour(index), sides=sides)
    # Close to another symbol, only a leader tells whose name it is.
    if labels.count_within(square_about(at, 8)) <= 1:
        add((7, 20, 32, 48, 70, 90))
    elif not add((26, 38, 52), suits=lambda box: not network.intersects(QPolygonF(box))):
        add((26, 38, 52, 70, 90))


def draw_earlier(painter: QPainter, at: QPointF) -> None:
    draw_mark(painter, "star", at, 6, None, pen(faded(colours().solution, 0.7)))


def _draw_ellipse(painter: QPainter, ring: QPolygonF, opacity: float) -> None:
    painter.setPen(pen(colours().solution, 1.3))
    painter.setBrush(faded(colours().solution, opacity))
    painter.drawPolygon(ring)


def _draw_outline(painter: QPainter, ring: QPolygonF) -> None:
    painter.setPen(pen(colours().solution, 1, Qt.PenStyle.DashLine))
    painter.drawPolyline(ring)


def _span_px(ring: QPolygonF) -> float:
    box = ring.boundingRect()
    return max(box.width(), box.height())


class SolutionLayer(SceneLayer):
    _small_ring: QPolygonF | None = None  # an ellipse that the marks at its centre would hide

    def reserve(self, labels: Labels, viewport: Viewport) -> None:
        if self.scene.location is not None:
            at = viewport.epicentre(self.scene.location.solution.hypocentre)
            labels.reserve(square_about(at, SOLUTION_ROOM_PX))
        for _, _, hypocentre in agencies(self.scene):
            labels.reserve(square_about(viewport.epicentre(hypocentre), 5))

    def label(self, labels: Labels, viewport: Viewport) -> None:
        location = self.scene.location
        ours = viewport.epicentre(location.solution.hypocentre) if location else None
        network = hull(viewport.points(self.hand.sites.latitudes, self.hand.sites.longitudes))
        for index, name, hypocentre in agencies(self.scene):
            label_agency(labels, name, viewport.epicentre(hypocentre), index, ours, network)
        if self.scene.location is not None and self.scene.location.better is not None:
            label_better(labels, viewport.epicentre(self.scene.location.better))
        for name, hypocentre in earlier(self.scene):
            label_earlier(labels, name, viewport.epicentre(hypocentre))

    def paint(self, painter: QPainter, viewport: Viewport) -> None:
        location = self.scene.location
        ring = self._ring(viewport)
        if posterior_of(self.scene) is not None:
            # The ellipse only sums up the density, and must not hide it.
            _draw_outline(painter, ring)
            ring = QPolygonF()
        self._small_ring = ring if _SPECK_PX <= _span_px(ring) < _SMALL_ELLIPSE_PX else None
        if self._small_ring is None:
            _draw_ellipse(painter, ring, 0.16)
        for _, hypocentre in earlier(self.scene):
            draw_earlier(painter, viewport.epicentre(hypocentre))
        if location is not None and location.better is not None:
            draw_earlier(painter, viewport.epicentre(location.better))

    def paint_live(self, painter: QPainter, viewport: Viewport) -> None:
        # These keep still, but belong over the stations, which do not.
        for index, _, hypocentre in agencies(self.scene):
            draw_other(painter, viewport.epicentre(hypocentre), index)
        if self.scene.location is None:
            return
        at = viewport.epicentre(self.scene.location.solution.hypocentre)
        if self._small_ring is None:
            draw_solution(painter, at)
        else:
            # Over the trial's sight, and with a star that fits inside.
            _draw_ellipse(painter, self._small_ring, 0.35)
            draw_solution(painter, at, round(_span_px(self._small_ring) / 6))
        paint_peaks(painter, self.scene, viewport.project)

    def _ring(self, viewport: Viewport) -> QPolygonF:
        solution = self.scene.location.solution if self.scene.location else None
        # An ellipse larger than this says only that the epicentre is unknown.
        if solution is None or solution.ellipse is None or not solution.ellipse.major_km < 5000:
            return QPolygonF()
        centre = solution.hypocentre
        return polygon(viewport.line(*solution.ellipse.outline(centre.latitude, centre.longitude)))

    def legend(self) -> list[LegendEntry]:
        def draw_ellipse(painter: QPainter, at: QPointF) -> None:
            style = Qt.PenStyle.DashLine if sampled else Qt.PenStyle.SolidLine
            painter.setPen(pen(colours().solution, 1, style))
            painter.setBrush(faded(colours().solution, 0 if sampled else 0.16))
            painter.drawEllipse(at, 7, 4)

        entries, sampled = [], posterior_of(self.scene) is not None
        if (location := self.scene.location) is not None:
            name = tr("Solution (mean)") if sampled else tr("Solution")
            entries.append(LegendEntry(name, lambda p, at: draw_solution(p, at, 6.5)))
            if location.solution.ellipse is not None:
                entries.append(LegendEntry(tr("90% ellipse"), draw_ellipse))
        if earlier(self.scene):
            entries.append(LegendEntry(tr("Our others"), draw_earlier))
        return entries

    def describe(self, point: QPointF, viewport: Viewport) -> str:
        # In a crowd a name may have found no room.
        return " · ".join(
            name
            for _, name, hypocentre in agencies(self.scene)
            if not self.hand.dragging
            and square_about(point, 6).contains(viewport.epicentre(hypocentre))
        )


def label_better(labels: Labels, at: QPointF) -> None:
    labels.add(tr("Better fit"), at, font(10, bold=True), colours().solution, (7, 18, 30))
