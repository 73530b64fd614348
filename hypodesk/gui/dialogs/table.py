"""Saying what a table holds: its kind, its columns, the order of its dates and its time zone."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem, QWidget

from hypodesk.formats.options import ReadOptions
from hypodesk.gui.dialogs.form import FormDialog
from hypodesk.gui.labels import named
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.workspace.column_titles import COLUMN_TITLES

if TYPE_CHECKING:
    from hypodesk.workspace.table_trial import Layout

_KINDS = {
    "picks": Message("Picks"),
    "stations": Message("Stations"),
    "solutions": Message("Solutions"),
    "model": Message("Velocity model"),
    "delays": Message("Station delays"),
}
_DATE_ORDERS = {
    None: Message("As the dates show"),
    "dmy": Message("Day, month, year"),
    "mdy": Message("Month, day, year"),
    "ymd": Message("Year, month, day"),
}
_ZONES = (
    "America/Lima",
    "America/Santiago",
    "America/Bogota",
    "America/Guayaquil",
    "America/La_Paz",
    "America/Argentina/Buenos_Aires",
    "America/Caracas",
    "UTC",
)


class TableDialog(FormDialog):
    """Every change is tried on the file, and Open is offered once the file reads."""

    chosen = Signal(object)  # ReadOptions

    def __init__(self, path: Path, parent: QWidget) -> None:
        hint = tr("Say what {file} holds, and name each column that matters.", file=path.name)
        super().__init__("table", tr("Open a table"), hint, tr("Open"), parent)
        self.resize(900, 520)
        self._path = path
        self._layout: Layout | None = None
        self._boxes: list[QComboBox] = []
        self._kind = self.add_row(tr("It holds"), "table_kind", QComboBox())
        self._order = self.add_row(tr("Date order"), "table_date_order", QComboBox())
        for box, choices in ((self._kind, _KINDS), (self._order, _DATE_ORDERS)):
            for value, title in choices.items():
                box.addItem(str(title), value)
        self._zone = self.add_row(tr("Time zone"), "table_zone", QComboBox(editable=True))
        self._zone.addItems(["", *_ZONES])
        if editor := self._zone.lineEdit():
            editor.setPlaceholderText(tr("As the file says, or else UTC. Type a name, or -05:00."))
        self._grid = named("table_preview", QTableWidget())
        self._grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self._grid.verticalHeader().hide()
        self._grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.column.insertWidget(2, self._grid, 1)
        self._kind.currentIndexChanged.connect(lambda: self._lay_out(self._kind.currentData()))
        self._order.currentIndexChanged.connect(self._try)
        self._zone.currentTextChanged.connect(self._try)
        self._lay_out(None)

    def proceed(self) -> None:
        self.chosen.emit(self._options())
        self.accept()

    def _lay_out(self, kind: str | None) -> None:
        path, self._layout = self._path, None

        def look() -> "Layout":
            from hypodesk.workspace.table_trial import layout_of

            return layout_of(path, kind)

        self._wait()
        self.lane.submit(look, self._show_layout, self.show_error)

    def _show_layout(self, layout: "Layout") -> None:
        self._kind.blockSignals(True)
        self._kind.setCurrentIndex(self._kind.findData(layout.kind))
        self._kind.blockSignals(False)
        grid, self._boxes = self._grid, []
        grid.clear()
        grid.setRowCount(len(layout.rows) + 1)
        grid.setColumnCount(len(layout.headings))
        grid.setHorizontalHeaderLabels([h or str(n) for n, h in enumerate(layout.headings, 1)])
        for row, cells in enumerate(layout.rows, 1):
            for column, text in enumerate(cells):
                grid.setItem(row, column, QTableWidgetItem(text))
        for column, found in enumerate(layout.found):
            box = named(f"table_column_{column + 1}", QComboBox())
            box.addItem("—", None)
            for name, required in layout.columns:
                box.addItem(f"{COLUMN_TITLES[name]}{' *' * required}", name)
            box.setCurrentIndex(max(box.findData(found), 0))
            box.currentIndexChanged.connect(lambda _, box=box: self._assign(box))
            grid.setCellWidget(0, column, box)
            self._boxes.append(box)
        grid.resizeColumnsToContents()
        self._layout = layout
        self._try()

    def _assign(self, box: QComboBox) -> None:
        """A name belongs to one column: the one that had it gives it up."""
        for other in self._boxes:
            if other is not box and other.currentIndex() == box.currentIndex():
                other.setCurrentIndex(0)
        self._try()

    def _options(self) -> ReadOptions:
        return ReadOptions(
            kind=self._kind.currentData(),
            date_order=self._order.currentData(),
            time_zone=self._zone.currentText().strip() or None,
            columns={
                box.currentData(): str(number)
                for number, box in enumerate(self._boxes, 1)
                if box.currentData()
            },
        )

    def _try(self) -> None:
        if self._layout is None:
            return
        from hypodesk.workspace.table_trial import try_reading

        self._wait()
        try:
            path, options = self._path, self._options()
        except HypodeskError as error:
            self.lane.cancel()
            self.show_error(error)
            return
        self.lane.submit(lambda: try_reading(path, options), self._show_trial, self.show_error)

    def _wait(self) -> None:
        self.go.setEnabled(False)
        self.status.setText(tr("Reading…"))

    def _show_trial(self, sentences: list[Message]) -> None:
        self.status.setText(" ".join(map(str, sentences)))
        self.go.setEnabled(True)
