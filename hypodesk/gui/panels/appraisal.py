"""How far the solution can be trusted, found by relocating the event in several ways."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDockWidget,
    QFrame,
    QHBoxLayout,
    QPlainTextEdit,
    QSizePolicy,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from hypodesk.gui.appraiser import APPRAISALS, Appraiser
from hypodesk.gui.labels import named
from hypodesk.gui.panels.base import Caption, tool_button
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.panels.drawing import Axis, Dot, Drawing, round_range
from hypodesk.gui.panels.sheet import Sheet
from hypodesk.gui.panels.sheet_model import Column
from hypodesk.gui.theme import colours
from hypodesk.location.appraisals import Cloud
from hypodesk.messages import tr
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.sketch import Heading, Report, Sketch
from hypodesk.workspace.workspace import Workspace

_LEAST_TEXT_PX = 200  # with less beside the table, the sentences go below it


class AppraisalPanel(QWidget):
    """Its result is on the map and the section only while the panel can be seen."""

    sketched = Signal(object)  # the Sketch for the map and the section
    zoom_wanted = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.appraiser = Appraiser(workspace, self)
        self._report = Report()
        self._columns: list[tuple[Heading, int]] = []
        self._chosen: str | None = None
        self._seen = True
        self.choice = named("appraisal_choice", QComboBox())
        self.choice.addItems([tr("No appraisal"), *(str(each.title) for each in APPRAISALS)])
        self.choice.setMinimumWidth(150)  # its longest title must not widen the dock
        self.choice.setAccessibleName(tr("Appraisal"))
        self.stop = named("appraisal_stop", tool_button(tr("Stop"), tr("Stop the appraisal")))
        self.run = named("appraisal_run", tool_button(tr("Run"), tr("Run the appraisal again")))
        self.zoom = named(
            "appraisal_zoom", tool_button(tr("Zoom to it"), tr("Frame it on the map and section"))
        )
        self.state = Caption()
        self.sheet = Sheet([], "")
        self.chart = Chart()
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setFont(self.chart.font())
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text.document().setDocumentMargin(2)
        self.text.setMinimumHeight(self.fontMetrics().height() + 6)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._lay_out()

        self.choice.currentIndexChanged.connect(
            lambda index: self.appraiser.choose(APPRAISALS[index - 1] if index else None)
        )
        self.stop.clicked.connect(self.appraiser.stop)
        self.run.clicked.connect(self.appraiser.run)
        self.zoom.clicked.connect(self.zoom_wanted)
        self.appraiser.changed.connect(self._refresh)
        self._refresh()

    def show_scene(self, scene: Scene) -> None:
        self.chart.exporter.subject = scene.event or ""
        self.appraiser.show_scene(scene)

    def changeEvent(self, event: QEvent) -> None:
        # Only its dock knows when another's tab covers it.
        if event.type() == QEvent.Type.ParentChange and isinstance(
            dock := self.parent(), QDockWidget
        ):
            dock.visibilityChanged.connect(self._set_seen)
        super().changeEvent(event)

    def _set_seen(self, seen: bool) -> None:
        if seen != self._seen:
            self._seen = seen
            self.appraiser.watch(seen)
            self._send_sketch()

    def apply_theme(self) -> None:
        self._draw_cloud()

    def _lay_out(self) -> None:
        top, column = QHBoxLayout(), QVBoxLayout(self)
        for widget in (self.choice, self.zoom, self.stop, self.run):
            top.addWidget(widget)
        top.addWidget(self.state, 1)
        self._parts = QSplitter(childrenCollapsible=False)
        for part in (self.sheet, self.chart, self.text):
            self._parts.addWidget(part)
        column.setContentsMargins(2, 2, 2, 2)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(self._parts, 1)

    def _refresh(self) -> None:
        appraiser = self.appraiser
        self.stop.setVisible(appraiser.running)
        self.run.setVisible(appraiser.stopped)
        state = tr("Working…") if appraiser.running else tr("Stopped") if appraiser.stopped else ""
        if state and appraiser.report.progress:
            done, total = appraiser.report.progress
            state = tr("{state} ({done} of {total})", state=state, done=done, total=total)
        self.state.set_text(state)
        if appraiser.report is not self._report:
            self._show(appraiser.report)

    def _show(self, report: Report) -> None:
        self.sheet.show_rows([])
        self._report = report
        if report.headings and (columns := _columns(report)) != self._columns:
            self._replace_sheet(columns)
        names = [row.cells[0] for row in report.rows]
        self.sheet.show_rows(
            range(len(names)), [i for i, name in enumerate(names) if name == self._chosen]
        )
        failures = [
            tr("{name}: {reason}", name=row.cells[0], reason=row.failure)
            for row in report.rows
            if row.failure
        ]
        hint = tr("Choose an appraisal to see how far the solution can be trusted.")
        said = [*report.sentences, *failures] if self.choice.currentIndex() else [hint]
        self.text.setPlainText("\n".join(said))
        self.zoom.setEnabled(len(report.sketch.extent()) > 0)
        # Between two results the parts keep their places, so that an edit does not shake them.
        if report.headings or not self.appraiser.running:
            self.sheet.setVisible(bool(report.headings))
            self.chart.setVisible(report.cloud is not None)
        self._draw_cloud()
        self._send_sketch()

    def _replace_sheet(self, described: list[tuple[Heading, int]]) -> None:
        columns = [
            Column(title, unit, partial(self._cell, index), spec, sample=sample, dispensable=rank)
            for index, ((title, unit, spec, sample), rank) in enumerate(described)
        ]
        old, self.sheet, self._columns = self.sheet, Sheet(columns, "", single=True), described
        self.sheet.row_tip = lambda row: self._report.rows[row].failure
        self.sheet.row_colour = lambda row: (
            colours().warning if self._report.rows[row].failure else colours().foreground
        )
        self.sheet.chosen.connect(self._choose)
        self._parts.insertWidget(0, self.sheet)
        old.setParent(None)
        old.deleteLater()
        self.sheet.show()
        self.chart.setVisible(self._report.cloud is not None)
        self.chart.reset_view()
        self._share_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_room()

    def _share_room(self) -> None:
        parts, table, plotted = self._parts, self.sheet.full_width(), self._report.cloud is not None
        beside = plotted or parts.width() - table >= _LEAST_TEXT_PX
        parts.setOrientation(Qt.Orientation.Horizontal if beside else Qt.Orientation.Vertical)
        # With room for both handles: a splitter that is asked for too much shrinks the table.
        room = (parts.width() if beside else parts.height()) - 2 * parts.handleWidth()
        if plotted:
            parts.setSizes([table, (room - table) // 2, (room - table) // 2])
        elif beside:
            table = max(table, room // 2)
            parts.setSizes([table, 0, room - table])
        else:
            text = max(3 * self.text.fontMetrics().lineSpacing() + 10, room // 3)
            parts.setSizes([room - text, 0, text])

    def _cell(self, column: int, row: int) -> str | float | None:
        return self._report.rows[row].cells[column]

    def _choose(self, rows: frozenset[int]) -> None:
        self._chosen = str(self._cell(0, min(rows))) if rows else None
        self._send_sketch()

    def _send_sketch(self) -> None:
        sketch = replace(self._report.sketch, chosen=self._chosen)
        self.sketched.emit(sketch if self._seen else Sketch())

    def _draw_cloud(self) -> None:
        cloud = self._report.cloud
        self.chart.show_drawing(_trade_off(cloud) if cloud else None)


def _columns(report: Report) -> list[tuple[Heading, int]]:
    """Each heading, wide enough for every name, and how soon it gives way in a narrow panel.

    Those that say the same of every row go first, and then the rest from the right.
    """
    first, *others = report.headings
    longest = max([first.sample, *(str(row.cells[0]) for row in report.rows)], key=len)
    columns = [(first._replace(sample=longest), 0)]
    for index, heading in enumerate(others, 1):
        uniform = len({str(row.cells[index]) for row in report.rows}) <= 1
        columns.append((heading, index + uniform * len(others) if len(others) > 1 else 0))
    return columns


def _trade_off(cloud: Cloud) -> Drawing:
    theme, centre = colours(), cloud.centre
    depths_km, later_s = cloud.samples[:, 2], cloud.samples[:, 3] - centre.time_s
    return Drawing(
        Axis(tr("Depth (km)"), round_range(depths_km, centre.depth_km)),
        Axis(tr("Δ origin time (s)"), round_range(later_s, 0)),
        specks=(depths_km, later_s, theme.p_wave),
        dots=[Dot(centre.depth_km, 0.0, theme.solution, "diamond")],
    )
