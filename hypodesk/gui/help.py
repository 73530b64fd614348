"""The Help menu's commands: the manual, the tutorial, the list of keys and About."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QMessageBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from hypodesk import __version__
from hypodesk.gui.actions import command
from hypodesk.gui.labels import named
from hypodesk.gui.manual import CONTENTS, ManualWindow, tutorial_page
from hypodesk.gui.project_dialogs import pop_up
from hypodesk.messages import tr

KeyRows = list[tuple[str, str]]  # the keys, and what they do


class HelpCommands(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.manual: ManualWindow | None = None
        add = partial(command, window)
        self.actions = [
            add("manual", tr("Manual"), "F1", slot=partial(self.show_page, CONTENTS)),
            add("tutorial", tr("Tutorial"), slot=lambda: self.show_page(tutorial_page())),
            add("keys", tr("Keys"), slot=lambda: pop_up(KeysDialog(window))),
        ]
        self.about = add("about", tr("About hypodesk"), slot=self._show_about)

    def show_page(self, page: str) -> None:
        """In a window of its own, so that the tutorial can be followed while it is open."""
        if self.manual is None:
            self.manual = ManualWindow()
        if page != self.manual.browser.page:  # or the reader would lose their place
            self.manual.browser.go(page)
        self.manual.show()
        self.manual.raise_()
        self.manual.activateWindow()

    def shut_down(self) -> None:
        if self.manual is not None:
            self.manual.close()
            self.manual.deleteLater()
            self.manual = None

    def _show_about(self) -> None:
        box = QMessageBox(self._window, text=f"hypodesk {__version__}")
        box.setWindowTitle("hypodesk")
        box.setInformativeText(tr("A workstation for locating earthquakes"))
        box.setIconPixmap(self._window.windowIcon().pixmap(64))
        pop_up(box)


class KeysDialog(QDialog):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setObjectName("keys_dialog")
        self.setWindowTitle(tr("Keys"))
        tree = named("keys_list", QTreeWidget(columnCount=2))
        tree.setHeaderHidden(True)
        tree.setRootIsDecorated(False)
        tree.setAlternatingRowColors(True)
        bold = tree.font()
        bold.setBold(True)
        for title, rows in _key_groups(window).items():
            group = QTreeWidgetItem(tree, [title])
            group.setFont(0, bold)
            group.setFirstColumnSpanned(True)
            group.addChildren([QTreeWidgetItem(list(row)) for row in rows])
        tree.expandAll()
        tree.resizeColumnToContents(0)
        buttons = QDialogButtonBox()
        buttons.addButton(tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(tree)
        column.addWidget(buttons)
        self.resize(800, 600)


def _key_groups(window: QWidget) -> dict[str, KeyRows]:
    """Commands give their own keys. Those that a panel handles as key presses are listed here."""
    commands = [a for a in window.findChildren(QAction) if not a.shortcut().isEmpty()]
    local = Qt.ShortcutContext.WidgetShortcut
    return {
        tr("Anywhere in the window"): _rows(a for a in commands if a.shortcutContext() != local),
        tr("Map and depth section"): [
            ("←, →, ↑, ↓", tr("Nudge the trial; with Shift, ten times as far")),
            ("+, -", tr("Zoom the map")),
        ],
        tr("Residual table"): [
            (_spelt("Ins"), tr("Add a pick")),
            (_spelt("Del"), tr("Delete the selected picks")),
            (_spelt("Ctrl+C", "Ctrl+V"), tr("Copy or paste picks")),
        ],
        tr("Waveforms"): [
            ("+, -", tr("Zoom in time")),
            ("←, →", tr("Move earlier or later")),
            ("↑, ↓", tr("Change the gain")),
            (_spelt("PgUp", "PgDown"), tr("Scroll through the stations")),
            (_spelt("Home"), tr("Show the whole event")),
            *_rows(a for a in commands if a.shortcutContext() == local),
        ],
        tr("Catalogue"): [(_spelt("Return"), tr("Open the event in the Locate tab"))],
    }


def _rows(actions: Iterable[QAction]) -> KeyRows:
    return [(_spelt(*action.shortcuts()), _purpose(action)) for action in actions]


def _purpose(action: QAction) -> str:
    text = action.text().replace("&&", "&").removesuffix("…")
    if action.objectName().endswith("_tab"):
        return tr("Go to the {name} tab", name=text)
    return text.partition(":")[0] if action.objectName() in ("undo", "redo") else text


def _spelt(*keys: str | QKeySequence) -> str:
    native = QKeySequence.SequenceFormat.NativeText
    return ", ".join(QKeySequence(key).toString(native) for key in keys)
