"""The sheets of an Excel workbook, as rows of text."""

import warnings
from datetime import date, time, timedelta
from io import BytesIO
from typing import Any
from zipfile import BadZipFile
from zlib import error as ZlibError

from hypodesk.formats.dataset import file_error
from hypodesk.formats.source import Source
from hypodesk.messages import Message

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# openpyxl has no error of its own for a damaged file.
_DAMAGE = (BadZipFile, ZlibError, SyntaxError, LookupError, ValueError, TypeError)


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP, _OLD_OFFICE))


def sheets(source: Source) -> dict[str, list[list[str]]]:
    """The sheets that hold anything, by title."""
    from openpyxl import load_workbook

    problem = Message("It cannot be opened as an Excel workbook. Save it as .xlsx or as CSV.")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = load_workbook(BytesIO(source.data), read_only=True, data_only=True)
            found = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs write them wrong
                found[sheet.title] = [[_text(cell) for cell in row] for row in sheet.iter_rows()]
    except (*_DAMAGE, OSError, EOFError):
        raise file_error(source.path, None, problem) from None
    return {title: rows for title, rows in found.items() if any(map(any, rows))}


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
