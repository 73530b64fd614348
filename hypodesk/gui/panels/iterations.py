"""The iteration inspector: each step of a run, and the linear system at the one on show."""

import math
from collections.abc import Callable

from PySide6.QtCore import QPointF, QSignalBlocker, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSlider, QStackedWidget, QWidget

from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.base import Caption, Panel, clock, pick_name, tool_button
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, Line, round_range
from hypodesk.gui.panels.sheet import Sheet
from hypodesk.gui.panels.sheet_model import Column
from hypodesk.gui.theme import colours
from hypodesk.location.results import Iteration
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene

STEPS, CONVERGENCE, DERIVATIVES, EIGENVECTORS, CORRELATIONS = range(5)
_TIME, _MOVED, _DAMPING, _PROGRESS = 4, 6, 7, 8
_PACES_MS = (0, 50, 150, 400, 1000)

# Icons, as polygons on a square of 32.
_PLAY = (((8, 4), (28, 16), (8, 28)),)
_PAUSE = (((7, 5), (14, 5), (14, 27), (7, 27)), ((19, 5), (26, 5), (26, 27), (19, 27)))
_NEXT = (((6, 7), (21, 16), (6, 25)), ((22, 7), (26, 7), (26, 25), (22, 25)))
_PREVIOUS = tuple(tuple((32 - x, y) for x, y in polygon) for polygon in _NEXT)


class IterationsPanel(Panel):
    def __init__(self, intents: Intents) -> None:
        super().__init__(intents)
        self.caption = Caption()
        self._searching: bool | None = None
        hint = tr("Locate the event to follow its iterations here.")
        self.steps = Sheet(self._step_columns(), hint, single=True)
        self.steps.chosen.connect(self._choose_among)
        self.steps.row_tip = lambda i: _describe(self.scene.iterations[i])
        self.charts = Chart(), Chart(), Chart()
        curves = QWidget()
        row = QHBoxLayout(curves)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for chart in self.charts:
            chart.chosen.connect(self._choose_among)
            row.addWidget(chart)
        self._build_matrices(hint)

        self.view, self.pages = QComboBox(), QStackedWidget()
        for title, page in (
            (tr("Steps"), self.steps),
            (tr("Convergence"), curves),
            (tr("Matrix G"), self.derivatives),
            (tr("Eigenvectors of GᵀG"), self.eigenvectors),
            (tr("Correlations"), self.correlations),
        ):
            self.view.addItem(title)
            self.pages.addWidget(page)
        self.view.currentIndexChanged.connect(self._turn_page)
        self.column.addLayout(self._controls())
        self.column.addWidget(self.pages, 1)
        self.column.addWidget(self.caption)

    def set_pace(self, pace_ms: int) -> None:
        if self.pace.findData(pace_ms) < 0:
            place = sum(self.pace.itemData(i) < pace_ms for i in range(self.pace.count()))
            self.pace.insertItem(place, _pace_name(pace_ms), pace_ms)
        self.pace.setCurrentIndex(self.pace.findData(pace_ms))

    def _controls(self) -> QHBoxLayout:
        self.back = tool_button(tr("Previous step"), tr("Previous step"))
        self.play = tool_button(tr("Play or pause"), tr("Play or pause"))
        self.forward = tool_button(tr("Next step"), tr("Next step"))
        self.back.clicked.connect(lambda: self._step_by(-1))
        self.forward.clicked.connect(lambda: self._step_by(1))
        self.play.clicked.connect(lambda: self.intents.play_toggled.emit(not self.scene.playing))
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(1)
        self.slider.setToolTip(tr("Drag to show any step in every panel."))
        self.slider.valueChanged.connect(self.intents.step_chosen)
        self.pace = QComboBox()
        self.pace.setToolTip(tr("How long each step stays on show."))
        for pace_ms in _PACES_MS:
            self.pace.addItem(_pace_name(pace_ms), pace_ms)
        self.pace.activated.connect(lambda: self.intents.pace_changed.emit(self.pace.currentData()))
        row = QHBoxLayout()
        for widget in (self.view, self.back, self.play, self.forward, self.slider, self.pace):
            row.addWidget(widget, widget is self.slider)
        return row

    def _step_columns(self) -> list[Column]:
        def of(value: Callable[[Iteration], object]) -> Callable[[int], object]:
            return lambda i: value(self.scene.iterations[i])

        marks = {"start": "", "step": "", "search": " ↷", "mean": " μ"}
        return [
            Column(tr("Step"), "", of(lambda s: f"{s.number}{marks[s.kind]}"), sample="00 ↷"),
            Column(tr("Latitude"), "°", of(lambda s: s.fit.hypocentre.latitude), ".4f",
                   sample="-00.0000"),
            Column(tr("Longitude"), "°", of(lambda s: s.fit.hypocentre.longitude), ".4f",
                   sample="-000.0000"),
            Column(tr("Depth"), "km", of(lambda s: s.fit.hypocentre.depth_km), ".2f"),
            Column(tr("Time"), "UTC", of(lambda s: clock(s.fit.hypocentre.time_s)),
                   sample="00:00:00.00", dispensable=2),
            Column(tr("RMS"), "s", of(lambda s: s.fit.rms_s), ".3f", sample="00.000"),
            Column(tr("Moved"), "km", of(lambda s: s.step_km), ".2f", sample="000.00",
                   dispensable=1),
            Column(tr("Damping"), "", of(lambda s: s.damping), ".2g", sample="0.0e-00",
                   dispensable=3),
            Column(tr("Progress"), "", of(_progress), sample="0" * 30, ample="0" * 48,
                   keeps_ends=True,
                   dispensable=4),
        ]  # fmt: skip

    def _build_matrices(self, hint: str) -> None:
        names = [tr("East"), tr("North"), tr("Depth"), tr("Time")]

        def cells(owner: str, matrix: str, j: int, flip: bool = False) -> Callable[[int], float]:
            return lambda i: getattr(getattr(self.scene, owner), matrix)[(j, i) if flip else (i, j)]

        def columns(owner: str, matrix: str, flip: bool = False) -> list[Column]:
            values = [cells(owner, matrix, j, flip) for j in range(4)]
            return [
                Column(name, "", value, ".3f", bar=value)
                for name, value in zip(names, values, strict=True)
            ]

        self.derivatives = Sheet(
            [Column(tr("Pick"), "", lambda i: pick_name(self.scene.picks[i]), sample="WWWWW Pg")]
            + [
                Column(name, "s/km" if j < 3 else "s/s", cells("fit", "derivatives", j), ".4f")
                for j, name in enumerate(names)
            ],
            hint,
        )
        self.derivatives.chosen.connect(self.intents.picks_selected)
        eigenvalue = Column(tr("Eigenvalue"), "", self._eigenvalue, ".4g", sample="0.000e-00")
        self.eigenvectors = Sheet([eigenvalue, *columns("eigen", "vectors", flip=True)], hint)
        parameter = Column(tr("Parameter"), "", names.__getitem__)
        self.correlations = Sheet([parameter, *columns("eigen", "correlation")], hint)

    def _eigenvalue(self, i: int) -> float:
        return self.scene.eigen.values[i] if self.scene.eigen else math.nan

    def _choose_among(self, steps: frozenset[int]) -> None:
        if steps:
            self.intents.step_chosen.emit(min(steps))

    def _step_by(self, change: int) -> None:
        step, last = self.scene.step, len(self.scene.iterations) - 1
        self.intents.step_chosen.emit(last if step is None else step + change)

    def _turn_page(self, page: int) -> None:
        self.pages.setCurrentIndex(page)
        self._draw_curves()

    def refresh(self, scene: Scene) -> None:
        count, step = len(scene.iterations), scene.step
        if self.changed():
            self.back.setIcon(_icon(_PREVIOUS))
            self.forward.setIcon(_icon(_NEXT))
        if self.changed("playing"):
            self.play.setIcon(_icon(_PAUSE if scene.playing else _PLAY))
        if self.changed("iterations"):
            self._choose_columns(any(s.caption is not None for s in scene.iterations))
        if self.changed("iterations", "step", "location"):
            self.steps.show_rows(range(count), () if step is None else (step,))
            with QSignalBlocker(self.slider):
                self.slider.setMaximum(max(count - 1, 0))
                self.slider.setValue(count if step is None else step)
            self.slider.setEnabled(count > 1)
            self.play.setEnabled(count > 0)
            self.back.setEnabled(count > 0 and step != 0)
            ended = scene.location is not None or scene.failure is not None
            self.forward.setEnabled(count > 0 and not (ended and step == count - 1))
            self._draw_curves()
        if self.changed("fit", "selected_picks"):
            used = scene.fit.used.nonzero()[0].tolist() if scene.fit else []
            self.derivatives.show_rows(used, scene.selected_picks)
        if self.changed("eigen"):
            eigen = scene.eigen
            self.eigenvectors.show_rows(range(len(eigen.values) if eigen else 0))
            self.correlations.show_rows(range(4 if eigen else 0))
        if self.changed("eigen", "step"):
            caveat = tr("GᵀG mixes km and s. For the errors, see the Solution panel.")
            self.caption.set_text(_caption(scene), caveat if scene.eigen else "")

    def _choose_columns(self, searching: bool) -> None:
        """A search has no damping, and needs the room to say where it stands."""
        if searching != self._searching:
            self._searching = searching
            self.steps.show_column(_PROGRESS, searching)
            for column in (_TIME, _MOVED, _DAMPING):
                self.steps.show_column(column, not searching)

    def _draw_curves(self) -> None:
        if self.pages.currentIndex() != CONVERGENCE:
            return
        steps, colour = self.scene.iterations, colours().p_wave
        x = [step.number for step in steps]
        selected = frozenset(() if self.scene.step is None else (self.scene.step,))
        curves = (
            (tr("RMS (s)"), [step.fit.rms_s for step in steps]),
            (tr("Moved (km)"), [step.step_km if step.number else math.nan for step in steps]),
            (tr("Depth (km)"), [step.fit.hypocentre.depth_km for step in steps]),
        )
        for chart, (title, y) in zip(self.charts, curves, strict=True):
            drawing = Drawing(
                Axis(tr("Step"), (0, max([4, *x])), whole=True),
                Axis(title, round_range(y, 0)),
                lines=[Line(x, y, colour)],
                dots=[Dot(x[i], y[i], colour, keys=(i,)) for i in range(len(x))],
                selected=selected,
            )
            hint = self.steps.empty if chart is self.charts[1] else ""
            chart.show_drawing(drawing if steps else None, hint)


def _progress(step: Iteration) -> str:
    if step.caption is not None:
        text = str(step.caption)
        return text[:1].upper() + text[1:]
    return {
        "start": tr("The starting point"),
        "search": tr("A search found a better minimum here"),
        "mean": tr("The posterior's mean"),
    }.get(step.kind, "")


def _describe(step: Iteration) -> str:
    if step.population is None:
        return _progress(step)
    shown = tr("Points on the map: {count}", count=len(step.population))
    return " · ".join(filter(None, [_progress(step), shown]))


def _caption(scene: Scene) -> str:
    """Where a search stands; at its answer, and for any other step, what the picks constrain."""
    if scene.step is not None:
        step = scene.iterations[scene.step]
        if step.caption is not None and not (scene.location and step.fit is scene.location.fit):
            return _describe(step)
    if (eigen := scene.eigen) is None:
        return ""
    return tr(
        "In GᵀG, best constrained: {best}. Worst: {worst}.",
        best=eigen.best,
        worst=eigen.worst,
    )


def _pace_name(pace_ms: int) -> str:
    return tr("{seconds:g} s/step", seconds=pace_ms / 1000) if pace_ms else tr("Instant")


def _icon(polygons: tuple[tuple[tuple[int, int], ...], ...]) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours().foreground))
        for polygon in polygons:
            painter.drawPolygon([QPointF(*corner) for corner in polygon])
    return QIcon(pixmap)
