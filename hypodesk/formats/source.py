"""A file, read and decoded once for all the formats that look at it."""

import codecs
import os
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from hypodesk.formats.dataset import Note, file_error
from hypodesk.messages import Message
from hypodesk.os_errors import os_reason

T = TypeVar("T")

MAX_BYTES = 4 << 30
MAX_FILES = 200_000

_HEAD_CHARACTERS = 65_536
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows, DOS and Mac code pages of Western languages, the likeliest first.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman", "latin-1")
_EXPECTED_LETTERS = frozenset("áéíóúüñÁÉÍÓÚÜÑãõçâêôàèäö°º±–−\xa0")
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_LATIN_LETTER = re.compile("[\xa0-\xff]")


class Source:
    """`text` has plain newlines and no byte-order mark; it is empty for a binary file."""

    def __init__(self, path: Path, data: bytes, encoding: str | None = None) -> None:
        self.path = path
        self.data = data
        self.notes: list[Note] = []  # what decoding had to assume
        self.code_page: str | None = None  # the one that it assumed, if any
        self._encoding = encoding
        self._views: dict[Callable[[Source], Any], Any] = {}

    @classmethod
    def open(cls, path: Path, encoding: str | None = None) -> "Source":
        try:
            with path.open("rb") as stream:
                # A pipe or a device states no size, so the limit is also kept while reading.
                fits = os.fstat(stream.fileno()).st_size <= MAX_BYTES
                data = (
                    stream.read() if fits and path.is_file() else _drain(stream) if fits else None
                )
            if data is not None:
                return cls(path, data, encoding)
            problem = Message(
                "It is larger than {limit} GiB. Split it into several files.", limit=MAX_BYTES >> 30
            )
        except FileNotFoundError:
            problem = Message("There is no such file.")
        except OSError as error:
            problem = Message("It cannot be read: {reason}.", reason=os_reason(error))
        raise file_error(path, None, problem)

    @cached_property
    def text(self) -> str:
        wide = self._encoding or _wide_encoding(self.data)
        if not wide and len(_CONTROLS.findall(self.data, 0, 256)) > 2:
            return ""
        text = self._decode().lstrip("\ufeff").rstrip("\x1a\x00")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return text

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def head(self) -> list[str]:
        """The first whole lines: enough to recognise a format without splitting a large file."""
        lines = self.text[:_HEAD_CHARACTERS].split("\n")
        return lines[:-1] if len(self.text) > _HEAD_CHARACTERS and lines[1:] else lines

    def view(self, make: "Callable[[Source], T]") -> T:
        """`make(self)`, computed once however many formats ask for it."""
        if make not in self._views:
            self._views[make] = make(self)
        return self._views[make]

    def _decode(self) -> str:
        encoding = self._encoding or _wide_encoding(self.data)
        try:
            return self.data.decode(encoding or "utf-8")
        except UnicodeError:
            if self._encoding:
                problem = Message("It is not {encoding} text.", encoding=encoding)
                raise file_error(self.path, None, problem) from None
        if encoding:
            return ""
        data = self.data.removeprefix(codecs.BOM_UTF8)
        mixed = data.decode(errors="surrogateescape")
        if _LATIN_LETTER.search(mixed) and (stray := _STRAY_BYTE.search(mixed)):
            message = Message("The file mixes UTF-8 with another encoding, read as Latin-1.")
            self.notes.append(Note(self.path, mixed.count("\n", 0, stray.start()) + 1, message))
            return _STRAY_BYTE.sub(lambda match: chr(ord(match[0]) - 0xDC00), mixed)
        # Statistical detectors need more than the few accents of a station list.
        accents = bytes(data.translate(None, bytes(range(128))))[:_HEAD_CHARACTERS]
        self.code_page = page = max(_CODE_PAGES, key=lambda page: _plausibility(accents, page))
        message = Message(
            "It is not UTF-8 and was read as {encoding}. If accents look wrong, choose another "
            "encoding: in File ▸ Open a table, or with a command's --encoding.",
            encoding=page,
        )
        self.notes.append(Note(self.path, None, message))
        return data.decode(page, errors="replace")


def files_under(path: Path) -> list[Path]:
    """A file itself, or a folder's files at any depth, in order of name and without hidden ones."""
    if not path.is_dir():
        return [path]
    files: list[Path] = []

    def refuse(error: OSError) -> None:
        problem = Message("It cannot be read: {reason}.", reason=os_reason(error))
        raise file_error(Path(error.filename), None, problem)

    for folder, subfolders, names in os.walk(path, onerror=refuse):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        found = (Path(folder, name) for name in sorted(names) if not name.startswith("."))
        files += filter(Path.is_file, found)
        if len(files) > MAX_FILES:
            problem = Message("The folder holds over {limit} files.", limit=MAX_FILES)
            raise file_error(path, None, problem)
    if not files:
        raise file_error(path, None, Message("The folder holds no files."))
    return files


def _drain(stream: BinaryIO) -> bytes | None:
    data = bytearray()
    while len(data) <= MAX_BYTES and (block := stream.read(1 << 20)):
        data += block
    return bytes(data) if len(data) <= MAX_BYTES else None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:512:2], data[1:512:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return encoding
    return None


def _plausibility(accents: bytes, page: str) -> int:
    letters = accents.decode(page, errors="replace")
    return -1 if "\ufffd" in letters else sum(letter in _EXPECTED_LETTERS for letter in letters)
