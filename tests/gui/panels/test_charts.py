import math
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QFileDialog, QMessageBox

from hypodesk.gui.panels.misfit import MisfitPanel
from hypodesk.gui.panels.residual_plots import TRAVEL_TIME, ResidualPlotsPanel
from hypodesk.gui.panels.residual_table import ResidualTablePanel
from hypodesk.gui.panels.wadati import WadatiPanel
from hypodesk.gui.theme import colours
from hypodesk.location.results import Wadati
from hypodesk.messages import Message
from support.panel_scenes import ORIGIN_S, Desk, dragged, located_scene

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def desk():
    return Desk(located_scene())


def test_a_wadati_point_selects_both_its_picks_in_the_table(qtbot, desk):
    table, chart = desk.open(qtbot, ResidualTablePanel), desk.open(qtbot, WadatiPanel).chart
    p, s = desk.scene.picks[2:4]
    at = chart.position(p.time_s - ORIGIN_S, s.time_s - p.time_s).toPoint()
    qtbot.mouseClick(chart, LEFT, pos=at)
    assert sorted(i.row() for i in table.sheet.selectionModel().selectedRows()) == [2, 3]
    assert chart.drawing.selected == {2, 3}


def test_wadati_says_why_it_has_no_line(qtbot, desk):
    panel = desk.open(qtbot, WadatiPanel)
    assert "1.750 ± 0.012" in panel.caption.text()
    desk.change(wadati=Wadati(points=desk.scene.wadati.points[:1], note=Message("One S only.")))
    assert panel.caption.text() == "One S only."
    assert not panel.chart.drawing.lines


def test_a_residual_is_painted_where_it_lies_and_can_be_clicked(qtbot, desk):
    chart = desk.open(qtbot, ResidualPlotsPanel).chart
    at = chart.position(41, 1.63).toPoint()
    assert chart.grab().toImage().pixelColor(at) == QColor(colours().s_wave)
    qtbot.mouseClick(chart, LEFT, pos=at)
    assert desk.scene.selected_picks == {3}


def test_an_unused_blunder_sits_at_the_edge_and_leaves_the_scale_alone(qtbot, desk):
    chart, (first, *rest) = desk.open(qtbot, ResidualPlotsPanel).chart, desk.scene.picks
    desk.edit((replace(first, time_s=first.time_s + 60, used=False), *rest))
    assert chart.drawing.y.range == (-2, 2)
    qtbot.mouseClick(chart, LEFT, pos=chart.position(30, 2).toPoint())
    assert desk.scene.selected_picks == {0}


def test_travel_times_are_reduced(qtbot, desk):
    panel = desk.open(qtbot, ResidualPlotsPanel)
    qtbot.mouseClick(panel.views.button(TRAVEL_TIME), LEFT)
    (dot,) = [dot for dot in panel.chart.drawing.dots if dot.keys == (0,)]
    assert dot.y == pytest.approx(math.hypot(30, 40) / 7 - 30 / 6, abs=0.01)


def test_a_drag_pans_and_a_double_click_resets(qtbot, desk):
    chart = desk.open(qtbot, ResidualPlotsPanel).chart
    before = chart.position(40, 0).toPoint()
    qtbot.mousePress(chart, LEFT, pos=QPoint(200, 60))
    qtbot.mouseMove(chart, QPoint(250, 80))
    qtbot.mouseRelease(chart, LEFT, pos=QPoint(250, 80))
    assert (chart.position(40, 0).toPoint() - before - QPoint(50, 20)).manhattanLength() <= 2
    qtbot.mouseDClick(chart, LEFT, pos=QPoint(200, 60))
    assert chart.position(40, 0).toPoint() == before


def test_misfit_follows_the_trial_and_shows_vp_only_for_a_half_space(qtbot, desk):
    panel = desk.open(qtbot, MisfitPanel)
    assert panel.vp_chart.drawing.dots[0].label == "≈ 7.0 km/s"
    desk.show(replace(dragged(desk.scene, depth_km=75), vp_curve=None))
    assert panel.depth_chart.drawing.lines[1].x == [75, 75]
    assert not panel.vp_chart.isVisible()


def test_a_hidden_panel_does_nothing_until_it_is_shown(qtbot, desk):
    panel = desk.open(qtbot, ResidualPlotsPanel)
    drawing = panel.chart.drawing
    panel.hide()
    desk.change(fit=None)
    assert panel.chart.drawing is drawing
    panel.show()
    assert panel.chart.drawing is None


@pytest.fixture
def figure(qtbot, desk):
    return desk.open(qtbot, WadatiPanel).chart


def test_exports_hold_the_data(qtbot, figure, tmp_path):
    for name in ("a.png", "a.svg"):
        with qtbot.waitSignal(figure.exporter.finished) as done:
            figure.exporter.export(tmp_path / name)
        assert done.args == [""]
    image = QImage(str(tmp_path / "a.png"))
    assert image.width() == 3 * figure.width()
    assert QColor(colours().p_wave).rgb() in memoryview(image.constBits()).cast("I")
    fills = {node.get("fill") for node in ElementTree.parse(tmp_path / "a.svg").iter()}
    assert colours().p_wave in fills


def test_a_failed_export_is_a_sentence(qtbot, figure, tmp_path):
    figure.exporter.export(tmp_path / "absent" / "a.png")
    qtbot.waitUntil(lambda: figure.findChild(QMessageBox) is not None)
    assert "cannot be written" in figure.findChild(QMessageBox).text()


def test_a_dots_tooltip_names_its_axes_with_their_units(qtbot, desk):
    chart = desk.open(qtbot, MisfitPanel).depth_chart
    qtbot.mouseMove(chart, chart.position(40, 0.4).toPoint())
    assert "Depth (km): 40.00<br>RMS (s): 0.40" in chart.toolTip()


def test_wadati_names_every_station_clear_of_the_line_and_the_dots(lima):
    chart = lima.window.locate_tab.panels["wadati"].chart
    lima.settle()
    chart.grab()
    placed = chart._labels[1].placed
    assert sorted(label.text for label in placed) == ["CAM", "CUS", "HLS", "NNA"]
    slope = lima.scene.wadati.vpvs - 1
    marks = [chart.position(dot.x, dot.y) for dot in chart.drawing.dots]
    marks += [chart.position(x / 10, slope * x / 10) for x in range(800)]
    assert not any(label.box.contains(at) for label in placed for at in marks)


def test_an_export_is_named_headed_and_goes_to_the_last_folder(lima, qtbot, tmp_path):
    lima.settle()
    exporter = lima.window.locate_tab.panels["wadati"].chart.exporter
    lima.window.preferences.folder = str(tmp_path)
    menu = exporter.menu()
    menu.actions()[-1].trigger()
    dialog = exporter.parent().findChild(QFileDialog)
    assert [Path(p) for p in dialog.selectedFiles()] == [tmp_path / "20030528-212658_Wadati.svg"]
    (tmp_path / "figures").mkdir()
    with qtbot.waitSignal(exporter.finished):
        dialog.fileSelected.emit(str(tmp_path / "figures" / "w.svg"))
    dialog.close()
    assert Path(lima.window.preferences.folder) == tmp_path / "figures"
    text = (tmp_path / "figures" / "w.svg").read_text(encoding="utf-8")
    assert all(part in text for part in ("20030528-212658", "1.873", "21:26:51.81"))
