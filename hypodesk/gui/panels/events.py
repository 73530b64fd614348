"""The list of open events. A row is worked out only when it is drawn."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from hypodesk.catalog.times import format_time
from hypodesk.gui.plot import plain
from hypodesk.gui.theme import colours
from hypodesk.messages import tr
from hypodesk.workspace.changes import Change, Contents
from hypodesk.workspace.workspace import Workspace

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_STATE, _EVENT = range(2)


class EventsModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self._contents = Contents()

    def show_contents(self, contents: Contents) -> None:
        if contents.events.names is not self._contents.events.names:
            self.beginResetModel()
            self._contents = contents
            self.endResetModel()
        else:
            self._contents = contents
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, _EVENT))

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self._contents.events)

    def columnCount(self, parent: Index | None = None) -> int:
        return 2

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.ForegroundRole and index.column() == _STATE:
            return QColor(colours().solution)
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        name = self._contents.events.names[index.row()]
        mark, state = self._state(name)
        if role == _Role.DisplayRole and index.column() == _STATE:
            return mark
        times_s = self._contents.events.pick_times_s(name)
        when = format_time(times_s.min())[:16].replace("T", " ") if len(times_s) else tr("No picks")
        if role == _Role.DisplayRole:
            return f"{name}\n{when}"
        return plain("\n".join([name, tr("Picks: {count}", count=len(times_s)), state]))

    def _state(self, name: str) -> tuple[str, str]:
        if name in self._contents.preferred:
            return "✓", tr("Accepted")
        if name in self._contents.solutions:
            return "•", tr("Located, not accepted")
        return "", tr("Not located")


class EventsPanel(QTableView):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("events")
        self._workspace = workspace
        self._model = EventsModel(self)
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        columns, rows = self.horizontalHeader(), self.verticalHeader()
        for header in (columns, rows):
            header.hide()
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(2 * self.fontMetrics().height() + 8)
        columns.setMinimumSectionSize(0)
        columns.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("✓") + 8)
        columns.setStretchLastSection(True)
        self.selectionModel().selectionChanged.connect(self._row_chosen)
        workspace.subscribe(self._workspace_changed)

    def keyboardSearch(self, search: str) -> None:
        """Off: Qt's would work out every row of a large catalogue."""

    # A project opens while the list is hidden, and before its dock has its final size.
    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._scroll_to_current()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._scroll_to_current()

    def _scroll_to_current(self) -> None:
        self.updateGeometries()  # after a reset, the scroll bar still has the old list's range
        self.scrollTo(self.currentIndex())

    def _row_chosen(self) -> None:
        if chosen := self.selectionModel().selectedIndexes():
            self._workspace.select_event(self._workspace.contents.events.names[chosen[0].row()])

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        contents, event = self._workspace.contents, self._workspace.event
        count = self._model.rowCount()
        if changes:
            self._model.show_contents(contents)
        if event is not None:
            self.setCurrentIndex(self._model.index(contents.events.rows[event], _EVENT))
            if count != self._model.rowCount():
                self._scroll_to_current()
