"""The planned network as a table: a tick for each station in use, and its place to type."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QPushButton, QTableWidgetItem, QVBoxLayout, QWidget

from hypodesk.gui.labels import named
from hypodesk.gui.network.forms import Cells
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.network.plan import Member


class StationList(QWidget):
    switched = Signal(str, bool)
    placed = Signal(object, object)  # the member, and the station that it becomes
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._members: Sequence[Member] = ()
        self.cells = Cells("network_stations", [tr("Station"), tr("Lat."), tr("Lon."), "m"])
        self.reset = named("network_reset", QPushButton(tr("Back to the present network")))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 4)
        column.addWidget(self.cells)
        column.addWidget(self.reset)
        self.cells.typed.connect(self._place)
        self.cells.refused.connect(self.refused)
        self.cells.itemChanged.connect(self._switch)

    def show_members(self, members: Sequence[Member]) -> None:
        self._members = members
        stations = [member.station for member in members]
        self.cells.show_rows([(s.label, s.latitude, s.longitude, s.elevation_m) for s in stations])
        with QSignalBlocker(self.cells):
            for row, member in enumerate(members):
                if item := self.cells.item(row, 0):
                    states = Qt.CheckState
                    item.setCheckState(states.Checked if member.on else states.Unchecked)
        self.reset.setEnabled(any(not m.on or m.station != m.present for m in members))

    def _switch(self, item: QTableWidgetItem) -> None:
        if item.column() == 0:
            on = item.checkState() == Qt.CheckState.Checked
            self.switched.emit(self._members[item.row()].key, on)

    def _place(self, row: int, column: int, value: float) -> None:
        member = self._members[row]
        old = member.station
        place = [old.latitude, old.longitude, old.elevation_m]
        place[column - 1] = value
        try:
            new = replace(old, latitude=place[0], longitude=place[1], elevation_m=place[2])
        except HypodeskError as error:
            self.refused.emit(str(error.message))
        else:
            self.placed.emit(member, new)
