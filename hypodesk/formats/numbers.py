"""Numbers and coordinates as people type them. Each parser raises ValueError for anything else."""

import math
import re

_MISSING = frozenset(
    ("", "-", "--", "—", "–", "?", "na", "n/a", "#n/a", "#n/d", "nan", "null", "none", "nd", "s/d")
)
_TIDY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?", re.ASCII)
_ONE_MARK = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_PART = r"(\d+(?:[.,]\d*)?)"
_ANGLE = re.compile(
    rf"([NSEWO]?)\s*([-+]?){_PART}(?:[°º:\s]+(?:{_PART}(?:['′:\s]+(?:{_PART}[\"″']*)?)?)?)?"
    r"\s*([NSEWO]?)"
)


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def parse_number(text: str, unit: str = "") -> float:
    """NaN for an empty cell. A single point or comma is the decimal mark; `unit` may follow."""
    if is_missing(text):
        return math.nan
    text = text.translate(_TIDY).removesuffix(unit).strip()
    if not _PLAIN.fullmatch(text):
        if not (grouped := _GROUPED.fullmatch(text)):
            raise ValueError(text)
        text = text.replace(grouped[1], "")
    value = float(text.replace(",", "."))
    if math.isinf(value):
        raise ValueError(text)
    return value


def doubtful_mark(text: str) -> str | None:
    """The mark of a number such as 2,880, which is either about 3 or about 3000."""
    match = _ONE_MARK.fullmatch(text.translate(_TIDY))
    return match[1] if match else None


def parse_degrees(text: str, positive: str, negative: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds, with a sign or a hemisphere's letter."""
    text = text.translate(_TIDY)
    if is_missing(text) or _PLAIN.fullmatch(text):
        return parse_number(text)
    if not (match := _ANGLE.fullmatch(text.upper())):
        raise ValueError(text)
    letter, sign = match[1] + match[6], match[2]
    parts = [float(part.replace(",", ".")) for part in match.group(3, 4, 5) if part]
    wrong_letter = letter and letter not in list(negative if sign == "-" else positive + negative)
    if wrong_letter or any(part >= 60 for part in parts[1:]) or any(p % 1 for p in parts[:-1]):
        raise ValueError(text)
    degrees = sum(part / 60**power for power, part in enumerate(parts))
    return -degrees if sign == "-" or (letter and letter in negative) else degrees
