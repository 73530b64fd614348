"""A tab of the window: docks that move, close and come back."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

# Raise it when a tab gains or loses a dock: layouts remembered before that are then ignored.
_LAYOUT_VERSION = 1


class DockTab(QMainWindow):
    """A subclass adds its docks and says how they are first arranged and sized."""

    def __init__(self, name: str, title: str, remembered: QByteArray) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setObjectName(name)
        self.setWindowTitle(title)
        self.setDockOptions(self.DockOption.AllowNestedDocks | self.DockOption.AllowTabbedDocks)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.docks: dict[str, QDockWidget] = {}
        self._remembered = remembered
        self._default: QByteArray | None = None

    def add_dock(self, name: str, title: str, panel: QWidget) -> QDockWidget:
        dock = QDockWidget(title, self, objectName=f"{name}_dock")
        dock.setWidget(panel)
        dock.toggleViewAction().setObjectName(f"show_{name}")
        self.docks[name] = dock
        return dock

    def size_docks(self) -> None:
        raise NotImplementedError

    def apply_theme(self) -> None:
        raise NotImplementedError

    def shut_down(self) -> None:
        raise NotImplementedError

    def reset_layout(self) -> None:
        if self._default is not None:
            self.restoreState(self._default, _LAYOUT_VERSION)
            self.size_docks()

    def layout_state(self) -> QByteArray:
        return self._remembered if self._default is None else self.saveState(_LAYOUT_VERSION)

    def showEvent(self, event: QShowEvent) -> None:
        # Only now is the size known that the docks are to share.
        super().showEvent(event)
        if self._default is None:
            self._default = self.saveState(_LAYOUT_VERSION)
            if not self.restoreState(self._remembered, _LAYOUT_VERSION):
                self.size_docks()
