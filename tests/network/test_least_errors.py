from itertools import combinations

import numpy as np
import pytest

from hypodesk import Settings, Station, half_space
from hypodesk.catalog.stations import StationSet
from hypodesk.network import least_errors as search
from hypodesk.network.precision import precision
from hypodesk.network.records import Survey

RNG = np.random.default_rng(3)
SOURCES = np.array([(-12.0, -75.0, 15.0), (-12.3, -75.6, 40.0)])
WEIGHTS = np.array([0.75, 0.25])


def scattered(name, count):
    places = RNG.uniform((-13, -75.5), (-11, -73.5), (count, 2))
    return StationSet(Station(f"{name}{i}", *place) for i, place in enumerate(places.tolist()))


EXISTING, OFFERED = scattered("E", 5), scattered("C", 12)


def found(start, survey, aim):
    run = search.least_errors(OFFERED, SOURCES, start, survey, EXISTING, WEIGHTS, aim)
    try:
        while True:
            next(run)
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize(
    ("aim", "powers", "settings"),
    [
        ("both", (1, 1), Settings(phases="P")),
        ("epicentre", (1, 0), Settings()),
        ("depth", (0, 1), Settings()),
        ("depth", (1, 0), Settings(fix_depth_km=10)),
    ],
)
@pytest.mark.parametrize("count", [1, 2])
def test_it_finds_what_trying_every_network_on_the_precision_map_does(aim, powers, settings, count):
    survey = Survey(model=half_space(6.0), settings=settings)

    def error(sites):
        errors = precision(StationSet([*EXISTING, *(OFFERED[i] for i in sites)]), SOURCES, survey)
        return WEIGHTS @ np.log(errors.epicentre_km ** powers[0] * errors.depth_km ** powers[1])

    ranked = sorted(combinations(range(len(OFFERED)), count), key=error)
    sites = found(ranked[-1], survey, aim)
    assert set(sites) == set(ranked[0])
    assert error(sites[:1]) <= error(sites[-1:])
