"""A user's whole errand in the main window, in any language, with a picture of each step.

HYPODESK_SCREENSHOTS names a folder for the pictures. HYPODESK_JOURNEY gives the language, the
theme and the window's size, as in "es dark 1920x1010".
"""

import gc
import os
from contextlib import contextmanager
from pathlib import Path
from time import monotonic

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from hypodesk.gui.map.view import MapView
from hypodesk.gui.speaker import speak
from hypodesk.language import use_language
from hypodesk.workspace.inputs import load_engines
from support.analyst import LEFT, Analyst, open_window, wait_until
from support.data_dialogs import command


class Journey(Analyst):
    def __init__(self, folder, name):
        self._folder, self._name, self._steps = folder, name, 0
        self._start()

    def _start(self):
        language, theme, size = os.environ.get("HYPODESK_JOURNEY", "en light 1366x700").split()
        speak(QApplication.instance(), language)
        super().__init__(open_window(self._folder, [int(n) for n in size.split("x")]))
        command(self, f"theme_{theme}")
        self.settle()

    def end(self):
        self.window.shut_down()
        self.window.close()
        self.window.deleteLater()

    def restart(self):
        self.press("Ctrl+Q")
        wait_until(self.window.isHidden)
        self.window.projects.saver.wait()
        self.end()
        self._start()

    def settle(self):
        """Also waits for the other tabs, whose results can set the Locate tab to work again."""
        super().settle()
        tabs = self.window.tabs
        if tabs.structure is not None:
            wait_until(lambda: tabs.structure.desk and not tabs.structure.desk.busy, 240)
        wait_until(lambda: not any(tab and tab.busy for tab in (tabs.catalogue, tabs.network)), 240)
        super().settle()

    def step(self, name):
        """Let the window finish, and keep a picture of it and of any dialog."""
        self.settle()
        self._steps += 1
        if folder := os.environ.get("HYPODESK_SCREENSHOTS"):
            self.window.repaint()  # which asks for the base map
            painted = monotonic() + 0.2
            wait_until(lambda: monotonic() > painted and not any(m.loading for m in self._maps()))
            stem = Path(folder) / f"{self._name}-{self._steps:02}-{name}"
            self.window.grab().save(f"{stem}.png")
            if (dialog := QApplication.activeWindow()) not in (None, self.window):
                dialog.grab().save(f"{stem}-dialog.png")

    def _maps(self):
        return [view for view in self.window.findChildren(MapView) if view.isVisible()]

    def return_to_window(self):
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)

    def show(self, name):
        self.window.locate_tab.docks[name].raise_()
        self.window.repaint()  # a panel catches up just after it is first painted
        QApplication.processEvents()
        self.settle()
        return self.window.locate_tab.panels[name]

    def click_row(self, sheet, key, double=False):
        index = sheet.model().index(list(sheet.keys).index(key), 1)
        sheet.scrollTo(index)
        sheet.setFocus()
        point = sheet.visualRect(index).center()
        QTest.mouseClick(sheet.viewport(), LEFT, pos=point)
        if double:
            QTest.mouseDClick(sheet.viewport(), LEFT, pos=point)
        self.settle()

    def type_cell(self, sheet, text):
        """Replace what the open editor holds, and press Return."""
        wait_until(lambda: sheet.editor, timeout_s=5)
        sheet.editor.selectAll()
        QTest.keyClicks(sheet.editor, text)
        QTest.keyClick(sheet.editor, Qt.Key.Key_Return)
        QApplication.processEvents()
        self.settle()

    def name_file(self, path):
        (dialog,) = [d for d in self.window.findChildren(QFileDialog) if d.isVisible()]
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        wait_until(path.exists)
        self.settle()


@contextmanager
def journey(folder, name):
    load_engines()
    gc.disable()  # a widget that is collected on a worker thread crashes the process
    user = Journey(folder, name)
    try:
        yield user
    finally:
        user.end()
        use_language("en")
        gc.collect(1)
