"""Writing a report with no window and no display."""

import os
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from hypodesk.gui.report.writer import ReportWriter
from hypodesk.gui.theme import set_theme
from hypodesk.gui.workers import GuiThreadCollector
from hypodesk.workspace.scene import Scene


def write_report(scene: Scene, path: Path) -> list[str]:
    """Gives warnings."""
    if QApplication.instance() is None:
        # Windows always has a desktop, and its offscreen platform finds no fonts.
        platform = [] if os.name == "nt" else ["-platform", "offscreen"]
        app = QApplication(["hypodesk", *platform])
        GuiThreadCollector(app)
        set_theme(app, "light")
    loop, writer = QEventLoop(), ReportWriter(lambda: scene, path)
    outcomes: list[list[str] | Exception] = []
    for signal in (writer.written, writer.failed):
        signal.connect(outcomes.append)
        signal.connect(loop.quit)
    loop.exec()
    if isinstance(outcomes[0], Exception):
        raise outcomes[0]
    return outcomes[0]
