"""Exporting the current event or all of them."""

from collections.abc import Collection
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFileDialog, QPlainTextEdit, QWidget

from hypodesk.formats.exporting import EXPORTS
from hypodesk.gui.dialogs.form import FormDialog
from hypodesk.gui.labels import named
from hypodesk.gui.preferences import Preferences
from hypodesk.gui.project_dialogs import pop_up
from hypodesk.messages import Message, tr
from hypodesk.workspace.workspace import Workspace


class ExportDialog(FormDialog):
    """It stays open after an export only to show warnings, or why nothing was written."""

    written = Signal(str)

    def __init__(
        self,
        workspace: Workspace,
        inputs: Collection[Path],
        preferences: Preferences,
        parent: QWidget,
    ) -> None:
        hint = tr(
            "Each event is written with your accepted solution, or else your latest, and then the "
            "agencies' where the format has room for them."
        )
        super().__init__("export", tr("Export"), hint, tr("Export…"), parent)
        self._workspace, self._inputs, self._preferences = workspace, inputs, preferences
        self._events = self.add_row(tr("Events"), "export_events", QComboBox())
        self._events.addItem(tr("All ({count})", count=len(workspace.contents.events)), None)
        self._events.addItem(tr("The current event"), workspace.event)
        self._format = self.add_row(tr("Format"), "export_format", QComboBox())
        self._format.addItems([str(choice.title) for choice in EXPORTS])
        self._warnings = named("export_warnings", QPlainTextEdit(readOnly=True))
        self.column.insertWidget(3, self._warnings, 1)
        self._warnings.setMinimumHeight(10 * self.fontMetrics().height())
        self._warnings.hide()

    def proceed(self) -> None:
        choice = EXPORTS[self._format.currentIndex()]
        patterns = " ".join(f"*{suffix}" for suffix in choice.suffixes)
        dialog = QFileDialog(
            self, tr("Export"), self._preferences.folder, f"{choice.title} ({patterns})"
        )
        dialog.setObjectName("export_file_dialog")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(choice.suffixes[0])
        dialog.fileSelected.connect(lambda name: self.write(Path(name)))
        pop_up(dialog)

    def write(self, path: Path) -> None:
        contents, event = self._workspace.contents, self._events.currentData()
        name, inputs = EXPORTS[self._format.currentIndex()].name, tuple(self._inputs)

        def export() -> list[Message]:
            from hypodesk.workspace.exports import export_events

            return export_events(contents, event, path, name, inputs)

        self._warnings.hide()
        self._set_writing(True)
        self.status.setText(tr("Writing…"))
        self.lane.submit(export, lambda warnings: self._finish(path, warnings), self._fail)

    def reject(self) -> None:
        if self.cancel.isEnabled():  # a file that is being written cannot be called back
            super().reject()

    def _set_writing(self, writing: bool) -> None:
        self.go.setEnabled(not writing)
        self.cancel.setEnabled(not writing)

    def _fail(self, error: Exception) -> None:
        self._set_writing(False)
        self.status.clear()
        self.show_error(error)

    def _finish(self, path: Path, warnings: list[Message]) -> None:
        self._set_writing(False)
        self._preferences.folder = str(path.parent)
        self.written.emit(tr("Exported to {file}.", file=path.name))
        if not warnings:
            self.accept()
            return
        self.status.setText(tr("{file} was written, with these warnings:", file=path.name))
        self._warnings.setPlainText("\n".join(f"• {warning}" for warning in warnings))
        self._warnings.show()
        self.adjustSize()
        self.cancel.setText(tr("Close"))
