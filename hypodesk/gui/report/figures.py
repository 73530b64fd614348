"""The report's figures, drawn by panels that are never shown."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, cast

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication

from hypodesk.gui.intents import Intents
from hypodesk.gui.map.canvas import Canvas
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.map_panel import MapPanel
from hypodesk.gui.panels.misfit import MisfitPanel
from hypodesk.gui.panels.wadati import WadatiPanel
from hypodesk.gui.theme import LIGHT, colours, set_theme
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene

_SHARPNESS = 3
_MAP_SIZE = QSize(420, 420)
_CHART_SIZES = {2: QSize(380, 270), 3: QSize(260, 250)}  # by how many stand in a row


class Figure(NamedTuple):
    caption: str
    image: QImage
    across: int = 2  # how many like it fill a row


class Figures:
    """The maps' backgrounds come from workers: `draw` once `loading` is over."""

    def __init__(self, scene: Scene) -> None:
        self._scene, self._intents = scene, Intents()
        self.problems: list[str] = []
        self._intents.problem_reported.connect(self.problems.append)
        # The maps show the solution, and not the way to it.
        end = scene.location and replace(scene.location, iterations=scene.location.iterations[-1:])
        with _light_theme():
            self._maps = MapPanel(self._intents), MapPanel(self._intents)
            for panel in self._maps:
                panel.view.tools.setFixedSize(0, 0)
                panel.view.resize(_MAP_SIZE)
                # Qt sends none to a hidden widget.
                panel.view.resizeEvent(QResizeEvent(_MAP_SIZE, QSize()))
                panel.show_scene(replace(scene, trial=None, location=end))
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
                *self._charts(),
            ]

    def shut_down(self) -> None:
        for panel in self._maps:
            panel.shut_down()
            panel.deleteLater()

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


def _image(plot: Canvas | Chart) -> QImage:
    image = QImage(plot.size() * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    image.fill(QColor(LIGHT.background))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(plot.font())
        plot.draw(painter, QRectF(plot.rect()))
    return image
