"""The columns of a sheet, and the Qt model over them."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtWidgets import QTableView

from hypodesk.gui.panels.base import number
from hypodesk.gui.plot import plain

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole


@dataclass(frozen=True)
class Column:
    """`value` gives the cell of a row's key: text, or a number to show by `spec`."""

    title: str
    unit: str
    value: Callable[[int], Any]
    spec: str = ""
    _: KW_ONLY
    sample: str = "-000.0"  # a wide cell, or several, a line each
    ample: str = ""  # a wider one: it has first claim to spare room
    keeps_ends: bool = False  # a cell that does not fit loses its middle
    tip: str = ""
    bar: Callable[[int], float] | None = None  # from −1 to 1, about the cell's middle
    copied: Callable[[int], str] | None = None  # where a spreadsheet needs more than is shown
    editable: bool = False
    dispensable: int = 0  # in a narrow sheet the highest gives way first, and 0 never does

    def text(self, key: int) -> str:
        value = self.value(key)
        return number(value, self.spec) if self.spec else value

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


class SheetModel(QAbstractTableModel):
    """Serves the header, editors, tooltips and screen readers; painting does not go through it."""

    def __init__(self, sheet: QTableView, columns: Sequence[Column]) -> None:
        super().__init__(sheet)
        self._columns = columns
        self.keys: list[int] = []
        self._removing = False  # rows that are about to go have no values any more

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.keys)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self._columns)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if self._removing or role not in (_ROLE.DisplayRole, _ROLE.ToolTipRole):
            return None
        key = self.keys[index.row()]
        text = self._columns[index.column()].text(key)
        if role == _ROLE.DisplayRole:
            return text
        sheet: Any = self.parent()
        unseen = [self._columns[i] for i in sorted(sheet.crowded_out)]
        lines = [f"{each.heading}: {each.text(key)}" for each in unseen if each.text(key)]
        tip = "\n".join(filter(None, [sheet.row_tip(key) or text, *lines]))
        return plain(tip) if tip else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role in (_ROLE.DisplayRole, _ROLE.ToolTipRole) and orientation == orientation.Horizontal:
            column = self._columns[section]
            if role == _ROLE.ToolTipRole:
                return plain(column.tip or column.heading)
            return f"{column.title}\n{column.unit}".strip()
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        editable = self._columns[index.column()].editable
        return flags | Qt.ItemFlag.ItemIsEditable if editable else flags

    def set_keys(self, keys: list[int]) -> None:
        old, new = len(self.keys), len(keys)
        if new > old:
            self.beginInsertRows(_ROOT, old, new - 1)
            self.keys = keys
            self.endInsertRows()
        elif new < old:
            self._removing = True
            self.beginRemoveRows(_ROOT, new, old - 1)
            self.keys, self._removing = keys, False
            self.endRemoveRows()
        self.keys = keys
