"""What the window offers while no event is open."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from hypodesk.gui.actions import Actions
from hypodesk.gui.icons import icon
from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.tabs import NETWORK
from hypodesk.messages import tr
from hypodesk.workspace.changes import Contents

_WIDTH = 400


class WelcomePage(QWidget):
    def __init__(self, actions: Actions, offers: QWidget) -> None:
        super().__init__()
        self.setObjectName("welcome")
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._column = QVBoxLayout()
        row = QHBoxLayout(self)
        row.setSpacing(48)
        row.addStretch()
        row.addLayout(self._column)
        row.addWidget(offers, alignment=Qt.AlignmentFlag.AlignVCenter)
        row.addStretch()
        self._column.setSpacing(8)
        self._column.addStretch(2)
        self._add(QLabel(pixmap=icon("hypodesk", 176).pixmap(88)))
        self._add_text("hypodesk", 2.6)
        self._add_text(tr("A workstation for locating earthquakes"), 1.2)
        self._column.addSpacing(18)
        self._add_button(actions.open, 36)
        self._add_button(actions.new_event, 36)
        self._column.addSpacing(10)
        self._add_text(tr("Or start with an example"))
        for action in actions.examples.actions():
            self._add_button(action)
        self._column.addSpacing(18)
        self._hint = self._add_text("")
        self._network = self._add_button(actions.tabs[NETWORK])
        self._column.addStretch(3)

    def show_contents(self, contents: Contents) -> None:
        if contents.stations or contents.models or contents.unmatched or contents.delays:
            hint = tr(
                "Open so far: stations {stations}, models {models}, solutions {solutions}. "
                "Now open picks, or type them into a new event.",
                stations=len(contents.stations),
                models=len(contents.models),
                solutions=len(contents.unmatched),
            )
        else:
            hint = tr(
                "Drop a project, picks, stations, waveforms, models or solutions in this window."
            )
        self._hint.setText(hint)
        self._network.setVisible(bool(contents.stations))

    def _add(self, widget: QWidget) -> None:
        self._column.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)

    def _add_text(self, text: str, scale: float = 1.0) -> QLabel:
        label = plain_label(text)
        label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        font = label.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        label.setFont(font)
        self._column.addWidget(label)
        return label

    def _add_button(self, action: QAction, height: int = 28) -> QToolButton:
        button = named(f"welcome_{action.objectName()}", QToolButton())
        button.setDefaultAction(action)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setIconSize(QSize(36, 20))
        button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        button.setMinimumSize(_WIDTH, height)
        self._add(button)
        return button
