"""Why the system refused a file, in words that can be translated."""

import errno

from hypodesk.messages import Message

_REASONS = {
    errno.ENOENT: Message("No such file or directory"),
    errno.EACCES: Message("Permission denied"),
    errno.EPERM: Message("Operation not permitted"),
    errno.EISDIR: Message("Is a directory"),
    errno.ENOTDIR: Message("Not a directory"),
    errno.ENOSPC: Message("No space left on device"),
    errno.EROFS: Message("Read-only file system"),
    errno.ENAMETOOLONG: Message("File name too long"),
    errno.EIO: Message("Input/output error"),
}


def os_reason(error: OSError) -> Message | str:
    """A clause. Python gives the system's own in English, whatever the locale."""
    return _REASONS.get(error.errno or 0) or error.strerror or str(error)
