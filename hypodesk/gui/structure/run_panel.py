"""The form, the buttons that start, stop and take a run, and the line that says how it goes."""

from collections.abc import Collection

from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from hypodesk.earth.named import model_title
from hypodesk.gui.labels import LineLabel, named
from hypodesk.gui.structure.run_form import RunForm, short_list
from hypodesk.messages import tr
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.structure.adopting import can_adopt
from hypodesk.workspace.structure.runs import TITLES, Run, start_model


class RunPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.form = RunForm()
        self._scope = LineLabel("structure_scope")
        self.run = named("structure_run", QPushButton(tr("Run")))
        self.stop = named("structure_stop", QPushButton(tr("Stop")))
        self.stop.setToolTip(tr("Stop, and keep the last iteration"))
        self._progress = named("structure_progress", QProgressBar(textVisible=False))
        self._progress.setFixedHeight(6)
        self.shown = short_list("structure_shown", {})
        self.use = named("structure_use", QPushButton(tr("Use in Locate")))
        self.use.setToolTip(tr("Locate with this model and its delays, and store its solutions"))
        self.export = named("structure_export", QPushButton(tr("Export…")))
        self.export.setToolTip(tr("Write this result's tables, and a 3-D model as NetCDF"))
        self._delays = LineLabel("delays_in_force")
        self.clear = named("clear_delays", QPushButton(tr("Clear")))
        self.clear.setToolTip(tr("Locate without station delays"))
        column = QVBoxLayout(self)
        column.setContentsMargins(5, 3, 5, 3)
        column.setSpacing(3)
        rows: tuple[dict[QWidget, int], ...] = (
            {self.form: 1},
            {self._scope: 1},
            {self.run: 1, self.stop: 1},
            {self._progress: 1},
            {QLabel(tr("Show")): 0, self.shown: 1},
            {self.use: 1, self.export: 1},
            {self._delays: 1, self.clear: 0},
        )
        for widgets in rows:
            row = QHBoxLayout()
            for widget, stretch in widgets.items():
                row.addWidget(widget, stretch)
            column.addLayout(row)
        # The notes below take whatever height the method's rows leave.
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def show_inputs(
        self, contents: Contents, chosen: frozenset[str], tomography: Run | None
    ) -> None:
        method, total = self.form.method.currentData(), len(contents.events)
        name = model_title(start_model(method, contents.setup.model).name)
        self.form.show_stations(contents.stations)
        if method == "checkerboard":
            self._scope.say(
                tr("On the rays of the last tomography")
                if tomography
                else tr("Run tomography first.")
            )
        elif chosen:
            count = len(chosen)
            self._scope.say(
                tr("{count} of {all} events, in {name}", count=count, all=total, name=name)
            )
        else:
            self._scope.say(tr("All events ({count}), in {name}", count=total, name=name))
        self._delays.say(tr("Delays in force: {count}", count=len(contents.delays)))
        self.clear.setEnabled(bool(contents.delays))
        self.run.setEnabled(bool(tomography if method == "checkerboard" else total))

    def show_runs(
        self, methods: Collection[str], run: Run | None, step: int | None, live: bool
    ) -> None:
        box, keys = self.shown, ["", *(method for method in TITLES if method in methods)]
        if keys != [box.itemData(i) for i in range(box.count())]:
            box.clear()
            for key in keys:
                box.addItem(str(TITLES[key]) if key else tr("The model in force"), key)
        box.setCurrentIndex(keys.index(run.method if run else ""))
        box.setEnabled(not live)
        self.form.setEnabled(not live)
        self.run.setEnabled(self.run.isEnabled() and not live)
        self.stop.setEnabled(live and run is not None and not run.stopped)
        self.use.setEnabled(not live and run is not None and can_adopt(run, step))
        self.export.setEnabled(not live and run is not None and run.result is not None)
        done = len(run.records) if live and run and not run.stopped else 0
        self._progress.setRange(0, run.most_records if run and done else int(not live))
        self._progress.setValue(min(done, self._progress.maximum()))
