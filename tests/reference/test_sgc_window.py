"""A month of the Colombian survey's bulletin, dropped on the window with its station files."""

import gc

import numpy as np
import pytest

from hypodesk.workspace.inputs import Inputs, load_engines
from support.analyst import Analyst, open_window
from support.data_dialogs import drop

FILES = (
    "nordic/sgc_2018-02_select.out",
    "station0/sgc_STATION0.HYP",
    "stations_csv/sgc_stations_noheader.csv",
)


@pytest.fixture
def sgc(qtbot, shared, tmp_path):
    load_engines()
    gc.disable()  # a widget that is collected on a worker thread crashes the process
    analyst = Analyst(open_window(tmp_path))
    drop(analyst, *(shared / "formats" / name for name in FILES))
    yield analyst
    analyst.window.shut_down()
    analyst.window.close()
    analyst.window.deleteLater()
    gc.collect()


def test_it_opens_locates_and_compares_with_no_editing(sgc):
    contents = sgc.workspace.contents
    assert (len(contents.events), len(contents.agency_solutions)) == (90, 90)
    assert contents.setup.model.top_km == (0, 4, 25, 32, 40, 100)
    # The two lists put it on either side of the equator.
    assert "PTLC" in sgc.find("notice_text").text()
    assert contents.stations.find("PTLC") is None

    sgc.locate()
    (comparison,) = sgc.scene.comparisons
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
