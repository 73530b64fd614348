"""The Structure tab: its docks, which are filled when it is first shown."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from hypodesk.gui.dock_tab import DockTab
from hypodesk.messages import tr
from hypodesk.workspace.workspace import Workspace

if TYPE_CHECKING:
    from hypodesk.gui.structure.desk import Desk

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_RUN_WIDTH = 270


class StructureTab(DockTab):
    def __init__(self, workspace: Workspace, parent: QWidget | None) -> None:
        super().__init__("structure_tab", tr("Structure"))
        self.setParent(parent)
        self._workspace = workspace
        self.desk: Desk | None = None
        for name, title in (
            ("run", tr("Inversion")),
            ("notes", tr("Notes")),
            ("map", tr("Map and depth slice")),
            ("section", tr("Vertical section")),
            ("profile", tr("Velocity profile")),
            ("misfit", tr("RMS")),
            ("model", tr("Model")),
            ("layers", tr("Layers")),
            ("delays", tr("Delays")),
            ("iterations", tr("Steps")),
        ):
            self.add_dock(f"structure_{name}", title, QWidget())
        self._arrange()

    def showEvent(self, event: QShowEvent) -> None:
        if self.desk is None:
            from hypodesk.gui.structure.desk import Desk

            self.desk = Desk(self._workspace, self)
            self.desk.runner.changed.connect(self.commands_changed)
            for name, panel in self.desk.panels.items():
                dock = self.docks[f"structure_{name}"]
                dock.widget().deleteLater()
                dock.setWidget(panel)
        super().showEvent(event)
        self.desk.refresh()

    @property
    def running(self) -> bool:
        """Whether there is a run that can be stopped."""
        live = self.desk.runner.live if self.desk else None
        return live is not None and not live.stopped

    def stop(self) -> None:
        if self.desk is not None:
            self.desk.runner.stop()

    def apply_theme(self) -> None:
        if self.desk is not None:
            self.desk.refresh()

    def shut_down(self) -> None:
        if self.desk is not None:
            self.desk.shut_down()

    def size_docks(self) -> None:
        beside, height = self.width() - _RUN_WIDTH, self.height()
        for direction, sizes in (
            (_ACROSS, {"run": _RUN_WIDTH, "map": 0.6 * beside, "profile": 0.4 * beside}),
            (_DOWN, {"map": 0.62 * height, "section": 0.38 * height}),
            (_DOWN, {"profile": 0.42 * height, "misfit": 0.25 * height, "model": 0.33 * height}),
        ):
            self.resize_docks(direction, **{f"structure_{n}": px for n, px in sizes.items()})

    def _arrange(self) -> None:
        docks = {name.removeprefix("structure_"): dock for name, dock in self.docks.items()}
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, docks["run"])
        for first, second, direction in (
            ("run", "map", _ACROSS),
            ("map", "profile", _ACROSS),
            ("run", "notes", _DOWN),
            ("map", "section", _DOWN),
            ("profile", "misfit", _DOWN),
            ("misfit", "model", _DOWN),
        ):
            self.splitDockWidget(docks[first], docks[second], direction)
        for name in ("layers", "delays", "iterations"):
            self.tabifyDockWidget(docks["model"], docks[name])
        docks["model"].raise_()
