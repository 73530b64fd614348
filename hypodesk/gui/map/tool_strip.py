"""Small buttons that float over a drawing, and so take none of a small screen."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QToolButton, QWidget

from hypodesk.gui.theme import colours


class ToolStrip(QWidget):
    def __init__(self, parent: QWidget, *, column: bool = False) -> None:
        super().__init__(parent)
        ways = QBoxLayout.Direction
        self._row = QBoxLayout(ways.TopToBottom if column else ways.LeftToRight, self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(3)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.apply_theme()

    def add_button(self, text: str, tip: str) -> QToolButton:
        button = QToolButton(self)
        button.setText(text)
        button.setToolTip(tip)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._row.addWidget(button)
        return button

    def apply_theme(self) -> None:
        theme = colours()
        self.setStyleSheet(
            f"QToolButton {{ background: {theme.background}; color: {theme.foreground};"
            f" border: 1px solid {theme.grid}; border-radius: 4px; padding: 1px 2px;"
            " font-size: 11px; }"
            f"QToolButton:hover, QToolButton:focus {{ border-color: {theme.accent}; }}"
            f"QToolButton:checked {{ background: {theme.grid}; }}"
            f"QToolButton:disabled {{ color: {theme.grid}; }}"
            "QToolButton::menu-indicator { image: none; }"
        )
