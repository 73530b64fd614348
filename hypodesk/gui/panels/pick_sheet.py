"""The residual table's ticks and editors. Its last row takes a new pick."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QStyledItemDelegate, QWidget

from hypodesk.gui.panels.base import LEFT
from hypodesk.gui.panels.sheet import Sheet
from hypodesk.gui.panels.sheet_model import Column, Index
from hypodesk.gui.theme import colours
from hypodesk.messages import tr

NEW = -1  # the key of the last row
USED, STATION, PHASE, TIME, UNCERTAINTY, RESIDUAL = range(6)
TAKE_OFF, NOTE = 9, 12
BACK_AZIMUTH_COLUMNS = (13, 14, 15)  # the angle, its error and its residual
_HINT = QAbstractItemDelegate.EndEditHint


class _Editors(QStyledItemDelegate):
    def __init__(self, sheet: "PickSheet") -> None:
        super().__init__(sheet)
        self._sheet = sheet

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        sheet, column = self._sheet, self._sheet.columns[index.column()]
        key = sheet.keys[index.row()]
        editor = QLineEdit((column.copied or column.text)(key), parent)
        if index.column() == TIME:
            editor.setPlaceholderText(tr("YYYY-MM-DD hh:mm:ss.ss"))
            editor.setMinimumWidth(editor.fontMetrics().horizontalAdvance("0" * 24))
        sheet.editor = editor
        sheet.viewport().update()
        sheet.editing_began.emit(key)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """It has its text from the start, and no later scene may replace what is typed."""

    def updateEditorGeometry(self, editor: QWidget, option: Any, index: Index) -> None:
        editor.setGeometry(option.rect)

    def setModelData(self, editor: Any, model: Any, index: Index) -> None:
        if editor.isModified():
            editor.setModified(False)
            self._sheet.committing = True
            self._sheet.typed.emit(index.column(), editor.text())
            self._sheet.committing = False


class PickSheet(Sheet):
    ticked = Signal(int)  # a pick's key
    editing_began = Signal(int)
    typed = Signal(int, str)  # the column, and its new text
    editing_ended = Signal()

    def __init__(self, columns: Sequence[Column], empty: str) -> None:
        super().__init__(columns, empty)
        self.editor: QLineEdit | None = None
        self.committing = False
        self.next_cell: tuple[int, int] | None = None  # where to type once the editor closes
        self.shortcuts: Callable[[QKeyEvent], Callable[[], object] | None] = lambda event: None
        self.set_aside_colour: Callable[[int], str | None] = lambda key: None
        self.in_use: Callable[[int], bool] = lambda key: True
        self.setItemDelegate(_Editors(self))
        self.setEditTriggers(self.EditTrigger.DoubleClicked | self.EditTrigger.EditKeyPressed)

    def is_empty(self) -> bool:
        return len(self.keys) <= 1

    def edit_cell(self, key: int, column: int) -> None:
        index = self.model().index(self.keys.index(key), column)
        self.setFocus()
        self.setCurrentIndex(index)
        self.scrollTo(index)
        self.edit(index)

    def resume_editing(self, key: int, column: int, text: str) -> None:
        self.edit_cell(key, column)
        if self.editor is not None:
            self.editor.insert(text)  # over the old text, which is selected

    def cancel_editing(self) -> None:
        if self.editor is not None:
            self.editor.setModified(False)
            self.closeEditor(self.editor, _HINT.RevertModelCache)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if editor is not self.editor:
            return
        index, cell = self.currentIndex(), self.next_cell
        self.editor = self.next_cell = None
        super().closeEditor(editor, _HINT.NoHint)
        key, column = self.keys[index.row()], index.column()
        self.editing_ended.emit()
        if hint in (_HINT.NoHint, _HINT.RevertModelCache):  # the focus left, or Esc
            return
        if cell is None and (key == NEW or hint != _HINT.SubmitModelCache):
            column += -1 if hint == _HINT.EditPreviousItem else 1
            cell = (key, column) if STATION <= column <= UNCERTAINTY else None
        if cell is not None and cell[0] in self.keys and not self.isColumnHidden(cell[1]):
            self.edit_cell(*cell)

    def handler(self, event: QKeyEvent) -> Callable[[], object] | None:
        index = self.currentIndex()
        if self.editor is not None:
            # The editor passes on the Enter that commits it.
            return None
        unmodified = not event.modifiers() & (
            Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
        )
        if index.isValid() and unmodified:
            key = self.keys[index.row()]
            column = index.column() if self.columns[index.column()].editable else STATION
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                return lambda: self.edit_cell(key, column)
            if key == NEW and (text := event.text()).isalnum():
                return lambda: self.resume_editing(NEW, column, text)
        return self.shortcuts(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        key = self.keys[index.row()] if index.isValid() else None
        if key is None or event.button() != Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)
        elif key == NEW:
            begun = self.columns[STATION].text(NEW) and self.columns[index.column()].editable
            self.edit_cell(NEW, index.column() if begun else STATION)
        elif index.column() == USED:
            self.ticked.emit(key)
        else:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.columnAt(round(event.position().x())) == USED:
            self.mousePressEvent(event)
        else:
            super().mouseDoubleClickEvent(event)

    def paint_row(
        self, painter: QPainter, key: int, band: QRect, places: list[tuple[int, int, int]]
    ) -> None:
        # Why a pick is unused is written over the cells that matter least.
        start, sentence = RESIDUAL, ""
        if key == NEW and self.editor is None and not self.columns[STATION].text(key):
            start, sentence = STATION, tr("Add a pick…")
        elif key != NEW and math.isnan(self.columns[RESIDUAL].value(key)):
            sentence = self.row_tip(key)
        elif self.isColumnHidden(NOTE):
            start, sentence = TAKE_OFF, self.row_tip(key)
        last = NOTE if start == TAKE_OFF else len(self.columns)
        cells = [p for p in places if p[0] != USED and not (sentence and start <= p[0] <= last)]
        super().paint_row(painter, key, band, cells)
        if sentence and (rest := [left for i, left, _ in places if start <= i <= last]):
            room = band.adjusted(rest[0] + 4, 0, 0, 0)
            text = self.fontMetrics().elidedText(
                sentence, Qt.TextElideMode.ElideRight, room.width()
            )
            painter.drawText(room, LEFT, text)
        if key != NEW and places and places[0][0] == USED:
            middle = QPointF(places[0][1] + places[0][2] // 2, band.center().y() + 1)
            ticked = bool(self.columns[USED].value(key))
            _paint_tick(
                painter, middle, ticked, ticked and self.in_use(key), self.set_aside_colour(key)
            )


def _paint_tick(
    painter: QPainter, middle: QPointF, ticked: bool, in_use: bool, set_aside: str | None
) -> None:
    """A pick that is switched on but does not count has a grey tick in an empty box."""
    theme, box = colours(), QRectF(middle.x() - 6, middle.y() - 6, 12, 12)
    painter.fillRect(box, QColor(set_aside or (theme.accent if in_use else theme.muted)))
    if set_aside:
        painter.fillRect(box.adjusted(2, 5, -2, -5), QColor(theme.background))
        return
    if not in_use:
        painter.fillRect(box.adjusted(1, 1, -1, -1), QColor(theme.background))
    if ticked:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor("white" if in_use else theme.muted), 1.6 if in_use else 1))
        painter.drawPolyline([middle + QPointF(x, y) for x, y in ((-3.5, 0), (-1, 2.5), (3.5, -3))])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
