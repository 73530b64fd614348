from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from hypodesk.earth.named import named_model
from hypodesk.gui.panels.compare import ComparePanel
from hypodesk.workspace.others import known_solution
from support.panel_scenes import Desk, cell_centre, cell_text, located_scene

LEFT = Qt.MouseButton.LeftButton
DEPTH, BEARING, RMS, REGION = 1, 3, 6, 7


def test_any_solution_can_become_the_trial(qtbot):
    desk = Desk(located_scene())
    panel = desk.open(qtbot, ComparePanel)
    sheet = panel.solutions
    assert [cell_text(sheet, row, 0) for row in range(4)] == [
        "No. 2 · Ours",
        "IGP",
        "NEIC",
        "No. 1",
    ]
    for row in (2, 0):
        qtbot.mouseClick(sheet.viewport(), LEFT, pos=cell_centre(sheet, row, 0))
        qtbot.mouseClick(panel.use, LEFT)
    assert desk.trials == [desk.scene.others[1].hypocentre, desk.scene.trial]


def test_the_pick_that_disagrees_most_comes_first(qtbot):
    desk = Desk(located_scene())
    picks = desk.open(qtbot, ComparePanel).picks
    # IGP lies due south, so the S wave to the far station in the south is the most out.
    assert cell_text(picks, 0, 0) == "S04 S"
    qtbot.mouseClick(picks.viewport(), LEFT, pos=cell_centre(picks, 0, 0))
    assert desk.scene.selected_picks == {9}


def test_agencies_are_listed_before_there_is_a_location(qtbot):
    desk = Desk(located_scene())
    panel = desk.open(qtbot, ComparePanel)
    desk.change(location=None, comparisons=())
    assert [cell_text(panel.solutions, 0, column) for column in range(3)] == ["IGP", "40.0", ""]
    assert panel.picks.keys == []


def test_a_narrow_panel_does_not_scroll_sideways(qtbot):
    panel = Desk(located_scene()).open(qtbot, ComparePanel, width=380)
    assert panel.solutions.horizontalScrollBar().maximum() == 0
    assert panel.picks.horizontalScrollBar().maximum() == 0


def compare_in(analyst):
    analyst.window.locate_tab.docks["compare"].raise_()
    analyst.settle()
    analyst.window.locate_tab.compare.catch_up()
    return analyst.window.locate_tab.compare


def use_colombia(analyst):
    setup = analyst.workspace.contents.setup
    analyst.workspace.edit_setup(setup.with_model(named_model("colombia")), "Model")
    analyst.settle()


def test_our_solutions_keep_their_numbers_and_say_what_made_them(lima):
    lima.locate()
    use_colombia(lima)
    panel = compare_in(lima)
    assert cell_text(panel.solutions, 0, 0) == "No. 2 · Ours"
    assert cell_text(panel.solutions, 4, 0) == "No. 1 · Vp 7.40 · Geiger"
    panel.solutions.selectRow(4)
    lima.workspace.edit_settings("Fix", fix_depth_km=70.0)
    panel = compare_in(lima)
    assert cell_text(panel.solutions, 4, 0) == "No. 2 · colombia · Geiger"
    assert cell_text(panel.solutions, 5, 0) == "No. 1 · Vp 7.40 · Geiger"
    assert panel.summary.text() == "Half-space, 7.40 km/s · Geiger · L2"  # still the one chosen


def test_an_outdated_solution_is_scored_in_the_model_of_the_others(lima):
    lima.locate()
    lima.controller.accept()
    event, old = lima.scene.event, lima.scene.location.solution
    use_colombia(lima)
    panel = compare_in(lima)
    as_another = cell_text(panel.solutions, 4, RMS)
    assert float(as_another) > old.rms_s + 0.05 and not panel.caveat.isVisible()

    lima.workspace.start_over(lima.workspace.contents, event)
    panel = compare_in(lima)
    assert lima.scene.location.solution is known_solution(lima.workspace.contents, event) is old
    assert cell_text(panel.solutions, 0, RMS) == as_another
    assert panel.caveat.isVisible()
    stated = lima.window.locate_tab.panels["solution"].text()
    assert "Outdated · D" in stated and "Half-space, 7.40 km/s" in stated


@pytest.mark.parametrize(("distance_km", "shown"), [(5.0, "0"), (0.001, "")])
def test_a_bearing_is_never_360_and_needs_an_offset(qtbot, distance_km, shown):
    scene = located_scene()
    north = replace(scene.comparisons[0], bearing_deg=359.7, distance_km=distance_km)
    panel = Desk(replace(scene, comparisons=(north,) * 3)).open(qtbot, ComparePanel)
    assert cell_text(panel.solutions, 1, BEARING) == shown


def test_a_narrow_panel_keeps_the_depth_and_the_whole_verdict(qtbot):
    sheet = Desk(located_scene()).open(qtbot, ComparePanel, width=380).solutions
    assert not sheet.isColumnHidden(DEPTH)
    assert sheet.columnWidth(REGION) > sheet.fontMetrics().horizontalAdvance("Depth only") + 4


def test_a_column_widens_for_a_long_number(qtbot):
    scene = located_scene()
    deep = replace(scene.others[0], hypocentre=replace(scene.trial, depth_km=-123456789.0))
    sheet = Desk(replace(scene, others=(deep,))).open(qtbot, ComparePanel, width=560).solutions
    needed = sheet.fontMetrics().horizontalAdvance("-123456789.0")
    qtbot.waitUntil(lambda: sheet.columnWidth(DEPTH) > needed)
