import threading

import pytest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from hypodesk.gui.speaker import Speaker, speak
from hypodesk.gui.workers import Lane
from hypodesk.workspace.project.file import ProjectFile
from support.analyst import Analyst, open_window, wait_until
from support.data_dialogs import command


@pytest.fixture
def speaker(qtbot, tmp_path):
    speaker = Speaker(QApplication.instance(), open_window(tmp_path))
    yield speaker
    speaker.window.shut_down()
    speaker.window.close()
    speaker.window.deleteLater()
    speak(QApplication.instance(), "en")


def switch(speaker, code):
    old = speaker.window
    command(Analyst(old), f"language_{code}")
    wait_until(lambda: speaker.window is not old)
    analyst = Analyst(speaker.window)
    analyst.settle()
    return analyst


def qt_word_for_cancel():
    cancel = QDialogButtonBox.StandardButton.Cancel
    box = QDialogButtonBox(cancel)
    return box.button(cancel).text().replace("&", "")


def test_the_language_changes_around_the_open_work(speaker):
    before = Analyst(speaker.window)
    before.open_lima()
    before.workspace.edit_picks(before.scene.picks[:-2], "Delete")
    before.settle()
    found, steps = before.hypocentre, len(before.scene.iterations)

    after = switch(speaker, "es")
    assert after.find("locate_button").text() == "Localizar"
    assert qt_word_for_cancel() == "Cancelar"
    assert after.hypocentre == found and len(after.scene.picks) == 11
    assert len(after.scene.iterations) == steps > 1
    command(after, "undo")
    after.settle()
    assert len(after.scene.picks) == 13

    again = switch(speaker, "en")
    assert (again.find("locate_button").text(), qt_word_for_cancel()) == ("Locate", "Cancel")
    assert again.workspace.redo_name == "Delete"


def test_saving_goes_on_in_the_same_file(speaker, tmp_path):
    before = Analyst(speaker.window)
    before.open_lima()
    speaker.window.projects.saver.save_as(path := tmp_path / "lima.hypodesk")
    after = switch(speaker, "es")
    after.workspace.edit_picks(after.scene.picks[:-2], "Delete")
    after.settle()
    saver = speaker.window.projects.saver
    saver.close()
    saver.wait()
    file = ProjectFile.open(path)
    assert len(file.ledger.contents.events.picks(after.scene.event)) == 11
    file.close()


def test_work_in_hand_is_finished_first(speaker):
    analyst, gate, done = Analyst(speaker.window), threading.Event(), []
    Lane(analyst.window).submit(gate.wait, done.append)
    command(analyst, "language_es")
    wait_until(analyst.find("confirmation").isVisible)
    assert speaker.window is analyst.window
    gate.set()
    wait_until(lambda: speaker.window is not analyst.window)
    assert done == [True]
