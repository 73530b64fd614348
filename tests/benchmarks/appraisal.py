"""The speed of the appraisals."""

import timeit

import numpy as np

from hypodesk.catalog.picks import PickTable
from hypodesk.location.jackknife import jackknife
from hypodesk.location.likelihood_regions import likelihood_region
from hypodesk.location.monte_carlo import monte_carlo
from hypodesk.location.station_bias import station_biases
from hypodesk.location.subsets import subsets
from support.appraising import L2, noisy_picks, solved
from support.synthetic import CRUST, network, sources


def run() -> list[tuple[str, float, str]]:
    stations, random = network(20), np.random.default_rng(1)
    events = [noisy_picks(CRUST, at, stations, random) for at in sources(20, (0, 30), (3, 25))]
    given = solved(events[0], stations, CRUST)
    table = PickTable.from_events({str(i): events[i % 20] for i in range(200)})
    jobs = {
        "500 Monte Carlo relocations, 40 picks": lambda: monte_carlo(*given),
        "jackknife, 40 picks": lambda: jackknife(*given),
        "subsets, 40 picks": lambda: subsets(*given),
        "Gaussian likelihood region, 40 picks": lambda: likelihood_region(*given),
        "exponential likelihood region, 40 picks": lambda: likelihood_region(*given, "exponential"),
        "station bias, 200 events": lambda: list(station_biases(table, stations, CRUST, L2)),
    }
    return [(what, min(timeit.repeat(job, number=1, repeat=3)), "s") for what, job in jobs.items()]
