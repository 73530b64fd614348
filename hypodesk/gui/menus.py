"""The menu bar."""

from PySide6.QtWidgets import QMenu, QMenuBar

from hypodesk.gui.actions import Actions
from hypodesk.gui.data_tools import DataTools
from hypodesk.gui.help import HelpCommands
from hypodesk.gui.report.commands import ReportCommands
from hypodesk.gui.tabs import Tabs
from hypodesk.messages import tr


def fill_menu_bar(
    bar: QMenuBar,
    actions: Actions,
    tools: DataTools,
    tabs: Tabs,
    reports: ReportCommands,
    manual: HelpCommands,
) -> None:
    themes = QMenu(tr("Theme"), bar)
    themes.addActions(actions.themes.actions())
    # In both languages, for whoever cannot read the present one.
    languages = QMenu(tr("Language / Idioma"), bar)
    languages.addActions(actions.languages.actions())
    panels = QMenu(tr("Panels"), bar)

    def list_panels() -> None:
        for action in panels.actions():
            panels.removeAction(action)
        if tabs.front is not None:
            panels.addActions([dock.toggleViewAction() for dock in tabs.front.docks.values()])

    list_panels()
    tabs.currentChanged.connect(list_panels)
    menus = {
        tr("&File"): [
            [actions.new_project, actions.new_event],
            [actions.open, actions.recent.menuAction(), actions.examples.menuAction()],
            [actions.save, actions.save_as],
            tools.file_actions,
            reports.actions,
            [actions.quit],
        ],
        tr("&Edit"): [
            [actions.undo, actions.redo],
            [actions.toggle_picks],
            [actions.stations, actions.settings],
        ],
        tr("Eve&nt"): [
            [actions.locate, actions.stop],
            [actions.accept, actions.accept_and_next],
            [actions.fix_epicentre, actions.fix_time],
            [actions.previous_event, actions.next_event],
            tools.event_list_actions,
            tools.event_actions,
        ],
        tr("&View"): [
            actions.tabs,
            [panels.menuAction()],
            [actions.reset_layout, themes.menuAction(), languages.menuAction(), actions.messages],
        ],
        tr("&Help"): [manual.actions, [manual.about]],
    }
    for title, groups in menus.items():
        menu = QMenu(title, bar)
        for group in groups:
            menu.addSeparator()
            menu.addActions(group)
        bar.addMenu(menu)
