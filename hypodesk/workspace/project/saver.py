"""Saving each change as it is made, on a thread of its own."""

import threading
from pathlib import Path

from hypodesk.workspace.changes import Contents
from hypodesk.workspace.project.file import ProjectFile
from hypodesk.workspace.project.untitled import create_untitled


class Saver:
    """Keeps one project's file up to date. Only `save_as` and `wait` wait for the disk.

    Changes that arrive during a write, or after one that failed, all go into the next.
    """

    def __init__(self, untitled_folder: Path, file: ProjectFile | None = None) -> None:
        self.file = file  # untitled work gets one with its first change
        self.failure: Exception | None = None  # of the latest write
        self._folder = untitled_folder
        self._untitled = file is None or file.path.parent == untitled_folder.resolve()
        self._wanted: tuple[Contents, str | None] = (
            (file.ledger.contents, file.ledger.event) if file else (Contents(), None)
        )
        self._saved = self._wanted
        self._state, self._disk = threading.Lock(), threading.Lock()
        self._idle = threading.Event()
        self._idle.set()
        self._asked = self._closing = self._discarding = False

    @property
    def path(self) -> Path | None:
        """None while the project is untitled."""
        return None if self._untitled or self.file is None else self.file.path

    @property
    def saved(self) -> bool:
        """Whether every change so far would survive a crash."""
        return self._saved is self._wanted

    @property
    def busy(self) -> bool:
        return not self._idle.is_set()

    def save(self, contents: Contents, event: str | None) -> None:
        if not self._closing:
            self._wanted = contents, event
            self.retry()

    def retry(self) -> None:
        with self._state:
            self._asked = True
            if self._idle.is_set():
                self._idle.clear()
                threading.Thread(target=self._serve, name="hypodesk-saver").start()

    def save_as(self, path: Path) -> None:
        """Carry on in another file. If that fails, nothing has changed."""
        with self._disk:
            old, wanted = self.file, self._wanted
            if self._closing:
                return
            if old is not None and old.path == path.resolve():
                old.close()  # it takes its lock again if the new file fails
            self.file = ProjectFile.create(path, *wanted, known=old.ledger if old else None)
            if old is not None:
                old.close(delete=self._untitled and old.path != self.file.path)
            self._saved, self._untitled, self.failure = wanted, False, None

    def close(self, discard: bool = False) -> None:
        """Write what is left, then let go of the file. Only untitled work can be discarded."""
        if not self._closing:
            self._discarding, self._closing = discard, True
            self.retry()

    def wait(self) -> None:
        self._idle.wait()

    def _serve(self) -> None:
        while True:
            with self._state:
                if not self._asked:
                    self._idle.set()
                    return
                self._asked = False
            with self._disk:
                closing = self._closing
                delete = closing and self._discarding and self._untitled
                if not (self.saved or delete):
                    self._write()
                if closing and self.file is not None:
                    self.file.close(delete)

    def _write(self) -> None:
        wanted = self._wanted
        try:
            if self.file is None:
                self.file = create_untitled(self._folder, *wanted)
            else:
                self.file.save(*wanted)
        except Exception as error:  # noqa: BLE001 - whatever it is, the analyst must hear of it
            self.failure = error
        else:
            self._saved, self.failure = wanted, None
