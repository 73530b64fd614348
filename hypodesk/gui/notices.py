"""What the window says. A banner holds the latest error or note, a passing label confirms what went
well, and a log keeps them all.

Both lie over the free strip beside the tabs, so that nothing moves under the hand as they come.
"""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt, QTime, QTimer
from PySide6.QtGui import QPalette, QTextCursor
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.theme import blend, colours
from hypodesk.messages import tr

_LONGEST_BANNER = 400  # characters
_CONFIRMATION_MS = 6000
_GAP_PX = 12


class Notices(QFrame):
    def __init__(self, room: QWidget, tabs: QTabBar) -> None:
        super().__init__(room)
        self.setObjectName("notices")
        self._room, self._tabs = room, tabs
        self._is_error = self._lasting = False
        self._latest = 0  # where the log has the sentences of the banner
        self._text = plain_label(name="notice_text")
        self._more = named("notice_more", QPushButton())
        self._more.clicked.connect(self.show_log)
        dismiss = named("notice_dismiss", QPushButton(tr("Dismiss")))
        dismiss.clicked.connect(self.hide)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 0, 0, 0)
        row.addWidget(self._text, 1)
        row.addWidget(self._more)
        row.addWidget(dismiss)

        self._confirmation = plain_label(name="confirmation")
        self._confirmation.setParent(room)
        self._confirmation.setContentsMargins(8, 0, 8, 0)
        self._confirmation.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._passing = QTimer(self, singleShot=True, interval=_CONFIRMATION_MS)
        self._passing.timeout.connect(self._confirmation.hide)
        for strip in (self, self._confirmation):
            strip.setAutoFillBackground(True)
            strip.hide()
        room.installEventFilter(self)

        self._log = named("message_log", QPlainTextEdit(readOnly=True))
        self._log.setPlaceholderText(tr("There are no messages."))
        self._dialog = named("messages_dialog", QDialog(room))
        self._dialog.setWindowTitle(tr("Messages"))
        self._dialog.resize(760, 380)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self._dialog.close)
        column = QVBoxLayout(self._dialog)
        column.addWidget(self._log)
        column.addWidget(buttons)

    def report(
        self,
        errors: Sequence[str],
        notes: Sequence[str] = (),
        details: str = "",
        lasting: bool = False,
    ) -> None:
        """A lasting error stays when the analyst moves on."""
        sentences = [*errors, *notes]
        if not sentences:
            return
        self._latest = self._log.document().characterCount() - self._log.document().isEmpty()
        self._record(sentences, details)
        first = sentences[0]
        self._text.setText(
            first if len(first) <= _LONGEST_BANNER else first[:_LONGEST_BANNER] + "…"
        )
        more = len(sentences) - 1
        self._more.setText(tr("{count} more…", count=more) if more else tr("Messages…"))
        self._is_error, self._lasting = bool(errors), lasting and bool(errors)
        self._confirmation.hide()
        self._bring_up(self)

    def confirm(self, sentence: str) -> None:
        self._record([sentence])
        self._confirmation.setText(sentence[:_LONGEST_BANNER])
        self._bring_up(self._confirmation)
        self._passing.start()

    def move_on(self) -> None:
        """The analyst has done something else, so the banner no longer speaks of the present."""
        if not self._lasting:
            self.hide()

    def take_over(self, other: "Notices") -> None:
        self._log.setPlainText(other._log.toPlainText())

    def show_log(self) -> None:
        self._dialog.show()
        self._dialog.raise_()
        self._log.moveCursor(QTextCursor.MoveOperation.End)
        if not self.isHidden():
            cursor = self._log.textCursor()
            cursor.setPosition(self._latest, QTextCursor.MoveMode.KeepAnchor)
            self._log.setTextCursor(cursor)
        self._log.ensureCursorVisible()

    def apply_theme(self) -> None:
        theme = colours()
        _tint(self, theme.late if self._is_error else theme.trial)
        _tint(self._confirmation, theme.solution)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _bring_up(self, strip: QFrame | QLabel) -> None:
        self.apply_theme()
        strip.show()
        strip.raise_()
        self._place()

    def _place(self) -> None:
        tabs = self._tabs.sizeHint()
        width = self._room.width() - (left := tabs.width() + _GAP_PX)
        for strip in (self, self._confirmation):
            strip.setGeometry(left, 0, width, max(strip.heightForWidth(width), tabs.height()))

    def _record(self, sentences: Sequence[str], details: str = "") -> None:
        now = QTime.currentTime().toString("HH:mm:ss")
        lines = [f"{now}  {sentence}" for sentence in sentences]
        self._log.appendPlainText("\n".join([*lines, details]).rstrip())


def _tint(widget: QWidget, colour: str) -> None:
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.Window, blend(colours().background, colour, 0.25))
    widget.setPalette(palette)
