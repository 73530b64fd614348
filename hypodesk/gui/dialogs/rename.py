"""Giving an event another name."""

from PySide6.QtWidgets import QLineEdit, QWidget

from hypodesk.gui.dialogs.form import FormDialog
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.renaming import renaming
from hypodesk.workspace.workspace import Workspace


class RenameDialog(FormDialog):
    def __init__(self, workspace: Workspace, event: str, parent: QWidget) -> None:
        hint = tr("Reports and exports call the event by this name.")
        super().__init__("rename", tr("Rename the event"), hint, tr("Rename"), parent)
        self._workspace, self._event = workspace, event
        self._name = self.add_row(tr("Name"), "rename_name", QLineEdit(event))
        self._name.selectAll()
        self._name.setFocus()

    def proceed(self) -> None:
        name = self._name.text().strip()
        if name != self._event:
            try:
                changes = renaming(self._workspace.contents, self._event, name)
            except HypodeskError as error:
                self.show_error(error)
                return
            self._workspace.edit(self.windowTitle(), *changes)
        self.accept()
