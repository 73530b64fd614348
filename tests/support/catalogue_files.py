"""A small catalogue with known delays and velocities, and its files for the command line."""

from dataclasses import replace
from functools import cache

import numpy as np

from hypodesk.catalog.picks import PickTable
from hypodesk.formats import table_writers
from support.synthetic import ORIGIN_S, exact_picks, layers, network, sources

TRUE = layers([0, 8], [5.4, 6.4])
START = layers([0, 8], [5.7, 6.1], vpvs=1.7)
STATIONS = network(9)
SOURCES = sources(30, (0, 35), (2, 20))
DELAYS = {
    (station.code, wave): scale * delay_s
    for station, delay_s in zip(
        STATIONS, np.linspace(-0.16, 0.16, 9)[[4, 0, 7, 2, 5, 8, 1, 6, 3]], strict=True
    )
    for wave, scale in (("P", 1.0), ("S", 1.5))
}


@cache
def events(delayed=True):
    rng = np.random.default_rng(3)

    def read(pick):
        late_s = delayed * DELAYS[pick.station, pick.phase] + rng.normal(0, 0.005)
        return replace(pick, time_s=pick.time_s + late_s, uncertainty_s=0.01)

    return {
        f"e{i}": [*map(read, exact_picks(TRUE, source, STATIONS, origin_s=ORIGIN_S + 600 * i))]
        for i, source in enumerate(SOURCES)
    }


def write_files(folder, picks, model):
    """The arguments that name the files."""
    for name, write, value in (
        ("picks", table_writers.write_picks, [PickTable.from_events(picks)]),
        ("stations", table_writers.write_stations, STATIONS),
        ("model", table_writers.write_model, model),
    ):
        with (folder / f"{name}.csv").open("w") as stream:
            write(value, stream)
    named = ["--stations", folder / "stations.csv", "--model", folder / "model.csv"]
    return [folder / "picks.csv", *named, "--model-error", 0]
