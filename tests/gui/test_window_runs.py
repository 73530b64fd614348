"""Locating, dragging and playback, through the real window."""

import math
import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.gui.workers import workers_are_running
from hypodesk.location import steps
from hypodesk.workspace.changes import SetStations
from hypodesk.workspace.inputs import Inputs
from support.analyst import LEFT, wait_until


@pytest.fixture
def held(monkeypatch):
    """Holds the next run inside the engine, after its first iteration, until it is released."""

    class Held:
        reached, release, closed = threading.Event(), threading.Event(), threading.Event()
        yielded = 0

    real = Inputs.solve

    def solve(inputs, start):
        monkeypatch.setattr(Inputs, "solve", real)
        try:
            for iteration in real(inputs, start):
                if Held.yielded == 1:
                    Held.reached.set()
                    Held.release.wait(30)
                Held.yielded += 1
                yield iteration
        finally:
            Held.closed.set()

    monkeypatch.setattr(Inputs, "solve", solve)
    yield Held
    Held.release.set()


def test_locate_button_locates_lima_and_compares_it_with_the_agencies(lima):
    assert lima.scene.location is None
    assert lima.scene.fit.hypocentre == lima.scene.trial
    lima.locate()
    assert lima.hypocentre.depth_km == pytest.approx(40, abs=1)
    assert lima.find("vp").value() == pytest.approx(7.40, abs=0.011)
    assert {"IGP", "NEIC"} <= {each.other.agency for each in lima.scene.comparisons}
    assert lima.scene.depth_curve.best == pytest.approx(40, abs=5)
    assert lima.scene.vp_curve.best == pytest.approx(7.4, abs=0.06)
    assert lima.scene.wadati.points and lima.scene.circles_km and lima.scene.travel_time_curves


def test_as_published_brings_the_papers_vp_and_going_back_restores_the_fit(lima):
    lima.locate()
    ours, setup = lima.hypocentre, lima.workspace.contents.setup
    lima.choose("method", "As published")
    assert (lima.find("vp").value(), lima.find("fit_vp").isChecked()) == (7.6, False)
    assert lima.scene.location.solution.recipe["settings"]["method"] == "published"
    assert lima.hypocentre != ours
    lima.choose("method", "Geiger")
    assert (lima.hypocentre, lima.workspace.contents.setup) == (ours, setup)


def test_panels_get_one_update_per_iteration_computed_off_the_gui_thread(lima, monkeypatch):
    threads, real = set(), steps.eigen_analysis
    monkeypatch.setattr(
        steps, "eigen_analysis", lambda *a: threads.add(threading.get_ident()) or real(*a)
    )
    drawn = {name: [] for name in ("solution", "wadati", "residual_table", "iterations")}

    def look():
        for name, fits in drawn.items():
            panel = lima.window.locate_tab.panels[name]
            if panel.scene.step is not None and panel.scene.fit not in fits[-1:]:
                fits.append(panel.scene.fit)

    lima.controller.scene_changed.connect(look)
    lima.controller.intents.pace_changed.emit(1)
    lima.locate()
    fits = [iteration.fit for iteration in lima.scene.location.iterations]
    assert len(fits) > 3
    assert drawn == dict.fromkeys(drawn, fits)
    assert threads and threading.get_ident() not in threads
    assert {s.iterations for s in lima.scenes if s.location} == {lima.scene.location.iterations}


def test_residuals_follow_the_hand_and_release_relocates(lima):
    lima.locate()
    solution, best_rms_s = lima.hypocentre, lima.scene.fit.rms_s
    canvas, point = lima.take_trial()
    fits = []
    for pixels in (10, 20, 30):
        lima.move_to(canvas, point + QPoint(pixels, 0))
        fits.append(lima.scene.fit)
    assert np.all(np.diff([solution.longitude] + [f.hypocentre.longitude for f in fits]) > 0)
    assert np.all(np.diff([best_rms_s] + [fit.rms_s for fit in fits]) > 0)
    assert np.nansum(fits[-1].residual_s * fits[-1].weight ** 2) == pytest.approx(0, abs=1e-3)
    assert "away from the solution" in lima.status
    QTest.mouseRelease(canvas, LEFT, pos=point + QPoint(30, 0))
    lima.settle()
    assert lima.scene.iterations[0].fit.hypocentre.longitude == fits[-1].hypocentre.longitude
    assert lima.hypocentre.longitude == pytest.approx(solution.longitude, abs=1e-3)


def test_without_relocation_on_release_the_trial_stays_and_locate_starts_there(lima):
    lima.click("settings_button")
    lima.click("relocate_on_release")
    lima.find("settings_dialog").accept()
    before = lima.scene.trial
    lima.drag(0, 15, "section")
    trial = lima.scene.trial
    assert trial.depth_km > before.depth_km and lima.scene.location is None
    lima.locate()
    assert lima.scene.iterations[0].fit.hypocentre.depth_km == trial.depth_km


def test_a_start_that_leads_to_the_mirror_image_is_offered_the_better_minimum(analyst, tmp_path):
    # Stations almost in a line see an event and its mirror image almost alike.
    stations, picks = ["station,latitude,longitude,elevation_m"], ["event,station,phase,time"]
    for i, (north_km, east_km) in enumerate([(-40, 0), (-20, 1), (0, -1), (20, 1), (40, 0)]):
        stations.append(f"L{i},{north_km / 110.574},{east_km / 111.319},0")
        path_km = math.hypot(north_km, east_km - 30, 10)
        for phase, speed in (("P", 6), ("S", 6 / 1.73)):
            picks.append(f"e,L{i},{phase},2020-01-01T00:00:{path_km / speed:06.3f}")
    for name, rows in (("s.csv", stations), ("p.csv", picks)):
        (tmp_path / name).write_text("\n".join(rows))
    analyst.open_files(tmp_path / "s.csv", tmp_path / "p.csv")
    analyst.click("fix_depth")
    analyst.controller.intents.trial_placed.emit(Hypocentre(0, -0.3, 10))
    analyst.settle()
    assert analyst.hypocentre.longitude < 0 and "local minimum" in analyst.status
    analyst.click("go_to_better")
    analyst.settle()
    assert analyst.hypocentre.longitude == pytest.approx(30 / 111.319, abs=1e-3)
    assert not analyst.find("go_to_better").isVisible()


@pytest.mark.parametrize("how", ["button", "key"])
def test_stopping_asks_for_no_more_iterations_and_makes_no_solution(lima, held, how):
    lima.click("locate_button")
    wait_until(held.reached.is_set)
    lima.click("stop_button") if how == "button" else lima.press("Esc")
    held.release.set()
    wait_until(held.closed.is_set)
    lima.settle()
    assert held.yielded == 2
    assert lima.scene.location is None and not lima.workspace.contents.solutions
    lima.locate()
    assert lima.scene.location is not None


def test_an_edit_supersedes_the_run_under_way(lima, held):
    lima.click("locate_button")
    wait_until(held.reached.is_set)
    picks = lima.scene.picks[1:]
    lima.controller.intents.picks_edited.emit(picks, "Delete")
    held.release.set()
    lima.settle()
    (solution,) = lima.workspace.contents.solutions[lima.scene.event]
    assert tuple(arrival.pick for arrival in solution.arrivals) == picks
    assert all(len(s.fit.weight) == len(s.picks) for s in lima.scenes if s.fit)


def test_closing_during_a_run_does_not_wait_for_it(lima, held):
    lima.click("locate_button")
    wait_until(held.reached.is_set)
    assert lima.window.close()
    assert not held.closed.is_set()
    count = len(lima.scenes)
    held.release.set()
    wait_until(lambda: not workers_are_running())
    assert len(lima.scenes) == count


def test_pause_step_scrub_and_replay(lima):
    inspector = lima.window.locate_tab.panels["iterations"]
    lima.controller.intents.pace_changed.emit(60_000)
    lima.click("locate_button")
    wait_until(lambda: lima.scene.step == 0)
    assert lima.scene.playing and lima.scene.location is None
    QTest.mouseClick(inspector.play, LEFT)
    lima.settle()
    QTest.mouseClick(inspector.forward, LEFT)
    assert lima.scene.fit is lima.scene.iterations[1].fit
    inspector.slider.setValue(3)
    assert lima.scene.trial == lima.scene.iterations[3].fit.hypocentre
    lima.controller.intents.pace_changed.emit(1)
    QTest.mouseClick(inspector.play, LEFT)
    lima.settle()
    assert lima.scene.fit is lima.scene.location.fit
    assert len(lima.workspace.contents.solutions[lima.scene.event]) == 1


def test_what_cannot_be_located_gets_a_sentence(lima):
    picks, stations = lima.scene.picks, lima.scene.stations
    lima.workspace.edit_picks(picks[:2], "Delete")
    lima.settle()
    failure, _, pointer = lima.status.partition(" To locate from one station")
    assert failure == str(lima.scene.failure) and "pick" in failure and pointer
    assert len(lima.scene.fit.weight) == 2
    lima.press("Ctrl+Z")
    lima.workspace.edit("Remove", SetStations(type(stations)()))
    lima.settle()
    assert picks[0].station in lima.status
    assert lima.find("add_stations").isVisible()
    lima.press("Ctrl+Z")
    same_place = [replace(stations[0], code=station.code) for station in stations]
    lima.workspace.edit("Move", SetStations(type(stations)(same_place)))
    lima.settle()
    assert lima.scene.location is None and "station" in lima.status
    lima.press("Ctrl+Z")
    lima.click("settings_button")
    lima.find("max_iterations").setValue(1)
    lima.find("settings_dialog").accept()
    lima.settle()
    assert lima.scene.location is None and "converge" in lima.status


def test_a_fault_in_the_engine_becomes_a_sentence_and_the_work_stays(lima, qtbot, monkeypatch):
    picks = lima.scene.picks[1:]
    with monkeypatch.context() as patch, qtbot.captureExceptions() as raised:
        patch.setattr(Inputs, "solve", lambda *_: 1 / 0)
        lima.workspace.edit_picks(picks, "Delete")
        lima.settle()
    lima.window.report_exception(raised[0][1])
    sentence = lima.find("notice_text").text()
    assert "Your work is still here" in sentence and "Traceback" not in sentence
    assert "Traceback" in lima.find("message_log").toPlainText()
    lima.locate()
    assert lima.scene.picks == picks and lima.scene.location is not None
