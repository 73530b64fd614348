"""What the dialogs share: a form, a line for what is wrong, two buttons and a worker."""

from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.workers import Lane, refusal
from hypodesk.messages import tr

_Widget = TypeVar("_Widget", bound=QWidget)


class FormDialog(QDialog):
    """Its parts are named after it: `<name>_dialog`, `_status`, `_go` and `_cancel`."""

    def __init__(self, name: str, title: str, hint: str, verb: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName(f"{name}_dialog")
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        self.lane = Lane(self)
        self.form = QFormLayout()
        self.status = plain_label(name=f"{name}_status")
        self.status.setMinimumHeight(3 * self.fontMetrics().height())
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons = buttons = QDialogButtonBox()
        role = QDialogButtonBox.ButtonRole
        self.go = named(f"{name}_go", buttons.addButton(verb, role.AcceptRole))
        self.cancel = named(f"{name}_cancel", buttons.addButton(tr("Cancel"), role.RejectRole))
        self.go.setDefault(True)
        self.cancel.setAutoDefault(False)
        buttons.accepted.connect(self.proceed)
        buttons.rejected.connect(self.reject)
        self.column = QVBoxLayout(self)
        self.column.addWidget(plain_label(hint))
        self.column.addLayout(self.form)
        self.column.addWidget(self.status)
        self.column.addWidget(buttons)

    def add_row(self, title: str, name: str, widget: _Widget) -> _Widget:
        self.form.addRow(title, named(name, widget))
        return widget

    def proceed(self) -> None:
        raise NotImplementedError

    def show_error(self, error: Exception) -> None:
        self.status.setText(str(refusal(error)))

    def done(self, result: int) -> None:
        self.lane.shut_down()
        super().done(result)
