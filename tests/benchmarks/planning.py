"""A precision map, and a design."""

import timeit

from hypodesk.location.solve import finish
from hypodesk.network.design import design
from hypodesk.network.precision import grid_sources, precision
from hypodesk.network.records import Survey
from support.synthetic import CRUST, network, sources


def run():
    survey, stations, candidates = Survey(model=CRUST), network(30, 100), list(network(1000, 100))
    grid, targets = grid_sources((-13.5, -10.5, -78, -75), 15), sources(50, (0, 80), (5, 40))
    map_s = timeit.repeat(lambda: precision(stations, grid, survey), number=1, repeat=9)
    design_s = timeit.repeat(
        lambda: finish(design(candidates, targets, 5, survey)), number=1, repeat=3
    )
    return [
        ("A 100 × 100 map for 30 stations, P and S, four layers", 1000 * sorted(map_s)[4], "ms"),
        ("The best 5 of 1,000 candidates for 50 sources", sorted(design_s)[1], "s"),
    ]
