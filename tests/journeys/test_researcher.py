"""The examples beyond one location: a tomogram, a new station, a single seismogram."""

from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.earth.blocks import BlockModel
from support.analyst import wait_until


def test_tomography_of_antofagasta_is_run_and_put_to_use(user):
    user.click("welcome_example_antofagasta-1964")
    user.step("opened")
    user.press("Ctrl+3")
    user.step("structure")
    user.click("structure_run")
    user.step("inverted")
    assert any(patch.colour for patch in user.window.tabs.structure.desk.views.section.patches)
    user.click("structure_use")
    user.settle()
    user.press("Ctrl+1")
    user.locate()
    user.step("located")
    assert isinstance(user.scene.location.model, BlockModel)


def test_network_of_lima_gains_its_best_next_station(user):
    user.open_lima()
    user.locate()
    user.press("Ctrl+4")
    user.step("present")
    tab = user.window.tabs.network
    at = user.hypocentre
    assert tab.planner.plan.source == (at.latitude, at.longitude)
    tab.docks["network_design"].raise_()
    user.step("design")
    tab.design.run.click()
    user.step("found")
    found = tab.planner.plan.found
    assert all(new < 0.9 * old for old, new in zip(found.before_km, found.after_km, strict=True))
    maps = tab.map.errors.maps
    assert (maps.planned.epicentre_km < 0.9 * maps.present.epicentre_km).any()


def test_single_station_gives_an_epicentre(user):
    user.click("welcome_example_single-station")
    user.step("opened")
    panel = user.window.locate_tab.panels["single_station"]
    wait_until(lambda: panel.found and not panel.lane.busy, 120)
    user.step("polarised")
    assert not panel.visibleRegion().isEmpty() and "Single station" in user.find("status").text()
    before, depth_km = user.workspace.inputs(), panel.found.hypocentre.depth_km
    panel.locate_button.click()
    user.step("located")
    assert abs(user.scene.location.solution.hypocentre.depth_km - depth_km) <= 0.05
    (station,), found = user.scene.stations, user.hypocentre
    _, towards = distance_azimuth(
        station.latitude, station.longitude, found.latitude, found.longitude
    )
    assert abs((towards - user.scene.picks[0].back_azimuth_deg + 180) % 360 - 180) < 2
    user.workspace.undo()
    user.settle()
    assert user.workspace.inputs() == before
