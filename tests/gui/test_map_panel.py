import math
import threading
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QMenu, QToolButton

from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.gui.intents import Intents
from hypodesk.gui.map import basemap
from hypodesk.gui.map.gap import widest_gap
from hypodesk.gui.map.sites import UNUSED
from hypodesk.gui.panels.map_panel import MapPanel
from hypodesk.location.results import MisfitGrid
from hypodesk.workspace.scene import Scene
from support.map_scenes import FIJI, PERU, fit_at, recorded, scene_about
from support.pointer import click, colour_at, double_click, move, press, release, wheel


@pytest.fixture
def intents(qapp):
    return Intents()


@pytest.fixture
def panel(qtbot, intents):
    panel = MapPanel(intents)
    qtbot.addWidget(panel, before_close_func=MapPanel.shut_down)
    panel.resize(620, 330)
    panel.show()
    panel.show_scene(scene_about())
    return panel


def settle(qtbot, panel):
    panel.grab()
    qtbot.waitUntil(lambda: not panel.view.loading, timeout=30_000)
    return panel.grab().toImage()


def switch(panel, text):
    next(a for a in panel.layers_menu.actions() if a.text().startswith(text)).trigger()


def push(panel, text):
    button = next(b for b in panel.findChildren(QToolButton) if b.text() == text)
    click(button, QPointF(5, 5))


def station_at(panel, index):
    station = panel.hand.scene.stations[index]
    return panel.view.viewport.point(station.latitude, station.longitude)


def test_a_drag_reports_each_move_and_then_the_release(panel, intents):
    dragged, placed = recorded(intents.trial_dragged), recorded(intents.trial_placed)
    view, start = panel.view, panel.view.marker
    press(view, start)
    for step in (10, 20, 30):
        move(view, start + QPointF(step, 0))
    assert (len(dragged), placed) == (3, [])
    release(view, start + QPointF(30, 0))
    assert placed == dragged[-1:]
    assert (placed[0].latitude, placed[0].depth_km) == pytest.approx((PERU.latitude, PERU.depth_km))
    east_km = (placed[0].longitude - PERU.longitude) * 108.7  # km in a degree at 12.4° S
    assert east_km == pytest.approx(30 * view.viewport.km_per_px, rel=0.01)


def test_a_stale_scene_moves_neither_the_held_marker_nor_the_map(panel):
    view, start, viewport = panel.view, panel.view.marker, panel.view.viewport
    press(view, start)
    move(view, start + QPointF(40, 20))
    panel.show_scene(scene_about(Hypocentre(-20, -70, 5)))
    assert (view.marker - start - QPointF(40, 20)).manhattanLength() < 0.01
    assert view.viewport == viewport
    release(view, start + QPointF(40, 20))


def test_another_event_ends_the_drag_without_moving_its_trial(panel, intents):
    placed, start = recorded(intents.trial_placed), panel.view.marker
    press(panel.view, start)
    move(panel.view, start + QPointF(40, 0))
    panel.show_scene(scene_about(FIJI, event="two"))
    move(panel.view, start + QPointF(60, 0))
    release(panel.view, start + QPointF(60, 0))
    assert (placed, panel.hand.trial) == ([], FIJI)


def test_a_drag_across_180_gives_a_western_longitude(panel, intents):
    panel.show_scene(scene_about(FIJI, event="two"))
    placed, view = recorded(intents.trial_placed), panel.view
    assert view.viewport.bounds.east - view.viewport.bounds.west < 10
    assert all(view.viewport.rect.contains(station_at(panel, i)) for i in range(6))
    target = view.viewport.point(FIJI.latitude, -179.5)
    press(view, view.marker)
    move(view, target)
    release(view, target)
    assert placed[0].longitude == pytest.approx(-179.5, abs=0.02)


def test_arrows_add_up_before_any_scene_answers(panel, intents, qtbot):
    placed = recorded(intents.trial_nudged)
    for key in (Qt.Key.Key_Up, Qt.Key.Key_Up, Qt.Key.Key_Left):
        qtbot.keyClick(panel.view, key)
    assert PERU.latitude < placed[0].latitude < placed[1].latitude
    assert placed[2].longitude < PERU.longitude


def test_a_double_click_or_the_menu_places_the_trial(panel, intents):
    placed, view, at = recorded(intents.trial_placed), panel.view, QPointF(90, 200)
    double_click(view, at)
    mouse = QContextMenuEvent.Reason.Mouse
    QApplication.sendEvent(view, QContextMenuEvent(mouse, at.toPoint(), at.toPoint()))
    menu = view.findChild(QMenu)
    menu.actions()[0].trigger()
    menu.close()
    assert [(h.latitude, h.longitude) for h in placed] == [view.viewport.place(at)] * 2


def test_clicks_select_a_stations_picks(panel, intents):
    selected, control = recorded(intents.picks_selected), Qt.KeyboardModifier.ControlModifier
    unselected = panel.grab().toImage()
    click(panel.view, station_at(panel, 1))
    panel.show_scene(replace(panel.hand.scene, selected_picks=selected[0]))
    assert panel.grab().toImage() != unselected
    click(panel.view, station_at(panel, 2), control)
    click(panel.view, station_at(panel, 1), control)
    click(panel.view, QPointF(60, 100))
    assert selected == [{2, 3}, {2, 3, 4, 5}, set(), set()]


def test_stations_are_red_when_late_blue_when_early_and_struck_when_unused(panel):
    scene = panel.hand.scene
    residuals, weights = [2, 0.1, -2, 9, 2, 2] + [0] * 6, [1, 1, 1, 0, 0, 0] + [1] * 6
    scene = replace(scene, fit=fit_at(PERU, scene.pick_stations, residuals, weights))
    panel.show_scene(scene)
    late, early, unused = (colour_at(panel.view, station_at(panel, i)) for i in range(3))
    assert late.red() > late.blue() + 80
    assert early.blue() > early.red() + 80
    assert panel.hand.sites.shades(scene)[2] == UNUSED
    assert unused.blue() > unused.red() + 20  # the sea shows through
    stroke = (colour_at(panel.view, station_at(panel, 2) + QPointF(5, -y)) for y in range(3, 8))
    assert min(each.lightness() for each in stroke) < 120


def test_the_analysts_view_stays_until_the_event_changes(panel, intents):
    view, placed = panel.view, recorded(intents.trial_placed)
    framed, grabbed = view.viewport, view.viewport.place(QPointF(80, 100))
    press(view, QPointF(80, 100))
    move(view, QPointF(130, 120))
    release(view, QPointF(130, 120))
    wheel(view, QPointF(130, 120), 5)
    panel.show_scene(scene_about())
    assert view.viewport.px_per_degree > 2 * framed.px_per_degree
    assert view.viewport.place(QPointF(130, 120)) == pytest.approx(grabbed)
    assert placed == []
    panel.show_scene(scene_about(event="two"))
    assert view.viewport == framed


def test_a_solution_outside_the_frame_widens_it(panel):
    location = scene_about(Hypocentre(-16, -79, 20)).location
    panel.show_scene(replace(panel.hand.scene, location=location))
    assert panel.view.viewport.bounds.contains(-16, -79)


def test_buttons_frame_the_network_and_the_epicentre(panel):
    scene, framed = panel.hand.scene, panel.view.viewport
    panel.show_scene(replace(scene, stations=StationSet([*scene.stations, Station("X", -5, -80)])))
    push(panel, "Network")
    assert panel.view.viewport.bounds.contains(-5, -80)
    push(panel, "Epicentre")
    assert panel.view.viewport.km_per_px < framed.km_per_px / 3
    push(panel, "Event")
    assert panel.view.viewport == framed


def test_the_basemap_is_read_off_the_gui_thread(panel, qtbot, monkeypatch):
    threads, outlines = set(), basemap.outlines
    monkeypatch.setattr(
        basemap, "outlines", lambda *a: threads.add(threading.current_thread()) or outlines(*a)
    )
    image = settle(qtbot, panel)
    assert threads
    assert threading.main_thread() not in threads
    sea, land = (
        image.pixelColor(panel.view.viewport.point(*place).toPoint())
        for place in ((-12.7, -78.6), (-12.9, -75.6))
    )
    assert sea.blue() - sea.red() > 15 > land.blue() - land.red()


def test_labels_touch_neither_each_other_nor_a_station(panel, qtbot):
    panel.show_scene(scene_about(count=50, event="two"))
    settle(qtbot, panel)
    labels = panel.view.labels.placed
    assert "<b>A&B</b>" in [label.text for label in labels]
    assert sum(label.font.italic() for label in labels) > 1  # towns
    assert not any(a.box.intersects(b.box) for a, b in combinations(labels, 2))
    assert not any(a.box.contains(station_at(panel, i)) for a in labels for i in range(50))


@pytest.mark.parametrize("name", ["S−P", "Rays", "Azimuthal gap"])
def test_optional_layers_come_and_go(panel, name):
    panel.show_scene(replace(panel.hand.scene, circles_km={1: 60.0, 3: math.nan}))
    without = panel.grab().toImage()
    switch(panel, name)
    assert panel.grab().toImage() != without
    switch(panel, name)
    assert panel.grab().toImage() == without


def test_the_gap_counts_only_used_picks():
    stations = [Station("N", 1, 0), Station("E", 0, 1), Station("S", -1, 0), Station("W", 0, -1)]
    fit = fit_at(Hypocentre(0, 0, 5), stations, weight=[0, 1, 1, 1])
    assert widest_gap(fit) == pytest.approx((270, 180))


def test_the_misfit_is_asked_for_and_drawn_where_it_is_low(panel, intents, qtbot):
    panel.show_scene(scene_about(FIJI, event="two"))
    wanted, view = recorded(intents.misfit_grid_wanted), panel.view
    switch(panel, "Misfit")
    south, north, west, east = wanted[0]
    assert (south, north, west, east) == view.viewport.bounds
    latitudes, longitudes = np.linspace(south, north, 40), np.linspace(west, east, 50)
    best = QPointF(120, 90)
    latitude, longitude = view.viewport.place(best)
    rms_s = np.hypot(latitudes[:, None] - latitude, (longitudes - longitude + 180) % 360 - 180)
    grid = MisfitGrid(latitudes=latitudes, longitudes=longitudes, depth_km=30, rms_s=rms_s + 0.3)
    panel.show_scene(replace(panel.hand.scene, misfit_grid=grid))
    darkest, *others = (colour_at(view, best + QPointF(0, y)).red() for y in (0, 60, 170))
    assert abs(darkest - others[1]) > abs(others[0] - others[1]) > 0
    wheel(view, best, 1)
    qtbot.waitUntil(lambda: wanted[-1] == view.viewport.bounds)
    switch(panel, "Misfit")
    assert wanted[-1] is None


def test_the_map_exports_as_svg_with_text_as_text(panel, qtbot, tmp_path):
    with qtbot.waitSignal(panel.view.exporter.finished):
        panel.view.exporter.export(tmp_path / "map.svg")
    assert "&lt;b&gt;A&amp;B&lt;/b&gt;" in (tmp_path / "map.svg").read_text()


def test_scenes_that_lack_things_are_drawn(panel, intents):
    scene = scene_about(event="two")
    nowhere = Solution(hypocentre=Hypocentre(math.nan, math.nan, math.nan), agency="X")
    unknown = replace(scene, pick_stations=(None,) * 12, others=(nowhere,))
    for each in (replace(scene, trial=None, fit=None, location=None), unknown, Scene()):
        panel.show_scene(each)
        move(panel.view, QPointF(50, 50))
        panel.grab()
    placed = recorded(intents.trial_placed)
    double_click(panel.view, QPointF(50, 50))
    assert (panel.view.marker, placed) == (None, [])


def huddle():
    """Three stations and an agency within a few pixels of an epicentre on the network's edge."""
    places = [(-12.08, -76.97), (-11.99, -76.84), (-11.99, -76.55), (-8.8, -77.9), (-13.5, -72)]
    stations = tuple(Station(f"ST{i}", *at) for i, at in enumerate([*places, (-14.7, -75.6)]))
    picked = tuple(station for station in stations for _ in "PS")
    theirs = Solution(hypocentre=replace(PERU, longitude=-77.12), agency="An agency's long name")
    return replace(
        scene_about(event="huddle"),
        stations=StationSet(stations),
        pick_stations=picked,
        fit=fit_at(PERU, picked),
        others=(theirs,),
    )


@pytest.mark.parametrize("height", [250, 280, 330])
def test_stations_in_a_huddle_keep_their_names_and_an_agencys_goes_out_to_sea(panel, height):
    panel.resize(680, height)
    panel.show_scene(huddle())
    panel.grab()
    boxes = {label.text: label.box for label in panel.view.labels.placed}
    assert {f"ST{i}" for i in range(6)} <= boxes.keys()
    assert boxes["An agency's long name"].right() < station_at(panel, 0).x()


def test_no_label_lies_under_the_gaps_figure(panel):
    panel.show_scene(scene := huddle())
    switch(panel, "Azimuthal gap")
    panel.grab()
    start_deg, width_deg = widest_gap(scene.fit)
    middle = math.radians(start_deg + width_deg / 2)
    at = panel.view.marker + QPointF(math.sin(middle), -math.cos(middle)) * 53
    figure = QRectF(at.x() - 20, at.y() - 5, 40, 10)
    assert not panel.view.labels.is_free(figure)
    assert not any(label.box.intersects(figure) for label in panel.view.labels.placed)


def test_the_frame_closes_in_when_a_far_station_is_mended(panel):
    scene, framed = panel.hand.scene, panel.view.viewport
    far = Station("S00", -12, 77)
    panel.show_scene(replace(scene, pick_stations=(far, far, *scene.pick_stations[2:])))
    assert panel.view.viewport.bounds.contains(-12, 77)
    panel.show_scene(scene)
    assert panel.view.viewport == framed


def test_a_close_view_follows_the_solution_and_stays_close(panel):
    scene, wide = replace(panel.hand.scene, others=()), panel.view.viewport
    panel.show_scene(scene)
    push(panel, "Epicentre")
    moved = replace(PERU, latitude=PERU.latitude - 0.5)
    panel.show_scene(replace(scene, trial=moved, location=scene_about(moved).location))
    assert panel.view.viewport.bounds.contains(moved.latitude, moved.longitude)
    assert panel.view.viewport.km_per_px < wide.km_per_px / 3


def test_the_ellipse_keeps_its_tint_from_inside(panel):
    panel.view.zoom(200, panel.view.marker)
    assert colour_at(panel.view, QPointF(100, 100)).name() not in (
        basemap.LIGHT.sea,
        basemap.DARK.sea,
    )


def test_a_picture_names_the_event_and_asks_no_one_to_drag(panel, intents, qtbot, tmp_path):
    def exported():
        with qtbot.waitSignal(panel.view.exporter.finished):
            panel.view.exporter.export(tmp_path / "map.svg")
        return (tmp_path / "map.svg").read_text(encoding="utf-8")

    assert ">one<" in exported() and "Trial" not in exported()
    intents.trial_placed.emit(replace(PERU, latitude=-12.5))
    assert ">Trial<" in exported()
