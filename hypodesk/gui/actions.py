"""Every command of the window, with its name, icon and keys. The window connects them."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from hypodesk.gui.icons import icon
from hypodesk.gui.plot import plain
from hypodesk.language import LANGUAGES, SYSTEM
from hypodesk.messages import tr
from hypodesk.workspace.examples import example_titles


class Actions:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._icons: dict[QAction, str] = {}
        add = self._add
        self.open = add("open", tr("Open…"), "Ctrl+O", picture="open")
        self.new_project = add("new_project", tr("New project"), "Ctrl+Shift+N")
        self.save = add("save", tr("Save"), "Ctrl+S")
        self.save_as = add("save_as", tr("Save as…"), "Ctrl+Shift+S")
        self.new_event = add("new_event", tr("New event"), "Ctrl+N", picture="new")
        self.quit = add("quit", tr("Quit"), "Ctrl+Q")
        self.undo = add("undo", tr("Undo"), "Ctrl+Z", picture="undo")
        self.redo = add("redo", tr("Redo"), "Ctrl+Shift+Z", "Ctrl+Y", picture="redo")
        self.toggle_picks = add("toggle_picks", tr("Use or drop the selected picks"), "Space")
        self.stations = add("stations", tr("Stations…"), picture="stations")
        self.settings = add("settings", tr("Settings…"), picture="settings")
        self.locate = add("locate", tr("Locate"), "R", "F5", picture="locate")
        self.stop = add("stop", tr("Stop"), "Esc", picture="stop")
        self.accept = add("accept", tr("Accept"), picture="accept")
        self.accept_and_next = add(
            "accept_and_next", tr("Accept and go to the next event"), "Ctrl+Return", "Ctrl+Enter"
        )
        self.fix_epicentre = add("fix_epicentre", tr("Fix this event's epicentre"))
        self.fix_time = add("fix_time", tr("Fix this event's origin time"))
        for action in (self.fix_epicentre, self.fix_time):
            action.setCheckable(True)
        self.previous_event = add("previous_event", tr("Previous event"), "Ctrl+PgUp")
        self.next_event = add("next_event", tr("Next event"), "Ctrl+PgDown")
        self.tabs = [
            add("show_locate_tab", tr("Locate"), "Ctrl+1"),
            add("show_catalogue_tab", tr("Catalogue"), "Ctrl+2"),
            add("show_structure_tab", tr("Structure"), "Ctrl+3"),
            add("show_network_tab", tr("Network"), "Ctrl+4"),
        ]
        self.reset_layout = add("reset_layout", tr("Reset layout"))
        self.messages = add("messages", tr("Messages…"))
        self.locate.setAutoRepeat(False)

        self.recent = QMenu(tr("Recent projects"), window)
        self.examples = QMenu(tr("Examples"), window)
        self.examples.menuAction().setObjectName("examples")
        self._icons[self.examples.menuAction()] = "examples"
        for name, title in example_titles().items():
            action = add(f"example_{name}", str(title), picture="examples")
            action.setData(name)
            self.examples.addAction(action)

        self.themes = QActionGroup(window)
        for name, text in (("system", tr("System")), ("light", tr("Light")), ("dark", tr("Dark"))):
            action = add(f"theme_{name}", text)
            action.setData(name)
            action.setCheckable(True)
            self.themes.addAction(action)

        self.languages = QActionGroup(window)
        for code, text in {SYSTEM: tr("System"), **LANGUAGES}.items():
            action = add(f"language_{code}", text)
            action.setData(code)
            action.setCheckable(True)
            self.languages.addAction(action)

    def apply_theme(self) -> None:
        for action, picture in self._icons.items():
            action.setIcon(icon(picture))

    def _add(self, name: str, text: str, *keys: str, picture: str = "") -> QAction:
        action = command(self._window, name, text, *keys)
        if picture:
            self._icons[action] = picture
        return action


def command(
    window: QWidget, name: str, text: str, *keys: str, slot: Callable[[], object] | None = None
) -> QAction:
    """An action whose keys work anywhere in the window."""
    action = QAction(window)
    action.setObjectName(name)
    action.setShortcuts([QKeySequence(key) for key in keys])
    name_action(action, text)
    if slot is not None:
        action.triggered.connect(lambda: slot())  # without Qt's `checked`
    window.addAction(action)
    return action


def name_action(action: QAction, text: str) -> None:
    """Set what its menu item, button and tooltip say."""
    if (escaped := text.replace("&", "&&")) != action.text():
        key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setText(escaped)
        action.setIconText(escaped.removesuffix("…"))
        action.setToolTip(plain(f"{text} ({key})" if key else text))
