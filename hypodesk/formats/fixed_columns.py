"""Fields of the cards that Fortran programs read. Columns count from 1, as in their manuals."""

import re

from hypodesk.messages import HypodeskError, Message

_NUMBER = re.compile(r"[-+]?(\d{1,12}(\.\d*)?|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def number(text: str) -> float:
    """A finite number, as a program writes it."""
    if not is_number(text):
        raise HypodeskError(Message('"{text}" is not a number.', text=text[:40]))
    return float(text)


def field(line: str, first: int, last: int | None = None) -> str:
    return line[first - 1 : last or first].strip()


def optional(line: str, first: int, last: int, decimals: int = 0) -> float | None:
    """None if blank. Without a decimal point, the last `decimals` digits are the fraction."""
    text = field(line, first, last)
    if not text:
        return None
    if not is_number(text):
        raise _not_a_number(first, last, text)
    return float(text) if "." in text else float(text) / 10**decimals


def required(line: str, first: int, last: int, decimals: int = 0) -> float:
    value = optional(line, first, last, decimals)
    if value is None:
        raise _not_a_number(first, last, "")
    return value


def require_whole(line: str, first: int, last: int) -> None:
    """Refuse a number that the end of the line cuts short, which would read as another."""
    if len(line) < last and field(line, first, last):
        raise HypodeskError(
            Message("The line ends inside columns {first} to {last}.", first=first, last=last)
        )


def signed_degrees(degrees: float, minutes: float, letter: str, letters: str) -> float:
    """`letters` are the positive hemisphere's and the negative one's: "NS" or "EW"."""
    if letter.upper() not in tuple(letters):
        raise HypodeskError(
            Message(
                '"{text}" is neither {positive} nor {negative}.',
                text=letter[:40],
                positive=letters[0],
                negative=letters[1],
            )
        )
    if not 0 <= minutes <= 60:
        raise HypodeskError(Message("{minutes:g} minutes is not from 0 to 60.", minutes=minutes))
    value = degrees - minutes / 60 if degrees < 0 else degrees + minutes / 60
    return value if letter.upper() == letters[0] else -value


def _not_a_number(first: int, last: int, text: str) -> HypodeskError:
    return HypodeskError(
        Message(
            'Columns {first} to {last} hold "{text}", not a number.',
            first=first,
            last=last,
            text=text,
        )
    )
