"""The window's commands for the report and the bulletin."""

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog

from hypodesk.catalog.solutions import Solution
from hypodesk.gui.actions import command
from hypodesk.gui.project_dialogs import pop_up
from hypodesk.gui.report.writer import ReportWriter
from hypodesk.gui.workers import Lane
from hypodesk.location.results import Location
from hypodesk.messages import tr
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.recall import Recalled
from hypodesk.workspace.reporting import bulletin, of_agencies, report_scene

if TYPE_CHECKING:
    from hypodesk.gui.panels.map_panel import MapPanel
    from hypodesk.gui.window import MainWindow

Located = tuple[Inputs, Location, list[Solution]]


class ReportCommands(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._lane = window, Lane(self)
        add = partial(command, window)
        self.actions = [
            add("report", tr("Event report (PDF)…"), "Ctrl+P", slot=self._choose_file),
            add("copy_bulletin", tr("Copy bulletin"), "Ctrl+Shift+C", slot=self._copy),
        ]

    def _located(self) -> Located | None:
        scene = self._window.controller.scene
        if scene.location is None or scene.scoring is None:
            self._window.notices.report([tr("Locate the event first: there is no solution yet.")])
            return None
        if isinstance(scene.location, Recalled) and scene.location.outdated:
            sentence = tr(
                "Locate the event again first: its stored solution has no residuals for the "
                "present picks, model and settings."
            )
            self._window.notices.report([sentence])
            return None
        return scene.scoring, scene.location, of_agencies(scene.others)

    def _choose_file(self) -> None:
        if (located := self._located()) is None:
            return
        name = re.sub(r"[^\w-]+", "_", located[0].event)[:100] + ".pdf"
        suggestion = str(Path(self._window.preferences.folder) / name)
        dialog = QFileDialog(self._window, tr("Save the event report"), suggestion, "PDF (*.pdf)")
        dialog.setObjectName("report_dialog")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("pdf")
        dialog.fileSelected.connect(lambda chosen: self._write(located, Path(chosen)))
        pop_up(dialog)

    def _write(self, located: Located, path: Path) -> None:
        window = self._window
        window.preferences.folder = str(path.parent)
        window.notices.confirm(tr("Writing the report…"))
        layers = cast("MapPanel", window.locate_tab.panels["map"]).overlays
        shown = [layer.overlay for layer in layers if layer.visible]
        compute, inputs = partial(report_scene, *located), [*window.opener.inputs]
        writer = ReportWriter(compute, path, inputs, self, shown)
        done = tr('The report is in "{path}".', path=str(path))
        writer.written.connect(window.notices.report)
        writer.written.connect(lambda: window.notices.confirm(done))
        writer.failed.connect(window.report_exception)
        for signal in (writer.written, writer.failed):
            signal.connect(writer.deleteLater)

    def _copy(self) -> None:
        if (located := self._located()) is not None:
            job = partial(bulletin, *located)
            self._lane.submit(job, self._to_clipboard, self._window.report_exception)

    def _to_clipboard(self, text: str) -> None:
        QGuiApplication.clipboard().setText(text)
        self._window.notices.confirm(tr("The bulletin is on the clipboard."))
