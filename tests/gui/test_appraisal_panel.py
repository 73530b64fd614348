"""Appraisals, the posterior and the searches as they are drawn, through the real window."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.gui.appraiser import APPRAISALS
from hypodesk.gui.map.posterior import PosteriorLayer
from hypodesk.gui.workers import workers_are_running
from support.analyst import wait_until
from support.ring_network import write_ring


@pytest.fixture
def ring(analyst, tmp_path):
    analyst.open_files(*write_ring(tmp_path, 8))
    analyst.locate()
    analyst.window.locate_tab.docks["appraisal"].raise_()
    return analyst


def panel(analyst, name="appraisal"):
    return analyst.window.locate_tab.panels[name]


def appraise(analyst, title):
    analyst.choose("appraisal_choice", title)
    wait_until(lambda: not panel(analyst).appraiser.running)
    return panel(analyst).appraiser.report


def delay(analyst, station, late_s):
    picks = [
        replace(p, time_s=p.time_s + late_s) if (p.station, p.phase) == (station, "P") else p
        for p in analyst.scene.picks
    ]
    analyst.workspace.edit_picks(picks, "Edit")
    analyst.settle()


def test_every_appraisal_fills_its_table_and_can_be_framed(ring):
    for each in APPRAISALS:
        report = appraise(ring, str(each.title))
        assert len(panel(ring).sheet.keys) == len(report.rows) > 2, report.sentences
        assert report.sentences[0] in panel(ring).text.toPlainText()
        ring.click("appraisal_zoom")
        ring.window.grab()
        assert not panel(ring).sheet.crowded_out
        assert panel(ring).sheet.horizontalScrollBar().maximum() == 0
        extent, frame = report.sketch.extent(), ring.canvas("section").frame
        assert ring.canvas("map").viewport.bounds.contains(*extent.T[:2]).all()
        assert all(frame.box.contains(x, y) for x, y in frame.project(extent).tolist())


def test_the_cloud_is_plotted_with_the_correlation_that_is_stated(ring):
    appraise(ring, "Monte Carlo")
    depths_km, later_s, _ = panel(ring).chart.drawing.specks
    assert len(depths_km) == len(panel(ring, "map").hand.sketch.dots) == 500
    assert f"{np.corrcoef(depths_km, later_s)[0, 1]:+.2f}" in panel(ring).text.toPlainText()


def test_a_late_station_heads_the_jackknife_and_pushes_the_event_away(ring):
    appraise(ring, "Station jackknife")
    delay(ring, "R1", 0.3)
    report = appraise(ring, "Station jackknife")
    pull, at = report.sketch.pulls[0], ring.hypocentre
    assert pull.name == report.rows[0].cells[0] == "R1"
    towards = math.radians(distance_azimuth(at.latitude, at.longitude, *pull[1:3])[1])
    assert pull.east_km * math.sin(towards) + pull.north_km * math.cos(towards) > 0.05
    bias = appraise(ring, "Station bias over all events").sketch.pulls[0]
    assert (bias.name, bias.east_km) == ("R1", pytest.approx(-pull.east_km / 2, abs=0.01))
    panel(ring).sheet.selectRow(0)
    assert panel(ring, "map").hand.sketch.chosen == "R1"


def test_no_scene_is_shown_with_the_appraisal_of_another(ring):
    old, seen = appraise(ring, "Monte Carlo").sketch.dots, []
    ring.controller.scene_changed.connect(lambda _: seen.append(panel(ring, "map").hand.sketch))
    location = ring.scene.location
    delay(ring, "R1", 0.3)
    assert ring.scene.location is not location
    assert seen and not any(sketch.dots is old for sketch in seen)
    assert len(appraise(ring, "Monte Carlo").sketch.dots) == 500
    ring.workspace.select_event(ring.workspace.neighbour(1) or ring.workspace.neighbour(-1))
    ring.settle()
    assert panel(ring).sheet.keys == [] and not len(panel(ring, "section").hand.sketch.dots)
    assert "Locate the event" in panel(ring).text.toPlainText()


def test_stop_drops_the_work_and_run_takes_it_up(ring):
    panel(ring).choice.setCurrentText("All methods")
    wait_until(lambda: panel(ring).sheet.keys)
    panel(ring).appraiser.stop()
    panel(ring).choice.setCurrentText("Monte Carlo")
    panel(ring).stop.click()
    wait_until(lambda: not workers_are_running())
    assert (panel(ring).state.text(), panel(ring).sheet.keys) == ("Stopped", [])
    ring.click("appraisal_run")
    wait_until(lambda: panel(ring).chart.drawing)


def test_the_posterior_is_drawn_and_has_a_depth_curve(ring, monkeypatch):
    ring.choose("method", "Posterior")
    panel(ring, "map").frame_epicentre()
    ring.window.locate_tab.docks["misfit"].raise_()
    wait_until(lambda: panel(ring, "misfit").posterior_chart.drawing)
    curve = panel(ring, "misfit").posterior_chart.drawing.lines[0]
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=0.05)
    view = ring.canvas("map")
    drawn = view.grab().toImage()
    monkeypatch.setattr(PosteriorLayer, "paint", lambda *_: None)
    view.redraw()
    assert view.grab().toImage() != drawn


@pytest.mark.parametrize("name", ["map", "section"])
def test_a_searchs_population_follows_the_step(ring, name):
    ring.choose("method", "Genetic search")
    ring.controller.intents.step_chosen.emit(1)
    scene, view = ring.scene, ring.canvas(name)
    drawn = view.grab().toImage()
    steps = [replace(s, population=None) if s.number == 1 else s for s in scene.iterations]
    panel(ring, name).show_scene(replace(scene, iterations=tuple(steps)))
    assert view.grab().toImage() != drawn


def test_an_outliers_station_is_marked(ring):
    delay(ring, "R3", 9)
    sites = panel(ring, "map").hand.sites
    (site,) = sites.outlying(ring.scene)
    assert sites.describe(site, ring.scene).startswith("R3 · P +9.0")
    assert "(outlier)" in sites.describe(site, ring.scene)


def test_a_covered_appraisal_leaves_the_map_and_waits(ring):
    docks, hand = ring.window.locate_tab.docks, panel(ring, "map").hand
    assert appraise(ring, "Station jackknife").rows and hand.sketch.marks
    docks["compare"].raise_()
    wait_until(lambda: not hand.sketch.marks, timeout_s=5)
    delay(ring, ring.scene.picks[0].station, 0.2)
    assert not panel(ring).appraiser.running and not panel(ring).appraiser.report.rows
    docks["appraisal"].raise_()
    wait_until(lambda: hand.sketch.marks)


def test_the_bias_over_one_event_has_no_columns_of_errors(lima):
    lima.window.locate_tab.docks["appraisal"].raise_()
    report = appraise(lima, "Station bias over all events")
    assert "±" not in [heading.title for heading in report.headings]
    assert {len(row.cells) for row in report.rows} == {len(report.headings)}
