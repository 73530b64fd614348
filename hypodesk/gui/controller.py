"""The Locate tab's controller: it turns intents and changes of the workspace into scenes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.intents import Intents
from hypodesk.gui.preferences import Preferences
from hypodesk.gui.runner import Runner
from hypodesk.gui.scene_feed import SceneFeed
from hypodesk.gui.side_work import SideWork
from hypodesk.gui.workers import Lane, refusal
from hypodesk.location.results import Eigen, Fit, Location
from hypodesk.messages import Message, tr
from hypodesk.workspace.changes import AddEvents, Change, RenameEvent, SetContents, SetSolutions
from hypodesk.workspace.inputs import Inputs, SceneFields
from hypodesk.workspace.methods import takes_a_start
from hypodesk.workspace.others import known_solution, other_solutions
from hypodesk.workspace.recall import recall
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.workspace import Workspace

_REMEMBERED_RUNS = 50


class Controller(QObject):
    def __init__(
        self, workspace: Workspace, preferences: Preferences, parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.workspace, self.preferences = workspace, preferences
        self.intents = Intents(self)
        self._feed = SceneFeed(self)
        self.scene_changed = self._feed.changed
        self.side_work = SideWork(self._feed.publish, self)
        self._inputs: Inputs | None = None
        self._start: Hypocentre | None = None  # where the analyst has put the trial
        self._last_runs: dict[str, tuple[Inputs, Location]] = {}
        self._scorer, self._recaller = Lane(self), Lane(self)
        self._runner = Runner(preferences, self)
        self._runner.moved.connect(self._show_run)
        self._runner.ending.connect(self._feed.release)
        self._runner.refused.connect(self._score_unsolved)

        workspace.subscribe(self._workspace_changed)
        self.intents.trial_dragged.connect(self._drag)
        self.intents.trial_nudged.connect(self._drag)
        self.intents.trial_placed.connect(self._place)
        self.intents.misfit_grid_wanted.connect(self.side_work.want_grid)
        self.intents.picks_selected.connect(workspace.select_picks)
        self.intents.picks_edited.connect(workspace.edit_picks)
        self.intents.settings_edited.connect(lambda new, name: workspace.edit_settings(name, **new))
        self.intents.step_chosen.connect(self._runner.choose_step)
        self.intents.play_toggled.connect(self._runner.toggle_play)
        self.intents.pace_changed.connect(self._runner.set_pace)

    @property
    def scene(self) -> Scene:
        return self._feed.scene

    @property
    def running(self) -> bool:
        return self._runner.playback.under_way

    @property
    def busy(self) -> bool:
        """Whether any scene is still to come."""
        workers = (self._scorer, self._recaller, self.side_work)
        return self.running or self._feed.held or any(worker.busy for worker in workers)

    def locate(self) -> None:
        self._solve(self._start if takes_a_start(self.scene.settings) else None)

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

    def fix_epicentre(self, fixed: bool) -> None:
        """Hold this event's epicentre at the trial's, or free it."""
        trial = self.scene.trial
        at = (trial.latitude, trial.longitude) if fixed and trial else None
        self.workspace.edit_settings(tr("Fix the epicentre"), fix_epicentre=at)

    def fix_time(self, fixed: bool) -> None:
        time_s = self.scene.fit.hypocentre.time_s if fixed and self.scene.fit else None
        self.workspace.edit_settings(tr("Fix the origin time"), fix_time_s=time_s)

    def take_over(self, other: "Controller") -> None:
        """Its runs, with their iterations, which a project does not keep."""
        self._last_runs = dict(other._last_runs)
        self._take(self.workspace.inputs(), edited=False)

    def shut_down(self) -> None:
        self._feed.release()
        for worker in (self._runner, self._scorer, self._recaller, self.side_work):
            worker.shut_down()

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        workspace, old = self.workspace, self._inputs
        if any(isinstance(change, SetContents) for change in changes):
            self._last_runs.clear()
            self._take(old := None, edited=False)
        for change in changes:
            if isinstance(change, RenameEvent):
                self._rename_run(change.old, change.new)
        inputs = workspace.inputs()
        relocated = self._forget_runs_before(changes)
        if inputs == old and (not relocated or self.running):
            fields = self._others(self.scene.location, self.scene.scoring) if changes else {}
            self._feed.publish({"selected_picks": workspace.selected_picks, **fields})
            return
        opened = any(isinstance(change, AddEvents) for change in changes)
        edited = bool(old and old.event == workspace.event and inputs != old and not opened)
        self._take(inputs, edited)

    def _rename_run(self, old: str, new: str) -> None:
        self._last_runs.pop(new, None)
        if old in self._last_runs:
            inputs, location = self._last_runs.pop(old)
            for twin in self.workspace.contents.solutions.get(new, ()):
                if twin.hypocentre is location.solution.hypocentre:
                    run = replace(inputs, event=new), replace(location, solution=twin)
                    self._last_runs[new] = run

    def _forget_runs_before(self, changes: Sequence[Change]) -> bool:
        """Another tab's solution outdates a remembered run. True if the current event has one."""
        event, relocated = self.workspace.event, False
        for change in changes:
            if isinstance(change, SetSolutions):
                for name, (_, location) in list(self._last_runs.items()):
                    if (ours := change.by_event.get(name)) and ours[-1] is not location.solution:
                        del self._last_runs[name]
                relocated |= event in change.by_event and event not in self._last_runs
        return relocated

    def _take(self, inputs: Inputs | None, edited: bool) -> None:
        """Start from new inputs: nothing that was computed from the old ones stays on show."""
        self._abandon_run()
        self._scorer.cancel()
        self._inputs, self._start = inputs, None
        self._runner.clear()
        self.side_work.start_over(inputs)
        self._feed.hold(edited)
        if inputs is None:
            self._feed.show(Scene())
            return
        contents = self.workspace.contents
        known = known_solution(contents, inputs.event)
        trial = self.scene.trial if edited else known.hypocentre if known else None
        trial = inputs.constrained(trial) if trial else inputs.first_trial()
        self._feed.show(
            Scene(
                event=inputs.event,
                picks=inputs.picks,
                pick_stations=inputs.pick_stations(),
                stations=inputs.stations,
                selected_picks=self.workspace.selected_picks,
                model=inputs.model,
                settings=inputs.settings,
                trial=trial,
                scoring=inputs,
                history=contents.solutions.get(inputs.event, ()),
                others=other_solutions(contents, inputs.event, None),
            )
        )
        before, location = self._last_runs.get(inputs.event, (None, None))
        if edited:
            self._solve(None, instant=True)
        elif location and before == inputs:
            self._show_again(inputs, location)
        elif known is not None:
            job, show = partial(recall, inputs, known), partial(self._show_again, inputs)
            self._recaller.submit(job, show, self._not_scored)
        elif trial is not None:
            self._score(trial)

    def _show_again(self, inputs: Inputs, location: Location) -> None:
        self._last_runs[inputs.event] = inputs, location
        self._runner.replay(location)

    def _drag(self, trial: Hypocentre) -> None:
        if self._inputs is None:
            return
        self._start = trial = self._inputs.constrained(trial)
        self._recaller.cancel()
        if self.running:
            self._abandon_run()
        self._runner.playback.step = None
        if self.scene.fit is None:
            self._feed.publish({"trial": trial, "step": None, "playing": False})
        self._score(trial)

    def _place(self, trial: Hypocentre) -> None:
        if math.isnan(trial.depth_km) and self.scene.trial is not None:
            trial = replace(trial, depth_km=self.scene.trial.depth_km)
        self._drag(trial)
        # A search would only snatch the trial back to the answer that it has already given.
        if self.preferences.relocate_on_release and takes_a_start(self.scene.settings):
            self._solve(self._start)

    def _score(self, trial: Hypocentre) -> None:
        if self.scene.scoring is not None:
            job = partial(self.scene.scoring.score, trial)
            self._scorer.follow(job, self._scored, self._not_scored)

    def _not_scored(self, error: Exception) -> None:
        """Settings that cannot go together are said where a run's failure is."""
        self._feed.publish({"failure": refusal(error)})

    def _score_unsolved(self) -> None:
        if trial := self.scene.trial or (self._inputs and self._inputs.first_trial()):
            self._score(trial)

    def _scored(self, result: tuple[Fit, Eigen]) -> None:
        fields = self._fields_of(*result, self.scene.scoring)
        self._feed.publish(fields | {"step": None, "playing": self._runner.playback.playing})

    def _fields_of(self, fit: Fit, eigen: Eigen, scoring: Inputs | None) -> SceneFields:
        if scoring is not None:
            self.side_work.follow_trial(scoring, fit)
        return {"trial": fit.hypocentre, "fit": fit, "eigen": eigen}

    def _solve(self, start: Hypocentre | None, instant: bool = False) -> None:
        if self._inputs is not None:
            self._abandon_run()
            self._start = None
            self._runner.start(partial(self._inputs.solve, start), instant)

    def _abandon_run(self) -> None:
        self._recaller.cancel()
        self._runner.abandon()

    def _show_run(self) -> None:
        run = self._runner.playback
        outcome = run.shown_outcome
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
            shown, scoring = iterations[run.step], fields.get("scoring", self.scene.scoring)
            fields |= self._fields_of(shown.fit, shown.eigen, scoring)
        self._feed.show(replace(self.scene, **fields))
        if location is not None and self._inputs is not None:
            self._remember(self._inputs, location)

    def _adopt(self, location: Location | None) -> SceneFields:
        if location is None or self._inputs is None:
            self.side_work.forget_solution()
            return {"comparisons": ()}
        scoring = self._inputs.as_solved(location)
        self.side_work.describe(scoring, location.solution)
        return {"model": location.model, "scoring": scoring, **self._others(location, scoring)}

    def _others(self, location: Location | None, scoring: Inputs | None) -> SceneFields:
        if scoring is None:
            return {}
        ours = location.solution if location else None
        others = other_solutions(self.workspace.contents, scoring.event, ours)
        same = [id(other) for other in others] == [id(other) for other in self.scene.others]
        if ours and not (same and location is self.scene.location):
            self.side_work.compare(scoring, ours, others)
        fields: SceneFields = {"history": self.workspace.contents.solutions.get(scoring.event, ())}
        return fields if same else fields | {"others": others, "comparisons": ()}

    def _remember(self, inputs: Inputs, location: Location) -> None:
        _, before = self._last_runs.pop(inputs.event, (None, None))
        self._last_runs[inputs.event] = inputs, location
        if len(self._last_runs) > _REMEMBERED_RUNS:
            del self._last_runs[next(iter(self._last_runs))]
        if location is not before:
            self.workspace.add_solution(inputs.event, location.solution)
