"""Starting and ending the workstation."""

import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication

from hypodesk import __version__
from hypodesk.gui.preferences import Preferences
from hypodesk.gui.speaker import Speaker, first_choice, speak
from hypodesk.gui.window import MainWindow
from hypodesk.gui.workers import GuiThreadCollector, workers_are_running


def create_application() -> QApplication:
    app = QApplication(["hypodesk"])
    app.setDesktopFileName("hypodesk")
    app.setApplicationVersion(__version__)
    GuiThreadCollector(app)
    # A repaint takes the interpreter's lock hundreds of times, and beside a busy worker it waits
    # this long for each.
    sys.setswitchinterval(0.0002)
    return app


def run(paths: Sequence[Path] = (), example: str | None = None) -> int:
    app = create_application()
    preferences = Preferences.of_user()
    speak(app, first_choice(preferences))
    window = MainWindow(preferences)
    speaker = Speaker(app, window)

    def report(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
        speaker.window.report_exception(error)

    sys.excepthook = report
    signal.signal(signal.SIGINT, lambda *_: speaker.window.close())
    window.show()
    if example is not None:
        window.opener.open_example(example)
    if paths:
        window.projects.open(paths)
    if paths or example is not None:
        window.projects.mention_recoverable()
    status = app.exec()
    speaker.window.shut_down()
    speaker.window.projects.saver.wait()
    sys.excepthook = sys.__excepthook__
    preferences.store.sync()
    if workers_are_running():
        # A compilation cannot be interrupted, and taking the interpreter down around it crashes.
        os._exit(status)
    return status
