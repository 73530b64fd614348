import shutil

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from hypodesk.gui.waveforms.view import GUTTER, fitted_remarks
from hypodesk.gui.workers import workers_are_running
from hypodesk.waveforms.samples import CLIPPED, DEAD
from hypodesk.workspace.examples import load_example
from hypodesk.workspace.trace_picks import pick_of, site_of
from hypodesk.workspace.waveform_files import ATTACHMENT, WaveformFiles
from support.analyst import LEFT, wait_until
from support.projects import stored


def settle(analyst):
    panel = analyst.window.locate_tab.waveforms
    analyst.settle()
    wait_until(lambda: panel.feed.recording is not None and not panel.feed.busy)
    return panel


@pytest.fixture
def network(analyst):
    analyst.window.opener.open_example("waveforms-synthetic")
    settle(analyst)
    analyst.locate()
    settle(analyst)
    return analyst


def first_p(analyst):
    canvas = settle(analyst).canvas
    canvas.scrolled.emit(-len(canvas.rows))
    site = site_of(canvas.rows[0].trace)
    index = pick_of(analyst.scene.picks, site, "P")
    return canvas, index, QPoint(round(canvas.x_of(site, analyst.scene.picks[index].time_s)), 10)


def test_dragging_a_pick_moves_the_solution_and_undo_brings_it_back(network):
    canvas, index, at = first_p(network)
    picks, before = network.scene.picks, network.hypocentre
    QTest.mousePress(canvas, LEFT, pos=at)
    QTest.mouseMove(canvas, at + QPoint(8, 0))
    QTest.mouseRelease(canvas, LEFT, pos=at + QPoint(8, 0))
    settle(network)
    moved_s = network.scene.picks[index].time_s - picks[index].time_s
    assert moved_s == pytest.approx(8 * canvas.span_s / (canvas.width() - GUTTER), abs=1e-3)
    assert network.scene.selected_picks == {index}
    assert abs(network.hypocentre.depth_km - before.depth_km) > 0.05
    network.press("Ctrl+Z")
    settle(network)
    assert network.scene.picks == picks
    assert network.hypocentre.depth_km == pytest.approx(before.depth_km, abs=0.01)


def test_keys_describe_delete_and_make_picks(network):
    canvas, index, at = first_p(network)
    picks = network.scene.picks
    QTest.mouseClick(canvas, LEFT, pos=at)
    for key in (Qt.Key.Key_D, Qt.Key.Key_4):
        QTest.keyClick(canvas, key)
    pick = network.workspace.picks[index]
    assert (pick.polarity, pick.uncertainty_s) == ("down", 0.2)
    QTest.keyClick(canvas, Qt.Key.Key_Delete)
    assert len(network.workspace.picks) == len(picks) - 1
    QTest.mouseMove(canvas, at + QPoint(1, 1))
    QTest.keyClick(canvas, Qt.Key.Key_P)
    new = network.workspace.picks[-1]
    assert (new.station, new.phase) == (pick.station, "P")
    assert new.time_s == pytest.approx(pick.time_s, abs=2 * canvas.pixel_s)
    settle(network)


def test_predictions_follow_the_hand_and_agree_with_the_residuals(network):
    canvas, index, _ = first_p(network)
    distances = [canvas.predictions[site_of(row.trace)].distance_km for row in canvas.rows]
    assert distances == sorted(distances)
    site = site_of(canvas.rows[0].trace)
    before_s = canvas.predictions[site].times_s["P"]
    chart, point = network.take_trial()
    network.move_to(chart, point + QPoint(30, 20))
    settle(network)
    expected_s = network.scene.picks[index].time_s - network.scene.fit.residual_s[index]
    assert canvas.predictions[site].times_s["P"] == pytest.approx(expected_s, abs=1e-3)
    assert abs(expected_s - before_s) > 0.05
    QTest.mouseRelease(chart, LEFT, pos=point)
    settle(network)


def test_an_outlier_is_marked_and_brought_into_view(network):
    canvas = settle(network).canvas
    (index,) = canvas.outliers
    assert (canvas.picks[index].station, canvas.picks[index].phase) == ("SYN04", "P")
    assert "SYN04" in {row.trace.station for row in canvas.shown}


def test_having_nothing_to_suggest_is_no_error(network, qtbot):
    with qtbot.waitSignal(network.window.locate_tab.waveforms.intents.confirmed, timeout=60_000):
        network.click("waveform_suggest")


def test_rotation_and_alignment(network):
    network.choose("waveform_components", "Rotated: Z R T")
    network.click("waveform_align")
    canvas, _, _ = first_p(network)
    assert [row.trace.channel[-1] for row in canvas.rows[:3]] == ["Z", "R", "T"]
    xs = [
        canvas.x_of(site, canvas.picks[index].time_s)
        for site in canvas.predictions
        if (index := pick_of(canvas.picks, site, "P")) is not None
    ]
    assert len(xs) > 2 and np.ptp(xs) < 0.01


def test_waveforms_alone_give_an_event_and_their_absence_a_sentence(analyst, tmp_path):
    folder = tmp_path / "records"
    folder.mkdir()
    for path in load_example("single-station").waveforms():
        shutil.copy(path, folder)
    analyst.open_files(folder)
    panel = settle(analyst)
    assert len(panel.canvas.rows) == 3 and analyst.scene.picks == ()
    analyst.click("waveform_suggest")
    settle(analyst)
    assert {pick.automatic for pick in analyst.workspace.picks} == {True}
    panel.canvas.setFocus()
    analyst.press("Shift+A")
    assert {pick.automatic for pick in analyst.workspace.picks} == {False}

    event = analyst.workspace.event
    analyst.workspace.new_event()
    moved = folder.rename(tmp_path / "moved")
    analyst.workspace.select_event(event)
    assert not settle(analyst).canvas.rows and "records" in panel.canvas.notice
    analyst.open_files(moved)
    assert len(settle(analyst).canvas.rows) == 3 and not panel.feed.recording.problems


def test_a_project_keeps_its_files_and_every_epoch_of_their_sensors(analyst, tmp_path):
    from obspy import read, read_inventory

    (folder := tmp_path / "mixed").mkdir()
    read().write(folder / "record", format="MSEED")
    read_inventory().write(folder / "stations.xml", format="STATIONXML")
    (folder / "broken.mseed").write_bytes(b"\0" * 700)
    analyst.open_files(folder)
    assert len(settle(analyst).canvas.rows) == 3
    assert analyst.workspace.contents.stations
    assert "broken.mseed" in analyst.find("notice_text").text()
    analyst.window.commands.save_as.trigger()
    dialog = analyst.find("save_dialog")
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "kept"))
    dialog.accept()
    analyst.settle()
    analyst.window.close()
    wait_until(lambda: not analyst.window.isVisible() and not workers_are_running())
    analyst.window.projects.saver.wait()  # which lets go of the file
    files = WaveformFiles.of(stored(tmp_path / "kept.hypodesk").attachments[ATTACHMENT])
    assert {span.path for span in files.spans} == {str(folder / "record")}
    assert sum(key == ("BW", "RJOB", "", "EHZ") for key, _ in files.epochs) == 3


def test_remarks_are_shortened_before_any_is_cut_off(qapp):
    metrics, short = QFontMetrics(qapp.font()), "The trace is clipped · The channel is dead"
    assert fitted_remarks([CLIPPED, DEAD], metrics, 5000) == f"{CLIPPED} {DEAD}"
    assert fitted_remarks([CLIPPED, DEAD], metrics, metrics.horizontalAdvance(short) + 5) == short
