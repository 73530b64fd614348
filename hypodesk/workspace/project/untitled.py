"""Work that has no name yet is a project file too, in the user's data folder."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from uuid import uuid4

from hypodesk.workspace.changes import Contents
from hypodesk.workspace.project.database import SUFFIX, last_event, remove_journal
from hypodesk.workspace.project.file import ProjectFile
from hypodesk.workspace.project.lock import InUseError, Lock


@dataclass(frozen=True)
class Recoverable:
    path: Path
    changed: datetime  # local time
    event: str | None  # the one last worked on


def create_untitled(folder: Path, contents: Contents, event: str | None) -> ProjectFile:
    with suppress(OSError):  # creating the file then says what is wrong
        folder.mkdir(parents=True, exist_ok=True)
    return ProjectFile.create(folder / f"untitled-{uuid4().hex[:12]}{SUFFIX}", contents, event)


def recoverable(folder: Path) -> list[Recoverable]:
    """Untitled work that no window has open, newest first."""
    found = []
    for path in folder.glob(f"*{SUFFIX}"):
        with suppress(InUseError, OSError):
            Lock(path).release()
            changed = datetime.fromtimestamp(path.stat().st_mtime)
            found.append(Recoverable(path, changed, last_event(path)))
    return sorted(found, key=lambda work: work.changed, reverse=True)


def discard(path: Path) -> None:
    """Raises InUseError if another window has recovered it meanwhile."""
    lock = Lock(path)
    try:
        path.unlink(missing_ok=True)
        remove_journal(path)
    finally:
        lock.release()
