"""The table of events, and the filter above it."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QComboBox, QHBoxLayout, QLineEdit, QWidget

from hypodesk.catalog.times import parse_time
from hypodesk.gui.catalogue.columns import SHIFTS, headings, status_titles
from hypodesk.gui.catalogue.listing import Listing
from hypodesk.gui.labels import LineLabel, named
from hypodesk.gui.panels.base import date_and_time, tool_button
from hypodesk.gui.panels.sheet import Sheet
from hypodesk.gui.panels.sheet_model import Column
from hypodesk.gui.theme import colours
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.workspace.catalogue import Filter, Status

_MOST_IN_QT = 200  # Qt's selection takes time in proportion to the square of its scattered rows
_ARROW_PX = 20
_WORST_FIRST = ("rms_s", "outliers", "gap_deg", "ellipse_major_km", "depth_error_km", "quality")


class EventSheet(Sheet):
    opened = Signal(int)  # a row of the catalogue

    def __init__(self, listing: Listing) -> None:
        self._listing, self._states = listing, status_titles()
        self._unlisted: frozenset[int] = frozenset()  # selected, but too many to tell Qt
        self._sorted: tuple[str, bool] | None = None
        self.names = list(headings())
        columns = [
            Column(h.title, h.unit, partial(self._cell, name), h.spec, sample=h.sample, tip=h.tip)
            for name, h in headings().items()
        ]
        super().__init__(columns, tr("No event passes the filter."))
        self.setObjectName("catalogue_table")
        self.row_colour, self.row_tip = self._colour, self._tip
        header = self.horizontalHeader()
        # Or else it asks of every row whether it is selected, each time that it is painted.
        header.setSelectionModel(QItemSelectionModel(self.model(), self))
        header.setSectionsClickable(True)
        header.sectionClicked.connect(self._heading_clicked)
        self.doubleClicked.connect(lambda index: self.opened.emit(self.keys[index.row()]))

    def show_listing(self, listing: Listing) -> None:
        before, self._listing = self._listing, listing
        if listing.catalogue is not before.catalogue:
            hidden = [self.isColumnHidden(i) for i in range(len(self.names))]
            for name in (*SHIFTS, "magnitude"):
                empty = bool(np.isnan(listing.catalogue.numbers[name]).all())
                self.setColumnHidden(self.names.index(name), empty)
            if hidden != [self.isColumnHidden(i) for i in range(len(self.names))]:
                self.fit_columns()
        self._show(reorder=listing.rows is not before.rows)

    def sort_by(self, name: str, descending: bool) -> None:
        self._sorted = name, descending
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self.horizontalHeader().setSortIndicatorShown(True)
        self.horizontalHeader().setSortIndicator(self.names.index(name), order)
        self._show(reorder=True)
        self.scrollToTop()
        self.fit_columns()

    def fit_columns(self) -> None:
        """Status lends the sorted column the room for its arrow, which would hide its heading."""
        super().fit_columns()
        if self._sorted is not None:
            for name, more_px in ((self._sorted[0], _ARROW_PX), ("status", -_ARROW_PX)):
                index = self.names.index(name)
                self.setColumnWidth(index, self.columnWidth(index) + more_px)

    def keyboardSearch(self, search: str) -> None:
        """Off: Qt's would format every row."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.opened.emit(self.keys[self.currentIndex().row()])
        else:
            super().keyPressEvent(event)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        adding = QApplication.keyboardModifiers() == Qt.KeyboardModifier.ControlModifier
        if self._unlisted and adding and not self._following and selected.count() == 1:
            keys = frozenset(self._keys_in(selected.at(0)))
            self.chosen.emit(self._unlisted ^ keys if len(keys) == 1 else keys)
        else:
            if not self._following:
                self._unlisted = frozenset()
            super().selectionChanged(selected, deselected)

    def _select(self, selected: frozenset[int]) -> None:
        self._unlisted = selected if len(selected) > _MOST_IN_QT else frozenset()
        if selected and not self._unlisted:
            super()._select(selected)
        else:
            self.selectionModel().clearSelection()
            self._selected = selected

    def _show(self, reorder: bool) -> None:
        listing, keys = self._listing, self.keys
        if reorder:
            rows = listing.rows
            keys = (
                listing.catalogue.ordered(rows, *self._sorted) if self._sorted else rows
            ).tolist()
        self.show_rows(keys, np.flatnonzero(listing.chosen).tolist())

    def _heading_clicked(self, section: int) -> None:
        name = self.names[section]
        first = name in (*_WORST_FIRST, "shift_km", "magnitude")
        self.sort_by(name, not first if self._sorted == (name, first) else first)

    def _cell(self, name: str, row: int) -> float | str:
        catalogue = self._listing.catalogue
        if row >= len(catalogue):
            return ""
        solution, value = catalogue.solutions[row], float(catalogue.numbers[name][row])
        match name:
            case "event":
                return catalogue.names[row]
            case "time_s":
                return date_and_time(value, 1)
            case "author":
                return solution.agency if solution else ""
            case "quality":
                return solution.quality if solution else ""
            case "status" if value == Status.FAILED:
                return tr("Failed: {reason}", reason=catalogue.reasons[catalogue.names[row]])
            case "status":
                return self._states[Status(int(value))]
        return value

    def _colour(self, row: int) -> str:
        status, theme = self._listing.catalogue.numbers["status"][row], colours()
        if status == Status.FAILED:
            return theme.warning
        return theme.muted if status == Status.NOT_LOCATED else theme.foreground

    def _tip(self, row: int) -> str:
        catalogue = self._listing.catalogue
        name, solution = catalogue.names[row], catalogue.solutions[row]
        lines = [name, str(self._cell("status", row))]
        if catalogue.numbers["status"][row] == Status.UNACCEPTED:
            lines.append(tr("Locate and Export use the accepted solution, not this one."))
        if solution and solution.outliers:
            lines.append(tr("Outliers: {picks}", picks=solution.outliers))
        return "\n".join(lines)


class FilterBar(QWidget):
    """Each column keeps its own limits, so that several can apply at once."""

    changed = Signal()
    cleared = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.filter = Filter()
        self._headings = headings()
        self._typed: dict[str, tuple[str, str]] = {}
        self._limits = ""
        self._text = named("catalogue_search", QLineEdit(clearButtonEnabled=True))
        self._text.setPlaceholderText(tr("Event, outlier or reason"))
        self._status = named("catalogue_status", QComboBox())
        self._status.addItem(tr("Any status"), None)
        for status, title in status_titles().items():
            self._status.addItem(title, int(status))
        self._column = named("catalogue_limited", QComboBox(maxVisibleItems=20))
        self._column.setToolTip(tr("The column to limit. Each column keeps its limits."))
        for name, heading in self._headings.items():
            if heading.spec or name == "time_s":
                self._column.addItem(heading.label, name)
        self._column.setCurrentIndex(self._column.findData("rms_s"))
        self._low = named("catalogue_from", QLineEdit(placeholderText=tr("from")))
        self._high = named("catalogue_to", QLineEdit(placeholderText=tr("to")))
        clear = named(
            "catalogue_clear", tool_button(tr("Clear"), tr("Drop the filter and the selection"))
        )
        self._summary = LineLabel("catalogue_summary")
        row = QHBoxLayout(self)
        row.setContentsMargins(2, 2, 2, 2)
        for box, width in ((self._text, 180), (self._low, 86), (self._high, 86)):
            box.setFixedWidth(width)
            box.textEdited.connect(self._read)
        for widget in (self._text, self._status, self._column, self._low, self._high, clear):
            row.addWidget(widget)
        row.addWidget(self._summary, 1)
        self._status.currentIndexChanged.connect(self._read)
        self._column.currentIndexChanged.connect(self._show_limits)
        clear.clicked.connect(self.clear)

    def clear(self) -> None:
        self._typed.clear()
        self._text.clear()
        self._show_limits()
        self._status.setCurrentIndex(0)
        self._read()
        self.cleared.emit()

    def show_counts(self, shown: int, every: int, selected: int) -> None:
        counts = tr(
            "Events: {shown} of {every}. Selected: {selected}.",
            shown=shown,
            every=every,
            selected=selected,
        )
        self._summary.say(f"{counts}   {self._limits}".strip())

    def _show_limits(self) -> None:
        low, high = self._typed.get(self._column.currentData(), ("", ""))
        self._low.setText(low)
        self._high.setText(high)

    def _read(self) -> None:
        self._typed[self._column.currentData()] = (
            self._low.text().strip(),
            self._high.text().strip(),
        )
        ranges = {}
        said: list[str] = []
        for name, (low, high) in self._typed.items():
            if low or high:
                try:
                    ranges[name] = _limit(name, low, -math.inf), _limit(name, high, math.inf)
                except HypodeskError as error:
                    said.insert(0, str(error.message))
                else:
                    said.append(" ≤ ".join(filter(None, [low, self._headings[name].title, high])))
        status = self._status.currentData()
        self._limits = "   ".join(said)
        self.filter = Filter(self._text.text(), None if status is None else Status(status), ranges)
        self.changed.emit()


def _limit(column: str, text: str, otherwise: float) -> float:
    if not text:
        return otherwise
    if column == "time_s":
        return parse_time(text)
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        message = Message('"{text}" is not a number, so that limit is not applied.', text=text)
        raise HypodeskError(message) from None
