"""Saying what a table holds: its kind, columns, order of dates, time zone and encoding."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem, QWidget

from hypodesk.formats.options import NO_COLUMN, ReadOptions
from hypodesk.gui.dialogs.form import FormDialog
from hypodesk.gui.labels import named
from hypodesk.messages import Message, tr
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
_ENCODINGS = {
    None: Message("As the file shows"),
    "utf-8": Message("UTF-8"),
    "cp1252": Message("Windows (cp1252)"),
    "cp850": Message("DOS (cp850)"),
    "mac_roman": Message("Old Mac (mac_roman)"),
    "latin-1": Message("Latin-1"),
    "utf-16": Message("UTF-16"),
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
        self.resize(940, 560)
        self._path = path
        self._layout: Layout | None = None
        self._options: ReadOptions | None = None  # with which the file last read
        self._boxes: list[QComboBox] = []
        self._kind = self.add_row(tr("It holds"), "table_kind", QComboBox())
        self._order = self.add_row(tr("Date order"), "table_date_order", QComboBox())
        self._zone = self.add_row(tr("Time zone"), "table_zone", QComboBox(editable=True))
        self._zone.addItems(["", *_ZONES])
        if editor := self._zone.lineEdit():
            editor.setPlaceholderText(tr("As the file says, or else UTC. Type a city, or -05:00."))
        self._encoding = self.add_row(tr("Encoding"), "table_encoding", QComboBox())
        self._encoding.setToolTip(tr("Choose another if the accents below look wrong."))
        lists = (self._kind, _KINDS), (self._order, _DATE_ORDERS), (self._encoding, _ENCODINGS)
        for box, choices in lists:
            for value, title in choices.items():
                box.addItem(str(title), value)
        self._grid = named("table_preview", QTableWidget())
        self._grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self._grid.verticalHeader().hide()
        self._grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.column.insertWidget(2, self._grid, 1)
        for box in (self._kind, self._encoding):
            box.currentIndexChanged.connect(lambda: self._lay_out(self._kind.currentData()))
        self._order.currentIndexChanged.connect(self._try)
        self._zone.currentTextChanged.connect(self._try)
        self._lay_out(None)

    def proceed(self) -> None:
        self.chosen.emit(self._options)
        self.accept()

    def _lay_out(self, kind: str | None) -> None:
        path, encoding, self._layout = self._path, self._encoding.currentData(), None

        def look() -> "Layout":
            from hypodesk.workspace.table_trial import layout_of

            return layout_of(path, kind, encoding)

        self._wait()
        self.lane.submit(look, self._show_layout, self.show_error)

    def _show_layout(self, layout: "Layout") -> None:
        for box, value in ((self._kind, layout.kind), (self._encoding, layout.encoding)):
            box.blockSignals(True)
            box.setCurrentIndex(max(box.findData(value), 0))
            box.blockSignals(False)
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
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(9)
            box.addItem("—", None)
            for name, required in layout.columns:
                box.addItem(f"{COLUMN_TITLES[name]}{' *' * required}", name)
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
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

    def _try(self) -> None:
        if self._layout is None:
            return
        # A column that was found by its heading, and then unchosen, must not be found again.
        columns = {name: NO_COLUMN for name in self._layout.found if name}
        for number, box in enumerate(self._boxes, 1):
            if box.currentData():
                columns[box.currentData()] = str(number)
        path = self._path
        chosen = partial(
            ReadOptions,
            kind=self._kind.currentData(),
            date_order=self._order.currentData(),
            time_zone=self._zone.currentText().strip() or None,
            encoding=self._encoding.currentData(),
            columns=columns,
        )

        def read() -> tuple[ReadOptions, list[Message]]:
            from hypodesk.workspace.table_trial import try_reading

            options = chosen()  # finding a city's zone reads files too
            return options, try_reading(path, options)

        self._wait()
        self.lane.submit(read, lambda trial: self._show_trial(*trial), self.show_error)

    def _wait(self) -> None:
        self.go.setEnabled(False)
        self.status.setText(tr("Reading…"))

    def _show_trial(self, options: ReadOptions, sentences: list[Message]) -> None:
        self._options = options
        self.status.setText(" ".join(map(str, sentences)))
        self.go.setEnabled(True)
