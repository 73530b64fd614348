"""More cores and more events, on copies of Calaveras with default settings."""

import hashlib
import tempfile
import time
from pathlib import Path

from harness import calaveras


def _commands(folder, few, many):
    calaveras.locate(folder, 10)  # compiles
    small, _ = calaveras.locate(folder, few, "--jobs", "2")
    costs, digests = [], set()
    for jobs in ("1", "2"):
        cost, output = calaveras.locate(folder, many, "--jobs", jobs)
        costs.append(cost)
        with output.open("rb") as file:
            digests.add(hashlib.file_digest(file, "sha256").digest())
    if len(digests) > 1:
        raise RuntimeError("One job and two wrote different solutions")
    one, two = costs
    return [
        (f"`hypodesk locate`, {many:,} events, two jobs", two.elapsed_s, "s"),
        ("Its peak memory", two.peak_gib, "GiB"),
        (f"Its time against {few:,} events", two.elapsed_s / small.elapsed_s, "times"),
        ("Two jobs against one: the whole command", one.elapsed_s / two.elapsed_s, "times"),
    ]


def run(options):
    if not calaveras.DATA.is_dir():
        yield calaveras.ABSENT
        return
    few = 300 if options.quick else 5000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _commands(folder, few, 10 * few)
        if options.million:
            count = 20 * few if options.quick else 1_000_000
            cost, _ = calaveras.locate(folder, count)
            yield f"`hypodesk locate`, {count:,} events, every core", cost.elapsed_s, "s"
            yield "Its peak memory", cost.peak_gib, "GiB"
        one_s, two_s = (calaveras.engine_s(folder, 4 * few, n, time.perf_counter) for n in (1, 2))
        yield f"The engine alone, {4 * few:,} events, one job", 4 * few / one_s, "events/s"
        yield "Two jobs against one: the engine alone", one_s / two_s, "times"
