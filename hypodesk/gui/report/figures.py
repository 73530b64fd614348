"""The report's figures, drawn by panels that are never shown."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, cast

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication

from hypodesk.catalog.places import Town
from hypodesk.formats.overlays import Overlay
from hypodesk.gui.intents import Intents
from hypodesk.gui.map.canvas import Canvas
from hypodesk.gui.map.view import MapView
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.map_panel import MapPanel
from hypodesk.gui.panels.misfit import MisfitPanel
from hypodesk.gui.panels.section import SectionPanel
from hypodesk.gui.panels.section_view import SectionView
from hypodesk.gui.panels.wadati import WadatiPanel
from hypodesk.gui.report.landmark import LandmarkLayer
from hypodesk.gui.theme import LIGHT, colours, set_theme
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene

_SHARPNESS = 3
_MAP_SIZE = QSize(420, 420)
_SECTION_SIZE = QSize(420, 190)
_CHART_SIZES = {2: QSize(380, 270), 3: QSize(260, 250)}  # by how many stand in a row


class Figure(NamedTuple):
    caption: str
    image: QImage
    across: int = 2  # how many like it fill a row


class Figures:
    """The maps' backgrounds come from workers: `draw` once `loading` is over."""

    def __init__(self, scene: Scene, landmark: Town, overlays: Sequence[Overlay] = ()) -> None:
        self._scene, self._intents = scene, Intents()
        self.problems: list[str] = []
        self._intents.problem_reported.connect(self.problems.append)
        # The maps show the solution, and not the way to it.
        end = scene.location and replace(scene.location, iterations=scene.location.iterations[-1:])
        self._solved = replace(scene, trial=None, location=end)
        with _light_theme():
            self._maps = MapPanel(self._intents), MapPanel(self._intents)
            for panel in self._maps:
                _set_size(panel.view, _MAP_SIZE)
                panel.view.add_layer(LandmarkLayer(landmark), below=panel.view.towns)
                panel.show_overlays(overlays)
                panel.show_scene(self._solved)
            self._maps[1].frame_epicentre()
            for panel in self._maps:
                _image(panel.view)  # which asks for the background

    @property
    def loading(self) -> bool:
        return any(panel.view.loading for panel in self._maps)

    def draw(self) -> list[Figure]:
        with _light_theme():
            whole, close = (_image(panel.view) for panel in self._maps)
            return [
                Figure(tr("The epicentre and the stations"), whole),
                Figure(tr("The epicentre and any other solutions, close up"), close),
                *self._sections(),
                *self._charts(),
            ]

    def shut_down(self) -> None:
        for panel in self._maps:
            panel.shut_down()
            panel.deleteLater()

    def _sections(self) -> Iterator[Figure]:
        location = self._solved.location
        barred = location is not None and location.solution.depth_high_km is not None
        bar = " " + tr("Bar: the 90% depth interval.") if barred else ""
        for caption, west_east in (
            (tr("West–east section.") + bar, True),
            (tr("South–north section."), False),
        ):
            panel = SectionPanel(self._intents)
            _set_size(panel.view, _SECTION_SIZE)
            panel.view.frame = replace(panel.view.frame, west_east=west_east)
            panel.show_scene(self._solved)
            panel.deleteLater()
            yield Figure(caption, _image(panel.view))

    def _charts(self) -> Iterator[Figure]:
        wadati, misfit = WadatiPanel(self._intents), MisfitPanel(self._intents)
        for panel in (wadati, misfit):
            panel.show_scene(self._scene)
            panel.catch_up()
            panel.deleteLater()
        result = wadati.caption.text().replace("   ", " · ")
        charts = (
            (tr("Wadati plot. {result}", result=result), wadati.chart),
            (tr("RMS against Vp. Dot: the least RMS. Dashes: the solution."), misfit.vp_chart),
            (
                tr("RMS against depth. Dot: the least RMS. Dashes: the solution."),
                misfit.depth_chart,
            ),
            (tr("The posterior of depth. Bar: its 90% interval."), misfit.posterior_chart),
        )
        drawn = [(caption, chart) for caption, chart in charts if chart.drawing is not None]
        across = 3 if len(drawn) == 3 else 2
        for caption, chart in drawn:
            chart.resize(_CHART_SIZES[across])
            yield Figure(caption, _image(chart), across)


@contextmanager
def _light_theme() -> Iterator[None]:
    """No event is handled meanwhile, so the window is never painted in it."""
    app, dark = cast(QApplication, QApplication.instance()), colours().dark
    if dark:
        set_theme(app, "light")
    try:
        yield
    finally:
        if dark:
            set_theme(app, "dark")


def _set_size(view: MapView | SectionView, size: QSize) -> None:
    view.tools.setFixedSize(0, 0)
    view.resize(size)
    view.resizeEvent(QResizeEvent(size, QSize()))  # Qt sends none to a hidden widget


def _image(plot: Canvas | Chart) -> QImage:
    image = QImage(plot.size() * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    image.fill(QColor(LIGHT.background))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(plot.font())
        plot.draw(painter, QRectF(plot.rect()))
    return image
