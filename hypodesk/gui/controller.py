"""The Locate tab's controller: it turns intents and changes of the workspace into scenes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.intents import Intents
from hypodesk.gui.preferences import Preferences
from hypodesk.gui.side_work import SideWork
from hypodesk.gui.workers import Lane
from hypodesk.location.results import Eigen, Fit, Iteration, Location
from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.changes import AddEvents, Change, SetContents
from hypodesk.workspace.inputs import Inputs, SceneFields
from hypodesk.workspace.others import known_solution, other_solutions
from hypodesk.workspace.playback import Playback
from hypodesk.workspace.recall import recall
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.workspace import Workspace

_REMEMBERED_RUNS = 50
_HOLD_MS = 50  # after an edit, panels wait this long for the solution rather than blink
_INSTANT_PROGRESS_MS = 200  # an instant run that takes longer than this shows where it has got to


class Controller(QObject):
    scene_changed = Signal(object)

    def __init__(
        self, workspace: Workspace, preferences: Preferences, parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.workspace, self.preferences = workspace, preferences
        self.intents = Intents(self)
        self.side_work = SideWork(self._publish, self)
        self.scene = Scene()
        self._inputs: Inputs | None = None
        self._scoring: Inputs | None = None  # the inputs, with the fitted Vp once there is one
        self._start: Hypocentre | None = None  # where the analyst has put the trial
        self._run = Playback()
        self._instant = False
        self._last_runs: dict[str, tuple[Inputs, Location]] = {}
        self._publishing = False
        self._solver, self._scorer, self._recaller = Lane(self), Lane(self), Lane(self)
        self._beat = QTimer(self, singleShot=True)
        self._beat.timeout.connect(self._advance)
        self._hold = QTimer(self, singleShot=True, interval=_HOLD_MS)
        self._hold.timeout.connect(lambda: self._show(self.scene))

        workspace.subscribe(self._workspace_changed)
        self.intents.trial_dragged.connect(self._drag)
        self.intents.trial_nudged.connect(self._drag)
        self.intents.trial_placed.connect(self._place)
        self.intents.misfit_grid_wanted.connect(self.side_work.want_grid)
        self.intents.picks_selected.connect(workspace.select_picks)
        self.intents.picks_edited.connect(workspace.edit_picks)
        self.intents.step_chosen.connect(self._choose_step)
        self.intents.play_toggled.connect(self._toggle_play)
        self.intents.pace_changed.connect(self._set_pace)

    @property
    def running(self) -> bool:
        return self._run.under_way

    @property
    def busy(self) -> bool:
        """Whether any scene is still to come."""
        workers = (self._scorer, self._recaller, self.side_work)
        return self.running or self._hold.isActive() or any(worker.busy for worker in workers)

    def locate(self) -> None:
        self._solve(self._start)

    def go_to_better(self) -> None:
        if self.scene.location is not None and self.scene.location.better is not None:
            self._solve(self.scene.location.better)

    def stop(self) -> None:
        if self.running:
            self._abandon_run()
            self._show_run()

    def accept(self) -> None:
        if self.scene.location is not None:
            self.workspace.accept(self.scene.location.solution)

    def shut_down(self) -> None:
        self._abandon_run()
        self._hold.stop()
        for worker in (self._solver, self._scorer, self._recaller, self.side_work):
            worker.shut_down()

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        workspace, contents, old = self.workspace, self.workspace.contents, self._inputs
        if any(isinstance(change, SetContents) for change in changes):
            self._last_runs.clear()
            self._take(old := None, edited=False)
        inputs = None
        if workspace.event is not None:
            model, settings = contents.setup.model, contents.setup.settings
            inputs = Inputs(
                workspace.event,
                workspace.picks,
                contents.stations,
                model,
                settings,
                contents.delays,
            )
        if inputs == old:
            fields = self._others(self.scene.location) if changes else {}
            self._publish({"selected_picks": workspace.selected_picks, **fields})
            return
        opened = any(isinstance(change, AddEvents) for change in changes)
        self._take(inputs, edited=bool(old and old.event == workspace.event and not opened))

    def _take(self, inputs: Inputs | None, edited: bool) -> None:
        """Start from new inputs: nothing that was computed from the old ones stays on show."""
        self._abandon_run()
        self._scorer.cancel()
        self._inputs = self._scoring = inputs
        self._run, self._start = Playback(), None
        self.side_work.start_over(inputs)
        if not edited:
            self._hold.stop()
        elif not self._hold.isActive():
            self._hold.start()
        if inputs is None:
            self._show(Scene())
            return
        contents = self.workspace.contents
        known = known_solution(contents, inputs.event)
        trial = self.scene.trial if edited else known.hypocentre if known else None
        trial = trial or inputs.first_trial()
        self._show(
            Scene(
                event=inputs.event,
                picks=inputs.picks,
                pick_stations=inputs.pick_stations(),
                stations=inputs.stations,
                selected_picks=self.workspace.selected_picks,
                model=inputs.model,
                settings=inputs.settings,
                trial=trial,
                others=other_solutions(contents, inputs.event, None),
            )
        )
        before, location = self._last_runs.get(inputs.event, (None, None))
        if edited:
            self._solve(None, instant=True)
        elif location and before == inputs:
            self._show_again(inputs, location)
        elif known is not None:
            self._recaller.submit(partial(recall, inputs, known), partial(self._show_again, inputs))
        elif trial is not None:
            self._score(trial)

    def _show_again(self, inputs: Inputs, location: Location) -> None:
        self._last_runs[inputs.event] = inputs, location
        self._run = Playback(list(location.iterations), location)
        self._choose_step(len(location.iterations))

    def _drag(self, trial: Hypocentre) -> None:
        self._start = trial
        self._recaller.cancel()
        if self.running:
            self._abandon_run()
        self._run.step = None
        if self.scene.fit is None:
            self._publish({"trial": trial, "step": None, "playing": False})
        self._score(trial)

    def _place(self, trial: Hypocentre) -> None:
        if math.isnan(trial.depth_km) and self.scene.trial is not None:
            trial = replace(trial, depth_km=self.scene.trial.depth_km)
        self._drag(trial)
        if self.preferences.relocate_on_release:
            self._solve(trial)

    def _score(self, trial: Hypocentre) -> None:
        if self._scoring is not None:
            self._scorer.follow(partial(self._scoring.score, trial), self._scored)

    def _scored(self, result: tuple[Fit, Eigen]) -> None:
        self._publish(self._fields_of(*result) | {"step": None, "playing": self._run.playing})

    def _fields_of(self, fit: Fit, eigen: Eigen) -> SceneFields:
        if self._scoring is not None:
            self.side_work.follow_trial(self._scoring, fit)
        return {"trial": fit.hypocentre, "fit": fit, "eigen": eigen}

    def _solve(self, start: Hypocentre | None, instant: bool = False) -> None:
        if self._inputs is None:
            return
        self._abandon_run()
        self._run, self._start = Playback(playing=True, computing=True), None
        self._instant = instant
        engine = partial(self._inputs.solve, start)
        self._solver.iterate(engine, self._iterated, self._ended, self._failed)
        self._show_run()

    def _abandon_run(self) -> None:
        self._solver.cancel()
        self._recaller.cancel()
        self._beat.stop()
        self._run.stop()

    @property
    def _pace_ms(self) -> int:
        return 0 if self._instant else self.preferences.pace_ms

    def _iterated(self, iteration: Iteration) -> None:
        self._run.computed.append(iteration)
        if self._beat.isActive():
            return
        if self._pace_ms:
            self._advance()
        else:
            self._beat.start(_INSTANT_PROGRESS_MS)

    def _ended(self, outcome: Location | Message) -> None:
        self._hold.stop()
        self._run.end(outcome)
        if self._run.playing and not self._pace_ms:
            self._beat.stop()
            self._run.advance(to_the_end=True)
        if not self._run.playing:
            self._show_run()
        trial = self.scene.trial or (self._inputs and self._inputs.first_trial())
        if not self._run.computed and trial:
            self._score(trial)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, HypodeskError):
            self._ended(error.message)
            return
        self._ended(Message("An unexpected fault ended the run. Your picks are unchanged."))
        raise error

    def _advance(self) -> None:
        if self._run.playing and self._run.advance(to_the_end=not self._pace_ms):
            if self._run.playing:
                self._beat.start(self._pace_ms or _INSTANT_PROGRESS_MS)
            self._show_run()

    def _choose_step(self, step: int) -> None:
        self._beat.stop()
        self._run.pause(step)
        self._show_run()

    def _toggle_play(self, play: bool) -> None:
        self._beat.stop()
        if play:
            self._instant = False
            self._run.play()
            self._advance()
        else:
            self._run.pause()
            self._show_run()

    def _set_pace(self, pace_ms: int) -> None:
        self.preferences.pace_ms = pace_ms
        if self._beat.isActive():
            self._beat.start(pace_ms)

    def _show_run(self) -> None:
        run, outcome = self._run, self._run.shown_outcome
        location = outcome if isinstance(outcome, Location) else None
        iterations = tuple(run.computed[: run.revealed])
        fields: SceneFields = {
            "step": run.step,
            "playing": run.playing,
            "location": location,
            "failure": outcome if isinstance(outcome, Message) else None,
        }
        if iterations != self.scene.iterations:
            fields["iterations"] = iterations
        if location is not self.scene.location:
            fields |= self._adopt(location)
        if run.step is not None:
            self._scorer.cancel()
            self._start = None
            fields |= self._fields_of(iterations[run.step].fit, iterations[run.step].eigen)
        self._show(replace(self.scene, **fields))
        if location is not None and self._inputs is not None:
            self._remember(self._inputs, location)

    def _adopt(self, location: Location | None) -> SceneFields:
        if location is None or self._inputs is None:
            self.side_work.forget_solution()
            return {"comparisons": ()}
        self._scoring = replace(self._inputs, model=location.model)
        self.side_work.describe(self._scoring, location.solution)
        return {"model": location.model, **self._others(location)}

    def _others(self, location: Location | None) -> SceneFields:
        if self._scoring is None:
            return {}
        ours = location.solution if location else None
        others = other_solutions(self.workspace.contents, self._scoring.event, ours)
        same = [id(other) for other in others] == [id(other) for other in self.scene.others]
        if ours and not (same and location is self.scene.location):
            self.side_work.compare(self._scoring, ours, others)
        return {} if same else {"others": others, "comparisons": ()}

    def _remember(self, inputs: Inputs, location: Location) -> None:
        _, before = self._last_runs.pop(inputs.event, (None, None))
        self._last_runs[inputs.event] = inputs, location
        if len(self._last_runs) > _REMEMBERED_RUNS:
            del self._last_runs[next(iter(self._last_runs))]
        if location is not before:
            self.workspace.add_solution(inputs.event, location.solution)

    def _publish(self, fields: SceneFields) -> None:
        if any(getattr(self.scene, name) is not value for name, value in fields.items()):
            self._show(replace(self.scene, **fields))

    def _show(self, scene: Scene) -> None:
        self.scene = scene
        if self._publishing or self._hold.isActive():
            return
        # A panel may answer a scene with an intent: all of them still get scenes in order.
        self._publishing, sent = True, None
        while sent is not self.scene:
            sent = self.scene
            self.scene_changed.emit(sent)
        self._publishing = False
