"""Methods, norms, models and constraints, through the real window."""

import threading
from dataclasses import fields, replace

import pytest
from PySide6.QtTest import QTest

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.earth.named import model_titles
from hypodesk.gui import model_loader
from hypodesk.gui.theme import colours
from hypodesk.gui.workers import workers_are_running
from hypodesk.location.settings import METHODS, Settings
from hypodesk.workspace.methods import METHOD_TITLES
from hypodesk.workspace.project.decoding import Decoder
from hypodesk.workspace.project.encoding import encode
from support.analyst import wait_until
from support.ring_network import CENTRE, DEPTH_KM, write_ring


@pytest.fixture
def ring(analyst, tmp_path):
    analyst.open_files(*write_ring(tmp_path, 8))
    return analyst


def panel(analyst, name):
    return analyst.window.locate_tab.panels[name]


def shift(analyst, station, late_s, phases="PS"):
    picks = [
        replace(p, time_s=p.time_s + late_s) if p.station == station and p.phase in phases else p
        for p in analyst.scene.picks
    ]
    analyst.workspace.edit_picks(picks, "Edit")
    analyst.settle()
    return next(i for i, p in enumerate(picks) if p.station == station and p.phase in phases)


def assert_found(analyst):
    found = analyst.hypocentre
    assert (found.latitude, found.longitude) == pytest.approx(CENTRE, abs=0.01)
    assert found.depth_km == pytest.approx(DEPTH_KM, abs=1.5)


def test_every_method_can_be_chosen_and_is_named_with_its_solution(ring):
    assert set(METHOD_TITLES) == set(METHODS)
    for method in ("posterior", "grid", "multistart", "annealing", "genetic", "circles", "geiger"):
        ring.choose("method", str(METHOD_TITLES[method]))
        assert_found(ring)
        assert f"{METHOD_TITLES[method]} · Robust" in panel(ring, "solution").text()


def test_the_posterior_follows_a_toggled_pick(lima):
    lima.choose("method", "Posterior")
    before = lima.scene.location.posterior
    assert f"{before.maximum.depth_km:.1f} km" in panel(lima, "solution").posterior.text()
    panel(lima, "residual_table").sheet.ticked.emit(0)
    lima.settle()
    assert lima.scene.location.posterior.sigmas_km != before.sigmas_km


def test_a_search_tells_its_progress_and_leaves_a_dropped_trial_where_it_is(ring):
    ring.choose("method", "Simulated annealing")
    location, inspector = ring.scene.location, panel(ring, "iterations")
    ring.controller.intents.step_chosen.emit(1)
    assert str(location.iterations[1].caption).lower() in inspector.caption.text().lower()
    ring.controller.intents.trial_placed.emit(Hypocentre(CENTRE[0] + 0.1, CENTRE[1], 5))
    ring.settle()
    assert ring.scene.location is location and ring.scene.fit.hypocentre.depth_km == 5
    assert "takes no start" in ring.status


def test_an_outlier_is_marked_and_stays_out_of_drags_also_when_recalled(ring):
    key = shift(ring, "R2", 6.0, "P")
    assert_found(ring)
    for _ in ("solved", "recalled"):
        table = panel(ring, "residual_table")
        assert table.sheet.row_colour(key) == colours().late
        assert "Outlier: 1" in table.caption.text() and "other picks" not in ring.status
        ring.controller.intents.trial_dragged.emit(replace(ring.hypocentre, depth_km=DEPTH_KM + 1))
        ring.settle()
        assert ring.scene.fit.weight[key] == 0 and ring.scene.fit.rms_s < 0.3
        assert ring.scene.scoring.given_problem.readings.used[key]
        ring.workspace.start_over(ring.workspace.contents, ring.scene.event)
        ring.settle()


def test_a_clock_is_marked_bad_from_the_table(ring):
    ring.choose("norm", "L2")
    ring.workspace.select_picks(frozenset({shift(ring, "R3", 9.0)}))
    assert ring.scene.fit.rms_s > 1
    panel(ring, "residual_table").toggle_clocks()
    ring.settle()
    assert_found(ring)
    assert "Bad clock" in panel(ring, "residual_table").caption.text()
    panel(ring, "residual_table").toggle_clocks()
    assert ring.scene.settings.bad_clocks == ()


def test_fixes_hold_under_a_drag_and_stay_with_their_event(ring):
    ring.locate()
    at = ring.hypocentre
    for action in (ring.window.commands.fix_epicentre, ring.window.commands.fix_time):
        action.trigger()
        ring.settle()
    ring.controller.intents.trial_dragged.emit(Hypocentre(at.latitude + 1, at.longitude, 30))
    ring.settle()
    assert ring.scene.trial.latitude == at.latitude and ring.scene.trial.depth_km == 30
    assert ring.scene.trial.time_s == pytest.approx(at.time_s, abs=1e-3)
    ring.choose("method", "As published")
    assert "no fixed epicentre" in ring.status
    ring.choose("method", "Geiger")
    setup = ring.workspace.contents.setup
    assert Decoder().decode(encode(setup)) == setup
    ring.press("Ctrl+PgDown")
    assert all(ring.scene.settings.free) and not ring.find("fixed_here").text()
    ring.press("Ctrl+PgUp")
    assert ring.find("fixed_here").text() == "Epicentre and origin time fixed"


def test_the_dialog_holds_every_setting_and_changes_only_what_was_touched(lima):
    lima.workspace.edit_settings("Edit", model_error=0.0123456)
    before = lima.scene.settings
    lima.click("settings_button")
    dialog = lima.find("settings_dialog")
    assert {field.name for field in fields(Settings)} <= set(dialog.fields)
    lima.find("norm_setting").setCurrentText("3")
    dialog.accept()
    assert dialog.isVisible() and "norm" in lima.find("settings_problem").text()
    lima.find("norm_setting").setCurrentText("1,5")
    QTest.keyClicks(lima.find("bad_clocks"), "CAM, NNA")
    dialog.accept()
    assert lima.scene.settings == replace(before, norm="1.5", bad_clocks=("CAM", "NNA"))
    assert lima.find("norm").currentText() == "L1.5"


def test_lima_says_that_depth_is_poorly_known_and_names_a_textbook_ellipse(lima):
    lima.locate()
    text = panel(lima, "solution").text()
    assert "Depth is poorly constrained" in text and "GT5: Not met" in text
    lima.workspace.edit_settings("Edit", ellipse="flinn")
    lima.settle()
    assert "90% ellipse (Flinn)" in panel(lima, "solution").text()


def test_a_named_model_is_prepared_on_a_worker_and_can_be_made_round(lima, monkeypatch):
    ready, real = threading.Event(), model_loader.named_model
    monkeypatch.setattr(model_loader, "named_model", lambda name: ready.wait(30) and real(name))
    title = next(str(title) for title in model_titles().values() if "Colombia" in str(title))
    lima.find("model").setCurrentText(title)
    assert title in lima.status and lima.workspace.contents.setup.chosen is None
    ready.set()
    lima.settle()
    flat = lima.scene.fit
    lima.click("round_earth")
    lima.settle()
    assert lima.scene.model.spherical and lima.scene.fit.rms_s != flat.rms_s
    assert lima.find("model").currentText() == title


def test_the_event_list_shows_the_current_event_of_a_project(start_window, tmp_path):
    first, second = start_window(), start_window()
    first.open_files(*write_ring(tmp_path, 4, [f"e{i}" for i in range(50)]))
    second.workspace.start_over(first.workspace.contents, "e40")
    events = second.find("events")
    area = events.viewport().rect
    wait_until(lambda: area().contains(events.visualRect(events.currentIndex())), timeout_s=5)
    assert events.isVisible() and events.currentIndex().row() == 40
    wait_until(lambda: not workers_are_running())
