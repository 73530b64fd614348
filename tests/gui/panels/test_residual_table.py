from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QPainter, QShortcut
from PySide6.QtWidgets import QApplication

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.times import parse_time
from hypodesk.gui.panels.pick_sheet import PHASE, RESIDUAL, STATION, TIME, UNCERTAINTY, USED
from hypodesk.gui.panels.residual_table import ResidualTablePanel
from hypodesk.gui.theme import colours
from hypodesk.workspace.scene import Scene
from support.panel_scenes import Desk, cell_centre, cell_text, dragged, located_scene

KEY, LEFT, CTRL = Qt.Key, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier


class Analyst:
    def __init__(self, qtbot, scene):
        self.qtbot, self.desk = qtbot, Desk(scene)
        self.panel = self.desk.open(qtbot, ResidualTablePanel)
        self.sheet = self.panel.sheet

    def click(self, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        at = cell_centre(self.sheet, row, column)
        self.qtbot.mouseClick(self.sheet.viewport(), LEFT, modifier, at)

    def open_editor(self, row, column):
        self.click(row, column)
        at = cell_centre(self.sheet, row, column)
        self.qtbot.mouseDClick(self.sheet.viewport(), LEFT, pos=at)

    def sort_by(self, column):
        at = QPoint(self.sheet.columnViewportPosition(column) + 20, 8)
        self.qtbot.mouseClick(self.sheet.horizontalHeader().viewport(), LEFT, pos=at)

    def press(self, *key):
        self.qtbot.keyClick(QApplication.focusWidget(), *key)
        QApplication.processEvents()

    def type(self, text):
        for letter in text:
            self.press({"\t": KEY.Key_Tab, "\n": KEY.Key_Return}.get(letter, letter))


@pytest.fixture
def analyst(qtbot):
    return Analyst(qtbot, located_scene(8))


def test_a_tick_drops_one_pick_and_says_why_it_is_unused(analyst):
    analyst.click(2, USED)
    assert [i for i, p in enumerate(analyst.desk.scene.picks) if not p.used] == [2]
    analyst.click(2, STATION)
    assert analyst.panel.caption.text() == "S01 P: It was left out"


def test_space_toggles_the_selection_once_beside_a_window_shortcut(analyst):
    QShortcut(KEY.Key_Space, analyst.panel, analyst.panel.toggle_selected)
    analyst.click(1, STATION)
    analyst.click(3, STATION, CTRL)
    analyst.press(KEY.Key_Space)
    assert [i for i, p in enumerate(analyst.desk.scene.picks) if not p.used] == [1, 3]
    analyst.panel.toggle_selected()
    assert all(p.used for p in analyst.desk.scene.picks)


def test_sorted_rows_act_on_their_own_picks(analyst):
    before = analyst.desk.scene.picks
    analyst.sort_by(RESIDUAL)
    sizes_s = [abs(float(cell_text(analyst.sheet, row, RESIDUAL))) for row in range(4)]
    assert sizes_s == sorted(sizes_s, reverse=True)
    assert analyst.desk.scene.selected_picks == frozenset()
    assert cell_text(analyst.sheet, 0, RESIDUAL) == "+1.63"
    analyst.click(0, STATION)
    analyst.press(KEY.Key_Delete)
    assert analyst.desk.scene.picks == before[:3] + before[4:]


@pytest.mark.parametrize("column", range(13))
def test_every_column_sorts_with_an_unknown_station(analyst, column):
    analyst.desk.edit((Pick("ZZ", "P", 1e9, uncertainty_s=0.2), *analyst.desk.scene.picks))
    analyst.sheet.sortByColumn(column, Qt.SortOrder.DescendingOrder)
    assert sorted(analyst.sheet.keys[:-1]) == list(range(9))
    assert not analyst.panel.grab().isNull()


def test_an_editor_survives_drags_and_a_change_of_rows(analyst):
    before = analyst.desk.scene.picks
    analyst.open_editor(7, TIME)
    analyst.type("+0.")
    analyst.desk.show(dragged(analyst.desk.scene, depth_km=5))
    analyst.type("2")
    analyst.desk.edit(before[4:])
    analyst.type("5\n")
    assert analyst.desk.scene.picks == (
        *before[4:7],
        replace(before[7], time_s=before[7].time_s + 0.25),
    )


def test_an_edit_never_lands_on_another_event(analyst):
    analyst.open_editor(0, PHASE)
    analyst.type("Sg")
    analyst.desk.show(other := replace(located_scene(6), event="two"))
    analyst.press(KEY.Key_Return)
    assert analyst.desk.scene.picks is other.picks


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [(TIME, "soon", "not a time"), (UNCERTAINTY, "-1", "above 0"), (STATION, "A B", "one word")],
)
def test_a_bad_edit_is_refused_with_its_cause(analyst, column, text, cause):
    before = analyst.desk.scene.picks
    analyst.open_editor(0, column)
    analyst.type(text + "\n")
    assert analyst.desk.scene.picks is before
    (problem,) = analyst.desk.problems
    assert cause in problem


def test_an_event_is_typed_in_from_nothing(qtbot):
    analyst = Analyst(qtbot, Scene(event="new"))
    QShortcut(KEY.Key_R, analyst.panel, lambda: analyst.desk.problems.append("located"))
    analyst.click(0, STATION)
    analyst.type("S01\t\t58.8\n")
    assert "needs its date" in analyst.desk.problems.pop()
    analyst.type("2003-05-28 21:26:58.8\nS01\tS\t66.3\tRAM\nPn\n21:27:03,4\n")
    picks = analyst.desk.scene.picks
    assert [p.station + p.phase for p in picks] == ["S01P", "S01S", "RAMPn"]
    minute_s = parse_time("2003-05-28T21:26:00")
    assert [p.time_s - minute_s for p in picks] == pytest.approx([58.8, 66.3, 63.4])
    assert analyst.desk.problems == []


def test_copied_picks_paste_back_and_hold_no_formula(analyst):
    odd = Pick("=1+1", "P", 1054157218.125, uncertainty_s=0.05, used=False, network="")
    analyst.desk.edit(picks := (odd, *analyst.desk.scene.picks[:2]))
    analyst.sheet.setFocus()
    analyst.press(KEY.Key_C, CTRL)
    assert "\t'=1+1\t" in QApplication.clipboard().text()
    analyst.desk.edit(())
    analyst.press(KEY.Key_V, CTRL)
    assert analyst.desk.scene.picks == picks


def test_a_hidden_column_is_not_copied(analyst):
    analyst.panel.column_menu.actions()[RESIDUAL].trigger()
    analyst.panel.copy()
    heading = QApplication.clipboard().text().splitlines()[0]
    assert "Residual" not in heading
    assert "Distance (km)" in heading


def test_before_any_fit_a_wave_type_not_in_use_is_not_counted(qtbot):
    scene = located_scene()
    scene = replace(scene, fit=None, location=None, settings=replace(scene.settings, phases="P"))
    panel = Desk(scene).open(qtbot, ResidualTablePanel)
    assert panel.caption.text() == "Picks used: 6 of 12"
    picture = panel.sheet.viewport().grab().toImage()
    p, s = (picture.pixelColor(cell_centre(panel.sheet, row, 0) + QPoint(3, 4)) for row in (0, 1))
    assert p.name() == colours().accent != s.name()


def test_a_huge_residual_is_written_whole(qtbot, monkeypatch):
    scene, written = located_scene(), []
    scene.fit.residual_s[0] = -2609.12
    panel = Desk(scene).open(qtbot, ResidualTablePanel, width=760)
    monkeypatch.setattr(QPainter, "drawText", lambda *args: written.append(args[-1]))
    panel.sheet.viewport().grab()
    assert "-2609.12" in written


@pytest.mark.parametrize(("typed", "phase"), [("s", "S"), ("pn", "Pn"), ("Sg", "Sg")])
def test_a_typed_phase_takes_its_usual_case(qtbot, typed, phase):
    analyst = Analyst(qtbot, located_scene())
    analyst.sheet.resume_editing(0, PHASE, typed)
    qtbot.keyClick(analyst.sheet.editor, KEY.Key_Return)
    qtbot.waitUntil(lambda: analyst.desk.scene.picks[0].phase == phase)
