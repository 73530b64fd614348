"""Projects, through the real window."""

import pytest
from PySide6.QtWidgets import QLineEdit, QPushButton

from support.analyst import wait_until
from support.projects import full_disk, plain, posix_only, stored
from support.ring_network import write_ring


def answer(analyst, name):
    def buttons():
        return [b for b in analyst.window.findChildren(QPushButton, name) if b.isVisible()]

    wait_until(buttons)
    buttons()[0].click()


def type_name(analyst, path):
    dialog = analyst.find("save_dialog")
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()


def save_as(analyst, path):
    analyst.window.commands.save_as.trigger()
    type_name(analyst, path)
    analyst.settle()


def drop_first_pick(analyst):
    analyst.controller.intents.picks_selected.emit(frozenset({0}))
    analyst.window.locate_tab.toggle_selected_picks()
    analyst.settle()


def quit_(analyst):
    analyst.window.close()
    wait_until(analyst.window.isHidden)
    analyst.window.projects.saver.wait()


def started(start_window):
    analyst = start_window()
    analyst.settle()
    return analyst


@pytest.fixture
def accepted(lima):
    lima.locate()
    lima.click("accept_button")
    lima.settle()
    return lima


def test_a_recent_project_reopens_with_its_solution_as_it_was(accepted, start_window, tmp_path):
    text, fit = accepted.window.locate_tab.panels["solution"].text(), accepted.scene.fit
    save_as(accepted, tmp_path / "lima")
    assert accepted.find("saving").text() == "Saved"
    quit_(accepted)
    before, again = (tmp_path / "lima.hypodesk").read_bytes(), started(start_window)
    assert again.window.projects.recoverable == []
    again.click("recent_0")
    again.settle()
    assert again.window.locate_tab.panels["solution"].text() == text
    assert again.scene.fit.residual_s == pytest.approx(fit.residual_s, abs=1e-6)
    assert "preferred solution" in again.status and "— lima —" in again.window.windowTitle()
    assert (tmp_path / "lima.hypodesk").read_bytes() == before


def test_work_kept_for_later_is_recovered_until_it_is_discarded(accepted, start_window):
    first = accepted.hypocentre
    drop_first_pick(accepted)
    assert not accepted.window.close()
    answer(accepted, "answer_cancel")
    assert not accepted.window.close()
    answer(accepted, "answer_keep")
    wait_until(accepted.window.isHidden)
    accepted.window.projects.saver.wait()
    again = started(start_window)
    again.click("recover_0")
    again.settle()
    assert plain(again.workspace.contents) == plain(accepted.workspace.contents)
    assert again.hypocentre == first and "other picks" in again.status
    again.window.commands.new_project.trigger()
    answer(again, "answer_discard")
    again.settle()
    assert again.find("welcome").isVisible() and again.workspace.undo_name is None
    assert list(again.window.preferences.untitled_folder.iterdir()) == []


def test_files_that_were_only_looked_at_leave_nothing_behind(lima):
    quit_(lima)
    assert list(lima.window.preferences.untitled_folder.iterdir()) == []


def test_a_project_is_known_by_content_and_files_beside_it_are_added(
    accepted, start_window, tmp_path
):
    save_as(accepted, path := tmp_path / "lima.bak")
    second = started(start_window)
    second.window.projects.open([path])
    second.settle()
    assert "another hypodesk window" in second.find("notice_text").text()
    quit_(accepted)
    second.window.projects.open([*write_ring(tmp_path), path])
    second.settle()
    quit_(second)
    contents = stored(path)
    assert contents.events.names[1:] == ("first", "second") and contents.preferred


def test_a_damaged_project_leaves_what_is_open_alone(accepted, tmp_path):
    (path := tmp_path / "bad.hypodesk").write_text("Dear colleague,")
    contents = accepted.workspace.contents
    accepted.window.projects.open([path])
    accepted.settle()
    assert "damaged" in accepted.find("notice_text").text()
    assert accepted.workspace.contents is contents


@posix_only
def test_a_failed_write_is_said_and_tried_again_and_holds_up_closing(accepted, tmp_path):
    save_as(accepted, path := tmp_path / "lima.hypodesk")
    with full_disk(20_000):
        drop_first_pick(accepted)
        assert "disk is full" in accepted.find("notice_text").text()
        assert accepted.find("saving").text() == "NOT SAVED"
        assert not accepted.window.close()
        answer(accepted, "answer_cancel")
    wait_until(lambda: accepted.find("saving").text() == "Saved")
    quit_(accepted)
    assert plain(stored(path)) == plain(accepted.workspace.contents)


def test_a_nudged_trial_stays_where_it_is_put(accepted):
    solved = accepted.hypocentre
    accepted.canvas("map").setFocus()
    accepted.canvas("map").repaint()
    accepted.press("Shift+Up")
    accepted.settle()
    assert accepted.window.preferences.relocate_on_release
    assert accepted.scene.fit.hypocentre.latitude > solved.latitude + 0.01
