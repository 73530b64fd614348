"""The time of one posterior, for an event of 40 picks."""

import time
from statistics import median

from hypodesk import Settings, locate
from support.synthetic import CRUST, exact_picks, network, sources
from support.trials import with_noise


def run():
    stations = network(20)
    exact = [exact_picks(CRUST, source, stations) for source in sources(41, (0, 80), (2, 30))]
    spent_ms = []
    for picks in with_noise(exact, 0)[0]:
        start = time.perf_counter()
        locate(picks, stations, CRUST, Settings(method="posterior"))
        spent_ms.append(1000 * (time.perf_counter() - start))
    return [("A 40-pick event by the posterior, with its descent", median(spent_ms[1:]), "ms")]
