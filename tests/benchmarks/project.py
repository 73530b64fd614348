"""Saving and opening 100,000 events of 40 picks, each with a solution and its arrivals."""

import gc
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from hypodesk.catalog.picks import PickTable
from hypodesk.workspace import changes
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.events import Events
from hypodesk.workspace.project.file import ProjectFile
from support.projects import PICKS, solution

EVENTS, REPEATS = 100_000, 20


def run() -> list[tuple[str, float, str]]:
    gc.disable()  # as in the window
    results = []

    def timed(what, function):
        start = time.perf_counter()
        value = function()
        results.append((what, time.perf_counter() - start, "s"))
        return value

    one = PickTable.from_events({"": PICKS * REPEATS}).take(np.zeros(EVENTS, dtype=int))
    table = PickTable([f"event-{i}" for i in range(EVENTS)], one.offsets, one.columns)
    # The events share their arrivals in memory, but the file holds all 4 million.
    arrivals = tuple(solution(0.0).arrivals) * REPEATS
    ours = {
        name: (replace(solution(i / 1e4), event=name, arrivals=arrivals),)
        for i, name in enumerate(table.events)
    }
    contents = Contents(events=Events.of([table], {}))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.hypodesk")
        file = timed("Save 4 million picks", lambda: ProjectFile.create(path, contents, None))
        solved = replace(contents, solutions=ours)
        timed("Save 100,000 solutions at once", lambda: file.save(solved, None))
        file.close()
        file = None  # a window that opens a project does not hold it already
        file = timed("Open the project", lambda: ProjectFile.open(path))
        edited = file.ledger.contents
        for change in (
            changes.SetPicks("event-7", PICKS),
            changes.SetSolutions({"event-7": (*edited.solutions["event-7"], solution(1.0))}),
        ):
            edited, _ = changes.apply(edited, change)
        timed("Save an edit and its solution", lambda: file.save(edited, None))
        copy = path.with_stem("copy")
        timed("Save as", lambda: ProjectFile.create(copy, edited, None, file.ledger)).close()
        file.close()
        results.append(("Size", path.stat().st_size / 1e6, "MB"))
    gc.enable()
    return results
