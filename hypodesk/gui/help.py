"""The Help menu's commands: the manual, the tutorial and the list of keys."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from hypodesk.gui.labels import named
from hypodesk.gui.manual import CONTENTS, ManualWindow, tutorial_page
from hypodesk.gui.project_dialogs import pop_up
from hypodesk.messages import tr

KeyRows = list[tuple[str, str]]  # the keys, and what they do


class HelpCommands(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._manual: ManualWindow | None = None
        self.actions: list[QAction] = []
        for name, text, key, slot in (
            ("manual", tr("Manual"), "F1", partial(self.show_page, CONTENTS)),
            ("tutorial", tr("Tutorial"), "", lambda: self.show_page(tutorial_page())),
            ("keys", tr("Keys"), "", lambda: pop_up(KeysDialog(window))),
        ):
            action = named(name, QAction(text, window))
            action.setShortcut(QKeySequence(key))
            action.triggered.connect(lambda _=False, slot=slot: slot())
            window.addAction(action)
            self.actions.append(action)

    def show_page(self, page: str) -> None:
        """In a window of its own, so that the tutorial can be followed while it is open."""
        if self._manual is None:
            self._manual = ManualWindow(self._window)
        self._manual.browser.go(page)
        self._manual.show()
        self._manual.raise_()
        self._manual.activateWindow()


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
    return [
        (_spelt(*action.shortcuts()), action.text().replace("&&", "&").removesuffix("…"))
        for action in actions
    ]


def _spelt(*keys: str | QKeySequence) -> str:
    native = QKeySequence.SequenceFormat.NativeText
    return ", ".join(QKeySequence(key).toString(native) for key in keys)
