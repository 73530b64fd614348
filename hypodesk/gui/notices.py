"""What the window says. A banner holds the latest error or note until it is dismissed, a passing
label confirms what went well, and a log keeps them all.
"""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTime, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.theme import blend, colours
from hypodesk.messages import tr

_LONGEST_BANNER = 400  # characters
_CONFIRMATION_MS = 6000
_ABOVE_STATUS_BAR_PX = 40


class _Confirmation(QLabel):
    """It lies over the window, so that no panel moves under the hand as it comes and goes."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window, textFormat=Qt.TextFormat.PlainText, margin=8)
        self.setObjectName("confirmation")
        self.setAutoFillBackground(True)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True, interval=_CONFIRMATION_MS)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def say(self, sentence: str) -> None:
        room = self.window().rect()
        middle = Qt.TextElideMode.ElideMiddle
        self.setText(self.fontMetrics().elidedText(sentence, middle, room.width() - 80))
        _tint(self, colours().solution)
        self.adjustSize()
        top = room.bottom() - self.height() - _ABOVE_STATUS_BAR_PX
        self.move(room.center().x() - self.width() // 2, top)
        self.show()
        self.raise_()
        self._timer.start()


class Notices(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("notices")
        self.setAutoFillBackground(True)
        self._is_error = False
        self._confirmation = _Confirmation(parent)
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
        self._record(sentences, details)
        self._confirmation.hide()
        first = sentences[0]
        self._text.setText(
            first if len(first) <= _LONGEST_BANNER else first[:_LONGEST_BANNER] + "…"
        )
        more = len(sentences) - 1
        self._more.setText(tr("{count} more…", count=more) if more else tr("Messages…"))
        self._is_error = bool(errors)
        self.apply_theme()
        self.show()

    def confirm(self, sentence: str) -> None:
        self._record([sentence])
        self._confirmation.say(sentence)

    def take_over(self, other: "Notices") -> None:
        self._log.setPlainText(other._log.toPlainText())

    def show_log(self) -> None:
        self._dialog.show()
        self._dialog.raise_()

    def apply_theme(self) -> None:
        _tint(self, colours().late if self._is_error else colours().trial)

    def _record(self, sentences: Sequence[str], details: str = "") -> None:
        now = QTime.currentTime().toString("HH:mm:ss")
        lines = [f"{now}  {sentence}" for sentence in sentences]
        self._log.appendPlainText("\n".join([*lines, details]).rstrip())


def _tint(widget: QWidget, colour: str) -> None:
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.Window, blend(colours().background, colour, 0.2))
    widget.setPalette(palette)
