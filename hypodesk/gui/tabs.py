"""The window's tabs. All but Locate are built when they are first shown."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from hypodesk.gui.dock_tab import DockTab
from hypodesk.gui.locate_tab import LocateTab
from hypodesk.gui.preferences import Preferences
from hypodesk.messages import tr
from hypodesk.workspace.workspace import Workspace

if TYPE_CHECKING:
    from hypodesk.gui.catalogue.tab import CatalogueTab
    from hypodesk.gui.network.tab import NetworkTab
    from hypodesk.gui.structure.tab import StructureTab

LOCATE, CATALOGUE, STRUCTURE, NETWORK = range(4)


class Tabs(QTabWidget):
    changed = Signal()  # the tab in front, or what its commands can do
    reported = Signal(list, list)  # errors and notes, as sentences
    confirmed = Signal(str)

    def __init__(
        self,
        locate: LocateTab,
        workspace: Workspace,
        preferences: Preferences,
        inputs: Collection[Path],
    ) -> None:
        super().__init__(documentMode=True)
        self.setObjectName("tabs")
        self.built: dict[int, DockTab] = {}
        self.catalogue: CatalogueTab | None = None
        self.structure: StructureTab | None = None
        self.network: NetworkTab | None = None
        self._inputs = inputs  # files that an export must not replace
        self._workspace, self._preferences = workspace, preferences
        self._builders: dict[int, Callable[[], DockTab]] = {
            CATALOGUE: self._build_catalogue,
            STRUCTURE: self._build_structure,
            NETWORK: self._build_network,
        }
        self._rooms: dict[int, QVBoxLayout] = {}
        self._adopt(LOCATE, locate)
        self.addTab(locate, locate.windowTitle())
        for title in (tr("Catalogue"), tr("Structure"), tr("Network")):
            page = QWidget()
            self._rooms[self.addTab(page, title)] = room = QVBoxLayout(page)
            room.setContentsMargins(0, 0, 0, 0)
        self.currentChanged.connect(self._turned)

    @property
    def front(self) -> DockTab | None:
        return self.built.get(self.currentIndex())

    @property
    def locating_all(self) -> bool:
        return self.catalogue is not None and self.catalogue.locator.running

    @property
    def stoppable(self) -> "StructureTab | NetworkTab | None":
        """The Structure or Network tab, if it is in front with work that can be stopped."""
        tabs = (tab for tab in (self.structure, self.network) if tab is not None)
        return next((tab for tab in tabs if tab is self.front and tab.running), None)

    def leave_network(self) -> None:
        """It alone needs no event, so it would hide the welcome page of an empty project."""
        if self.currentIndex() == NETWORK:
            self.setCurrentIndex(LOCATE)

    def follow_workspace(self) -> None:
        """Solutions without picks can only be seen in the Catalogue. Picks open in Locate."""
        has_event = self._workspace.event is not None
        only_solutions = not has_event and bool(self._workspace.contents.unmatched)
        if only_solutions and self.currentIndex() == LOCATE:
            self.setCurrentIndex(CATALOGUE)
        self.setTabEnabled(LOCATE, not only_solutions)
        if not has_event and not only_solutions and self.currentIndex() != NETWORK:
            self.setCurrentIndex(LOCATE)

    def _turned(self, index: int) -> None:
        if index not in self.built:
            self._adopt(index, tab := self._builders[index]())
            self._rooms[index].addWidget(tab)
            tab.show()
        self.changed.emit()

    def _adopt(self, index: int, tab: DockTab) -> None:
        self.built[index] = tab
        tab.remember(self._preferences.layout(tab.objectName()))
        tab.reported.connect(self.reported)
        tab.confirmed.connect(self.confirmed)
        tab.commands_changed.connect(self.changed)

    def _build_catalogue(self) -> DockTab:
        from hypodesk.gui.catalogue.tab import CatalogueTab

        self.catalogue = CatalogueTab(self._workspace)
        self.catalogue.event_opened.connect(lambda: self.setCurrentIndex(LOCATE))
        return self.catalogue

    def _build_structure(self) -> DockTab:
        from hypodesk.gui.structure.tab import StructureTab

        self.structure = StructureTab(self._workspace, self)
        return self.structure

    def _build_network(self) -> DockTab:
        from hypodesk.gui.network.tab import NetworkTab

        self.network = NetworkTab(self._workspace, self._inputs)
        return self.network
