import csv
import json

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from hypodesk.catalog.stations import Station, StationSet
from hypodesk.network.records import Status
from hypodesk.workspace.changes import SetStations
from hypodesk.workspace.project.ledger import Ledger, difference, restore
from support.analyst import LEFT, wait_until

RING = StationSet(
    Station(f"S{i}", -12 + 0.4 * np.cos(i * 1.2), -75 + 0.4 * np.sin(i * 1.2)) for i in range(5)
)


def settle(tab):
    wait_until(lambda: not tab.busy, 240)


def click(tab, latitude, longitude, tool="source"):
    tab.map.choose_mode(tool)
    QTest.mouseClick(tab.map, LEFT, pos=tab.map.viewport.point(latitude, longitude).toPoint())
    settle(tab)


@pytest.fixture
def tab(analyst):
    """With stations, and no event."""
    analyst.workspace.edit("Open", SetStations(RING))
    analyst.click("welcome_show_network_tab")
    settle(analyst.window.tabs.network)
    return analyst.window.tabs.network


def test_an_ocean_bottom_station_shrinks_the_errors_off_lima(lima):
    assert lima.window.tabs.network is None
    lima.window.commands.tabs[3].trigger()
    settle(tab := lima.window.tabs.network)
    stations = lima.workspace.contents.stations
    click(tab, -12.5, -77.9, "add")
    maps = tab.map.errors.maps
    node = np.hypot(*(maps.planned.sources[:, :2] - (-12.5, -77.4)).T).argmin()
    assert maps.planned.epicentre_km[node] < 0.8 * maps.present.epicentre_km[node]
    assert lima.workspace.contents.stations is stations


def test_the_map_follows_a_drag_which_is_one_edit(analyst, tab):
    start = tab.map.viewport.point(RING[0].latitude, RING[0].longitude).toPoint()
    QTest.mousePress(tab.map, LEFT, pos=start)
    for step in (20, 60):
        QTest.mouseMove(tab.map, start + QPoint(step, 0))
        settle(tab)
    assert tab.map.errors.maps.request.planned[0].longitude > RING[0].longitude + 0.05
    QTest.mouseRelease(tab.map, LEFT, pos=start + QPoint(60, 0))
    assert len(tab.planner.plan.moved) == 1 and analyst.workspace.contents.stations is RING
    analyst.workspace.undo()
    settle(tab)
    assert tab.map.errors.maps.request.planned == tuple(RING)


def test_a_source_is_analysed_until_too_few_stations_are_on(tab):
    click(tab, -12, -75)
    assert sum(row[3] for row in tab.source.importance.rows) == pytest.approx(4)
    for row in range(3):
        tab.stations.cells.item(row, 0).setCheckState(Qt.CheckState.Unchecked)
    settle(tab)
    assert set(tab.map.errors.maps.planned.status) == {Status.TOO_FEW}
    assert "too few" in tab.map.errors.describe(tab.map.viewport.rect.center(), tab.map.viewport)
    assert "too few" in tab.source.summary.text() and not tab.source.covariance.rows


def test_a_range_that_does_not_rise_is_refused(tab):
    said = []
    tab.reported.connect(lambda errors, notes: said.extend(errors))
    tab.survey.ranges.item(0, 1).setText("5000")
    settle(tab)
    assert "rise" in said[0] and tab.survey.ranges.item(0, 1).text() == "30"
    tab.survey.ranges.item(0, 1).setText("12,5")
    assert tab.planner.plan.detection.ranges_km[0] == 12.5


def test_a_simulation_can_be_stopped(analyst, tab):
    tab.survey.method.setCurrentIndex(1)
    wait_until(lambda: tab.running)
    analyst.click("network_stop")
    settle(tab)
    assert not tab.map.errors.maps.simulated


@pytest.mark.parametrize(("target", "tool"), [("points", "points"), ("area", "draw")])
def test_sites_are_found_kept_and_exported(analyst, tab, tmp_path, target, tool):
    tab.planner.edit({"target": target, "choose": 2})
    for place in ((-12.1, -75.1), (-11.9, -75.1), (-12, -74.8)):
        click(tab, *place, tool)
    for _ in range(2):  # the second search replaces the first one's sites
        tab.design.run.click()
        settle(tab)
    plan = tab.planner.plan
    assert len(plan.added) == 2 and len(tab.sites.shares.rows) == 7
    _, records, _ = difference(Ledger(), analyst.workspace.contents, None, whole=True)
    analyst.workspace.start_over(restore(records).contents, None)
    assert tab.planner.plan == plan
    settle(tab)
    for what, name in ((plan.found, "sites.geojson"), (tab.map.errors.maps.planned, "map.csv")):
        tab.planner.export(what, tmp_path / name)
        settle(tab)
    features = json.loads((tmp_path / "sites.geojson").read_text())["features"]
    assert features[0]["geometry"]["coordinates"][1] == pytest.approx(plan.added[0].latitude, 1e-4)
    assert len(list(csv.reader((tmp_path / "map.csv").read_text().splitlines()))) == 10_001


def test_a_network_is_designed_from_nothing_and_a_file_of_candidates(analyst, tmp_path):
    analyst.window.commands.tabs[3].trigger()
    settle(tab := analyst.window.tabs.network)
    assert set(tab.map.errors.maps.planned.status) == {Status.TOO_FEW}
    rows = [f"{s.code},{s.latitude},{s.longitude},0" for s in (*RING, Station("SEA", -12, -79))]
    path = tmp_path / "sites.csv"
    path.write_text(text := "\n".join(["station,latitude,longitude,elevation_m", *rows]))
    said = []
    tab.reported.connect(lambda errors, notes: said.extend(errors + notes))
    tab.planner.open_candidates(path)
    settle(tab)
    tab.planner.edit({"source": (-12, -75), "choose": 4, "from_scratch": True})
    tab.design.run.click()
    settle(tab)
    assert {site.code for site in tab.planner.plan.added} < {s.code for s in RING}
    assert len(tab.planner.plan.added) == 4 and "at sea: 1" in " ".join(said)
    tab.planner.export(tab.planner.plan.found, path)
    settle(tab)
    assert path.read_text() == text and "never replaces" in said[-1]


def test_the_catalogue_is_designed_for_from_scratch(lima):
    lima.window.commands.tabs[3].trigger()
    settle(tab := lima.window.tabs.network)
    tab.planner.edit({"target": "catalogue", "choose": 4, "from_scratch": True, "spacing_km": 60})
    tab.design.run.click()
    settle(tab)
    assert tab.map.errors.maps.request.planned == tab.planner.plan.found.sites


def search(tab, **fields):
    tab.planner.edit(fields)
    tab.design.run.click()
    settle(tab)
    return tab.planner.plan.found


def test_limas_next_station_lowers_both_errors_and_is_in_view_whatever_the_map_showed(lima):
    lima.window.commands.tabs[3].trigger()
    settle(tab := lima.window.tabs.network)
    first = search(tab, source=(-12.5, -77.2))
    tab.map.zoom(20, tab.map.viewport.rect.topRight())
    (site,) = first.sites
    assert not tab.map.shows(site.latitude, site.longitude)
    assert search(tab) == first and tab.map.shows(site.latitude, site.longitude)
    assert np.all(np.divide(first.after_km, first.before_km) < 0.8) and site.code == "NEW1"
    losses = {row[0]: row[4] for row in tab.source.importance.rows}
    assert {row[0]: row[3] for row in tab.sites.shares.rows} == pytest.approx(losses, abs=0.1)
    assert np.isfinite([row[1:] for row in tab.sites.shares.rows]).all()
    assert "ocean-bottom" in tab.sites.summary.text() and "edge" not in tab.sites.summary.text()


def test_a_chosen_box_bounds_the_sites_and_its_edge_is_named(analyst, tab):
    tab.docks["network_design"].raise_()
    tab.map.zoom(3, tab.map.viewport.rect.topRight())  # away from the source
    box = tab.map.bounds
    tab.design.take_view.click()
    found = search(tab, source=(-12.6, -75.7), spacing_km=5)
    (site,) = found.sites
    assert tab.map.plan.region == box and box.contains(site.latitude, site.longitude)
    assert found.at_edge == (site.label,) and site.label in tab.sites.summary.text()
    _, records, _ = difference(Ledger(), analyst.workspace.contents, None, whole=True)
    analyst.workspace.start_over(restore(records).contents, None)
    assert tab.planner.plan.region.east == box.east
    settle(tab)
    analyst.click("network_default_region")
    settle(tab)
    assert tab.map.plan.region.contains(-12.6, -75.7)


def test_candidates_that_all_lie_at_sea_are_said_to(tab):
    said = []
    tab.reported.connect(lambda errors, notes: said.extend(errors))
    assert search(tab, source=(-12, -75), candidates=(Station("SEA", -12, -79),)) is None
    assert "Allow ocean-bottom" in said[0]


def test_an_epicentre_has_its_error_where_only_the_depth_is_unknown(lima):
    lima.window.commands.tabs[3].trigger()
    settle(tab := lima.window.tabs.network)
    tab.planner.edit({"depth_km": 20.0})
    settle(tab)
    view = tab.map.viewport
    text = tab.map.errors.describe(view.point(-13.5, -73.5), view)
    assert "Depth unknown" in text and "Epicentre error" in text
    texts = [entry.text for entry in tab.map.errors.legend()]
    assert texts[0].startswith("Cannot locate") and any(t.startswith("Depth") for t in texts)


def test_the_source_is_the_current_event_until_another_is_chosen(lima):
    lima.locate()
    lima.window.commands.tabs[3].trigger()
    settle(tab := lima.window.tabs.network)
    at = lima.hypocentre
    assert tab.map.events.places.tolist() == [[at.latitude, at.longitude]]
    assert tab.map.errors.maps.request.depth_km == round(at.depth_km, 1)
    tab.planner.edit({"choose": 2})
    lima.workspace.edit_settings("Fix", fix_depth_km=70.0)
    lima.settle()
    assert tab.planner.plan.source[0] == lima.hypocentre.latitude != at.latitude
    assert tab.planner.plan.depth_km == 70
    click(tab, -13, -76)
    lima.workspace.edit_settings("Fix", fix_depth_km=50.0)
    lima.settle()
    assert tab.planner.plan.source == pytest.approx((-13, -76), abs=0.05)
    assert tab.planner.plan.depth_km == 70


def test_a_site_that_helps_little_is_said_to(tab):
    search(tab, source=(-12, -75), candidates=(Station("TWIN", RING[0].latitude + 0.02, -75),))
    assert "No candidate helps much" in tab.sites.summary.text()


def test_an_overlay_that_was_open_already_is_drawn(lima, tmp_path):
    line = {"type": "LineString", "coordinates": [[-79, -11], [-77, -15]]}
    (path := tmp_path / "trench.geojson").write_text(json.dumps(line))
    lima.window.locate_tab.add_overlay(path)
    wait_until(lambda: lima.workspace.contents.attachments)
    lima.window.commands.tabs[3].trigger()
    wait_until(lambda: lima.window.tabs.network.map.overlays)
    assert lima.window.tabs.network.map.overlays[0].overlay.path == path


def test_the_colour_bar_makes_way_for_a_station(tab):
    tab.map.grab()
    beneath = tab.map.errors.bar.box.center()
    click(tab, *tab.map.viewport.place(beneath), "add")
    tab.map.grab()
    assert not tab.map.errors.bar.box.contains(beneath)
