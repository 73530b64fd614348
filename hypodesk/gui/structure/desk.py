"""The Structure tab's panels, and what joins them to the workspace and to a run."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QFileDialog, QPlainTextEdit, QWidget

from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import LayeredModel
from hypodesk.gui.dock_tab import DockTab
from hypodesk.gui.labels import named
from hypodesk.gui.panels.chart import Chart
from hypodesk.gui.project_dialogs import pop_up
from hypodesk.gui.structure.earth_chart import EarthChart
from hypodesk.gui.structure.earth_views import EarthViews
from hypodesk.gui.structure.misfits import misfit_drawing
from hypodesk.gui.structure.model_editor import ModelEditor
from hypodesk.gui.structure.profiles import profile
from hypodesk.gui.structure.run_panel import RunPanel
from hypodesk.gui.structure.runner import StructureRunner
from hypodesk.gui.structure.tables import DelaySheet, LayerSheet, StageSheet
from hypodesk.gui.workers import Lane, refusal
from hypodesk.inversion.tomography_records import TomographySettings
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.changes import Change, SetContents, SetDelays
from hypodesk.workspace.examples import Example, load_example
from hypodesk.workspace.structure import picture as pictures
from hypodesk.workspace.structure import runs
from hypodesk.workspace.structure.adopting import Adoption, adoption
from hypodesk.workspace.structure.picture import Picture
from hypodesk.workspace.structure.runs import Run
from hypodesk.workspace.workspace import Workspace

# The panel that has each method's figures. Model, which shares their place, has those in force.
_RESULTS = {"joint": "delays", "crust": "layers", "scan": "layers", "restarts": "layers"}


class Desk(QObject):
    def __init__(self, workspace: Workspace, tab: DockTab) -> None:
        super().__init__(tab)
        self._workspace, self._tab = workspace, tab
        self.runner = StructureRunner(workspace, self)
        self.controls, self.editor, self.views = RunPanel(), ModelEditor(workspace), EarthViews()
        self.profile, self.misfit = EarthChart(), Chart()
        self.layers, self.delays, self.stages = LayerSheet(), DelaySheet(), StageSheet()
        self.notes = named("structure_notes", QPlainTextEdit(readOnly=True))
        self.notes.setMinimumHeight(40)
        self.panels: dict[str, QWidget] = {
            "run": self.controls,
            "notes": self.notes,
            "map": self.views,
            "section": self.views.section,
            "profile": self.profile,
            "misfit": self.misfit,
            "model": self.editor,
            "layers": self.layers,
            "delays": self.delays,
            "iterations": self.stages,
        }
        self.run: Run | None = None  # the one on show
        self._method: str | None = None  # of that run; "" for the model in force; None: undecided
        self._step: int | None = None
        self._problem = ""
        self._example: object = None
        self._lanes = self._examples, self._adopting, self._exporting = [Lane(self) for _ in "123"]
        self._pending = QTimer(self, singleShot=True, interval=0)
        self._connect()

    @property
    def busy(self) -> bool:
        lanes = (*self._lanes, *self.views.lanes, self.editor.lane)
        return bool(self.runner.live) or self._pending.isActive() or any(x.busy for x in lanes)

    def refresh(self) -> None:
        """Soon, and only while the tab can be seen."""
        if self._tab.isVisible():
            self._pending.start()

    def export(self, folder: Path) -> None:
        def write(run: Run) -> str:
            from hypodesk.workspace.structure.exporting import export_run

            return str(export_run(run, folder))

        if self.run is not None:
            self._exporting.follow(
                partial(write, self.run),
                lambda name: self._tab.confirmed.emit(tr("Exported to {file}.", file=name)),
                self._refuse,
            )

    def shut_down(self) -> None:
        self._pending.stop()
        self.runner.shut_down()
        self.views.shut_down()
        for lane in (self.editor.lane, *self._lanes):
            lane.shut_down()

    def _connect(self) -> None:
        controls, workspace = self.controls, self._workspace
        for signal, slot in (
            (self._pending.timeout, self._draw),
            (self.runner.changed, self.refresh),
            (self.runner.failed, self._explain),
            (controls.form.changed, self.refresh),
            (controls.run.clicked, self._start),
            (controls.stop.clicked, self.runner.stop),
            (controls.use.clicked, self._adopt),
            (controls.export.clicked, self._choose_folder),
            (controls.clear.clicked, lambda: workspace.edit(tr("Clear delays"), SetDelays({}))),
            (controls.shown.activated, lambda: self._show(controls.shown.currentData())),
            (self.misfit.chosen, self._choose_step),
            (self.stages.chosen, self._choose_step),
            (self.editor.edited, lambda: self._show("")),
            (self.editor.said, lambda notes: self._tab.reported.emit([], [notes])),
            (self.views.map.failed, self._tab.refuse),
        ):
            signal.connect(slot)
        workspace.subscribe(self._workspace_changed)

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        if any(isinstance(change, SetContents) for change in changes):
            self._adopting.cancel()
            self._show(None)
        self.refresh()

    def _show(self, method: str | None) -> None:
        self._method, self._step, self._problem = method, None, ""
        self.profile.reset_view()
        self.misfit.reset_view()
        self.refresh()

    def _choose_step(self, keys: frozenset[int]) -> None:
        self._step = max(keys, default=None)
        if self._step is not None and self.run and self.run.method == "trade_off":
            point = self.run.records[self._step]
            self.controls.form.show_weights(point.damping, point.smoothing)
        self.refresh()

    def _start(self) -> None:
        contents, form = self._workspace.contents, self.controls.form
        method = form.method.currentData()
        try:
            options = form.options()
        except HypodeskError as error:
            self._refuse(error)
            return
        self._show(method)
        self._tab.docks[f"structure_{_RESULTS.get(method, 'iterations')}"].raise_()
        if method == "checkerboard":
            tested = self.runner.kept()["tomography"]
            self.runner.start(runs.planned_checkerboard(tested), tested.tomogram)
        else:
            starts = pictures.starts_of(contents, form.starts.currentData())
            self.runner.start(runs.planned(contents, self._chosen, method, options, starts))

    @property
    def _chosen(self) -> frozenset[str]:
        """Empty for all events. A lone one was only clicked to be looked at: none is inverted."""
        chosen = self._workspace.chosen_events
        return chosen if len(chosen) > 1 else frozenset()

    def _adopt(self) -> None:
        def apply(run: Run, found: Adoption) -> None:
            self._workspace.edit(tr("Use in Locate"), *found.changes(self._workspace.contents))
            self._tab.confirmed.emit(str(found.sentence))
            if cautions := pictures.cautions_of(run):
                self._tab.reported.emit([], [str(note) for note in cautions])

        if self.run is not None:
            job = partial(adoption, self._workspace.contents, self.run, self._step)
            self._adopting.submit(job, partial(apply, self.run), self._refuse)

    def _choose_folder(self) -> None:
        title = tr("Choose where to make the folder of results")
        dialog = named("structure_export_dialog", QFileDialog(self._tab, title))
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.fileSelected.connect(lambda name: self.export(Path(name)))
        pop_up(dialog)

    def _refuse(self, error: Exception) -> None:
        self._tab.refuse(str(refusal(error)))

    def _explain(self, problem: str) -> None:
        # An earlier result must not pass for the outcome of a run that failed.
        self._show("")
        self._problem = problem
        self._tab.refuse(problem)

    def _follow_example(self) -> None:
        mark = self._workspace.contents.attachments.get("example")
        if (name := mark and mark.values["name"]) != self._example:
            if self._example:
                self.controls.form.reset()
            self._example, self.views.moho = name, None
            self._examples.cancel()
            if name:
                self._examples.submit(partial(load_example, name), self._prepare, self._refuse)

    def _prepare(self, example: Example) -> None:
        self.views.moho, form = example.moho, self.controls.form
        if (grid := example.grid) is not None and "tomography" not in self.runner.kept():
            form.show_tomography(runs.example_tomography(grid))
        if grid is not None:
            form.choose("tomography", "theirs")
        elif not example.model.half_space_vp:
            form.choose("crust", "")
        self.refresh()

    def _draw(self) -> None:
        contents, chosen = self._workspace.contents, self._chosen
        self._follow_example()
        kept, live = self.runner.kept(), self.runner.live
        if self._method is None:
            self._method = next(filter(kept.__contains__, ("tomography", "crust", *kept)), "")
            if "tomography" in kept and (settings := kept["tomography"].options.tomography):
                self.controls.form.show_tomography(settings)
        before, run = self.run, live or kept.get(self._method)
        if run is not before and not live:
            self._step = None
        self.run, step = run, self._step
        self.controls.show_inputs(contents, chosen, kept.get("tomography"))
        self.controls.show_runs({*kept, *([live.method] if live else [])}, run, step, bool(live))
        self.editor.show_model(contents.setup.model)
        picture = pictures.picture_of(contents, chosen, run, step)
        self._draw_profile(picture)
        self.views.show_picture(picture if run else self._with_planned_grid(picture), contents)
        self.delays.show_delays(picture.delays, picture.delay_support)
        self.stages.show_stages(run.stages if run else (), step if run and run.stages else None)
        curve = misfit_drawing(run, step) if run else None
        self.misfit.show_drawing(curve, tr("A run draws its RMS here."))
        if (text := "\n\n".join(self._sentences(run, bool(live)))) != self.notes.toPlainText():
            self.notes.setPlainText(text)

    def _draw_profile(self, picture: Picture) -> None:
        model = runs.start_model("crust", picture.model)
        if isinstance(model, LayeredModel):
            start = picture.start if isinstance(picture.start, LayeredModel) else None
            others = [other for other in picture.others if isinstance(other, LayeredModel)]
            blocks = picture.model if isinstance(picture.model, BlockModel) else None
            drawing, self.profile.patches = profile(model, start, picture.layers, others, blocks)
            self.profile.show_drawing(drawing)
            self.layers.show_layers(model if picture.start else None, picture.layers)
        else:
            self.profile.show_drawing(None, tr("A whole-earth model has no layers to draw."))
            self.layers.show_layers(None, None)

    def _with_planned_grid(self, picture: Picture) -> Picture:
        try:
            settings: TomographySettings | None = self.controls.form.options().tomography
            return replace(picture, model=runs.unknown_blocks(picture.model, settings))
        except HypodeskError:
            return picture  # Run says what is wrong with the grid

    def _sentences(self, run: Run | None, live: bool) -> list[str]:
        if self._problem:
            return [self._problem]
        if run is None:
            return [tr("Choose events in the Catalogue tab, or take them all, and press Run.")]
        if not live:
            return [str(note) for note in pictures.notes_of(run)]
        if run.stopped:
            return [tr("Stopping, and locating the events in the last iteration's model…")]
        if stages := run.stages:
            last = stages[-1]
            now = tr("Iteration {number}: RMS {rms:.3f} s", number=last.number, rms=last.rms_s)
            return [now, *map(str, stages[0].notes)]
        if run.records:
            return [tr("Models done: {count}.", count=len(run.records))]
        return [tr("Starting…")]
