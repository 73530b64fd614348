"""The main window. It holds the tabs, and connects commands to the workspace and controller."""

import traceback
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from hypodesk.gui.actions import Actions
from hypodesk.gui.controller import Controller
from hypodesk.gui.data_tools import DataTools
from hypodesk.gui.enabling import enable_commands
from hypodesk.gui.engine_loader import EngineLoader
from hypodesk.gui.help import HelpCommands
from hypodesk.gui.icons import icon
from hypodesk.gui.labels import named
from hypodesk.gui.locate_tab import LocateTab
from hypodesk.gui.menus import fill_menu_bar
from hypodesk.gui.model_loader import ModelLoader
from hypodesk.gui.notices import Notices
from hypodesk.gui.opener import Opener
from hypodesk.gui.preferences import Preferences
from hypodesk.gui.project_dialogs import pop_up
from hypodesk.gui.project_offers import ProjectOffers
from hypodesk.gui.projects import Projects
from hypodesk.gui.report.commands import ReportCommands
from hypodesk.gui.settings_dialog import SettingsDialog
from hypodesk.gui.stations_dialog import StationsDialog
from hypodesk.gui.status import StatusBar
from hypodesk.gui.tabs import CATALOGUE, LOCATE, NETWORK, STRUCTURE, Tabs
from hypodesk.gui.theme import set_theme
from hypodesk.gui.toolbar import Toolbar
from hypodesk.gui.welcome import WelcomePage
from hypodesk.messages import HypodeskError, tr
from hypodesk.workspace.scene import Scene
from hypodesk.workspace.workspace import Workspace

if TYPE_CHECKING:
    from hypodesk.gui.catalogue.tab import CatalogueTab


class MainWindow(QMainWindow):
    language_chosen = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.setObjectName("main_window")
        self.setAcceptDrops(True)
        self._app = cast(QApplication, QApplication.instance())
        self.preferences = preferences
        self.commands = Actions(self)
        themes = {action.data(): action for action in self.commands.themes.actions()}
        theme = themes.get(preferences.theme, themes["system"])
        theme.setChecked(True)
        for action in self.commands.languages.actions():
            action.setChecked(action.data() == preferences.language)
        set_theme(self._app, theme.data())
        self.commands.apply_theme()
        self.setWindowIcon(icon("hypodesk", 128))

        self.workspace = Workspace()
        # First to hear of a change, so that a fault in a panel cannot keep it from being saved.
        self.projects = Projects(self.workspace, preferences, self)
        self.controller = Controller(self.workspace, preferences, self)
        self.opener = Opener(self.workspace, self)
        self.data_tools = DataTools(self.workspace, self.opener, preferences, self)
        self.engines = EngineLoader(self)
        self.models = ModelLoader(self.workspace, self)
        self.locate_tab = LocateTab(self.controller)
        self.tabs = Tabs(self.locate_tab, self.workspace, preferences, self.opener.inputs)
        self.setCentralWidget(centre := QWidget())
        self.notices = Notices(centre, self.tabs.tabBar())
        self.reports, self.help = ReportCommands(self), HelpCommands(self)
        self._may_close = False
        self._build()
        self._connect()
        self._connect_notices()
        self._refresh()
        if not self.restoreGeometry(preferences.geometry):
            self.resize(1366, 740)
            self.setWindowState(Qt.WindowState.WindowMaximized)
        QTimer.singleShot(0, self.engines, self.engines.start)

    def report_exception(self, error: BaseException) -> None:
        """Tell the analyst in a sentence, and keep the traceback for a bug report."""
        if isinstance(error, HypodeskError):
            self.notices.report([str(error.message)])
            return
        sentence = tr(
            "Something unexpected went wrong ({fault}). Your work is still here. If it happens "
            "again, please report it with the details under Messages.",
            fault=traceback.format_exception_only(error)[-1].strip()[:200],
        )
        self.notices.report([sentence], details="".join(traceback.format_exception(error)))

    def shut_down(self) -> None:
        """Let go of all background work, without waiting for it. Closing no longer asks."""
        self._may_close = True
        self.controller.shut_down()
        self.opener.shut_down()
        self.data_tools.shut_down()
        self.projects.shut_down()
        self.engines.shut_down()
        self.help.shut_down()
        self.models.shut_down()
        for tab in self.tabs.built.values():
            tab.shut_down()

    def remember_layout(self) -> None:
        self.preferences.geometry = self.saveGeometry()
        for tab in self.tabs.built.values():
            self.preferences.set_layout(tab.objectName(), tab.layout_state())

    def take_over(self, other: "MainWindow") -> None:
        """Carry on with the work of a window that is about to close."""
        self.opener.inputs.update(other.opener.inputs)
        self.data_tools.report.add(other.data_tools.report.entries)
        self.notices.take_over(other.notices)
        self.projects.take_over(other.projects)
        self.controller.take_over(other.controller)
        self.tabs.setCurrentIndex(other.tabs.currentIndex())

    def closeEvent(self, event: QCloseEvent) -> None:
        self.remember_layout()
        if self.tabs.catalogue is not None:
            self.tabs.catalogue.locator.stop()  # so that what is finished is saved
        if self._may_close or self.projects.can_close_at_once:
            self.shut_down()
        else:
            event.ignore()
            self.projects.leave(self._close_for_good)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        urls = event.mimeData().urls()
        self.projects.open([Path(url.toLocalFile()) for url in urls if url.isLocalFile()])

    def _choose_language(self, action: QAction) -> None:
        self.preferences.language = action.data()
        self.language_chosen.emit()

    def _build(self) -> None:
        offers = ProjectOffers(self.projects, self.preferences, self.commands.recent)
        self._welcome = WelcomePage(self.commands, offers)
        self._pages = named("pages", QStackedWidget())
        self._pages.addWidget(self._welcome)
        self._pages.addWidget(self.tabs)
        column = QVBoxLayout(self.centralWidget())
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._pages)
        self._toolbar = Toolbar(self.commands, self.workspace, self.models)
        self._status = StatusBar()
        self.addToolBar(self._toolbar)
        self.setStatusBar(self._status)
        fill_menu_bar(
            self.menuBar(), self.commands, self.data_tools, self.tabs, self.reports, self.help
        )

    def _connect(self) -> None:
        commands, workspace, controller = self.commands, self.workspace, self.controller
        for action, slot in (
            (commands.open, self.data_tools.choose_files),
            (commands.new_project, lambda: self.projects.new()),
            (commands.save, self.projects.save),
            (commands.save_as, lambda: self.projects.save_as()),
            (commands.new_event, workspace.new_event),
            (commands.new_event, commands.tabs[LOCATE].trigger),
            (commands.quit, self.close),
            (commands.undo, self._undo),
            (commands.redo, workspace.redo),
            (commands.locate, self.notices.move_on),
            (commands.toggle_picks, self.locate_tab.toggle_selected_picks),
            (commands.stations, lambda: pop_up(StationsDialog(workspace, self))),
            (commands.settings, lambda: pop_up(SettingsDialog(controller, self))),
            (commands.locate, lambda: (self._catalogue or controller).locate()),
            (commands.stop, self._stop),
            (commands.accept, lambda: (self._catalogue or controller).accept()),
            (commands.accept_and_next, self._accept_and_go_on),
            (
                commands.fix_epicentre,
                lambda: controller.fix_epicentre(commands.fix_epicentre.isChecked()),
            ),
            (commands.fix_time, lambda: controller.fix_time(commands.fix_time.isChecked())),
            (commands.previous_event, lambda: self._go(-1)),
            (commands.next_event, lambda: self._go(1)),
            (commands.reset_layout, self._reset_layout),
            (commands.messages, self.notices.show_log),
        ):
            action.triggered.connect(slot)
        for index, action in enumerate(commands.tabs):
            action.triggered.connect(partial(self._turn_to, index))
        commands.examples.triggered.connect(self._open_example)
        commands.languages.triggered.connect(self._choose_language)
        commands.themes.triggered.connect(self._choose_theme)
        self._status.better.clicked.connect(controller.go_to_better)
        self._status.stations.clicked.connect(commands.stations.trigger)
        self.opener.waveforms_found.connect(commands.tabs[LOCATE].trigger)
        self.opener.waveforms_found.connect(self.locate_tab.raise_waveforms)
        self.opener.overlay_found.connect(self.locate_tab.add_overlay)
        self.opener.tomography_found.connect(commands.tabs[STRUCTURE].trigger)
        self.data_tools.files_chosen.connect(self.projects.open)
        self.locate_tab.compare.offer(self.data_tools.agency_actions)
        self.locate_tab.events.addActions(self.data_tools.event_list_actions)
        self.projects.replaced.connect(self.data_tools.report.clear)
        self.projects.replaced.connect(self.tabs.leave_network)
        self.projects.files_found.connect(self.opener.open_files)
        workspace.subscribe(lambda changes: self._refresh())
        for signal in (
            controller.scene_changed,
            self.tabs.changed,
            self.opener.busy_changed,
            self.projects.changed,
            self.engines.changed,
            self.models.changed,
            self._app.focusChanged,
        ):
            signal.connect(self._refresh)

    def _connect_notices(self) -> None:
        notices, intents = self.notices, self.controller.intents
        for part in (self.opener, self.data_tools, self.projects, self.tabs, intents):
            part.confirmed.connect(notices.confirm)
        for signal in (self.opener.reported, self.data_tools.reported, self.tabs.reported):
            signal.connect(notices.report)
        self.projects.reported.connect(partial(notices.report, lasting=True))
        refusals = intents.problem_reported, self.controller.side_work.refused, self.models.refused
        for signal in refusals:
            signal.connect(lambda sentence: notices.report([sentence]))
        self.projects.replaced.connect(notices.hide)
        self.tabs.currentChanged.connect(notices.move_on)
        self.workspace.on_handiwork = notices.move_on

    @property
    def _catalogue(self) -> "CatalogueTab | None":
        """While it is in front, Locate and Accept are its commands."""
        return self.tabs.catalogue if self.tabs.currentIndex() == CATALOGUE else None

    def _refresh(self) -> None:
        self.tabs.follow_workspace()
        workspace, scene = self.workspace, self.controller.scene
        running, location = self.controller.running, scene.location
        preferred = workspace.contents.preferred.get(scene.event or "")
        accepted = location is not None and location.solution is preferred
        enable_commands(self.commands, self.controller, self.tabs, accepted)
        path = self.projects.saver.path
        event = scene.event and tr("Event {event}", event=scene.event)
        self.setWindowTitle(
            " — ".join(filter(None, [event, path.stem if path else "", "hypodesk"]))
        )
        self._toolbar.show_scene(scene)
        activity = (
            tr("Reading…") if self.opener.busy else self.models.activity or self.engines.activity
        )
        self._status.show_saving(self.projects.saver)
        if self.tabs.locating_all and not activity:
            activity = tr("Locating the catalogue…")
        described = scene if self.tabs.currentIndex() == LOCATE else Scene()
        self._status.show_state(described, self.projects.activity or activity, running, accepted)
        empty = scene.event is None and not workspace.contents.unmatched
        empty = empty and self.tabs.currentIndex() != NETWORK
        if empty:
            self._welcome.show_contents(workspace.contents)
        self._pages.setCurrentWidget(self._welcome if empty else self.tabs)

    def _open_example(self, action: QAction) -> None:
        """In a project of its own, since it brings its own model and settings."""
        show = partial(self.opener.open_example, action.data())
        if self.workspace.undo_name or self.projects.saver.file:
            self.projects.new(show)
        else:
            show()

    def _undo(self) -> None:
        name = self.workspace.undo_name
        self.workspace.undo()
        self.notices.confirm(tr("Undone: {edit}.", edit=name))

    def _turn_to(self, index: int) -> None:
        if (self.tabs.isVisible() or index == NETWORK) and self.tabs.isTabEnabled(index):
            self.tabs.setCurrentIndex(index)

    def _stop(self) -> None:
        """What is on show first: its run may have been started beside that of the catalogue."""
        if (tab := self.tabs.stoppable) is not None:
            tab.stop()
        elif self.controller.running:
            self.controller.stop()
        elif self.tabs.catalogue is not None:
            self.tabs.catalogue.locator.stop()

    def _accept_and_go_on(self) -> None:
        self.controller.accept()
        self._go(1)

    def _go(self, offset: int) -> None:
        if (event := self.workspace.neighbour(offset)) is not None:
            self.workspace.select_event(event)

    def _reset_layout(self) -> None:
        if self.tabs.front is not None:
            self.tabs.front.reset_layout()

    def _choose_theme(self, action: QAction) -> None:
        self.preferences.theme = action.data()
        set_theme(self._app, action.data())
        self.commands.apply_theme()
        self.notices.apply_theme()
        for tab in self.tabs.built.values():
            tab.apply_theme()

    def _close_for_good(self) -> None:
        self.shut_down()
        self.close()
