from dataclasses import replace

import pytest

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.earth.layers import LayeredModel, half_space
from hypodesk.location.settings import Settings
from hypodesk.workspace import changes
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.others import other_solutions
from hypodesk.workspace.setup import Setup
from hypodesk.workspace.workspace import Workspace

LAYERS = LayeredModel([0, 30], [6, 8], [3.5, 4.6])


def picks(*times_s):
    return tuple(Pick(f"S{i}", "P", time_s) for i, time_s in enumerate(times_s))


def solution(latitude):
    return Solution(hypocentre=Hypocentre(latitude, 0, 10))


@pytest.fixture
def workspace():
    workspace = Workspace()
    table = PickTable.from_events({"a": picks(1, 2), "b": picks(3), "c": picks(4, 5)})
    workspace.edit("Open", changes.AddEvents(table), show="a", handiwork=False)
    return workspace


def state(contents):
    events = {name: contents.events.picks(name) for name in contents.events.names}
    return vars(contents) | {"events": events}


@pytest.mark.parametrize(
    "change",
    [
        changes.AddEvents(PickTable.from_events({"d": picks(6)})),
        changes.SetPicks("b", ()),
        changes.SetStations(StationSet([Station("S0", 0, 0)])),
        changes.SetModels((LAYERS,)),
        changes.SetDelays({("S0", "P"): 0.1}),
        changes.SetSetup(Setup(chosen=LAYERS)),
        changes.SetAgencySolutions({"a": (solution(1),)}, (solution(2),)),
        changes.SetPreferred({"a": solution(1)}),
    ],
    ids=lambda change: type(change).__name__,
)
def test_every_change_is_undone_and_redone(workspace, change):
    before = state(workspace.contents)
    workspace.edit("Edit", change)
    after = state(workspace.contents)
    assert after != before
    workspace.undo()
    assert state(workspace.contents) == before
    workspace.redo()
    assert state(workspace.contents) == after


def test_the_changes_that_subscribers_are_told_rebuild_the_workspace(workspace):
    contents, told = workspace.contents, []
    workspace.subscribe(told.extend)
    workspace.new_event()
    workspace.edit_picks(picks(7), "Add")
    workspace.add_solution("new-1", solution(1))
    workspace.accept(solution(1))
    for step in [workspace.undo] * 3 + [workspace.redo] * 2:
        step()
    for change in told:
        contents, _ = changes.apply(contents, change)
    assert state(contents) == state(workspace.contents)
    assert contents.solutions == {"new-1": (solution(1),)}


def test_undo_shows_the_event_that_it_changes_and_passes_over_solutions(workspace):
    workspace.edit_picks(picks(9), "Edit")
    workspace.add_solution("a", solution(1))
    workspace.select_event("c")
    assert workspace.has_unsaved_work
    workspace.undo()
    assert (workspace.event, workspace.picks) == ("a", picks(1, 2))
    assert workspace.contents.solutions and not workspace.has_unsaved_work
    workspace.undo()
    assert (workspace.event, workspace.picks, workspace.contents.solutions) == (None, (), {})


def test_a_new_edit_ends_redo_and_a_deletion_clears_the_selection(workspace):
    workspace.select_picks(frozenset({1}))
    workspace.edit_picks(picks(1, 9), "Edit")
    workspace.undo()
    assert (workspace.selected_picks, workspace.redo_name) == ({1}, "Edit")
    workspace.edit_picks(picks(1), "Delete")
    assert (workspace.selected_picks, workspace.redo_name) == (set(), None)


def test_the_whole_table_has_the_edits_in_place(workspace):
    workspace.edit_picks(picks(7, 8, 9), "Edit")
    workspace.new_event()
    table = workspace.contents.events.table()
    assert table.events == ["a", "b", "c", "new-1"]
    assert [table.picks(i) for i in range(4)] == [picks(7, 8, 9), picks(3), picks(4, 5), ()]


def test_earlier_solutions_in_one_place_are_shown_once_and_the_accepted_one_always(workspace):
    for latitude in (1, 2, 2, 3):
        workspace.add_solution("a", solution(latitude))
    workspace.accept(solution(1))
    assert other_solutions(workspace.contents, "a", solution(3)) == (solution(1), solution(2))


def test_leaving_the_published_method_restores_the_model_and_keeps_other_choices():
    published = Setup(half_space(5.5, 1.8), LAYERS).with_method("published")
    assert published.model == half_space(7.6, 1.8)
    back = replace(published, settings=replace(published.settings, phases="P")).with_method(
        "geiger"
    )
    assert back == Setup(half_space(5.5, 1.8), LAYERS, Settings(phases="P"))


def test_layers_turn_off_what_needs_a_half_space():
    fitted = Setup(settings=Settings(fit_vp=True))
    assert fitted.with_method("published").with_model(LAYERS) == Setup(chosen=LAYERS)


def test_the_first_trial_lies_between_stations_on_either_side_of_180():
    stations = StationSet([Station("S0", -17, 179), Station("S1", -19, -177)])
    trial = Inputs("e", picks(1, 2), stations, LAYERS, Settings(), {}).first_trial()
    assert (trial.latitude, trial.longitude) == (-18, -179)
