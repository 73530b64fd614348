"""The import report. Only the rows in view are ever put into words."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTableView, QVBoxLayout, QWidget

from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.panels.sheet_model import Index
from hypodesk.gui.theme import colours
from hypodesk.gui.workers import Lane
from hypodesk.messages import tr
from hypodesk.workspace.import_report import HEADINGS, NOT_READ, SKIPPED, Entry, report_text

_ROLE = Qt.ItemDataRole
_ROOT = QModelIndex()
_MEASURED_ROWS = 40
_WIDEST_PX = 240  # of the columns before the details
_LONGEST_CELL = 1000  # characters; a copy has them all


class _Entries(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.entries: list[Entry] = []  # the latest opening first

    def show(self, entries: list[Entry]) -> None:
        self.beginResetModel()
        self.entries = entries
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.entries)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        return str(HEADINGS[section]) if across and role == _ROLE.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        entry = self.entries[index.row()]
        if role == _ROLE.DisplayRole:
            return entry.cells()[index.column()][:_LONGEST_CELL]
        if role == _ROLE.ForegroundRole and entry.outcome in (NOT_READ, SKIPPED):
            return QColor(colours().late if entry.outcome == NOT_READ else colours().warning)
        return None


class _ReportTable(QTableView):
    """The details take all the width that the other columns leave, and as many lines as needed."""

    copy_wanted = Signal()

    def __init__(self, model: _Entries) -> None:
        super().__init__()
        self.setModel(model)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setResizeContentsPrecision(_MEASURED_ROWS)
        header.sectionResized.connect(self._fit_rows)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)

    def fit(self) -> None:
        for column in range(len(HEADINGS) - 1):
            title_px = self.horizontalHeader().sectionSizeHint(column)
            needed_px = max(self.sizeHintForColumn(column), title_px) + 8
            self.setColumnWidth(column, min(needed_px, _WIDEST_PX))
        self._fit_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        QTimer.singleShot(0, self, self._fit_rows)  # once the details have been stretched

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_wanted.emit()
        else:
            super().keyPressEvent(event)

    def _fit_rows(self) -> None:
        bar = self.verticalScrollBar()
        at_end = 0 < bar.value() == bar.maximum()
        row, height = max(self.rowAt(0), 0), self.viewport().height()
        while row < self.model().rowCount() and self.rowViewportPosition(row) < height:
            self.setRowHeight(row, self.sizeHintForRow(row) + 4)
            row += 1
        if at_end:  # the rows that grew have pushed the last out of view
            self.updateGeometries()
            bar.setValue(bar.maximum())


class ReportDialog(QDialog):
    table_wanted = Signal(Path)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("report_dialog")
        self.setWindowTitle(tr("Import report"))
        self.resize(1040, 440)
        self.lane = Lane(self)
        self._model = _Entries(self)
        self._chosen: Entry | None = None
        self.table = named("report_table", _ReportTable(self._model))
        self.table.selectionModel().selectionChanged.connect(self._choose)
        self.table.copy_wanted.connect(self.copy)
        self._path = plain_label(tr("Nothing is open."), name="report_details")
        buttons, role = QDialogButtonBox(), QDialogButtonBox.ButtonRole
        buttons.addButton(tr("Close"), role.RejectRole).setDefault(True)
        buttons.rejected.connect(self.close)
        copy = named("report_copy", buttons.addButton(tr("Copy all"), role.ResetRole))
        copy.clicked.connect(self.copy)
        self._as_table = buttons.addButton(tr("Open as a table…"), role.ResetRole)
        self._as_table.setObjectName("report_as_table")
        self._as_table.setEnabled(False)
        self._as_table.clicked.connect(self._ask_for_table)
        column = QVBoxLayout(self)
        column.addWidget(self.table, 1)
        column.addWidget(self._path)
        column.addWidget(buttons)

    @property
    def entries(self) -> list[Entry]:
        return self._model.entries

    def add(self, entries: list[Entry]) -> None:
        self._show(entries + self.entries)

    def clear(self) -> None:
        self._show([])

    def _show(self, entries: list[Entry]) -> None:
        self._model.show(entries)
        self.table.scrollToTop()
        self.table.fit()
        self._choose()

    def copy(self) -> None:
        entries = self.entries  # too many to word on the GUI thread
        self.lane.submit(lambda: report_text(entries), QGuiApplication.clipboard().setText)

    def _choose(self) -> None:
        rows = self.table.selectionModel().selectedRows()
        self._chosen = entry = self.entries[rows[0].row()] if rows else None
        self._path.setText(str(entry.path or "") if entry else "")
        self._as_table.setEnabled(bool(entry and entry.path and entry.outcome == NOT_READ))

    def _ask_for_table(self) -> None:
        if self._chosen is not None:
            self.table_wanted.emit(self._chosen.path)
