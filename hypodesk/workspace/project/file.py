"""A project file that this process has open. Everything here waits for the disk."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from hypodesk.messages import HypodeskError, Message
from hypodesk.os_errors import os_reason
from hypodesk.workspace.changes import Contents
from hypodesk.workspace.project import database
from hypodesk.workspace.project.kinds import UnknownError
from hypodesk.workspace.project.ledger import Key, Ledger, difference, restore
from hypodesk.workspace.project.lock import Lock

_READ_ONLY = Message("the file or its folder is read-only")
_REASONS = {
    sqlite3.SQLITE_FULL: Message("the disk is full"),
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_IOERR: Message("the disk is full or failing"),
    sqlite3.SQLITE_CANTOPEN: Message("the file is gone, or its folder is read-only"),
    sqlite3.SQLITE_BUSY: Message("another program is using it"),
}
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


def is_project(path: Path) -> bool:
    """By content. The suffix counts too, so that a damaged project is called that."""
    with suppress(OSError):
        if path.is_file() and database.version_of(path) is not None:
            return True
    return path.suffix.lower() == database.SUFFIX


@dataclass(eq=False)
class ProjectFile:
    path: Path
    ledger: Ledger
    _checksums: dict[Key, int]
    _version: int
    _lock: Lock | None

    @classmethod
    def open(cls, path: Path) -> "ProjectFile":
        """Opening changes nothing, not even a file of an earlier version."""
        path, lock = Path(os.path.realpath(path)), None
        with ExitStack() as undo, _reading(path):
            if (version := database.version_of(path)) is None:
                raise ValueError("no project header")
            if version > database.current_version():
                raise UnknownError(f"format {version}")
            with suppress(OSError):  # in a read-only folder it can still be looked at
                lock = Lock(path)
                undo.callback(lock.release)
            records, checksums, version = database.read(path)
            try:
                ledger = restore(records)
            except HypodeskError as error:
                # The checksums are right, so a later release allowed this value.
                raise UnknownError(error.message) from None
            undo.pop_all()
        return cls(path, ledger, checksums, version, lock)

    @classmethod
    def create(
        cls, path: Path, contents: Contents, event: str | None, known: Ledger | None = None
    ) -> "ProjectFile":
        """A whole file or none. Solutions that `known` has are not encoded again."""
        path = Path(os.path.realpath(path))
        partial = path.with_name(f".{uuid4().hex[:12]}.part")
        with ExitStack() as undo, _writing(path):
            if path.exists() and not is_project(path):
                message = Message(
                    '"{name}" is not a project, so it is not replaced. Choose another name.',
                    name=path.name,
                )
                raise HypodeskError(message)
            lock = Lock(path)
            undo.callback(lock.release)
            undo.callback(_remove, partial)
            ledger, written, _ = difference(known or Ledger(), contents, event, whole=True)
            database.create(partial)
            checksums = database.write(partial, {}, written, ())
            database.remove_journal(path)
            partial.replace(path)
            _sync_folder(path.parent)
            undo.pop_all()
        return cls(path, ledger, checksums, database.current_version(), lock)

    @property
    def writable(self) -> bool:
        return self._lock is not None and all(
            os.access(path, os.W_OK) for path in (self.path, self.path.parent)
        )

    def save(self, contents: Contents, event: str | None) -> None:
        """Write what differs, in one transaction. After a failure the file is as it was."""
        outdated = self._version < database.current_version()
        with _writing(self.path):
            self._lock = self._lock or Lock(self.path)
            ledger, written, deleted = difference(
                Ledger() if outdated else self.ledger, contents, event, whole=outdated
            )
            deleted = list(self._checksums) if outdated else deleted
            self._checksums = database.write(self.path, self._checksums, written, deleted)
        self.ledger, self._version = ledger, database.current_version()

    def close(self, delete: bool = False) -> None:
        if delete:
            _remove(self.path)
        if self._lock is not None:
            self._lock.release()
            self._lock = None


def _sync_folder(folder: Path) -> None:
    """So that the new name outlasts a power cut, before the untitled copy is removed."""
    with suppress(OSError):  # Windows and some network folders cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _remove(path: Path) -> None:
    with suppress(OSError):  # only tidying
        path.unlink(missing_ok=True)
        database.remove_journal(path)


def _reason(error: OSError | sqlite3.Error) -> Message | str | None:
    """None where the fault is in the file and not around it."""
    if isinstance(error, OSError):
        return os_reason(error)
    return _REASONS.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except UnknownError as error:
        message = Message(
            '"{name}" was saved by a newer hypodesk, and holds what this one does not know '
            "({what}). Update hypodesk to open it. The file is unchanged.",
            name=path.name,
            what=error.args[0],
        )
        raise HypodeskError(message) from None
    except (OSError, sqlite3.Error, *_MALFORMED) as error:
        if isinstance(error, OSError | sqlite3.Error) and (reason := _reason(error)):
            message = Message('"{name}" cannot be opened: {reason}.', name=path.name, reason=reason)
        else:
            message = Message(
                '"{name}" is damaged, or is not a hypodesk project. The file is unchanged.',
                name=path.name,
            )
        raise HypodeskError(message) from error


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    reason: Message | str
    try:
        yield
    except database.ChangedElsewhereError:
        reason = Message("something else has changed the file")
    except PermissionError:
        reason = _READ_ONLY
    except (OSError, sqlite3.Error) as error:
        reason = _reason(error) or str(error)
    else:
        return
    raise HypodeskError(
        Message('"{path}" cannot be saved: {reason}.', path=str(path), reason=reason)
    )
