"""Errors and notes: a banner shows the latest, and a log keeps them all."""

from collections.abc import Sequence

from PySide6.QtCore import QTime
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.theme import blend, colours
from hypodesk.messages import tr

_LONGEST_BANNER = 400  # characters


class Notices(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("notices")
        self.setAutoFillBackground(True)
        self._is_error = False
        self._text = plain_label(name="notice_text")
        self._more = named("notice_more", QPushButton())
        self._more.clicked.connect(self.show_log)
        dismiss = named("notice_dismiss", QPushButton(tr("Dismiss")))
        dismiss.clicked.connect(self.hide)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 6, 3)
        row.addWidget(self._text, 1)
        row.addWidget(self._more)
        row.addWidget(dismiss)
        self.hide()

        self._log = named("message_log", QPlainTextEdit(readOnly=True))
        self._log.setPlaceholderText(tr("There are no messages."))
        self._dialog = named("messages_dialog", QDialog(parent))
        self._dialog.setWindowTitle(tr("Messages"))
        self._dialog.resize(760, 380)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self._dialog.close)
        column = QVBoxLayout(self._dialog)
        column.addWidget(self._log)
        column.addWidget(buttons)

    def report(self, errors: Sequence[str], notes: Sequence[str] = (), details: str = "") -> None:
        sentences = [*errors, *notes]
        if not sentences:
            return
        now = QTime.currentTime().toString("HH:mm:ss")
        lines = [f"{now}  {sentence}" for sentence in sentences]
        self._log.appendPlainText("\n".join([*lines, details]).rstrip())
        first = sentences[0]
        self._text.setText(
            first if len(first) <= _LONGEST_BANNER else first[:_LONGEST_BANNER] + "…"
        )
        more = len(sentences) - 1
        self._more.setText(tr("{count} more…", count=more) if more else tr("Messages…"))
        self._is_error = bool(errors)
        self.apply_theme()
        self.show()

    def show_log(self) -> None:
        self._dialog.show()
        self._dialog.raise_()

    def apply_theme(self) -> None:
        theme, palette = colours(), QPalette()
        tint = theme.late if self._is_error else theme.trial
        palette.setColor(QPalette.ColorRole.Window, blend(theme.background, tint, 0.2))
        self.setPalette(palette)
