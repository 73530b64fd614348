"""Plain text that wraps, and scrolls where there is no room for all of it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QSizePolicy

from hypodesk.gui.labels import plain_label
from hypodesk.gui.theme import colours


class Passage(QScrollArea):
    def __init__(self, name: str) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(self.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self._label = plain_label(name=name)
        self._label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWidget(self._label)

    def text(self) -> str:
        return self._label.text()

    def setText(self, text: str, warning: bool = False) -> None:
        self._label.setStyleSheet(f"color: {colours().warning}" if warning else "")
        self._label.setText(text)
