"""Names for objects, and labels that never take a user's text for markup."""

from typing import TypeVar

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy

from hypodesk.gui.plot import plain
from hypodesk.gui.theme import colours

_Named = TypeVar("_Named", bound=QObject)


def named(name: str, thing: _Named) -> _Named:
    thing.setObjectName(name)
    return thing


def plain_label(text: str = "", name: str = "") -> QLabel:
    return named(name, QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True))


def tinted(label: QLabel, colour: QColor | str) -> QLabel:
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.WindowText, QColor(colour))
    label.setPalette(palette)
    return label


def problem_label(name: str) -> QLabel:
    return tinted(plain_label(name=name), colours().late)


class LineLabel(QLabel):
    """One line that never widens its window: what does not fit is in its tooltip."""

    def __init__(self, name: str) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setObjectName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def say(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self.setToolTip(plain(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect().adjusted(4, 0, 0, 0)
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)
