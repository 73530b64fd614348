from dataclasses import replace

import pytest

from hypodesk.catalog.stations import StationSet
from hypodesk.earth.layers import half_space
from hypodesk.location.settings import Settings
from hypodesk.workspace.examples import load_example
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.recall import recall


@pytest.mark.parametrize(
    "choice",
    [
        {},
        {"fit_vp": True},
        {"fix_depth_km": 30.0},
        {"method": "published"},
        {"method": "posterior"},
        {"max_distance_km": 300.0, "distance_weighting": True},
    ],
    ids=str,
)
def test_a_solution_is_outdated_only_when_its_inputs_have_changed(choice):
    lima, settings = load_example("lima-2003"), Settings(phases="P", **choice)
    inputs = Inputs(
        "lima", lima.dataset.picks.picks(0), lima.dataset.stations, lima.model, settings, {}
    )
    run = inputs.solve(None)
    with pytest.raises(StopIteration) as end:
        while True:
            next(run)
    location = end.value.value
    again = recall(inputs, location.solution)
    assert not again.outdated and again.model == location.model
    assert again.set_aside == location.set_aside
    assert (again.posterior is None) == (location.posterior is None)
    assert again.fit.rms_s == pytest.approx(location.fit.rms_s, abs=1e-6)
    for change in (
        {"picks": inputs.picks[1:]},
        {"stations": StationSet()},
        {"delays": {("CAM", "P"): 0.3}},
        {"model": half_space(6.0), "settings": replace(settings, fit_vp=False)},
    ):
        later = recall(replace(inputs, **change), location.solution)
        assert later.outdated and later.solution is location.solution
