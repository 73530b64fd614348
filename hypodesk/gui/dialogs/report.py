"""The import report. Only the rows in view are ever put into words."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.panels.sheet import Sheet
from hypodesk.gui.panels.sheet_model import Column
from hypodesk.gui.theme import colours
from hypodesk.gui.workers import Lane
from hypodesk.messages import tr
from hypodesk.workspace.import_report import HEADINGS, NOT_READ, SKIPPED, Entry, report_text

_WIDTHS = (24, 18, 6, 8, 60)  # characters


class _ReportSheet(Sheet):
    copy_wanted = Signal()

    def copy(self, keys: Sequence[int] | None = None) -> None:
        self.copy_wanted.emit()  # too many rows to word on the GUI thread


class ReportDialog(QDialog):
    table_wanted = Signal(Path)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("report_dialog")
        self.setWindowTitle(tr("Import report"))
        self.resize(1040, 440)
        self.entries: list[Entry] = []  # the latest opening first
        self.lane = Lane(self)
        self._chosen: Entry | None = None
        columns = [self._column(index) for index in range(len(HEADINGS))]
        self.sheet = named(
            "report_table", _ReportSheet(columns, tr("Nothing is open."), single=True)
        )
        self.sheet.row_colour = self._colour
        self.sheet.chosen.connect(self._choose)
        self.sheet.copy_wanted.connect(self.copy)
        self._details = plain_label(name="report_details")
        self._details.setMinimumHeight(3 * self.fontMetrics().height())
        buttons, role = QDialogButtonBox(), QDialogButtonBox.ButtonRole
        buttons.addButton(tr("Close"), role.RejectRole).setDefault(True)
        buttons.rejected.connect(self.close)
        copy = named("report_copy", buttons.addButton(tr("Copy all"), role.ResetRole))
        copy.clicked.connect(self.copy)
        self._as_table = buttons.addButton(tr("Open as a table…"), role.ResetRole)
        self._as_table.setObjectName("report_as_table")
        self._as_table.clicked.connect(self._ask_for_table)
        column = QVBoxLayout(self)
        column.addWidget(self.sheet, 1)
        column.addWidget(self._details)
        column.addWidget(buttons)
        self._choose(frozenset())

    def add(self, entries: list[Entry]) -> None:
        self.entries = entries + self.entries
        self.sheet.show_rows(range(len(self.entries)))
        self.sheet.scrollToTop()
        self._choose(frozenset())

    def copy(self) -> None:
        entries = self.entries
        self.lane.submit(lambda: report_text(entries), QGuiApplication.clipboard().setText)

    def _column(self, index: int) -> Column:
        def cell(key: int) -> str:
            return self.entries[key].cells()[index]

        return Column(str(HEADINGS[index]), "", cell, sample="0" * _WIDTHS[index])

    def _colour(self, key: int) -> str:
        theme = colours()
        problems = {NOT_READ: theme.late, SKIPPED: theme.warning}
        return problems.get(self.entries[key].outcome, theme.foreground)

    def _choose(self, keys: frozenset[int]) -> None:
        self._chosen = entry = self.entries[min(keys)] if keys else None
        text = f"{entry.path or ''}\n{entry.cells()[-1]}".strip() if entry else ""
        self._details.setText(text[:1000] or tr("Select a row to read all of it."))
        self._as_table.setEnabled(entry is not None and entry.outcome == NOT_READ)

    def _ask_for_table(self) -> None:
        if self._chosen is not None:
            self.table_wanted.emit(self._chosen.path)
