"""Keeping users' text from becoming a formula when a spreadsheet opens our CSV, reversibly."""

import re

_FORMULA = re.compile(r"'*[=+\-@#\t\r\n]")  # and #, which would start a comment
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how people keep the zeros of 0042 from Excel


def guard(text: str) -> str:
    """With a leading apostrophe where a spreadsheet would otherwise compute it."""
    return "'" + text if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    if match := _TEXT_FORMULA.fullmatch(text):
        return match[1]
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
