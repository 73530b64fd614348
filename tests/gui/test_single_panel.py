from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt

from hypodesk import Pick, Settings, Station, half_space
from hypodesk.catalog.stations import StationSet
from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.pick_sheet import BACK_AZIMUTH_COLUMNS
from hypodesk.gui.panels.residual_table import ResidualTablePanel
from hypodesk.gui.waveforms.single_panel import SingleStationPanel
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.scene import Scene
from support.p_waves import P_S, S_S, p_wave

PICKS = (Pick("ONE", "P", P_S), Pick("ONE", "S", S_S))
STATIONS, MODEL = StationSet([Station("ONE", -12, -77)]), half_space(6, 1.75)
INPUTS = Inputs("a", PICKS, STATIONS, MODEL, Settings(), {})
SCENE = Scene(event="a", picks=PICKS, stations=STATIONS, model=MODEL, scoring=INPUTS)


def shown(qtbot, panel, scene):
    qtbot.addWidget(panel)
    panel.resize(560, 210)
    panel.show()
    qtbot.waitExposed(panel)
    panel.show_scene(scene)
    return panel


def test_from_the_window_to_an_observation(qtbot):
    intents = Intents()
    panel = shown(qtbot, SingleStationPanel(intents), SCENE)
    panel.show_traces(p_wave(310), {})
    qtbot.waitUntil(lambda: not panel.lane.busy, timeout=120_000)
    assert panel.size().toTuple() == (560, 210)
    strip, left = panel.strip, Qt.MouseButton.LeftButton
    with qtbot.waitSignal(panel.sector_changed):
        qtbot.mousePress(strip, left, pos=QPoint(round(strip.x_of(0)), 20))
        qtbot.mouseRelease(strip, left, pos=QPoint(round(strip.x_of(0.5)), 20))
    assert panel.found.window_s == pytest.approx((0, 0.5), abs=0.03)
    panel.apply_theme()
    qtbot.waitUntil(lambda: not panel.lane.busy)
    assert panel.found.window_s[1] < 0.6 and not panel.automatic.isChecked()
    with qtbot.waitSignal(panel.sector_changed):
        panel.automatic.click()
    assert panel.found.window_s == (0, 1)
    assert "63 km NW of XX.ONE" in panel.notes.text() and "fixed at 10.0" in panel.notes.text()
    with qtbot.waitSignal(intents.trial_nudged) as trial:
        panel.trial_button.click()
    assert trial.args[0].latitude == pytest.approx(-11.633, abs=0.03)
    assert panel.keep_button.isHidden()
    with qtbot.waitSignal(panel.solution_wanted) as wanted:
        panel.locate_button.click()
    assert wanted.args[0][0].back_azimuth_deg == pytest.approx(310, abs=3) and wanted.args[1] == 10

    panel.show_scene(replace(SCENE, picks=(*PICKS, Pick("TWO", "P", P_S))))
    qtbot.waitUntil(lambda: not panel.lane.busy)
    assert panel.locate_button.isHidden() and panel.keep_button.isVisible()
    with qtbot.waitSignal(intents.picks_edited) as edit:
        panel.keep_button.click()
    assert edit.args[0][0].back_azimuth_deg == pytest.approx(310, abs=3)

    panel.show_traces(p_wave(310)[:2], {})
    qtbot.waitUntil(lambda: not panel.lane.busy)
    assert panel.found is None
    assert not panel.keep_button.isEnabled()
    assert "ONE" in panel.text.text()


@pytest.mark.parametrize(("text", "expected"), [("45,5", 45.5), ("", None)])
def test_the_table_edits_a_back_azimuth(qtbot, text, expected):
    intents, column = Intents(), BACK_AZIMUTH_COLUMNS[0]
    table = shown(qtbot, ResidualTablePanel(intents), SCENE)
    assert table.sheet.isColumnHidden(column)
    table.show_scene(replace(SCENE, picks=(replace(PICKS[0], back_azimuth_deg=40.0),)))
    assert not table.sheet.isColumnHidden(column)
    table.sheet.edit_cell(0, column)
    with qtbot.waitSignal(intents.picks_edited) as edit:
        qtbot.keyClick(table.sheet.editor, Qt.Key.Key_Backspace)
        qtbot.keyClicks(table.sheet.editor, text)
        qtbot.keyClick(table.sheet.editor, Qt.Key.Key_Return)
    assert edit.args[0][0].back_azimuth_deg == expected
