"""Writing and reading QuakeML of 1,000 events with 20 picks each."""

import io
import time
from pathlib import Path

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.formats import quakeml, quakeml_writer
from hypodesk.formats.bulletin import Bulletin
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source


def run() -> list[tuple[str, float, str]]:
    events = {
        f"e{event}": [Pick(f"S{n}", "PS"[n % 2], 1e9 + 600 * event + n) for n in range(20)]
        for event in range(1000)
    }
    bulletin, stream = Bulletin(PickTable.from_events(events)), io.StringIO()
    start = time.perf_counter()
    quakeml_writer.write(bulletin, stream)
    written = time.perf_counter()
    dataset = quakeml.read(Source(Path("picks.xml"), stream.getvalue().encode()), ReadOptions())
    assert dataset.picks.pick_count == 20_000
    return [
        ("Write 20,000 picks as QuakeML", written - start, "s"),
        ("Read 20,000 picks from QuakeML", time.perf_counter() - written, "s"),
    ]
