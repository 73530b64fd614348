"""The window's language. Widgets are worded as they are built, so a new one needs a new window."""

import os

from PySide6.QtCore import QLibraryInfo, QLocale, QObject, QTimer, QTranslator
from PySide6.QtWidgets import QApplication

from hypodesk.gui.preferences import Preferences
from hypodesk.gui.window import MainWindow
from hypodesk.gui.workers import Lane
from hypodesk.language import SYSTEM, VARIABLE, current_language, use_language
from hypodesk.messages import tr

_WAIT_MS = 100
_PATIENCE = 5  # waits, after which the analyst is told why nothing has happened yet


def speak(app: QApplication, choice: str) -> None:
    """Our strings, and those of Qt's own dialogs and buttons."""
    use_language(choice, QLocale.system().name())
    for earlier in app.findChildren(QTranslator):
        app.removeTranslator(earlier)
    qt_words = app.findChild(QTranslator) or QTranslator(app)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if current_language() != "en" and qt_words.load(f"qtbase_{current_language()}", folder):
        app.installTranslator(qt_words)


def first_choice(preferences: Preferences) -> str:
    """--language and its variable outrank the remembered choice, for one run."""
    return SYSTEM if os.environ.get(VARIABLE) else preferences.language


class Speaker(QObject):
    """Holds the window, and replaces it when the analyst chooses another language."""

    def __init__(self, app: QApplication, window: MainWindow) -> None:
        super().__init__()
        self._app, self._waits = app, 0
        self._later = QTimer(self, singleShot=True, interval=_WAIT_MS)
        self._later.timeout.connect(self._switch)
        self._hold(window)

    def _hold(self, window: MainWindow) -> None:
        self.window, self._waits = window, 0
        window.language_chosen.connect(self._later.start)

    def _switch(self) -> None:
        old = self.window
        if not old.isVisible():
            return
        if _is_at_work(old):
            self._waits += 1
            if self._waits == _PATIENCE:
                old.notices.confirm(tr("The language will change when the work in hand ends."))
            self._later.start()
            return
        old.remember_layout()
        speak(self._app, old.preferences.language)
        self._hold(new := MainWindow(old.preferences))
        new.take_over(old)
        new.show()  # first, or the application would end with its last window
        old.shut_down()
        old.close()
        old.deleteLater()


def _is_at_work(window: MainWindow) -> bool:
    """Whether closing it would lose anything. Compiling goes on whichever window asked for it."""
    lanes = (lane for lane in window.findChildren(Lane) if lane is not window.engines.lane)
    asking = QApplication.activeModalWidget() is not None
    return asking or window.controller.running or any(lane.busy for lane in lanes)
