"""Dropping files on the main window, and using the dialogs that bring data in and out."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent

from hypodesk.gui.dialogs.form import FormDialog
from support.analyst import wait_until


def drop(analyst, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    analyst.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, *keys))
    analyst.settle()


def command(analyst, name):
    action = analyst.window.findChild(QAction, name)
    assert action.isEnabled(), name
    action.trigger()


def open_dialog(analyst):
    """The one on show, once its worker has answered."""
    (dialog,) = [d for d in analyst.window.findChildren(FormDialog) if d.isVisible()]
    wait_until(lambda: not dialog.lane.busy)
    return dialog


def go(analyst):
    """Press the dialog's main button, and wait for all that follows."""
    dialog = open_dialog(analyst)
    assert dialog.go.isEnabled(), dialog.status.text()
    lane = dialog.lane
    dialog.go.click()
    wait_until(lambda: not lane.busy)
    analyst.settle()
