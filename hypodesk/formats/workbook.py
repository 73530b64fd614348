"""The sheets of an Excel workbook, as rows of text."""

import warnings
from datetime import date, time, timedelta
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile
from zlib import error as ZlibError

from hypodesk.formats.dataset import file_error
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# openpyxl has no error of its own for a damaged file.
_DAMAGE = (
    *(BadZipFile, ZlibError, OSError, EOFError, RuntimeError, SyntaxError),
    *(LookupError, ValueError, TypeError, AttributeError, OverflowError),
)
# A national catalogue of 25,000 events has 200,000 cells in about 8 MB.
MAX_UNPACKED_MB = 100
MAX_PARTS = 5000
MAX_CELLS = 3_000_000


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP, _OLD_OFFICE))


def sheets(source: Source) -> dict[str, list[list[str]]]:
    """The sheets that hold anything, by title."""
    from openpyxl import load_workbook

    problem = Message("It cannot be opened as an Excel workbook. Save it as .xlsx or as CSV.")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = load_workbook(_unpacked(source), read_only=True, data_only=True)
            found: dict[str, list[list[str]]] = {}
            cells = 0
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs write them wrong
                rows = found[sheet.title] = []
                for row in sheet.iter_rows():
                    # A tiny file can name a far row or column, and the gap is then filled in.
                    cells += max(len(row), 3)
                    if cells > MAX_CELLS:
                        raise _too_large(source, Message("{count} cells", count=MAX_CELLS))
                    rows.append([_text(cell) for cell in row])
    except _DAMAGE:
        raise file_error(source.path, None, problem) from None
    return {title: rows for title, rows in found.items() if any(map(any, rows))}


def _unpacked(source: Source) -> BytesIO:
    """The workbook without compression, so that no part can outgrow the size that it declares."""
    copy = BytesIO()
    with ZipFile(BytesIO(source.data)) as packed, ZipFile(copy, "w") as unpacked:
        parts = packed.infolist()
        if len(parts) > MAX_PARTS:
            raise _too_large(source, Message("{count} parts", count=MAX_PARTS))
        if sum(part.file_size for part in parts) > MAX_UNPACKED_MB * 1e6:
            raise _too_large(source, Message("{size} MB once unpacked", size=MAX_UNPACKED_MB))
        for name, part in {part.filename: part for part in parts}.items():
            if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise BadZipFile(name)
            with packed.open(part) as stream:
                content = stream.read(part.file_size)
            if b"<!ENTITY" in content.replace(b"\0", b""):  # in UTF-16 too
                message = Message("The workbook declares XML entities, which are not expanded.")
                raise file_error(source.path, None, message)
            unpacked.writestr(name, content)
    return copy


def _too_large(source: Source, limit: Message) -> HypodeskError:
    message = Message("The workbook has more than {limit}. Save its table as CSV.", limit=limit)
    return file_error(source.path, None, message)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0:
        shown = cell.number_format or ""
        return str(int(value)).zfill(len(shown) if set(shown) == {"0"} else 0)  # code 0042
    return str(value)
