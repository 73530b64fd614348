"""hypodesk beside HYPOINVERSE and NonLinLoc, on the same picks in the same run."""

import tempfile
import time
from pathlib import Path

from harness import calaveras, hypoinverse, nonlinloc
from harness.calaveras import EVENTS, LEAST_SQUARES, agreement


def _catalogue(folder, count, executable):
    theirs = None
    if executable:
        theirs, found = hypoinverse.locate(executable, folder, count)
        yield agreement("HYPOINVERSE", found, count, "hypoinverse.csv", 5)
        yield f"HYPOINVERSE, {count:,} events", count / theirs.elapsed_s, "events/s"
        yield "The same, by CPU time", count / theirs.cpu_s, "events/s"
    else:
        yield "HYPOINVERSE", None, "skipped: no --hypoinverse"
    for what, flags in (
        ("least squares, one job", ("--jobs", "1", *LEAST_SQUARES)),
        ("default settings, one job", ("--jobs", "1")),
        ("default settings, every core", ()),
    ):
        calaveras.locate(folder, 10, *flags)  # compiles
        ours, output = calaveras.locate(folder, count, *flags)
        yield f"`hypodesk locate`, {count:,} events, {what}", count / ours.elapsed_s, "events/s"
        if theirs:
            yield "Against HYPOINVERSE's rate", theirs.elapsed_s / ours.elapsed_s, "times"
            yield "The same, by CPU time", theirs.cpu_s / ours.cpu_s, "times"
        if "l2" in flags:
            found = calaveras.hypocentres(output)
            yield agreement("hypodesk", found, count, "hypoinverse.csv", 200)


def _posterior(folder, count, programs):
    theirs = None
    if programs:
        nonlinloc.prepare(programs, folder)
        theirs, found = nonlinloc.locate(programs, folder, count)
        yield agreement("NonLinLoc", found, count, "nonlinloc_l2.csv", 20)
        yield f"NonLinLoc, 20,000 samples, {count} events", 1000 * theirs.cpu_s / count, "ms each"
    else:
        yield "NonLinLoc", None, "skipped: no --nonlinloc"
    for what, settings in (
        ("least squares", {"norm": "l2", "model_error": 0.0, "min_depth_km": 0.0}),
        ("default settings", {}),
    ):
        cpu_s = calaveras.engine_s(
            folder, count, 1, time.process_time, method="posterior", **settings
        )
        yield f"The posterior, {count} events, {what}", 1000 * cpu_s / count, "ms each"
        if theirs:
            yield "Against NonLinLoc's least-squares rate", theirs.cpu_s / cpu_s, "times"


def run(options):
    if not calaveras.DATA.is_dir():
        yield calaveras.ABSENT
        return
    with tempfile.TemporaryDirectory() as name:
        yield from _catalogue(
            Path(name), EVENTS * (5 if options.quick else 100), options.hypoinverse
        )
        yield from _posterior(Path(name), 20 if options.quick else EVENTS, options.nonlinloc)
