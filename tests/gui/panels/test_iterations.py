import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from hypodesk.gui.panels.iterations import CONVERGENCE, IterationsPanel
from hypodesk.workspace.scene import Scene
from support.panel_scenes import Desk, cell_centre, cell_text, located_scene

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def desk():
    return Desk(located_scene())


def test_rows_buttons_slider_and_curves_choose_a_step(qtbot, desk):
    panel = desk.open(qtbot, IterationsPanel)
    desk.change(step=2)
    assert desk.steps == []
    qtbot.mouseClick(panel.forward, LEFT)
    qtbot.mouseClick(panel.back, LEFT)
    qtbot.keyClick(panel.slider, Qt.Key.Key_End)
    qtbot.mouseClick(panel.steps.viewport(), LEFT, pos=cell_centre(panel.steps, 0, 1))
    panel.view.setCurrentIndex(CONVERGENCE)
    qtbot.mouseClick(panel.charts[2], LEFT, pos=panel.charts[2].position(1, 32).toPoint())
    assert desk.steps == [3, 1, 4, 0, 1]


def test_play_and_pace(qtbot, desk):
    panel = desk.open(qtbot, IterationsPanel)
    with qtbot.waitSignal(desk.intents.play_toggled) as played:
        qtbot.mouseClick(panel.play, LEFT)
    panel.set_pace(77)
    with qtbot.waitSignal(desk.intents.pace_changed) as paced:
        qtbot.keyClick(panel.pace, Qt.Key.Key_Down)
    assert (played.args, paced.args) == ([True], [150])


def test_the_linear_system_is_shown_the_right_way_round(qtbot, desk):
    panel, eigen = desk.open(qtbot, IterationsPanel), desk.scene.eigen
    # The first P travels 30 km north and 40 km up at 7 km/s.
    row = [float(cell_text(panel.derivatives, 0, column)) for column in range(1, 5)]
    assert row == pytest.approx([0, -0.6 / 7, 0.8 / 7, 1], abs=1e-4)
    row = [float(cell_text(panel.eigenvectors, 0, column)) for column in range(5)]
    assert row == pytest.approx([eigen.values[0], *eigen.vectors[:, 0]], abs=1e-3)
    assert "Worst: depth" in panel.caption.text()


@pytest.mark.parametrize("page", range(5))
def test_each_page_empties(qtbot, desk, page):
    panel = desk.open(qtbot, IterationsPanel)
    panel.view.setCurrentIndex(page)
    full = panel.pages.grab().toImage()
    desk.show(Scene())
    assert panel.pages.grab().toImage() != full
    assert not panel.play.isEnabled()


def test_a_narrow_table_keeps_its_last_columns_for_the_tooltip_and_the_copy(qtbot, desk):
    panel = desk.open(qtbot, IterationsPanel)
    QApplication.processEvents()  # its buttons shrink once they have icons
    panel.resize(380, 300)
    sheet = panel.steps
    qtbot.waitUntil(lambda: sheet.horizontalScrollBar().maximum() == 0)
    assert "Time (UTC): 21:26:50.00" in sheet.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    sheet.copy()
    heading = QApplication.clipboard().text().splitlines()[0]
    assert "Damping" in heading
    assert "Progress" not in heading
    panel.resize(800, 300)
    assert sheet.shown_columns() == list(range(8))
