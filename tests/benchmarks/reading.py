"""Reading a million picks."""

import tempfile
import timeit
from pathlib import Path

import numpy as np

from hypodesk.formats.reading import read

PICK_COUNT = 1_000_000


def write_picks(path):
    random = np.random.default_rng(0)
    event = np.arange(PICK_COUNT) // 30
    delay_ms = event * 600_000 + random.integers(0, 60_000, PICK_COUNT)
    times = np.datetime_as_string(np.datetime64("2020-01-01", "ms") + delay_ms).tolist()
    stations = random.integers(0, 300, PICK_COUNT).tolist()
    with path.open("w") as file:
        file.write("event,station,phase,time,uncertainty_s\n")
        for i, (station, time) in enumerate(zip(stations, times, strict=True)):
            file.write(f"{i // 30},ST{station},{'PS'[i % 2]},{time}Z,0.{1 + i % 9}\n")


def run() -> list[tuple[str, float, str]]:
    with tempfile.TemporaryDirectory() as folder:
        write_picks(path := Path(folder) / "picks.csv")
        reading_s = min(timeit.repeat(lambda: read(path), number=1, repeat=3))
    return [("Read a million picks from CSV", reading_s, "s")]
