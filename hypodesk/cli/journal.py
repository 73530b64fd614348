"""The finished chunks of a run, kept beside its output until that is complete."""

import hashlib
import json
import struct
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from hypodesk import __version__
from hypodesk.cli.loading import Inputs
from hypodesk.cli.output import tell
from hypodesk.compiler import cache_folder
from hypodesk.formats.atomic import remove_partials
from hypodesk.language import current_language
from hypodesk.messages import Message, tr

_FRAME = struct.Struct("<QI")  # a record's length and checksum


@dataclass(frozen=True)
class Finished:
    """A row for each event of a chunk, and each warning's kind and text."""

    rows: pd.DataFrame
    warnings: list[tuple[str, str]]


class Journal:
    """Records hold data only, never code. One that was cut short or damaged ends the journal."""

    def __init__(self, output: Path, fingerprint: bytes) -> None:
        self._output = output.resolve()
        self.path = self._output.with_name(f"{self._output.name}.resume")
        self.events = 0
        self._heading = b"hypodesk resume " + fingerprint + b"\n"
        self._end = 0
        self._stream: BinaryIO | None = None

    def replay(self) -> Iterator[Finished]:
        """What an earlier run of the same command finished. Exhaust it before `add`."""
        if not self.path.exists():
            return
        size = self.path.stat().st_size
        with self.path.open("rb") as stream:
            if stream.read(len(self._heading)) != self._heading:
                tell(
                    tr(
                        "An unfinished run had other inputs, settings or another version of "
                        "hypodesk. Starting from the first event."
                    )
                )
                return
            while len(frame := stream.read(_FRAME.size)) == _FRAME.size:
                length, checksum = _FRAME.unpack(frame)
                if length > size or self._checksum(record := stream.read(length)) != checksum:
                    break
                finished = _decode(record)
                self.events, self._end = self.events + len(finished.rows), stream.tell()
                yield finished
        if self.events:
            tell(tr("Resuming: an earlier run finished {count} events.", count=self.events))

    def add(self, finished: Finished) -> None:
        if self._stream is None:
            if not self._end:
                self.path.unlink(missing_ok=True)
            self._stream = self.path.open("ab" if self._end else "xb")
            self._stream.truncate(self._end)
            self._stream.write(b"" if self._end else self._heading)
        record = _encode(finished)
        self._stream.write(_FRAME.pack(len(record), self._checksum(record)) + record)
        self._stream.flush()
        self.events += len(finished.rows)

    def close(self) -> None:
        if self._stream:
            self._stream.close()

    def _checksum(self, record: bytes) -> int:
        """It also ties a record to its run and its place, should two runs share an output."""
        return zlib.crc32(record, zlib.crc32(self._heading + str(self.events).encode()))


@contextmanager
def keeping(output: Path | None, inputs: Inputs, format_name: str) -> Iterator[Journal | None]:
    """A journal that outlives anything but success; None where a run cannot be resumed."""
    resumable = format_name in ("csv", "text", "json") and len(inputs.picks.events) > 1
    if output is None or not resumable or (output.exists() and not output.is_file()):
        yield None
        return
    journal = Journal(output, _fingerprint(inputs, format_name))
    if journal.path.exists():
        remove_partials(output)
    try:
        yield journal
    except BaseException:
        if journal.events:
            tell(
                tr(
                    '{count} finished events are kept in "{path}". Run the same command to resume.',
                    count=journal.events,
                    path=journal.path.name,
                )
            )
        raise
    finally:
        journal.close()
    journal.path.unlink(missing_ok=True)


def _fingerprint(inputs: Inputs, format_name: str) -> bytes:
    """Of all that the results depend on, as it was read: not of file names or dates."""
    picks, model = inputs.picks, inputs.model
    language = current_language() if format_name == "text" else None
    parts = [
        (__version__, cache_folder().name, format_name, language),
        (picks.events, picks.offsets, picks.columns),
        (list(inputs.stations), model.to_json(), model.arrays, inputs.settings),
        (list(inputs.delays.items()), inputs.starts, inputs.others),
    ]
    return hashlib.sha256(json.dumps(parts, default=_plain).encode()).hexdigest().encode()


def _plain(value: Any) -> Any:
    if isinstance(value, pd.Categorical):
        return value.categories.tolist(), value.codes
    if isinstance(value, np.ndarray):
        return value.shape, hashlib.sha256(np.ascontiguousarray(value).data).hexdigest()
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, Mapping):
        return list(value.items())
    if is_dataclass(value):
        return [getattr(value, field.name) for field in fields(value)]
    return value.english() if isinstance(value, Message) else repr(value)


def _encode(finished: Finished) -> bytes:
    """A line of JSON with the texts, then the columns of numbers as they are in memory."""
    arrays = {name: column.to_numpy() for name, column in finished.rows.items()}
    texts = {n: None if a.dtype.kind in "fiu" else a.tolist() for n, a in arrays.items()}
    numbers = [arrays[name].astype("<f8").tobytes() for name in texts if texts[name] is None]
    heading = json.dumps([len(finished.rows), texts, finished.warnings])
    return b"".join([heading.encode(), b"\n", *numbers])


def _decode(record: bytes) -> Finished:
    heading, _, data = record.partition(b"\n")
    count, texts, warnings = json.loads(heading)
    numbers = iter(np.frombuffer(data, "<f8").reshape(-1, count))
    columns = {name: next(numbers) if text is None else text for name, text in texts.items()}
    return Finished(pd.DataFrame(columns), warnings)
