"""A tab of the window: docks that move, close and come back."""

from functools import partial

from PySide6.QtCore import QByteArray, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHideEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QMainWindow,
    QMenu,
    QTabBar,
    QTabWidget,
    QWidget,
)

from hypodesk.gui.labels import named
from hypodesk.gui.plot import pop_up
from hypodesk.messages import tr

# Raise it when a tab gains or loses a dock: layouts remembered before that are then ignored.
_LAYOUT_VERSION = 3
_SETTLING_MS = 1000


class _Grip(QWidget):
    """Stands in for the title bar of a dock whose tab already names it."""

    def __init__(self, dock: QDockWidget) -> None:
        super().__init__(dock)
        self.setCursor(Qt.CursorShape.SizeAllCursor)
        self.setToolTip(tr("Drag to move this panel. Right-click its tab to close it."))

    def sizeHint(self) -> QSize:
        return QSize(20, 6)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().placeholderText().color())
            for offset in range(-16, 17, 4):
                painter.drawPoint(self.rect().center() + QPoint(offset, 1))


class DockTab(QMainWindow):
    """A subclass adds its docks and says how they are first arranged and sized."""

    reported = Signal(list, list)  # errors and notes, as sentences
    confirmed = Signal(str)
    commands_changed = Signal()

    def __init__(self, name: str, title: str) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setObjectName(name)
        self.setWindowTitle(title)
        self.setDockOptions(self.DockOption.AllowNestedDocks | self.DockOption.AllowTabbedDocks)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.docks: dict[str, QDockWidget] = {}
        self._remembered = QByteArray()
        self._default: QByteArray | None = None
        self._on_show = False
        self._put_away: list[QDockWidget] = []
        # A window gets its final size from the desktop some time after it is first shown, and only
        # then is the room known that the docks share.
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._retitle = QTimer(self, singleShot=True, interval=0)
        self._retitle.timeout.connect(self._choose_title_bars)

    def add_dock(self, name: str, title: str, panel: QWidget) -> QDockWidget:
        dock = named(f"{name}_dock", QDockWidget(title, self))
        dock.setWidget(panel)
        dock.toggleViewAction().setObjectName(f"show_{name}")
        for moved in (dock.dockLocationChanged, dock.topLevelChanged, dock.visibilityChanged):
            moved.connect(lambda _: self._retitle.start())
        self.docks[name] = dock
        return dock

    def remember(self, layout: QByteArray) -> None:
        """The layout to take when first shown."""
        self._remembered = layout

    def refuse(self, sentence: str) -> None:
        self.reported.emit([sentence], [])

    def resize_docks(self, direction: Qt.Orientation, **sizes: float) -> None:
        docks = [self.docks[name] for name in sizes]
        self.resizeDocks(docks, [round(size) for size in sizes.values()], direction)

    def size_docks(self) -> None:
        raise NotImplementedError

    def apply_theme(self) -> None:
        raise NotImplementedError

    def shut_down(self) -> None:
        raise NotImplementedError

    def reset_layout(self) -> None:
        if self._default is not None:
            self._settling.stop()
            self.restoreState(self._default, _LAYOUT_VERSION)
            self.size_docks()

    def saved_layout(self) -> QByteArray:
        return self.saveState(_LAYOUT_VERSION)

    def layout_state(self) -> QByteArray:
        """The layout to remember."""
        return self.saved_layout() if self._on_show else self._remembered

    def restore_layout(self, layout: QByteArray) -> None:
        if not self.restoreState(layout, _LAYOUT_VERSION):
            self.size_docks()

    def _choose_title_bars(self) -> None:
        if QApplication.mouseButtons() != Qt.MouseButton.NoButton:
            self._retitle.start(100)  # a dock may be in the hand
            return
        for dock in self.docks.values():
            tabbed = any(not other.isHidden() for other in self.tabifiedDockWidgets(dock))
            grip = dock.titleBarWidget()
            if tabbed and grip is None:
                dock.setTitleBarWidget(_Grip(dock))
            elif grip is not None and not tabbed:
                dock.setTitleBarWidget(None)  # type: ignore[arg-type]
                grip.deleteLater()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """A tabbed dock has no title bar, and so no buttons."""
        bar = self.childAt(event.pos())
        if not isinstance(bar, QTabBar) or bar.parent() is not self:
            super().contextMenuEvent(event)
            return
        title = bar.tabText(bar.tabAt(bar.mapFrom(self, event.pos())))
        for dock in self.docks.values():
            if dock.windowTitle() == title:
                menu = named("dock_menu", QMenu(self))
                menu.addAction(tr("Float this panel"), partial(dock.setFloating, True))
                menu.addAction(tr("Close this panel"), dock.close)
                pop_up(menu, event)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._on_show = True
        while self._put_away:
            self._put_away.pop().show()
        if self._default is None:
            self._default = self.saved_layout()
            self._settling.start()
            self._restore()
            QTimer.singleShot(0, self, self._restore)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous() and self._on_show:
            self._settling.stop()
            self._remembered, self._on_show = self.layout_state(), False
            # Or they would lie over the next tab.
            self._put_away = [d for d in self.docks.values() if d.isFloating() and d.isVisible()]
            for dock in self._put_away:
                dock.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._settling.isActive():
            self._restore()

    def _restore(self) -> None:
        self.restore_layout(self._remembered)
