"""Adding, correcting and removing stations."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from hypodesk.catalog.stations import Station, StationSet
from hypodesk.gui.labels import named, plain_label, problem_label
from hypodesk.gui.theme import blend, colours
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.changes import SetStations
from hypodesk.workspace.disputed_stations import apart_km, disputes
from hypodesk.workspace.typed_stations import COLUMNS, parse_station, station_row, unplaced_rows
from hypodesk.workspace.workspace import Workspace

_MOST_NAMED = 12
_NEAR_KM = 1.0
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class StationsDialog(QDialog):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("stations_dialog")
        self.setWindowTitle(tr("Stations"))
        self.resize(680, 520)
        self._workspace = workspace
        self._table = named("station_table", QTableWidget(0, len(COLUMNS)))
        self._table.setHorizontalHeaderLabels([str(column) for column in COLUMNS])
        self._table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._table.verticalHeader().setDefaultSectionSize(22)
        stations = workspace.contents.stations
        self._rivals = disputes(stations, workspace.contents.events.table())
        disputed = [station for group in self._rivals for station in group]
        self._disputed: dict[Station, QTableWidgetItem] = {}  # with the first cell of its row
        for station in disputed:
            self._disputed[station] = self._append(station_row(station), station)
        for cells in unplaced_rows(stations, workspace.picks):
            self._append(cells)
        for station in stations:
            if station not in self._disputed:
                self._append(station_row(station), station)
        self._search = named("station_search", QLineEdit(clearButtonEnabled=True))
        self._search.setPlaceholderText(tr("Find a station"))
        self._search.textChanged.connect(self._filter)
        self._offer_choices()
        self._table.itemChanged.connect(self._untick_rivals)
        self._table.itemChanged.connect(self._keep_a_blank_row)
        self._keep_a_blank_row()
        self._table.setCurrentCell(0, 0)
        self._problem = problem_label("station_problem")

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
            "are negative, or take their letter. A row without a position is left out."
        )
        column = QVBoxLayout(self)
        column.addWidget(plain_label(hint))
        if self._rivals:
            column.addWidget(plain_label(_dispute(self._rivals), "station_dispute"))
        for widget in (self._search, self._table, self._problem, buttons):
            column.addWidget(widget)
        self._table.setFocus()

    def accept(self) -> None:
        stations, beaten = [], self._beaten_rows()
        for row in range(self._table.rowCount()):
            if row in beaten:
                continue
            try:
                station = self._station(row)
            except HypodeskError as error:
                self._search.clear()
                self._table.selectRow(row)
                self._problem.setText(
                    tr("Row {row}: {problem}", row=row + 1, problem=error.message)
                )
                return
            if station is not None:
                stations.append(station)
        if set(stations) != set(self._workspace.contents.stations):
            self._workspace.edit(tr("Edit stations"), SetStations(StationSet(stations)))
        super().accept()

    def _station(self, row: int) -> Station | None:
        """A row that was not touched keeps the digits that it does not show."""
        cells, first = self._cells(row), self._table.item(row, 0)
        listed: Station | None = first.data(Qt.ItemDataRole.UserRole) if first else None
        return listed if listed and cells == station_row(listed) else parse_station(cells)

    def _filter(self, text: str) -> None:
        wanted = text.strip().casefold()
        for row in range(self._table.rowCount() - 1):
            self._table.setRowHidden(row, wanted not in self._cells(row)[0].casefold())

    def _offer_choices(self) -> None:
        """Where the choice hardly matters, the first row is ticked already."""
        theme = colours()
        for number, group in enumerate(self._rivals):
            tint = blend(theme.background, theme.trial, 0.15 if number % 2 else 0.35)
            for station in group:
                cell = self._disputed[station]
                ticked = station is group[0] and apart_km(group) < _NEAR_KM
                cell.setCheckState(_TICKED if ticked else _UNTICKED)
                for column in range(len(COLUMNS)):
                    if item := self._table.item(cell.row(), column):
                        item.setBackground(tint)

    def _choices(self) -> list[list[QTableWidgetItem]]:
        """For each dispute, the first cells of the rows that are left."""
        return [[self._disputed[s] for s in group if s in self._disputed] for group in self._rivals]

    def _untick_rivals(self, changed: QTableWidgetItem) -> None:
        for cells in self._choices() if changed.checkState() == _TICKED else ():
            if any(cell is changed for cell in cells):
                for cell in cells:
                    cell.setCheckState(_TICKED if cell is changed else _UNTICKED)

    def _beaten_rows(self) -> set[int]:
        settled = (c for c in self._choices() if any(cell.checkState() == _TICKED for cell in c))
        return {cell.row() for cells in settled for cell in cells if cell.checkState() != _TICKED}

    def _cells(self, row: int) -> list[str]:
        items = (self._table.item(row, column) for column in range(len(COLUMNS)))
        return [item.text() if item else "" for item in items]

    def _append(self, cells: Sequence[str], station: Station | None = None) -> QTableWidgetItem:
        """Gives the row's first cell."""
        row = self._table.rowCount()
        self._table.insertRow(row)
        items = [QTableWidgetItem(text) for text in cells]
        items[0].setData(Qt.ItemDataRole.UserRole, station)
        for column, item in enumerate(items):
            self._table.setItem(row, column, item)
        return items[0]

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
        selected = {index.row() for index in self._table.selectedIndexes()}
        rows = {row for row in selected if not self._table.isRowHidden(row)}
        self._disputed = {s: cell for s, cell in self._disputed.items() if cell.row() not in rows}
        for row in sorted(rows, reverse=True):
            self._table.removeRow(row)
        self._keep_a_blank_row()


def _dispute(rivals: Sequence[Sequence[Station]]) -> str:
    names = [f"{group[0].code} ({apart_km(group):.1f} km)" for group in rivals]
    return tr(
        "Listed at places this far apart, and so not used: {stations}. Tick the right row of each; "
        "within 1 km, the first is ticked already. OK keeps it and drops the others. File ▸ Import "
        "report names their files.",
        stations=", ".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED)),
    )
