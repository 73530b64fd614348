"""Reading 1,000 Nordic events of 20 picks each, with ObsPy on the same file."""

import tempfile
import time
import warnings
from pathlib import Path

from obspy import read_events

from hypodesk.formats.reading import read
from support.nordic_bulletins import as_nordic, random_bulletin


def run() -> list[tuple[str, float, str]]:

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        path = Path(folder) / "select.out"
        path.write_text(as_nordic(random_bulletin(0, wide=False, events=1000, picks=20))[0])
        start = time.perf_counter()
        dataset = read(path)
        middle = time.perf_counter()
        events = read_events(str(path), "NORDIC")
        end = time.perf_counter()
    assert dataset.picks.pick_count == sum(len(event.picks) for event in events) == 20_000
    return [
        ("Read 1,000 Nordic events (20,000 picks)", middle - start, "s"),
        ("The same file in ObsPy", end - middle, "s"),
    ]
