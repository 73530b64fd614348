"""The model in force, as a table to edit. Each edit applies at once, and can be undone."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from hypodesk.earth.layers import LayeredModel
from hypodesk.earth.model import VelocityModel
from hypodesk.earth.named import model_title
from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.panels.base import RIGHT, tool_button
from hypodesk.gui.project_dialogs import pop_up
from hypodesk.gui.workers import Lane, refusal
from hypodesk.messages import HypodeskError, Message, tr
from hypodesk.workspace.structure import models
from hypodesk.workspace.workspace import Workspace


class ModelEditor(QWidget):
    said = Signal(str)
    edited = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._shown: VelocityModel | None = None
        self.lane = Lane(self)
        self._table = table = named("model_table", QTableWidget(0, 4))
        table.setHorizontalHeaderLabels([tr("Top (km)"), tr("Vp (km/s)"), tr("Vs (km/s)"), "Vp/Vs"])
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        table.setSelectionMode(table.SelectionMode.SingleSelection)
        # Queued, because the edit fills the table again while its editor is still closing.
        table.cellChanged.connect(self._typed, Qt.ConnectionType.QueuedConnection)
        self._line = plain_label(name="model_status")
        self._add = named("add_layer", tool_button(tr("Add"), tr("Split the layer in two")))
        self._remove = named("remove_layer", tool_button(tr("Remove"), tr("Remove the layer")))
        opener = named("import_model", tool_button(tr("Import…"), tr("Read a model from a file")))
        self._add.clicked.connect(lambda: self._edit(models.with_layer_split, self._row()))
        self._remove.clicked.connect(lambda: self._edit(models.without_layer, self._row()))
        opener.clicked.connect(self._choose_file)
        row = QHBoxLayout()
        for button in (self._add, self._remove, opener):
            row.addWidget(button)
        row.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 2, 2, 2)
        column.setSpacing(2)
        column.addLayout(row)
        column.addWidget(table, 1)
        column.addWidget(self._line)

    def show_model(self, model: VelocityModel) -> None:
        if model is self._shown:
            return
        self._shown = model
        rows = models.rows_of(model) if isinstance(model, LayeredModel) else []
        self._table.blockSignals(True)
        self._table.setRowCount(len(rows))
        for row, (top_km, vp, vs) in enumerate(rows):
            for column, value in enumerate((top_km, vp, vs, vp / vs)):
                item = QTableWidgetItem(f"{value:.3f}" if column else f"{value:g}")
                item.setTextAlignment(RIGHT)
                self._table.setItem(row, column, item)
        self._table.blockSignals(False)
        self._add.setEnabled(bool(rows))
        self._remove.setEnabled(len(rows) > 1)
        if not isinstance(model, LayeredModel):
            line = tr("{name} has no layers to edit. Choose or import a model.", name=model.name)
        elif model.gradient:
            line = tr("In force: {name}. Velocity is linear between rows.", name=model.name)
        else:
            line = tr("In force: {name}", name=model_title(model.name))
        self._line.setText(line)

    def import_file(self, path: Path) -> None:
        self.lane.submit(partial(models.read_model, path), self._imported, self._refuse)

    def _choose_file(self) -> None:
        dialog = named("import_model_dialog", QFileDialog(self, tr("Import a velocity model")))
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(lambda name: self.import_file(Path(name)))
        pop_up(dialog)

    def _imported(self, read: tuple[VelocityModel, list[Message]]) -> None:
        model, notes = read
        self._put(tr("Import a model"), model)
        if notes:
            self.said.emit(" ".join(map(str, notes)))

    def _row(self) -> int:
        return self._table.currentRow() % self._table.rowCount()  # the last, if none is chosen

    def _typed(self, row: int, column: int) -> None:
        if (item := self._table.item(row, column)) is not None:
            self._edit(partial(_with_cell, column=column, text=item.text()), row)

    def _edit(self, change: Callable[[LayeredModel, int], LayeredModel], row: int) -> None:
        if isinstance(model := self._shown, LayeredModel):
            try:
                edited = change(model, row)
            except HypodeskError as error:
                self._shown = None
                self.show_model(model)
                self._refuse(error)
            else:
                self._put(tr("Edit the model"), edited)

    def _put(self, name: str, model: VelocityModel) -> None:
        self._workspace.edit(name, *models.putting_in_force(self._workspace.contents, model))
        self.edited.emit()

    def _refuse(self, error: Exception) -> None:
        self._line.setText(tr("Not changed. {reason}", reason=refusal(error)))


def _with_cell(model: LayeredModel, row: int, column: int, text: str) -> LayeredModel:
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise HypodeskError(Message('"{text}" is not a number.', text=text))
    top_km, vp, vs = models.rows_of(model)[row]
    if column == 3 and value <= 1:
        raise HypodeskError(Message("Vp/Vs must be above 1, not {vpvs:g}.", vpvs=value))
    if column == 3:
        return models.with_row(model, row, (top_km, vp, vp / value))
    edits = ((value, vp, vs), (top_km, value, vs), (top_km, vp, value))
    return models.with_row(model, row, edits[column])
