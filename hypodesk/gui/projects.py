"""The window's project: saving it, and going from one to another without losing work."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from hypodesk.gui import project_dialogs as dialogs
from hypodesk.gui.preferences import Preferences
from hypodesk.gui.workers import Lane
from hypodesk.messages import HypodeskError, tr
from hypodesk.os_errors import os_reason
from hypodesk.workspace.changes import Change, Contents, SetContents
from hypodesk.workspace.project import untitled
from hypodesk.workspace.project.database import SUFFIX
from hypodesk.workspace.project.file import ProjectFile, is_project
from hypodesk.workspace.project.saver import Saver
from hypodesk.workspace.workspace import Workspace

Step = Callable[[], object]

_WATCH_MS = 30
_RETRY_MS = 3000


class Projects(QObject):
    changed = Signal()  # the name, the state of saving or the activity
    offers_changed = Signal()  # the recent projects, or the work that can be recovered
    replaced = Signal()  # by a new or another project
    reported = Signal(list, list)  # errors and notes, as sentences
    confirmed = Signal(str)
    files_found = Signal(list)  # paths that were to be opened, and are not projects

    def __init__(self, workspace: Workspace, preferences: Preferences, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._preferences, self._window = workspace, preferences, window
        self._folder = preferences.untitled_folder
        self.saver = Saver(self._folder)
        self.recoverable: list[untitled.Recoverable] = []
        self.activity = ""
        self._recovered = False
        self._offered: ProjectFile | None = None  # read, while the analyst decides about this one
        self._told = ""  # the failure that has been reported
        self._jobs: deque[tuple[str, Callable[[], object], Callable[..., object], Step]] = deque()
        self._lane = Lane(self)
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._look)
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._retry.timeout.connect(self._try_again)
        workspace.subscribe(self._workspace_changed)
        self._find_recoverable()

    @property
    def busy(self) -> bool:
        return bool(self._jobs) or self._watch.isActive()

    @property
    def can_close_at_once(self) -> bool:
        return self.saver.saved and not self._jobs and not self._needs_a_name

    def new(self, then: Step = lambda: None) -> None:
        def start() -> None:
            self._adopt(None)
            then()

        self.leave(start)

    def take_over(self, other: "Projects") -> None:
        """Carry on with another window's project, and leave it this one's empty one to close."""
        self.saver, other.saver = other.saver, self.saver
        self._recovered = other._recovered
        self._workspace.continue_from(other._workspace)
        self._watch.start()

    def open(self, paths: Sequence[Path]) -> None:
        """Open the project among the paths, if there is one, and then pass on the others."""
        self._run(tr("Reading…"), partial(self._read, paths), self._opened)

    def mention_recoverable(self) -> None:
        """For a start that skips the welcome page."""

        def mention(work: list[untitled.Recoverable]) -> None:
            if work:
                sentence = tr("There is untitled work to recover, under File ▸ Recent projects.")
                self.reported.emit([], [sentence])

        self._run("", partial(untitled.recoverable, self._folder), mention)

    def save(self) -> None:
        if self.saver.path is None or self.saver.failure:
            self.save_as()
        else:
            self.confirmed.emit(tr("Each change is saved as you make it."))

    def save_as(self, then: Step = lambda: None, otherwise: Step = lambda: None) -> None:
        def saved(path: Path) -> None:
            self._told = ""
            self._remember(path)
            self.confirmed.emit(tr('Saved as "{path}". Each change now goes there.', path=path))
            then()

        def chosen(path: Path) -> None:
            job = partial(self.saver.save_as, path)
            self._run(tr("Saving…"), job, lambda _: saved(path), otherwise)

        suggestion = self.saver.path or Path(self._preferences.folder, tr("untitled") + SUFFIX)
        dialogs.choose_name(self._window, suggestion, chosen, otherwise)

    def discard(self, work: untitled.Recoverable) -> None:
        def confirmed() -> None:
            self._run("", partial(untitled.discard, work.path), lambda _: None)
            self._find_recoverable()

        dialogs.confirm_discard(self._window, confirmed)

    def leave(self, then: Step, otherwise: Step = lambda: None, asked: bool = False) -> None:
        """Close the project and go on, once its work is safe or the analyst has given it up."""

        def go(discard: bool) -> None:
            self.saver.close(discard)
            then()

        def drained(_: None) -> None:
            if self.saver.saved:
                go(discard=not (asked or self._is_worth_keeping))
            elif self.saver.failure is None:  # edited meanwhile
                again()
            else:
                reason = _sentence(self.saver.failure)
                abandon = partial(go, discard=False)
                dialogs.ask_after_failure(self._window, reason, name, abandon, otherwise)

        again = partial(self.leave, then, otherwise, asked=asked)
        name = partial(self.save_as, again, otherwise)
        if self._needs_a_name and not asked:
            keep = partial(self.leave, then, otherwise, asked=True)
            dialogs.ask_about_untitled(self._window, name, keep, partial(go, True), otherwise)
        else:
            self.saver.retry()
            self._run(tr("Saving…"), self.saver.wait, drained)

    def shut_down(self) -> None:
        """It does not wait, but the saver still writes what is left."""
        self._watch.stop()
        self._retry.stop()
        self._lane.shut_down()
        if self._offered is not None:
            self._offered.close()
        self.saver.close(discard=not self._is_worth_keeping)

    @property
    def _needs_a_name(self) -> bool:
        return self.saver.path is None and (self._recovered or self._workspace.has_unsaved_work)

    @property
    def _is_worth_keeping(self) -> bool:
        """Files that were only looked at are not: they can be opened again."""
        contents = self._workspace.contents
        attached = contents.attachments.keys() - {"example"}
        return self._needs_a_name or bool(contents.solutions or attached)

    def _workspace_changed(self, changes: Sequence[Change]) -> None:
        if changes and not isinstance(changes[0], SetContents):
            self.saver.save(self._workspace.contents, self._workspace.event)
            self._watch.start()

    def _try_again(self) -> None:
        self.saver.retry()
        self._watch.start()

    def _look(self) -> None:
        if self.saver.busy:
            return
        self._watch.stop()
        failure = _sentence(self.saver.failure) if self.saver.failure else ""
        if failure:
            self._retry.start()
        if failure and failure != self._told:
            advice = tr(
                "{failure} Your work is still in this window. Saving will be tried again; or "
                "choose File ▸ Save as.",
                failure=failure,
            )
            self.reported.emit([advice], [])
        elif self._told and not failure:
            self.reported.emit([], [tr("Saving works again, and nothing was lost.")])
        self._told = failure
        self.changed.emit()

    def _read(self, paths: Sequence[Path]) -> tuple[ProjectFile | None, list[Path], list[str]]:
        """On a worker."""
        projects = [path for path in paths if is_project(path)]
        others = [path for path in paths if path not in projects]
        notes = [
            tr('A window holds one project, so "{name}" was not opened.', name=path.name)
            for path in projects[1:]
        ]
        if not projects:
            return None, others, notes
        if self.saver.file is not None and projects[0].resolve() == self.saver.file.path:
            return (
                None,
                others,
                [tr('"{name}" is already open here.', name=projects[0].name), *notes],
            )
        file = ProjectFile.open(projects[0])
        if not file.writable:
            sentence = tr(
                '"{name}" is read-only. To keep changes, choose File ▸ Save as.',
                name=file.path.name,
            )
            notes.insert(0, sentence)
        return file, others, notes

    def _opened(self, found: tuple[ProjectFile | None, list[Path], list[str]]) -> None:
        file, others, notes = found

        def go_on() -> None:
            if file is not None:
                self._offered = None
                self._adopt(file)
            self.reported.emit([], notes)
            if others:
                self.files_found.emit(others)

        if file is None:
            go_on()
        else:
            self._offered = file
            self.leave(go_on, file.close)

    def _adopt(self, file: ProjectFile | None) -> None:
        before, self.saver, self._told = self.saver, Saver(self._folder, file), ""
        self._recovered = file is not None and self.saver.path is None
        if file is None:
            self._workspace.start_over(Contents(), None)
        else:
            self._workspace.start_over(file.ledger.contents, file.ledger.event)
        self.replaced.emit()
        if self.saver.path is not None:
            self._remember(self.saver.path)
        self._run("", before.wait, lambda _: None)
        self._find_recoverable()

    def _remember(self, path: Path) -> None:
        self._preferences.folder = str(path.parent)
        self._preferences.add_recent_project(path)
        self.offers_changed.emit()

    def _find_recoverable(self) -> None:
        def found(work: list[untitled.Recoverable]) -> None:
            self.recoverable = work
            self.offers_changed.emit()

        self._run("", partial(untitled.recoverable, self._folder), found)

    def _run(
        self,
        activity: str,
        job: Callable[[], object],
        then: Callable[..., object],
        otherwise: Step = lambda: None,
    ) -> None:
        """Off the GUI thread, in the order asked."""
        self._jobs.append((activity, job, then, otherwise))
        if len(self._jobs) == 1:
            self._start()

    def _start(self) -> None:
        self.activity = self._jobs[0][0] if self._jobs else ""
        if self._jobs:
            self._lane.submit(self._jobs[0][1], self._done, self._failed)
        self.changed.emit()

    def _done(self, result: object) -> None:
        then = self._jobs.popleft()[2]
        self._start()
        then(result)

    def _failed(self, error: Exception) -> None:
        otherwise = self._jobs.popleft()[3]
        self._start()
        otherwise()
        if not isinstance(error, HypodeskError | OSError):
            raise error
        self.reported.emit([_sentence(error)], [])


def _sentence(error: Exception) -> str:
    if isinstance(error, HypodeskError):
        return str(error.message)
    return tr(
        "The project's file could not be changed ({fault}).",
        fault=os_reason(error) if isinstance(error, OSError) else error,
    )
