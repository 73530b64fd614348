"""Writing a file so that it is either whole or untouched."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO
from uuid import uuid4

from hypodesk.messages import HypodeskError, Message


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A name to write under. The file takes the name `path` only once it is complete."""
    target = path.resolve()
    partial = target.with_name(f".{uuid4().hex[:12]}.part")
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


def write_error(path: Path | str, error: OSError) -> HypodeskError:
    return HypodeskError(
        Message(
            'The results cannot be written to "{path}": {reason}.',
            path=str(path),
            reason=error.strerror or str(error),
        )
    )
