"""JSON for every format that is written in it, within limits of size and nesting."""

import json
import math
import re
from typing import Any

import numpy as np

from hypodesk.formats.dataset import file_error
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

MAX_MB = 200
MAX_NESTING = 100
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_STRING = re.compile(r'"[^"]*"')
_HALF_LETTER = re.compile("[\ud800-\udfff]")
_STEPS = np.zeros(256, dtype=np.int8)
_STEPS[list(b"[{")], _STEPS[list(b"]}")] = 1, -1


def parse(text: str) -> Any:
    """Its error is a clause, for the caller to put in a sentence."""
    if len(text) > MAX_MB * 1_000_000:
        raise HypodeskError(Message("it is larger than {limit} MB", limit=MAX_MB))
    bare = _STRING.sub("", _ESCAPE.sub("", text)).encode("ascii", "ignore")
    steps = _STEPS[np.frombuffer(bare, dtype=np.uint8)]
    if np.cumsum(steps[steps != 0], dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise HypodeskError(
            Message("it is nested too deeply (over {limit} levels)", limit=MAX_NESTING)
        )
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise HypodeskError(Message("line {line} is not valid JSON", line=error.lineno)) from None
    except ValueError:
        raise HypodeskError(Message("it holds a number of thousands of digits")) from None


def load(source: Source) -> Any:
    try:
        return parse(source.text)
    except HypodeskError as error:
        problem = Message("It cannot be read: {reason}.", reason=error.message)
        raise file_error(source.path, None, problem) from None


def opens_with_keys(source: Source, *keys: str) -> bool:
    """Whether it is JSON with all these keys near its start."""
    start = source.text[:65_536].lstrip()
    return start.startswith(("{", "[")) and all(re.search(rf'"{key}"\s*:', start) for key in keys)


def member(item: Any, *path: str | int) -> Any:
    """item[path[0]][path[1]]..., or None where there is no such thing."""
    for step in path:
        if isinstance(item, dict):
            item = item.get(step)
        elif isinstance(item, list) and isinstance(step, int) and step < len(item):
            item = item[step]
        else:
            return None
    return item


def text(value: Any) -> str:
    """A string or a number as text, and anything else as none."""
    if type(value) not in (str, int, float):
        return ""
    return _HALF_LETTER.sub("\ufffd", str(value).strip())


def number(value: Any) -> float | None:
    """A finite number, written as one or as text."""
    try:
        result = float(text(value))
    except ValueError:
        return None
    return result if math.isfinite(result) else None
