"""The window's speed: starting, a frame of a drag, a relocation, and a large catalogue."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np
from PySide6.QtCore import QEventLoop, QPoint
from PySide6.QtTest import QTest

from hypodesk.catalog.picks import PickTable
from hypodesk.gui.app import create_application
from hypodesk.workspace.changes import AddEvents
from support.analyst import LEFT, Analyst, open_window, wait_until
from support.ring_network import write_ring

# The real command, ended as soon as its window has been painted.
_START = """
import os
from hypodesk.gui.window import MainWindow
MainWindow.paintEvent = lambda *_: os._exit(0)
from hypodesk.cli.main import main
main()
"""


def _start_s(folder):
    began = time.perf_counter()
    environment = os.environ | {"XDG_CONFIG_HOME": str(folder)}
    subprocess.run([sys.executable, "-c", _START], env=environment, check=True, timeout=60)
    return time.perf_counter() - began


def _until_painted_ms(app, act, done):
    began = time.perf_counter()
    act()
    while not done():
        app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    app.processEvents()
    return 1000 * (time.perf_counter() - began)


def _drag_frames_ms(app, analyst, panel):
    canvas, point = analyst.take_trial(panel)
    frames = []
    for frame in range(120):
        before, to = analyst.scene.fit, point + QPoint(5 + frame % 30, 5 + frame % 20)
        frames.append(
            _until_painted_ms(
                app,
                lambda to=to: QTest.mouseMove(canvas, to),
                lambda before=before: analyst.scene.fit is not before,
            )
        )
    QTest.mouseRelease(canvas, LEFT, pos=to)
    analyst.settle()
    return median(frames)


def _relocation_ms(app, analyst):
    first, *rest = analyst.scene.picks
    picks = (replace(first, used=not first.used), *rest)
    began, solved = time.perf_counter(), []

    def note(scene):
        if scene.location is not None:
            solved.append(time.perf_counter())

    analyst.controller.scene_changed.connect(note)
    painted_ms = _until_painted_ms(
        app, lambda: analyst.controller.intents.picks_edited.emit(picks, "Edit"), lambda: solved
    )
    analyst.controller.scene_changed.disconnect(note)
    analyst.settle()
    return 1000 * (solved[0] - began), painted_ms


def _large_catalogue_ms(app, analyst, count=100_000):
    event = PickTable.from_events({"": analyst.scene.picks[:20]})
    many = event.take(np.zeros(count, dtype=int))
    table = PickTable([f"event-{i}" for i in range(count)], many.offsets, many.columns)
    workspace = analyst.workspace
    adding = _until_painted_ms(
        app, lambda: workspace.edit("Open", AddEvents(table), show="event-50000"), lambda: True
    )
    steps = []
    for _ in range(15):
        analyst.settle()
        steps.append(_until_painted_ms(app, analyst.window.commands.next_event.trigger, lambda: 1))
    return adding, median(steps)


def run() -> list[tuple[str, float, str]]:
    app = create_application()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        analyst = Analyst(open_window(folder))
        analyst.open_files(*write_ring(folder, stations=50, events=["ring"]))
        analyst.locate()
        wait_until(lambda: not analyst.canvas("map").loading)
        solved_ms, painted_ms = np.median([_relocation_ms(app, analyst) for _ in range(15)], axis=0)
        results = [
            ("Drag frame on the map, 100 picks", _drag_frames_ms(app, analyst, "map"), "ms"),
            ("Drag frame in depth, 100 picks", _drag_frames_ms(app, analyst, "section"), "ms"),
            ("Relocation after an edit, 100 picks", solved_ms, "ms"),
            ("The same, until every panel is painted", painted_ms, "ms"),
        ]
        adding_ms, next_ms = _large_catalogue_ms(app, analyst)
        analyst.window.shut_down()
        analyst.window.close()
        return [
            *results,
            ("Showing 100,000 events that have been read", adding_ms, "ms"),
            ("Going to the next of 100,000 events", next_ms, "ms"),
            ("From the command to the window", median(_start_s(folder) for _ in range(3)), "s"),
        ]
