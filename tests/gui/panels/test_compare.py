from PySide6.QtCore import Qt

from hypodesk.gui.panels.compare import ComparePanel
from support.panel_scenes import Desk, cell_centre, cell_text, located_scene

LEFT = Qt.MouseButton.LeftButton


def test_any_solution_can_become_the_trial(qtbot):
    desk = Desk(located_scene())
    panel = desk.open(qtbot, ComparePanel)
    sheet = panel.solutions
    assert [cell_text(sheet, row, 0) for row in range(4)] == ["Ours", "IGP", "NEIC", "Earlier 1"]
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
