"""A table that is cheap enough to repaint at every move of a drag."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import Any

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QRect,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from hypodesk.gui.panels.base import CENTRE
from hypodesk.gui.panels.sheet_model import Column, SheetModel
from hypodesk.gui.theme import blend, colours
from hypodesk.workspace.spreadsheet_text import spreadsheet_text

_PADDING = 4


class Sheet(QTableView):
    """Rows are named by integer keys. Only the cells in view are ever formatted."""

    chosen = Signal(object)  # frozenset of keys, when the analyst changes the selection

    def __init__(
        self, columns: Sequence[Column], empty: str, *, single: bool = False, dense: bool = False
    ) -> None:
        """A `dense` sheet has its cells in the small letters of its headings."""
        super().__init__()
        self.columns = tuple(columns)
        self.empty = empty
        self.row_colour: Callable[[int], str] = lambda key: colours().foreground
        self.row_tip: Callable[[int], str] = lambda key: ""
        self.crowded_out: set[int] = set()  # columns that only the tooltip and a copy hold
        self._needed_px: dict[int, int] = {}
        self._outgrown_px: dict[int, int] = {}  # numbers that were wider than their column's sample
        self._asked_px: dict[int, int] = {}
        self._selected: frozenset[int] = frozenset()
        self._following = False
        self._model = SheetModel(self, self.columns)
        self.setModel(self._model)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        modes = self.SelectionMode
        self.setSelectionMode(modes.SingleSelection if single else modes.ExtendedSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        header = self.horizontalHeader()
        small = header.font()
        small.setPointSizeF(small.pointSizeF() * 0.88)
        header.setFont(small)
        if dense:
            self.setFont(small)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        header.setHighlightSections(False)
        header.setSectionsClickable(False)
        header.setMinimumSectionSize(20)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        lines = 2 if any(column.unit for column in columns) else 1
        header.setFixedHeight(lines * header.fontMetrics().height() + 5)

    @property
    def keys(self) -> list[int]:
        return self._model.keys

    def show_rows(self, keys: Sequence[int], selected: Collection[int] = ()) -> None:
        """Repaint, with these rows in this order."""
        keys = list(keys)
        selected = frozenset(selected).intersection(keys)
        if self._outgrown_px and len(keys) != len(self.keys):
            self._outgrown_px.clear()
            self.fit_columns()
        if keys != self.keys or selected != self._selected:
            self._following = True
            self._model.set_keys(keys)
            self._select(selected)
            self._following = False
        self.viewport().update()

    def _select(self, selected: frozenset[int]) -> None:
        rows = [row for row, key in enumerate(self.keys) if key in selected]
        selection = QItemSelection()
        for row in rows:
            selection.select(self._model.index(row, 0), self._model.index(row, 0))
        flag = QItemSelectionModel.SelectionFlag
        self.selectionModel().select(selection, flag.ClearAndSelect | flag.Rows)
        if rows and selected != self._selected and self.state() != self.State.EditingState:
            across = self.horizontalScrollBar().value()
            index = self._model.index(rows[0], max(self.currentIndex().column(), 0))
            self.selectionModel().setCurrentIndex(index, flag.NoUpdate)
            self.scrollTo(index)
            self.horizontalScrollBar().setValue(across)
        self._selected = selected

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        self.viewport().update()
        if not self._following:
            spans = self.selectionModel().selection()
            self._selected = frozenset(
                key for i in range(spans.count()) for key in self._keys_in(spans.at(i))
            )
            self.chosen.emit(self._selected)

    def _keys_in(self, span: Any) -> list[int]:
        return self.keys[span.top() : span.bottom() + 1]

    def shown_columns(self) -> list[int]:
        return [i for i in range(len(self.columns)) if not self.isColumnHidden(i)]

    def show_column(self, column: int, shown: bool) -> None:
        self.crowded_out.discard(column)
        self.setColumnHidden(column, not shown)
        self.fit_columns()

    def make_room(self, column: int, width_px: int) -> None:
        """For cells wider than the column's sample."""
        if width_px != self._asked_px.get(column):
            self._asked_px[column] = width_px
            self.fit_columns()

    def _wanted_columns(self) -> list[int]:
        return sorted(self.crowded_out.union(self.shown_columns()))

    def copy(self, keys: Sequence[int] | None = None) -> None:
        """Put a heading and these rows, or all, on the clipboard."""
        columns = [self.columns[i] for i in self._wanted_columns()]
        rows = [
            [(column.copied or column.text)(key) for column in columns]
            for key in (self.keys if keys is None else keys)
        ]
        QApplication.clipboard().setText(spreadsheet_text([[c.heading for c in columns], *rows]))

    def handler(self, event: QKeyEvent) -> Callable[[], object] | None:
        """What a key does here, ahead of the window's shortcuts."""
        return self.copy if event.matches(QKeySequence.StandardKey.Copy) else None

    def event(self, event: QEvent) -> bool:
        overrides = event.type() == QEvent.Type.ShortcutOverride
        if overrides and isinstance(event, QKeyEvent) and self.handler(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if handler := self.handler(event):
            handler()
        else:
            super().keyPressEvent(event)

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 50)

    def sizeHint(self) -> QSize:
        return QSize(300, 70)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_columns()

    def full_width(self) -> int:
        """What it takes to show every column, beside a scroll bar."""
        margins = 2 * self.frameWidth() + self.verticalScrollBar().sizeHint().width()
        return sum(map(self._width_of, self._wanted_columns())) + margins

    def fit_columns(self) -> None:
        """Give each column what it needs, and share out the rest. The dispensable give way."""
        wanted, room = self._wanted_columns(), self.viewport().width()
        self._needed_px = widths = {i: self._width_of(i) for i in wanted}
        for i in sorted(wanted, key=lambda i: -self.columns[i].dispensable):
            if self.columns[i].dispensable and sum(widths.values()) > room:
                del widths[i]
        self.crowded_out = set(wanted) - set(widths)
        for i in wanted:
            self.setColumnHidden(i, i not in widths)
        spare = max(room - sum(widths.values()), 0)
        for i, width in widths.items():
            ample = self.fontMetrics().horizontalAdvance(self.columns[i].ample) + 2 * _PADDING
            widths[i] += (more := min(max(ample - width, 0), spare))
            spare -= more
        for i, width in widths.items():
            self.setColumnWidth(i, width + spare // len(widths))

    def _width_of(self, index: int) -> int:
        column = self.columns[index]
        heading = self.horizontalHeader().fontMetrics().horizontalAdvance
        title = max(heading(column.title), heading(column.unit)) + 2
        cell = max(map(self.fontMetrics().horizontalAdvance, column.sample.split("\n")))
        cell *= 2 if column.bar else 1
        more = (widths.get(index, 0) for widths in (self._outgrown_px, self._asked_px))
        return max(title, cell, *more) + 2 * _PADDING

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, area = colours(), self.viewport().rect()
        height = self.verticalHeader().defaultSectionSize()
        first = max(self.rowAt(0), 0)
        top = self.rowViewportPosition(first) if self.keys else 0
        places = [
            (i, self.columnViewportPosition(i), self.columnWidth(i)) for i in self.shown_columns()
        ]
        places = [place for place in places if -place[2] < place[1] < area.width()]
        with QPainter(self.viewport()) as painter:
            for row, key in enumerate(
                self.keys[first : first + area.height() // height + 2], first
            ):
                band = QRect(0, top, area.width(), height)
                if key in self._selected:
                    painter.fillRect(band, blend(theme.background, theme.selection, 0.2))
                elif row % 2:
                    painter.fillRect(band, QColor(theme.stripe))
                painter.setPen(QColor(self.row_colour(key)))
                self.paint_row(painter, key, band, places)
                top += height
            if self.hasFocus() and self.columns[self.currentIndex().column()].editable:
                painter.setPen(QColor(theme.accent))
                painter.drawRect(self.visualRect(self.currentIndex()).adjusted(0, 0, -1, -1))
            if self.is_empty():
                painter.setPen(QColor(theme.muted))
                below = area.adjusted(12, top, -12, 0)
                painter.drawText(below, CENTRE | Qt.TextFlag.TextWordWrap, self.empty)

    def is_empty(self) -> bool:
        return not self.keys

    def paint_row(
        self, painter: QPainter, key: int, band: QRect, places: list[tuple[int, int, int]]
    ) -> None:
        top, height, metrics = band.top(), band.height(), self.fontMetrics()
        baseline = top + 2 + metrics.ascent()
        for i, left, width in places:
            column = self.columns[i]
            text, room = column.text(key), width - 2 * _PADDING
            needed = metrics.horizontalAdvance(text) if text else 0
            if column.bar:
                bar = QRect(left + width - room // 2, top, room // 2, height)
                room = min(max(room // 2, needed), room)  # the bar gives way to a long number
                _paint_bar(painter, bar, column.bar(key), left + _PADDING + room + 2)
            if not text:
                continue
            if needed > room + _PADDING:
                if column.spec and needed > self._outgrown_px.get(i, 0):
                    self._outgrown_px[i] = needed
                    QTimer.singleShot(0, self, self.fit_columns)
                # A number that lost digits unmarked would be misread.
                modes = Qt.TextElideMode
                where = modes.ElideMiddle if column.keeps_ends else modes.ElideRight
                text = metrics.elidedText(text, where, room + _PADDING)
                needed = room
            indent = room - needed if column.spec else 0
            if column.spec and not column.bar:  # in a wide column, they stay under the heading
                indent -= min(max(width - self._needed_px.get(i, width), 0) // 2, max(indent, 0))
            painter.drawText(left + _PADDING + indent, baseline, text)


def _paint_bar(painter: QPainter, cell: QRect, fraction: float, free_from: int) -> None:
    if math.isfinite(fraction):
        theme, middle = colours(), cell.center().x()
        length = round(min(abs(fraction), 1) * (cell.width() / 2 - 2))
        left, colour = (middle + 1, theme.late) if fraction > 0 else (middle - length, theme.early)
        if middle >= free_from:
            painter.fillRect(middle, cell.top(), 1, cell.height(), QColor(theme.grid))
        start = max(left, free_from)
        length = max(left + length - start, 0)
        painter.fillRect(start, cell.top() + 5, length, cell.height() - 10, QColor(colour))
