"""One earthquake, from its readings to its report."""

import csv

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.messages import tr
from support.analyst import LEFT, wait_until
from support.ring_network import CENTRE, DEPTH_KM, write_ring


def test_lima_is_located_dragged_thinned_compared_and_reported(user, tmp_path):
    user.step("welcome")
    user.open_lima()
    user.step("opened")
    user.locate()
    user.step("located")
    found, rms_s = user.hypocentre, user.scene.fit.rms_s

    canvas, point = user.take_trial()
    user.move_to(canvas, point := point + QPoint(-40, 25))
    user.step("dragging")
    assert user.scene.fit.rms_s > rms_s
    QTest.mouseRelease(canvas, LEFT, pos=point)
    user.step("dropped")
    assert user.hypocentre.latitude == pytest.approx(found.latitude, abs=0.01)

    found = user.hypocentre
    zam = next(i for i, pick in enumerate(user.scene.picks) if pick.station == "ZAM")
    user.click_row(user.show("residual_table").sheet, zam)
    user.press("Space")
    user.step("without-zam")
    assert not user.scene.picks[zam].used and user.hypocentre != found
    user.press("Ctrl+Z")
    user.settle()
    assert user.scene.picks[zam].used
    assert user.hypocentre.latitude == pytest.approx(found.latitude, abs=0.01)

    neic = next(i for i, other in enumerate(user.scene.others) if "NEIC" in other.agency)
    compare = user.show("compare")
    user.click_row(compare.solutions, neic)
    user.step("compared")
    wait_until(lambda: compare.picks.keys, timeout_s=10)  # the stations that disagree
    assert "NEIC" in compare.summary.text()
    ours, theirs = user.hypocentre, user.scene.others[neic].hypocentre
    apart_km, _ = distance_azimuth(ours.latitude, ours.longitude, theirs.latitude, theirs.longitude)
    assert user.scene.comparisons[neic].distance_km == pytest.approx(apart_km, rel=0.01)

    user.press("Ctrl+P")
    user.name_file(report := tmp_path / "lima.pdf")
    wait_until(lambda: report.name in user.find("confirmation").text())
    user.step("reported")
    assert report.read_bytes().startswith(b"%PDF")


def test_typed_readings_make_a_new_event(user, tmp_path):
    picks, stations = (path.read_text().splitlines() for path in write_ring(tmp_path, 5, ["e"]))
    user.click("welcome_new_event")
    user.step("empty")
    sheet = user.show("residual_table").sheet
    sheet.setFocus()
    user.press("Insert")
    for row, (_, station, phase, time) in enumerate(csv.reader(picks[1:])):
        time = time.removesuffix("Z").replace("T", " ")
        for text in (station, phase, time.split()[1] if row else time):  # the date only once
            user.type_cell(sheet, text)
    user.step("typed")
    assert len(user.scene.picks) == 10
    no_stations_yet = tr("Picks used: {used} of {count}", used=0, count=10)
    assert user.show("residual_table").caption.text() == no_stations_yet

    user.click("add_stations")
    table = user.find("station_table")
    for row, (code, latitude, longitude, *_) in enumerate(csv.reader(stations[1:])):
        assert table.item(row, 0).text() == code
        table.item(row, 1).setText(latitude)
        table.item(row, 2).setText(longitude)
    user.step("stations")
    user.find("stations_dialog").accept()
    user.step("located")
    found = user.hypocentre
    assert (found.latitude, found.longitude) == pytest.approx(CENTRE, abs=1e-3)
    assert found.depth_km == pytest.approx(DEPTH_KM, abs=0.1)
