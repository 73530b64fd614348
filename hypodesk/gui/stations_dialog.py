"""Adding, correcting and removing stations."""

from collections.abc import Sequence

from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from hypodesk.catalog.stations import StationSet
from hypodesk.gui.labels import named, plain_label
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.changes import SetStations
from hypodesk.workspace.typed_stations import COLUMNS, parse_station, station_rows
from hypodesk.workspace.workspace import Workspace


class StationsDialog(QDialog):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("stations_dialog")
        self.setWindowTitle(tr("Stations"))
        self.resize(600, 440)
        self._workspace = workspace
        self._table = named("station_table", QTableWidget(0, len(COLUMNS)))
        self._table.setHorizontalHeaderLabels([str(column) for column in COLUMNS])
        self._table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._table.verticalHeader().setDefaultSectionSize(22)
        for row in station_rows(workspace.contents.stations, workspace.picks):
            self._append(row)
        self._table.itemChanged.connect(self._keep_a_blank_row)
        self._keep_a_blank_row()
        self._table.setCurrentCell(0, 0)
        self._problem = plain_label(name="station_problem")

        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        for name, text, key, slot in (
            ("paste_stations", tr("Paste"), QKeySequence.StandardKey.Paste, self._paste),
            ("remove_stations", tr("Remove"), QKeySequence.StandardKey.Delete, self._remove),
        ):
            button = buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
            button.setObjectName(name)
            button.clicked.connect(slot)
            QShortcut(QKeySequence(key), self._table).activated.connect(slot)

        hint = tr(
            "Type a new station in the last row, or paste rows from a spreadsheet. South and west "
            "are negative. A row without a position is left out."
        )
        column = QVBoxLayout(self)
        for widget in (plain_label(hint), self._table, self._problem, buttons):
            column.addWidget(widget)

    def accept(self) -> None:
        stations = []
        for row in range(self._table.rowCount()):
            try:
                station = parse_station(self._cells(row))
            except HypodeskError as error:
                self._table.selectRow(row)
                self._problem.setText(
                    tr("Row {row}: {problem}", row=row + 1, problem=error.message)
                )
                return
            if station is not None:
                stations.append(station)
        if stations != list(self._workspace.contents.stations):
            self._workspace.edit(tr("Edit stations"), SetStations(StationSet(stations)))
        super().accept()

    def _cells(self, row: int) -> list[str]:
        items = (self._table.item(row, column) for column in range(len(COLUMNS)))
        return [item.text() if item else "" for item in items]

    def _append(self, cells: Sequence[str]) -> None:
        row = self._table.rowCount()
        self._table.insertRow(row)
        for column, text in enumerate(cells):
            self._table.setItem(row, column, QTableWidgetItem(text))

    def _keep_a_blank_row(self) -> None:
        count = self._table.rowCount()
        if count == 0 or any(self._cells(count - 1)):
            self._table.insertRow(count)

    def _paste(self) -> None:
        lines = QGuiApplication.clipboard().text().splitlines()
        rows = [line.split("\t" if "\t" in line else None) for line in lines if line.strip()]
        if any(not 3 <= len(row) <= len(COLUMNS) for row in rows):
            self._problem.setText(
                tr("Paste rows of station, latitude, longitude, elevation and network.")
            )
            return
        for cells in rows:
            last = self._table.rowCount() - 1
            for column, text in enumerate(cells):
                self._table.setItem(last, column, QTableWidgetItem(text))
        self._table.scrollToBottom()

    def _remove(self) -> None:
        for row in sorted({index.row() for index in self._table.selectedIndexes()}, reverse=True):
            self._table.removeRow(row)
        self._keep_a_blank_row()
