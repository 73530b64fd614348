"""A month of the Colombian bulletin, from its files to a new crust, QuakeML and a project."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from hypodesk.formats.reading import read
from hypodesk.gui.dialogs.form import FormDialog
from hypodesk.workspace.inputs import Inputs
from support.analyst import LEFT, wait_until
from support.data_dialogs import command, drop, open_dialog
from support.journey import journey

FILES = (
    "nordic/sgc_2018-02_select.out",
    "station0/sgc_STATION0.HYP",
    "stations_csv/sgc_stations_noheader.csv",
)


@pytest.fixture
def user(qtbot, shared, tmp_path):
    with journey(tmp_path, "colombia") as user:
        drop(user, *(shared / "formats" / name for name in FILES))
        yield user


def test_it_opens_locates_and_compares_with_no_editing(user):
    contents = user.workspace.contents
    assert (len(contents.events), len(contents.agency_solutions)) == (90, 90)
    assert contents.setup.model.top_km == (0, 4, 25, 32, 40, 100)
    # The two lists put it on either side of the equator.
    assert "PTLC" in user.find("notice_text").text()
    assert contents.stations.find("PTLC") is None

    user.locate()
    (comparison,) = user.scene.comparisons
    assert comparison.other.hypocentre.latitude == pytest.approx(4.883)

    setup, apart_km = contents.setup, []
    for name in contents.events.names:
        picks = contents.events.picks(name)
        inputs = Inputs(
            name, picks, contents.stations, setup.model, setup.settings, contents.delays
        )
        run = inputs.solve(None)
        with pytest.raises(StopIteration) as end:
            while True:
                next(run)
        compared = inputs.comparisons(end.value.value.solution, contents.agency_solutions[name])
        apart_km.append(compared["comparisons"][0].distance_km)
    # The same picks and model as SGC's: within the few km that a regional network resolves.
    assert np.median(apart_km) < 5


def mend_the_worst_event(user):
    table = user.window.tabs.catalogue.table
    header = table.horizontalHeader()
    left = header.sectionViewportPosition(table.names.index("rms_s"))
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(left + 20, 8))
    user.step("sorted")
    user.click_row(table, table.keys[0], double=True)
    user.step("worst")
    solutions = user.workspace.contents.solutions
    fit = user.scene.location.fit
    assert user.scene.location.solution.rms_s == max(s[-1].rms_s for s in solutions.values())
    bad = int(np.nanargmax(np.abs(fit.residual_s) * fit.used))
    user.click_row(user.show("residual_table").sheet, bad)
    user.press("Space")
    user.step("mended")
    assert user.scene.location.fit.rms_s < fit.rms_s
    user.click("accept_button")
    user.step("accepted")


def test_a_bulletin_is_located_mended_inverted_exported_and_reopened(user, tmp_path):
    user.step("dropped")
    user.window.data_tools.report.close()  # it lists the station rows that were skipped
    user.return_to_window()
    user.press("Ctrl+2")
    user.step("catalogue")
    user.click("catalogue_locate_all")
    user.step("located")
    mend_the_worst_event(user)
    event, start = user.scene.event, user.workspace.contents.setup.model
    assert list(user.workspace.contents.preferred) == [event]

    user.press("Ctrl+3")
    user.settle()
    user.window.tabs.structure.desk.controls.form.choose("crust")
    user.step("structure")
    user.click("structure_run")
    user.step("crust")
    user.click("structure_use")
    user.settle()
    user.press("Ctrl+2")
    user.settle()
    user.click("catalogue_locate_all")
    user.step("relocated")
    before = user.workspace.contents
    assert before.setup.model.vp != start.vp
    assert before.solutions[event][-1].recipe["model"] == before.setup.model.to_json()

    command(user, "export")
    dialog = open_dialog(user)
    user.step("export")
    lane = dialog.lane
    dialog.go.click()
    user.name_file(tmp_path / "february.xml")
    wait_until(lambda: not lane.busy)
    user.step("exported")
    for left_open in user.window.findChildren(FormDialog):  # to show the export's warnings
        left_open.reject()
    assert len({each.event for each in read([tmp_path / "february.xml"]).solutions}) == 90

    command(user, "save_as")
    user.name_file(tmp_path / "february.hypodesk")
    user.return_to_window()
    user.restart()
    user.step("restarted")
    user.click("recent_0")
    user.step("reopened")
    after = user.workspace.contents
    assert after.setup == before.setup
    assert after.preferred[event].hypocentre == before.preferred[event].hypocentre
