"""The Catalogue tab with 100,000 events: sorting, filtering, panning and Locate all."""

import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from PySide6.QtCore import QPointF, QTimer
from PySide6.QtTest import QTest

from hypodesk.catalog.geodesy import from_local
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution
from hypodesk.catalog.stations import Station, StationSet
from hypodesk.gui.app import create_application
from hypodesk.workspace.changes import AddEvents, SetAgencySolutions, SetStations
from support.analyst import Analyst, open_window, wait_until

EVENTS = 100_000
_STATIONS = 6


def _catalogue():
    random = np.random.default_rng(0)
    sites_km = random.uniform(-80, 80, (_STATIONS, 2))
    foci_km = random.uniform((-60, -60, 2), (60, 60, 40), (EVENTS, 3))
    origins_s = 1.6e9 + 600.0 * np.arange(EVENTS)
    across_km = np.linalg.norm(foci_km[:, None, :2] - sites_km, axis=2)
    times_s = np.hypot(across_km, foci_km[:, 2:])[..., None] / (6.0, 6.0 / 1.73)
    times_s += origins_s[:, None, None] + random.normal(0, 0.05, times_s.shape)
    codes, names = [f"S{i}" for i in range(_STATIONS)], [f"e{i}" for i in range(EVENTS)]
    columns = {
        "station": np.tile(np.repeat(codes, 2), EVENTS),
        "phase": np.tile(["P", "S"], EVENTS * _STATIONS),
        "time_s": times_s.ravel(),
    }
    sites = zip(codes, *from_local(-16, -71, *sites_km.T), strict=True)
    foci = np.column_stack([*from_local(-16, -71, *foci_km.T[:2]), foci_km[:, 2], origins_s])
    theirs = {
        name: (Solution(hypocentre=Hypocentre(*at), event=name, agency="TRUE"),)
        for name, at in zip(names, foci.tolist(), strict=True)
    }
    return (
        AddEvents(PickTable(names, 2 * _STATIONS * np.arange(EVENTS + 1), columns)),
        SetStations(StationSet([Station(code, float(a), float(b)) for code, a, b in sites])),
        SetAgencySolutions(theirs, ()),
    )


def run() -> list[tuple[str, float, str]]:
    app = create_application()
    with tempfile.TemporaryDirectory() as folder:
        window = open_window(Path(folder))
        analyst, saver = Analyst(window), window.projects.saver
        analyst.workspace.edit("Open", *_catalogue(), handiwork=False)
        analyst.settle()
        wait_until(lambda: saver.saved, 300)

        began = time.perf_counter()
        analyst.press("Ctrl+2")
        tab = window.tabs.catalogue
        wait_until(lambda: len(tab.listing.rows))
        figures = [("First show", time.perf_counter() - began, "s")]
        wait_until(lambda: not tab.busy)

        beats, pulse = [time.perf_counter()], QTimer(interval=5)
        pulse.timeout.connect(lambda: beats.append(time.perf_counter()))
        pulse.start()
        analyst.click("catalogue_locate_all")
        wait_until(lambda: not tab.locator.running, 900)
        pulse.stop()
        waits_ms = 1000 * np.diff(beats)
        figures += [
            ("Locate all", beats[-1] - beats[0], "s"),
            ("Wait for the window meanwhile, 99th percentile", np.percentile(waits_ms, 99), "ms"),
            ("Wait for the window meanwhile, longest", waits_ms.max(), "ms"),
        ]
        wait_until(lambda: saver.saved, 300)

        def painted_ms(act):
            times_s = []
            for turn in range(7):
                wait_until(lambda: not tab.busy)
                began = time.perf_counter()
                act(turn)
                app.processEvents()
                times_s.append(time.perf_counter() - began)
            return 1000 * median(times_s)

        search = analyst.find("catalogue_search")
        for what, act in (
            ("Sort", lambda turn: tab.table.sort_by("rms_s", bool(turn % 2))),
            ("Pan the map", lambda turn: tab.map.panned.emit(QPointF(5, 3))),
            ("Select half", lambda turn: tab.map.picked.emit(np.arange(turn, EVENTS, 2), False)),
            ("Select all or none", lambda t: (tab.table.selectAll, tab.filter_bar.clear)[t % 2]()),
            ("Filter", lambda turn: (search.selectAll(), QTest.keyClicks(search, str(turn)))),
        ):
            figures.append((what, painted_ms(act), "ms"))
        window.shut_down()
        saver.wait()
    return [(f"Catalogue tab, {EVENTS:,} events: {what}", *rest) for what, *rest in figures]
