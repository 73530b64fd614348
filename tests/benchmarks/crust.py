"""The crust inversion of 300 events with 23,000 picks in 10 layers, and of ten times the events."""

import time
import tracemalloc

from hypodesk.inversion.crust import crust
from hypodesk.inversion.records import Study
from hypodesk.location.solve import finish, warm_up
from support.crusts import exact_events, noisy_table
from support.synthetic import layers

TOPS_KM = [0, 2, 5, 9, 14, 20, 26, 32, 40, 50]
TRUTH = layers(TOPS_KM, [4.6, 5.3, 5.8, 6.1, 6.3, 6.6, 6.9, 7.8, 8.0, 8.2])
START = layers(TOPS_KM, [5.0 + 0.33 * i for i in range(10)], 1.72)


def run():
    warm_up()
    stations, _, events = exact_events(TRUTH, 300, 38, 100, 55)
    seconds, peaks = [], []
    for copies in (1, 10):
        study = Study(noisy_table(events * copies), stations, START)
        start = time.perf_counter()
        finish(crust(study))
        seconds.append(time.perf_counter() - start)
        tracemalloc.start()
        finish(crust(study, max_iterations=1))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    return [
        ("Crust and delays: 300 events, 22,800 picks, 10 layers", seconds[0], "s"),
        ("Ten times the events: time", seconds[1] / seconds[0], "times"),
        ("Ten times the events: memory", peaks[1] / peaks[0], "times"),
    ]
