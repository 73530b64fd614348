"""Writing a file so that it is either whole or untouched."""

import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO
from uuid import uuid4

from hypodesk.messages import HypodeskError, Message
from hypodesk.os_errors import os_reason


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A name to write under. The file takes the name `path` only once it is complete."""
    target = path.resolve()
    partial = target.with_name(f"{_prefix(target)}{uuid4().hex[:8]}.part")
    try:
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise write_error(path, error) from None
    finally:
        if os.path.lexists(partial):
            partial.unlink()


@contextmanager
def replacing_text(path: Path) -> Iterator[TextIO]:
    with replacing(path) as partial, partial.open("w", encoding="utf-8", errors="replace") as text:
        yield text


def remove_partials(path: Path) -> None:
    """Clear away what a killed process had half written for `path`."""
    target = path.resolve()
    for partial in target.parent.glob(f"{_prefix(target)}*.part"):
        partial.unlink(missing_ok=True)


def _prefix(target: Path) -> str:
    return f".{zlib.crc32(os.fsencode(target.name)):08x}-"


def write_error(path: Path | str, error: OSError) -> HypodeskError:
    return HypodeskError(
        Message(
            'The results cannot be written to "{path}": {reason}.',
            path=str(path),
            reason=os_reason(error),
        )
    )
