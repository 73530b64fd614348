from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from hypodesk.catalog.places import Place
from hypodesk.gui.panels.solution import SolutionPanel
from hypodesk.messages import Message
from support.panel_scenes import TRUE, Desk, dragged, located_scene


@pytest.fixture
def desk():
    return Desk(located_scene())


def type_in(qtbot, field, text):
    field.setFocus()
    field.selectAll()
    qtbot.keyClicks(field, text)


def test_it_states_the_solution(qtbot, desk):
    panel = desk.open(qtbot, SolutionPanel)
    panel.show_place(Place("Coast of Peru", "Lima", 55.2, 350))
    for part in ("21:26:50.00", "55 km N of Lima", "12.3 × 5.1 km", "7.00 km/s", "<b>30</b>"):
        assert part in panel.text()


def test_a_trial_does_not_borrow_the_errors_of_the_solution(qtbot, desk):
    panel = desk.open(qtbot, SolutionPanel)
    panel.show_place(Place("Coast of Peru", "Lima", 55.2, 350))
    desk.show(dragged(desk.scene, depth_km=77))
    assert "Lima" not in panel.text()
    assert "Depth (km): 77.0" in panel.text()
    assert "12.3" not in panel.text()
    assert "Quality" not in panel.text()


def test_a_failure_is_shown(qtbot, desk):
    panel = desk.open(qtbot, SolutionPanel)
    desk.change(location=None, failure=Message("Too few picks."))
    assert panel.notes.toPlainText() == "Too few picks."


def test_a_typed_depth_survives_a_new_scene_and_moves_only_the_depth(qtbot, desk):
    panel = desk.open(qtbot, SolutionPanel)
    type_in(qtbot, panel.fields["depth_km"], "12,5")
    desk.show(dragged(desk.scene, latitude=-12.123456))
    qtbot.keyClick(panel.fields["depth_km"], Qt.Key.Key_Return)
    assert desk.trials == [replace(TRUE, latitude=-12.123456, depth_km=12.5)]


@pytest.mark.parametrize("text", ["95", "nan", "south"])
def test_an_impossible_latitude_is_refused(qtbot, desk, text):
    field = desk.open(qtbot, SolutionPanel).fields["latitude"]
    type_in(qtbot, field, text)
    qtbot.keyClick(field, Qt.Key.Key_Return)
    assert desk.trials == []
    assert "from -90 to 90" in desk.problems[0]


def test_typing_over_a_fixed_depth_or_epicentre_moves_the_fix(qtbot, desk):
    fixed = replace(desk.scene.settings, fix_depth_km=40.0, fix_epicentre=(-12.5, -77.2))
    desk.change(settings=fixed)
    panel, edits = desk.open(qtbot, SolutionPanel), []
    desk.intents.settings_edited.connect(lambda changes, _: edits.append(changes))
    for name, text in (("depth_km", "25"), ("latitude", "-12")):
        type_in(qtbot, panel.fields[name], text)
        qtbot.keyClick(panel.fields[name], Qt.Key.Key_Return)
    assert edits == [{"fix_depth_km": 25.0}, {"fix_epicentre": (-12.0, -77.2)}]
    assert desk.trials == []
