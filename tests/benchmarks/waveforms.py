"""Panning and zooming 60 traces of 10 minutes at 100 Hz, all on show, with their picks."""

import time

import numpy as np
from PySide6.QtWidgets import QApplication

from hypodesk.catalog.picks import Pick
from hypodesk.gui.waveforms.canvas import TraceCanvas
from hypodesk.waveforms.envelope import Pyramid
from hypodesk.waveforms.records import Trace


def run() -> list[tuple[str, float, str]]:

    app = QApplication.instance() or QApplication([])
    noise = np.random.default_rng(1).standard_normal((60, 60_000), dtype=np.float32)
    canvas = TraceCanvas()
    common = {"network": "", "location": "", "start_s": 0.0, "rate_hz": 100.0}
    canvas.rows = [
        Pyramid(Trace(station=f"S{i // 3}", channel="HH" + "ZNE"[i % 3], samples=row, **common))
        for i, row in enumerate(noise)
    ]
    picks = (Pick(f"S{i // 2}", "PS"[i % 2], 280.0 + i, uncertainty_s=0.1) for i in range(40))
    canvas.show_picks(tuple(picks), frozenset())
    canvas.most_rows = 60
    canvas.resize(1366, 700)
    canvas.show()
    app.processEvents()
    results = []
    for name, move in (("Pan", lambda: canvas.pan(0.5)), ("Zoom", lambda: canvas.zoom(1.07))):
        canvas.start_s, canvas.span_s, frames_ms = 0.0, 600.0, []
        for _ in range(100):
            began = time.perf_counter()
            move()
            canvas.repaint()
            frames_ms.append(1000 * (time.perf_counter() - began))
        results.append((f"{name} 60 traces, median frame", float(np.median(frames_ms)), "ms"))
        results.append((f"{name} 60 traces, 95th centile", np.percentile(frames_ms, 95), "ms"))
    canvas.close()
    return results
