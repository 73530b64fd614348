import math
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QRegion
from PySide6.QtWidgets import QToolButton

from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.section import SectionPanel
from hypodesk.gui.theme import colours
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.sketch import Sketch
from support.map_scenes import FIJI, PERU, recorded, scene_about
from support.pointer import click, colour_at, double_click, move, press, release, wheel


@pytest.fixture
def intents(qapp):
    return Intents()


@pytest.fixture
def section(qtbot, intents):
    section = SectionPanel(intents)
    qtbot.addWidget(section)
    section.resize(620, 200)
    section.show()
    section.show_scene(scene_about())
    return section


def test_a_drag_changes_only_the_depth_and_the_axes_keep_still(section, intents):
    dragged, placed = recorded(intents.trial_dragged), recorded(intents.trial_placed)
    view, frame = section.view, section.view.frame
    target = QPointF(view.marker.x() + 25, frame.y(50))
    press(view, view.marker)
    move(view, target)
    section.show_scene(scene_about(replace(PERU, depth_km=300)))
    wheel(view, target, 2)
    assert view.frame == frame
    assert view.marker.y() == pytest.approx(target.y(), abs=1)
    release(view, target)
    assert placed == dragged
    assert placed[0].depth_km == pytest.approx(50, abs=0.5)
    assert replace(placed[0], depth_km=PERU.depth_km) == PERU


def test_the_axes_keep_still_during_a_drag_on_the_map_and_follow_after(section, intents):
    frame, far = section.view.frame, replace(PERU, longitude=-81)
    intents.trial_dragged.emit(far)
    section.show_scene(replace(section.hand.scene, trial=far))
    assert section.view.frame == frame
    intents.trial_placed.emit(far)
    assert section.view.frame.box.contains(section.view.frame.point(far))


def test_the_trial_cannot_be_lifted_above_the_highest_station(section, intents):
    placed = recorded(intents.trial_placed)
    double_click(section.view, QPointF(300, 5))
    assert placed[0].depth_km == -2.5


def test_the_down_arrow_deepens(section, intents, qtbot):
    placed = recorded(intents.trial_nudged)
    qtbot.keyClick(section.view, Qt.Key.Key_Down)
    assert 0 < placed[0].depth_km - PERU.depth_km < 2


def test_stations_stand_at_their_elevation_and_can_be_selected(section, intents):
    selected, points = recorded(intents.picks_selected), section.view.station_points()
    assert points[0, 1] - points[4, 1] == pytest.approx(2 * section.view.frame.px_per_km)
    click(section.view, QPointF(*points[4]))
    assert selected == [{8, 9}]


def test_the_depth_interval_is_drawn_to_its_ends(section):
    view = section.view
    x = math.floor(view.marker.x())
    inside, outside = (colour_at(view, QPointF(x, view.frame.y(km))) for km in (41, 44))
    assert inside.green() - inside.red() > 50 > outside.green() - outside.red()


@pytest.mark.parametrize(("button", "coordinate"), [("W–E", "longitude"), ("S–N", "latitude")])
def test_either_direction_keeps_the_stations_order_across_180(section, button, coordinate):
    scene = scene_about(FIJI, event="two")
    section.show_scene(scene)
    click(next(b for b in section.findChildren(QToolButton) if b.text() == button), QPointF(5, 5))
    order = sorted(range(6), key=lambda i: getattr(scene.stations[i], coordinate) % 360)
    assert section.view.station_points()[:, 0].argsort().tolist() == order
    assert section.view.frame.length_km < 400


def test_an_agency_is_named_unless_it_gives_no_depth(section):
    scene = section.hand.scene
    flat = Solution(hypocentre=Hypocentre(-12.3, -77.3, math.nan), agency="Flat")
    section.show_scene(replace(scene, others=(*scene.others, flat), event="two"))
    section.grab()
    names = [label.text for label in section.view.labels.placed]
    assert "<b>A&B</b>" in names
    assert "Flat" not in names


def test_with_no_event_it_is_blank(section):
    section.show_scene(Scene())
    assert colour_at(section.view, QPointF(100, 160)).name() == colours().background


@pytest.mark.parametrize("far", [{"longitude": -85}, {"longitude": -70}, {"depth_km": 400}])
def test_a_trial_dragged_out_of_view_stays_off_the_axes(section, intents, far):
    view = section.view
    before = view.grab().toImage()
    intents.trial_dragged.emit(replace(PERU, **far))
    after, box = view.grab().toImage(), view.frame.box.toRect()
    assert box.adjusted(15, 15, -15, -15).contains(view.marker.toPoint())
    for margin in QRegion(view.rect()) - QRegion(box):
        assert after.copy(margin) == before.copy(margin)


def test_a_trial_below_the_view_is_nudged_from_where_it_is(section, intents, qtbot):
    nudged = recorded(intents.trial_nudged)
    wheel(section.view, QPointF(300, 100), 8)
    assert section.view.frame.bottom_km < PERU.depth_km / 2
    qtbot.keyClick(section.view, Qt.Key.Key_Down)
    assert 0 < nudged[0].depth_km - PERU.depth_km < 1


def test_one_station_above_the_trial_gives_a_section_longer_than_it_is_deep(section):
    scene = scene_about(count=1, event="alone")
    (station,) = scene.stations
    under = Hypocentre(station.latitude, station.longitude, 10.0)
    section.show_scene(replace(scene, trial=under, location=None, others=()))
    assert section.view.frame.length_km > section.view.frame.bottom_km > 10


def test_the_section_closes_in_when_a_far_station_is_mended(section):
    scene, frame = section.hand.scene, section.view.frame
    far = replace(scene.pick_stations[0], longitude=-20)
    section.show_scene(replace(scene, pick_stations=(far, far, *scene.pick_stations[2:])))
    assert section.view.frame.length_km > 5000
    section.show_scene(scene)
    assert section.view.frame == frame


@pytest.mark.parametrize("wide_km", [0.5, 3, 90])
def test_a_cloud_is_seen_from_near_in_its_true_shape(section, wide_km):
    half_deg = wide_km / 2 / 108.7  # km in a degree at 12.4° S
    dots = np.add([(0, -half_deg, -1.5), (0, half_deg, 1.5)], (PERU.latitude, PERU.longitude, 30))
    section.show_sketch(Sketch(dots=dots))
    section.frame_sketch()
    for change in (
        lambda: None,
        lambda: section.resize(900, 150),
        lambda: wheel(section.view, QPointF(300, 80), -2),
    ):
        change()
        frame = section.view.frame
        across_px, down_px = np.ptp(frame.project(dots), axis=0)
        assert across_px / down_px == pytest.approx(wide_km / 3, rel=0.01)
        assert all(frame.box.contains(x, y) for x, y in frame.project(dots).tolist())
        assert max(across_px / frame.box.width(), down_px / frame.box.height()) > 0.35
