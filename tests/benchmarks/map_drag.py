"""The map's and the section's share of a drag frame with 100 picks, repainting included."""

import time
from dataclasses import replace
from statistics import median

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from hypodesk.gui.intents import Intents
from hypodesk.gui.panels.map_panel import MapPanel
from hypodesk.gui.panels.section import SectionPanel
from support.map_scenes import PERU, fit_at, scene_about


def run() -> list[tuple[str, float, str]]:

    app = QApplication.instance() or QApplication([])
    intents, scene = Intents(), scene_about(count=50)
    chart, section = MapPanel(intents), SectionPanel(intents)
    for panel, height in ((chart, 330), (section, 150)):
        panel.resize(620, height)
        panel.show()
        panel.show_scene(scene)
    app.processEvents()
    while chart.view.loading:
        app.processEvents()
        time.sleep(0.005)

    def drag(number):
        trial = replace(PERU, longitude=PERU.longitude + number / 500)
        moved = replace(scene, trial=trial, fit=fit_at(trial, scene.pick_stations))
        start = time.perf_counter()
        intents.trial_dragged.emit(trial)
        chart.show_scene(moved)
        section.show_scene(moved)
        app.processEvents()
        return time.perf_counter() - start

    def pan():
        start = time.perf_counter()
        chart.view.panned.emit(QPointF(1, 0))
        app.processEvents()
        return time.perf_counter() - start

    figures = [
        ("Map and section, drag frame (median)", 1000 * median(map(drag, range(200))), "ms"),
        ("Map, pan frame (median)", 1000 * median(pan() for _ in range(40)), "ms"),
    ]
    chart.shut_down()
    for panel in (chart, section):
        panel.close()
    return figures
