import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from hypodesk.catalog.times import format_time
from hypodesk.earth.layers import half_space
from hypodesk.messages import Message
from hypodesk.workspace.catalogue import KNOWN, LATEST, Source
from hypodesk.workspace.catalogue_runs import failures
from hypodesk.workspace.project.ledger import Ledger, difference, restore
from support.analyst import LEFT, wait_until
from support.ring_network import CENTRE, DEPTH_KM, ORIGIN_S, write_ring


def settle(analyst):
    analyst.settle()
    wait_until(lambda: not analyst.window.tabs.catalogue.busy)
    analyst.settle()


def column(tab, name):
    return [tab.table.columns[tab.table.names.index(name)].text(key) for key in tab.table.keys]


def write_agency(folder):
    """It puts "a" 0.1° north and 3 km deeper, and knows of an event that has no picks."""
    path = folder / "agency.csv"
    path.write_text(
        "event,time,latitude,longitude,depth_km,agency,magnitude\n"
        f"a,{format_time(ORIGIN_S)},{CENTRE[0] + 0.1},{CENTRE[1]},{DEPTH_KM + 3},IGP,4.2\n"
        f"lone,{format_time(ORIGIN_S - 1e6)},-15.5,-70.5,90,IGP,\n"
    )
    return path


@pytest.fixture
def tab(analyst, tmp_path):
    """Events a, b and c at one place. One of b's picks is 3 s late; "thin" has only one."""
    picks, stations = write_ring(tmp_path, events=("a", "b", "c"))
    lines = picks.read_text().splitlines()
    late = next(i for i, line in enumerate(lines) if line.startswith("b,R3,P"))
    lines[late] = f"b,R3,P,{format_time(ORIGIN_S + 3600 + np.hypot(34.25, DEPTH_KM) / 6 + 3)}"
    picks.write_text("\n".join([*lines, f"thin,R0,P,{format_time(ORIGIN_S + 9e4)}"]))
    analyst.open_files(picks, stations, write_agency(tmp_path))
    assert analyst.window.tabs.catalogue is None
    analyst.press("Ctrl+2")
    settle(analyst)
    return analyst.window.tabs.catalogue


@pytest.fixture
def located(analyst, tab):
    analyst.click("catalogue_locate_all")
    settle(analyst)
    return tab


def test_locate_all_keeps_solutions_with_their_recipe_and_reasons(analyst, located):
    contents = analyst.workspace.contents
    for name in "abc":
        (solution,) = contents.solutions[name]
        assert solution.hypocentre.depth_km == pytest.approx(DEPTH_KM, abs=0.1)
        assert solution.recipe["model"] == contents.setup.model.to_json()
    assert list(failures(contents)) == ["thin"]
    assert located.histogram.caption.text().startswith("Median 12.0 km; 90% from 12.0 to ")
    states = column(located, "status")
    assert states == [*["Located"] * 3, f"Failed: {failures(contents)['thin']}", "No picks"]

    again = restore(difference(Ledger(), contents, "a", whole=True)[1]).contents
    assert failures(again) == failures(contents)
    assert isinstance(failures(again)["thin"], Message)  # so that it follows the language
    assert again.solutions == contents.solutions


def test_the_worst_event_sorts_first_and_opens_with_its_stored_solution(analyst, located):
    header = located.table.horizontalHeader()
    left = header.sectionViewportPosition(located.table.names.index("outliers"))
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(left + 20, 8))
    assert column(located, "event")[0] == "b"
    QTest.mouseClick(located.table.viewport(), LEFT, pos=QPoint(20, 8))
    QTest.mouseDClick(located.table.viewport(), LEFT, pos=QPoint(20, 8))
    analyst.settle()
    assert analyst.window.locate_tab.isVisible()
    location = analyst.scene.location
    assert (location.solution,) == analyst.workspace.contents.solutions["b"]
    assert not location.outdated
    assert location.fit.used.sum() == 15
    assert any("R3 P is 3.0 s late" in str(note) for note in location.notes)


def test_the_current_event_shows_what_locate_all_found(analyst, located):
    assert analyst.scene.location.solution is analyst.workspace.contents.solutions["a"][-1]


def test_an_event_keeps_its_own_fixed_epicentre(analyst, tab):
    analyst.workspace.edit_settings("Fix", fix_epicentre=(-16.02, -71.0))
    settle(analyst)
    analyst.press("R")
    settle(analyst)
    solutions = analyst.workspace.contents.solutions
    assert solutions["a"][-1].recipe["run"] == 1
    assert solutions["a"][-1].hypocentre.latitude == pytest.approx(-16.02)
    assert solutions["c"][-1].hypocentre.latitude == pytest.approx(-16.0, abs=1e-3)


def test_stop_keeps_what_is_finished(analyst, tab):
    analyst.workspace.edit_settings("Fix", fix_epicentre=(-16.0, -71.0))  # "a" goes last, alone
    settle(analyst)
    tab.locator.progressed.connect(lambda: tab.locator.located and tab.locator.stop())
    analyst.click("catalogue_locate_all")
    settle(analyst)
    solutions = analyst.workspace.contents.solutions
    assert [name for name in "abc" if "run" in solutions[name][-1].recipe] == ["b", "c"]


def test_filters_narrow_what_is_accepted_and_undo_takes_it_back(analyst, located):
    analyst.find("catalogue_limited").setCurrentText("Outliers")
    QTest.keyClicks(analyst.find("catalogue_to"), "0,5")
    assert column(located, "event") == ["a", "c"]
    analyst.click("catalogue_accept_all")
    assert set(analyst.workspace.contents.preferred) == {"a", "c"}
    analyst.workspace.undo()
    assert not analyst.workspace.contents.preferred
    QTest.keyClicks(analyst.find("catalogue_to"), "x")
    assert '"0,5x" is not a number' in analyst.find("catalogue_summary").text()
    analyst.click("catalogue_clear")
    QTest.keyClicks(analyst.find("catalogue_search"), "r3")
    assert column(located, "event") == ["b"]


def test_accept_straight_after_a_run_takes_its_solutions(analyst, tab):
    tab.locator.reported.connect(tab.accept)
    analyst.click("catalogue_locate_all")
    settle(analyst)
    assert set(analyst.workspace.contents.preferred) == set("abc")


def test_a_stored_solution_is_flagged_once_the_model_differs(analyst, located):
    setup = analyst.workspace.contents.setup
    analyst.workspace.edit_setup(setup.with_model(half_space(5.0)), "Model")
    analyst.workspace.select_event("c")
    analyst.settle()
    assert analyst.scene.location.outdated


def test_shifts_from_an_agency_and_from_an_earlier_run(analyst, located):
    located.bar.against.choose(Source("agency", "IGP"))
    settle(analyst)
    assert column(located, "shift_km")[:2] == ["11.1", ""]
    assert column(located, "depth_shift_km")[0] == "-3.0"
    analyst.click("catalogue_accept_all")
    analyst.workspace.edit_settings("Fix depth", fix_depth_km=20.0)
    analyst.click("catalogue_locate_all")
    located.bar.against.choose(Source("run", 1))
    settle(analyst)
    assert column(located, "depth_shift_km")[:3] == ["+8.0"] * 3


def test_the_status_says_whether_the_row_shows_the_accepted_solution(analyst, located):
    analyst.click("catalogue_accept_all")
    analyst.workspace.edit_settings("Fix depth", fix_depth_km=20.0)
    said, warned = [], []
    located.confirmed.connect(said.append)
    located.reported.connect(lambda _, notes: warned.extend(notes))
    analyst.click("catalogue_locate_all")
    settle(analyst)
    assert said[0].startswith("Events located: 3 of 4. The latest solutions are now on show.")
    assert warned[0].startswith("Failed: 1.")
    for source, shown in (
        (LATEST, ("20.0", "Not the accepted solution")),
        (KNOWN, ("12.0", "Accepted, has a later solution")),
        (Source("agency", "IGP"), ("15.0", "Not the accepted solution")),
    ):
        located.bar.shown.choose(source)
        settle(analyst)
        assert (column(located, "depth_km")[0], column(located, "status")[0]) == shown


def test_our_solutions_show_the_agencys_magnitude(located):
    assert column(located, "author")[0] == "hypodesk"
    assert column(located, "magnitude")[:2] == ["4.2", ""]


def test_box_polygon_and_section_are_drawn_on_the_map(analyst, located):
    view = located.map
    at = view.viewport.point(*CENTRE).toPoint()

    def drag(tool, reach):
        analyst.click(f"catalogue_{tool}_tool")
        QTest.mousePress(view, LEFT, pos=at - reach)
        QTest.mouseRelease(view, LEFT, pos=at + reach)

    drag("box", QPoint(15, 15))
    assert analyst.workspace.chosen_events == set("abc")
    QTest.mouseClick(view, LEFT, pos=at + QPoint(40, 0))
    assert not analyst.workspace.chosen_events
    analyst.click("catalogue_polygon_tool")
    for corner in (QPoint(-20, 10), QPoint(20, 10)):
        QTest.mouseClick(view, LEFT, pos=at + corner)
    QTest.mouseDClick(view, LEFT, pos=at + QPoint(0, -20))
    assert analyst.workspace.chosen_events == set("abc")

    drag("section", QPoint(60, 0))
    settle(analyst)
    cloud = located.section.chart.marks
    assert cloud.rows.tolist() == [0, 1, 2]
    assert cloud.x == pytest.approx(60 * view.viewport.km_per_px, rel=0.03)
    chart = located.section.chart
    assert chart.position(0, 10).y() > chart.position(0, 0).y()
    assert located.wadati.caption.text().startswith("Vp/Vs 1.730")


def test_it_rests_while_hidden_and_the_keys_of_locate_rest_meanwhile(analyst, tab):
    assert not analyst.window.commands.next_event.isEnabled()
    analyst.press("Ctrl+1")
    assert analyst.window.commands.next_event.isEnabled()
    before = tab.listing
    analyst.locate()
    assert tab.listing is before and not tab.busy
    analyst.press("Ctrl+2")
    settle(analyst)
    assert column(tab, "status")[:2] == ["Located", "Not located"]


def test_a_catalogue_without_picks_is_shown(analyst, tmp_path):
    analyst.open_files(write_agency(tmp_path))
    settle(analyst)
    tab = analyst.window.tabs.catalogue
    assert tab.isVisible()
    assert column(tab, "depth_km") == ["15.0", "90.0"]
    assert not analyst.window.commands.locate.isEnabled()


def test_the_open_example_is_named(lima):
    assert lima.workspace.contents.attachments["example"].values["name"] == "lima-2003"
