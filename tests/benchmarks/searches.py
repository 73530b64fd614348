"""How long each search, and the circle method, takes to locate a 40-pick event."""

import time

from hypodesk import Settings, locate
from support.synthetic import CRUST, exact_picks, network, sources


def run() -> list[tuple[str, float, str]]:
    stations = network(20)
    events = [exact_picks(CRUST, source, stations) for source in sources(6, (0, 60), (2, 30))]
    figures = []
    for method in ("grid", "multistart", "annealing", "genetic", "circles"):
        settings = Settings(method=method)
        locate(events[0], stations, CRUST, settings)
        start_s = time.process_time()
        for picks in events:
            locate(picks, stations, CRUST, settings)
        each_ms = 1000 * (time.process_time() - start_s) / len(events)
        figures.append((f"One 40-pick event by {method}", each_ms, "ms"))
    return figures
