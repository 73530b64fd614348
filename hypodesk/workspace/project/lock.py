"""One window per project. The operating system holds the lock, so it ends with the process.

It is on a file beside the project, because SQLite's own locks are lost whenever anything in the
process, such as a file dialog, opens and closes the database.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from hypodesk.messages import HypodeskError, Message


class InUseError(HypodeskError):
    """Another window has the project."""


class Lock:
    def __init__(self, project: Path) -> None:
        """Raises InUseError, or OSError where the folder cannot be written to."""
        self._path = project.with_name(f".{project.name}.lock")
        while True:
            self._descriptor = os.open(self._path, os.O_RDONLY | os.O_CREAT, 0o666)
            try:
                _take(self._descriptor)
            except (BlockingIOError, PermissionError):
                os.close(self._descriptor)
                message = Message(
                    '"{name}" is open in another hypodesk window. Close it there first.',
                    name=project.name,
                )
                raise InUseError(message) from None
            except OSError:
                pass  # a network folder without locks: each write still checks for another's
            # Its last holder may have removed the file between our opening and locking it.
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(self._descriptor), self._path.stat()):
                    return
            os.close(self._descriptor)

    def release(self) -> None:
        # Windows cannot remove an open file, and elsewhere it must go while it is still locked.
        if sys.platform == "win32":
            os.close(self._descriptor)
        with suppress(OSError):
            self._path.unlink()
        if sys.platform != "win32":
            os.close(self._descriptor)


def _take(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
