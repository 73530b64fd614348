"""Recent projects and untitled work to recover: on the welcome page, and in the File menu."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from hypodesk.gui.labels import named, plain_label
from hypodesk.gui.plot import plain
from hypodesk.gui.preferences import Preferences
from hypodesk.gui.projects import Projects
from hypodesk.messages import tr

_WIDTH = 460
_RECOVERABLE_SHOWN, _RECENT_SHOWN = 3, 5  # the menu has them all


class ProjectOffers(QWidget):
    def __init__(self, projects: Projects, preferences: Preferences, menu: QMenu) -> None:
        super().__init__()
        self._projects, self._preferences, self._menu = projects, preferences, menu
        self.setFixedWidth(_WIDTH)
        self._page = QWidget()
        self._holder = QVBoxLayout(self)
        self._holder.setContentsMargins(0, 0, 0, 0)
        self._holder.addWidget(self._page)
        projects.offers_changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        self._page.setParent(None)
        self._page.deleteLater()
        self._page = QWidget()
        column = QVBoxLayout(self._page)
        column.setContentsMargins(0, 0, 0, 0)
        self._menu.clear()
        recoverable, recent = self._projects.recoverable, self._preferences.recent_projects
        if recoverable:
            column.addWidget(plain_label(tr("Untitled work from an earlier session")))
        for index, work in enumerate(recoverable):
            what, time = work.event or tr("untitled"), f"{work.changed:%Y-%m-%d %H:%M}"
            text = tr("Recover {what}, of {time}", what=what, time=time)
            self._add_to_menu(text, work.path)
            if index < _RECOVERABLE_SHOWN:
                discard = named(f"discard_{index}", QPushButton(tr("Discard…")))
                discard.clicked.connect(lambda _=False, work=work: self._projects.discard(work))
                discard.setMinimumHeight(34)
                row = QHBoxLayout()
                room = _WIDTH - discard.sizeHint().width()
                row.addWidget(self._button(f"recover_{index}", text, work.path, room), 1)
                row.addWidget(discard)
                column.addLayout(row)
        self._menu.addSeparator()
        if recent:
            column.addSpacing(10)
            column.addWidget(plain_label(tr("Recent projects")))
        for index, path in enumerate(recent):
            text = f"{path.stem} — {path.parent}"
            self._add_to_menu(text, path)
            if index < _RECENT_SHOWN:
                column.addWidget(self._button(f"recent_{index}", text, path))
        self._holder.addWidget(self._page)
        self._page.show()
        self._menu.setEnabled(bool(recoverable or recent))
        self.setHidden(not (recoverable or recent))

    def _add_to_menu(self, text: str, path: Path) -> None:
        self._menu.addAction(text.replace("&", "&&"), partial(self._projects.open, [path]))

    def _button(self, name: str, text: str, path: Path, room: int = _WIDTH) -> QPushButton:
        text = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room - 24)
        button = named(name, QPushButton(text.replace("&", "&&")))
        button.setToolTip(plain(str(path)))
        button.setMinimumHeight(34)
        button.clicked.connect(lambda: self._projects.open([path]))
        return button
