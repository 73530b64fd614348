"""Writing XML in which names stay text."""

import math
import re

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(letter): f"&#{ord(letter)};" for letter in '"\t\n\r'} | {
    ord("&"): "&amp;",
    ord("<"): "&lt;",
    ord(">"): "&gt;",
}
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def escape(text: str) -> str:
    """For content or a quoted attribute. Control characters, which XML forbids, become U+FFFD."""
    return _FORBIDDEN.sub("\ufffd", text).translate(_ESCAPES)


def leaves(**values: str | float | None) -> str:
    """An element for each value that is known."""
    parts = []
    for name, value in values.items():
        if isinstance(value, str):
            parts.append(element(name, escape(value)))
        elif value is not None and math.isfinite(value):
            parts.append(element(name, f"{value:.12g}"))
    return "".join(parts)


def element(name: str, content: str) -> str:
    """Nothing, if it would be empty."""
    return f"<{name}>{content}</{name}>" if content else ""
