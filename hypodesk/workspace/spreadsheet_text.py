"""Rows as the clipboard gives them to a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable

from hypodesk.formats.formulas import guard

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")


def spreadsheet_text(rows: Iterable[Iterable[str]]) -> str:
    """Tab-separated rows, in which no cell can be taken for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([_inert(" ".join(cell.split())) for cell in row] for row in rows)
    return text.getvalue()


def _inert(cell: str) -> str:
    return cell if _NUMBER.fullmatch(cell) else guard(cell)
