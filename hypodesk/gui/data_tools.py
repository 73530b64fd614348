"""The commands that bring data in and take it out, and the questions that opening raises."""

from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from hypodesk.gui.actions import command
from hypodesk.gui.dialogs.export import ExportDialog
from hypodesk.gui.dialogs.fetch import FetchDialog
from hypodesk.gui.dialogs.form import FormDialog
from hypodesk.gui.dialogs.grouping import GroupingDialog
from hypodesk.gui.dialogs.rename import RenameDialog
from hypodesk.gui.dialogs.report import ReportDialog
from hypodesk.gui.dialogs.solution import SolutionDialog
from hypodesk.gui.dialogs.table import TableDialog
from hypodesk.gui.labels import named
from hypodesk.gui.opener import Opener
from hypodesk.gui.preferences import Preferences
from hypodesk.gui.project_dialogs import pop_up
from hypodesk.messages import tr
from hypodesk.workspace.import_report import NOT_READ, SKIPPED, Entry
from hypodesk.workspace.workspace import Workspace

if TYPE_CHECKING:
    from hypodesk.workspace.loading import Loaded

_SPLITTING_GAP_S = 120.0  # an analyst's few picks of one earthquake can lie far apart


class DataTools(QObject):
    reported = Signal(list, list)  # errors and notes, as sentences
    confirmed = Signal(str)
    files_chosen = Signal(list)  # paths, among which may be a project

    def __init__(
        self, workspace: Workspace, opener: Opener, preferences: Preferences, window: QWidget
    ) -> None:
        super().__init__(window)
        self._workspace, self._opener, self._window = workspace, opener, window
        self._preferences = preferences
        self._questions: deque[Path] = deque()  # tables that wait for the analyst's word
        self._offer_grouping = False
        self._asking = False
        self.report = ReportDialog(window)
        self.report.table_wanted.connect(self.open_table)

        add = partial(command, window)
        self.event_list_actions = [
            add("rename_event", tr("Rename this event…"), "F2", slot=self._show_renaming),
            add("split_event", tr("Split this event…"), slot=self._split_event),
            add("remove_event", tr("Remove this event"), slot=self._remove_event),
        ]
        self._export = add("export", tr("Export…"), "Ctrl+E", slot=self._show_export)
        self._group = add("group_picks", tr("Group loose picks…"), slot=self._show_grouping)
        self._type = add("type_solution", tr("Type an agency's solution…"), slot=self._show_typing)
        self.agency_actions = [
            add("load_catalogue", tr("Load an agency's catalogue…"), slot=self._choose_catalogue),
            self._type,
            add("fetch_solutions", tr("Fetch an agency's solutions…"), slot=self._show_fetch),
        ]
        self.file_actions = [
            add("open_folder", tr("Open a folder…"), slot=self._choose_folder),
            add("open_table", tr("Open a table…"), slot=self._choose_table),
            add("import_report", tr("Import report…"), slot=self._show_report),
            self._export,
        ]
        self.event_actions = [self._group, *self.agency_actions]

        opener.opened.connect(self._on_opened)
        workspace.subscribe(lambda changes: self._refresh())
        self._refresh()

    def choose_files(self) -> None:
        title = tr("Open a project, picks, stations, waveforms, models or solutions")
        self._choose(title, QFileDialog.FileMode.ExistingFiles, self.files_chosen.emit)

    def open_table(self, path: Path) -> None:
        """Ask what the table holds, then open it so."""
        self._questions.append(path)
        self._ask_next()

    def shut_down(self) -> None:
        self._asking = True  # so that nothing more is asked
        self.report.lane.shut_down()
        self.report.close()
        for dialog in self._window.findChildren(FormDialog):
            dialog.lane.shut_down()

    def _refresh(self) -> None:
        for action in (self._export, self._type, *self.event_list_actions):
            action.setEnabled(self._workspace.event is not None)
        self._group.setEnabled(self._workspace.contents.loose_picks.pick_count > 0)

    def _on_opened(self, loaded: "Loaded", entries: list[Entry]) -> None:
        self.report.add(entries)
        if loaded.files:
            self._preferences.folder = str(loaded.files[-1].path.parent)
        self._questions.extend(loaded.questions)
        self._offer_grouping |= loaded.dataset.loose_picks.pick_count > 0
        # One file's error is all in the banner; more than that needs the report.
        problems = sum(e.outcome is SKIPPED or e.outcome is NOT_READ for e in entries)
        if problems - len(loaded.questions) > 1:
            self._show_report()
        self._ask_next()

    def _ask_next(self) -> None:
        """One question at a time: tables first, since they may bring more loose picks."""
        if self._asking:
            return
        dialog: FormDialog
        if self._questions:
            path = self._questions.popleft()
            dialog = table = TableDialog(path, self._window)
            table.chosen.connect(partial(self._opener.open_files, [path]))
            left = tr("{file} was not opened. File ▸ Import report says why.", file=path.name)
            table.rejected.connect(lambda: self.reported.emit([], [left]))
            if self._questions:
                table.cancel.setText(tr("Skip"))
                rest = table.buttons.addButton(tr("Skip all"), table.buttons.ButtonRole.ResetRole)
                rest.clicked.connect(self._questions.clear)
                rest.clicked.connect(table.reject)
        elif self._offer_grouping and self._group.isEnabled() and not self._opener.busy:
            self._offer_grouping = False
            dialog = GroupingDialog(self._workspace, self._window)
        else:
            return
        self._asking = True
        dialog.finished.connect(self._answered)
        dialog.open()

    def _answered(self) -> None:
        self._asking = False
        self._ask_next()

    def _show_report(self) -> None:
        self.report.show()
        self.report.raise_()

    def _show_grouping(self) -> None:
        GroupingDialog(self._workspace, self._window).open()

    def _show_typing(self) -> None:
        if (event := self._workspace.event) is not None:
            SolutionDialog(self._workspace, event, self._window).open()

    def _show_renaming(self) -> None:
        if (event := self._workspace.event) is not None:
            RenameDialog(self._workspace, event, self._window).open()

    def _split_event(self) -> None:
        event = self._workspace.event
        self._workspace.remove_event(loosen=True)
        self.confirmed.emit(
            tr("The picks of {event} are now loose. Undo brings it back.", event=event)
        )
        GroupingDialog(self._workspace, self._window, _SPLITTING_GAP_S).open()

    def _remove_event(self) -> None:
        event = self._workspace.event
        self._workspace.remove_event()
        self.confirmed.emit(tr("{event} was removed. Undo brings it back.", event=event))

    def _show_fetch(self) -> None:
        dialog = FetchDialog(self._workspace, self._window)
        dialog.fetched.connect(self._opener.open_fetched)
        dialog.open()

    def _show_export(self) -> None:
        dialog = ExportDialog(self._workspace, self._opener.inputs, self._preferences, self._window)
        dialog.written.connect(self.confirmed)
        dialog.open()

    def _choose_folder(self) -> None:
        self._choose(tr("Open a folder"), QFileDialog.FileMode.Directory, self._opener.open_files)

    def _choose_table(self) -> None:
        mode = QFileDialog.FileMode.ExistingFile
        self._choose(tr("Open a table"), mode, lambda paths: self.open_table(paths[0]))

    def _choose_catalogue(self) -> None:
        mode = QFileDialog.FileMode.ExistingFiles
        self._choose(tr("Load an agency's catalogue"), mode, self._opener.open_catalogues)

    def _choose(
        self, title: str, mode: QFileDialog.FileMode, use: Callable[[list[Path]], None]
    ) -> None:
        dialog = named("open_dialog", QFileDialog(self._window, title, self._preferences.folder))
        dialog.setFileMode(mode)
        dialog.filesSelected.connect(lambda names: use([Path(name) for name in names]))
        pop_up(dialog)
