from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from hypodesk.catalog.picks import PickTable
from hypodesk.earth.block_grid import Grid
from hypodesk.earth.blocks import BlockModel
from hypodesk.earth.layers import half_space
from hypodesk.location.problem import Problem
from hypodesk.location.settings import Settings
from hypodesk.location.solve import finish, solve
from hypodesk.workspace.catalogue_runs import keeping, locate_events
from hypodesk.workspace.changes import Contents, RenameEvent, apply
from hypodesk.workspace.events import Events
from hypodesk.workspace.exports import export_events
from hypodesk.workspace.setup import Setup
from support.synthetic import CENTRE, exact_picks, layers, network, sources

CRUST = layers([0, 12], [5.6, 6.6])
STATIONS = network(9)
DELAYS = {("S01", "P"): 0.2}


def noisy(source, seed):
    late_s = np.random.default_rng(seed).normal(0, 0.05, 18) + 3 * (np.arange(18) == 4)
    picks = zip(exact_picks(CRUST, source, STATIONS), late_s.tolist(), strict=True)
    return tuple(replace(pick, time_s=pick.time_s + late) for pick, late in picks)


EVENTS = {f"e{i}": noisy(source, i) for i, source in enumerate(sources(2, (2, 20), (5, 20)))}


def located(setup):
    events = Events.of([PickTable.from_events(EVENTS)], {})
    contents = Contents(events=events, stations=STATIONS, delays=DELAYS, setup=setup)
    for change in keeping(contents, contents, 1, list(locate_events(contents, EVENTS, 1))):
        contents, _ = apply(contents, change)
    return contents


def exported(contents, folder, name="timeResidual"):
    warnings = export_events(contents, None, folder / "out.xml", "quakeml", ())
    events = ElementTree.parse(folder / "out.xml").iterfind(".//{*}event")
    return [[float(x.text) for x in e.iterfind(f".//{{*}}{name}")] for e in events], warnings


@pytest.mark.parametrize(
    "setup",
    [
        Setup(chosen=CRUST),
        Setup(chosen=CRUST, settings=Settings(max_distance_km=45, distance_weighting=1)),
        Setup(chosen=CRUST, settings=Settings(norm="l1", bad_clocks=("S05",))),
        Setup(chosen=CRUST, fixed_epicentres={"e0": CENTRE}),
        Setup(settings=Settings(fit_vp=True)),
    ],
)
def test_an_export_has_the_arrivals_that_locating_each_event_gives(setup, tmp_path):
    # What is in force at the export has no say.
    contents = replace(located(setup), setup=Setup(uniform=half_space(4.0)), delays={})
    residuals_s, warnings = exported(contents, tmp_path)
    weights, _ = exported(contents, tmp_path, "timeWeight")
    assert not warnings
    for row, (event, picks) in enumerate(EVENTS.items()):
        problem = Problem(picks, STATIONS, setup.model, setup.settings_for(event), DELAYS)
        fit = finish(solve(problem)).fit
        assert residuals_s[row] == pytest.approx(fit.residual_s, abs=0.01)
        assert weights[row] == pytest.approx(fit.weight / fit.weight.max(), abs=1e-3)


def test_nordic_has_them_too(tmp_path):
    export_events(located(Setup(chosen=CRUST)), "e0", tmp_path / "out.nor", "nordic", ())
    lines = [x for x in (tmp_path / "out.nor").read_text().splitlines() if x.startswith(" S0")]
    assert float(lines[4][63:68]) == pytest.approx(3, abs=0.2)


def test_an_event_that_has_changed_since_gets_no_residuals_and_is_named(tmp_path):
    contents = located(Setup(chosen=CRUST))
    first, *rest = EVENTS["e1"]
    events = contents.events.with_picks("e1", (replace(first, time_s=first.time_s + 0.3), *rest))
    residuals_s, (warning,) = exported(replace(contents, events=events), tmp_path)
    assert [len(row) for row in residuals_s] == [18, 0]
    assert "RMS: e1." in warning.english()


def test_a_3d_model_is_found_among_the_open_ones_by_its_checksum(tmp_path):
    grid = Grid(CENTRE[0] - 0.5, CENTRE[1] - 0.5, (120, 120, 30), (1, 1, 1))
    blocks = BlockModel(grid, half_space(6.0), np.full((2, 1, 1, 1), 0.02), "straight")
    contents = replace(located(Setup(chosen=blocks)), setup=Setup())
    assert not any(exported(contents, tmp_path)[0])
    assert all(exported(replace(contents, models=(blocks,)), tmp_path)[0])


def test_a_run_gives_no_solution_to_an_event_that_took_anothers_name_meanwhile():
    now = base = Contents(events=Events.of([PickTable.from_events(EVENTS)], {}), stations=STATIONS)
    for old, new in (("e0", "first"), ("e1", "e0")):
        now, _ = apply(now, RenameEvent(old, new))
    solutions, _ = keeping(now, base, 1, list(locate_events(base, ["e0"], 1)))
    assert not solutions.by_event
