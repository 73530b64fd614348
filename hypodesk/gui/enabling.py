"""Which commands can be used now. Those about one event rest while Locate is not in front."""

from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox

from hypodesk.gui.actions import Actions, name_action
from hypodesk.gui.controller import Controller
from hypodesk.gui.tabs import CATALOGUE, LOCATE, Tabs
from hypodesk.messages import tr


def enable_commands(commands: Actions, controller: Controller, tabs: Tabs, accepted: bool) -> None:
    workspace, scene, location = controller.workspace, controller.scene, controller.scene.location
    # Text fields keep their keys by themselves, but Space must also be left to these.
    space_is_taken = isinstance(QApplication.focusWidget(), QAbstractButton | QComboBox)
    in_locate = tabs.currentIndex() == LOCATE
    commands.fix_epicentre.setChecked(scene.settings.fix_epicentre is not None)
    commands.fix_time.setChecked(scene.settings.fix_time_s is not None)
    for action, enabled in (
        (commands.locate, scene.picks),
        (commands.accept, location and not accepted),
        (commands.accept_and_next, location),
        (commands.toggle_picks, scene.selected_picks and not space_is_taken),
        (commands.previous_event, workspace.neighbour(-1) is not None),
        (commands.next_event, workspace.neighbour(1) is not None),
        (commands.fix_epicentre, scene.fit or commands.fix_epicentre.isChecked()),
        (commands.fix_time, scene.fit or commands.fix_time.isChecked()),
    ):
        action.setEnabled(in_locate and bool(enabled))
    if tabs.currentIndex() == CATALOGUE and tabs.catalogue is not None:
        for action in (commands.locate, commands.accept):
            action.setEnabled(tabs.catalogue.can_act)
    commands.stop.setEnabled(controller.running or tabs.locating_all or tabs.stoppable is not None)
    commands.undo.setEnabled(bool(workspace.undo_name))
    commands.redo.setEnabled(bool(workspace.redo_name))
    undo, redo = workspace.undo_name, workspace.redo_name
    name_action(commands.undo, tr("Undo: {edit}", edit=undo) if undo else tr("Undo"))
    name_action(commands.redo, tr("Redo: {edit}", edit=redo) if redo else tr("Redo"))
