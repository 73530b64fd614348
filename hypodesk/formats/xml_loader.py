"""XML for every format that is written in it, one record (an event, a station) at a time.

Each record is cut out and parsed alone. So a damaged one costs only itself, memory holds one tree
at a time, and the parser never sees a document type: no entity can be expanded, nothing fetched.
"""

import html
import math
import re
from collections.abc import Iterator
from typing import Any

from hypodesk.formats.dataset import Note, file_error
from hypodesk.formats.source import Source
from hypodesk.messages import Message

MAX_MB = 1000
MAX_NESTING = 256  # the parser's own limit
MAX_PREFIXES = 200

_PREFIX = r"(?:[\w.-]{1,64}:)?"
_ROOT = re.compile(rf"<({_PREFIX}([\w.-]+))")
_ASIDE = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)
_DECLARED = re.compile(r"xmlns:([A-Za-z_][\w.-]{0,63})\s*=", re.ASCII)
_ATTRIBUTE = re.compile(r"""\s(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


class Node:
    """An element, whose children of other namespaces are ignored. Paths are like "time/value"."""

    __slots__ = ("_children", "_element", "_first_line")

    def __init__(self, element: Any, first_line: int) -> None:
        self._element = element
        self._first_line = first_line
        self._children: dict[str, list[Any]] = {}
        namespace = element.tag.rpartition("}")[0]
        for child in element:
            own, _, name = child.tag.rpartition("}")
            if own == namespace:
                self._children.setdefault(name, []).append(child)

    @property
    def name(self) -> str:
        return self._element.tag.rpartition("}")[2]

    @property
    def line(self) -> int:
        return self._first_line + (self._element.sourceline or 1) - 1

    def all(self, name: str) -> list["Node"]:
        return [Node(child, self._first_line) for child in self._children.get(name, ())]

    def texts(self, name: str) -> list[str]:
        return [(child.text or "").strip() for child in self._children.get(name, ())]

    def text(self, path: str) -> str:
        name, _, rest = path.partition("/")
        if not (found := self._children.get(name)):
            return ""
        if rest:
            return Node(found[0], self._first_line).text(rest)
        return (found[0].text or "").strip()

    def number(self, path: str) -> float | None:
        return to_number(self.text(path))

    def attribute(self, name: str) -> str:
        """In whichever namespace."""
        return next((v for k, v in self._element.items() if k.rpartition("}")[2] == name), "")


def to_number(text: str) -> float | None:
    """None for anything but a number that could be a measurement."""
    try:
        value = float(text) if text else math.nan
    except ValueError:
        return None
    return value if abs(value) < 1e30 else None


def root_name(source: Source) -> str:
    """The outermost element's name without its prefix, or "" if the file is not XML."""
    root = source.view(_root)
    return root[2] if root else ""


def _root(source: Source) -> re.Match[str] | None:
    start = source.text[:65_536].lstrip()
    return _ROOT.search(_ASIDE.sub("", start)) if start.startswith("<") else None


def records(
    source: Source, names: tuple[str, ...], notes: list[Note], group: str = ""
) -> Iterator[tuple[Node, str]]:
    """Each element of these names, with the code of the `group` element that it stands in."""
    text = _checked_text(source)
    parser, wrapper = _parser(), _wrapper(source, text)
    tags = re.compile(rf"<(/?)({_PREFIX}({'|'.join(filter(None, (*names, group)))}))(\s[^<>]*)?/?>")
    line, counted, code = 1, 0, ""
    opened: re.Match[str] | None = None

    def skip(message: Message) -> None:
        notes.append(Note(source.path, line, message, skipped=True))

    for tag in tags.finditer(text):
        closing, empty = bool(tag[1]), tag[0].endswith("/>")
        if opened and tag[2].removesuffix(tag[3]) != opened[2].removesuffix(opened[3]):
            continue  # a namesake from another namespace
        if opened and closing and tag[2] == opened[2]:
            element = _parse(
                source, wrapper + text[opened.start() : tag.end()], parser, line, notes
            )
            if element is not None:
                yield Node(element, line), code
            opened = None
            continue
        if opened:
            skip(Message("This {element} element is never closed.", element=opened[3]))
        line, counted, opened = line + text.count("\n", counted, tag.start()), tag.start(), None
        if tag[3] == group:
            values = {name: a or b for name, a, b in _ATTRIBUTE.findall(tag[4] or "")}
            code = html.unescape(values.get("code", "")).strip()
        elif closing:
            skip(Message("The start of this {element} element is damaged.", element=tag[3]))
        elif empty:
            skip(Message("This {element} element is empty.", element=tag[3]))
        else:
            opened = tag
    root = source.view(_root)
    name = re.escape(root[1]) if root else ""
    if opened or not re.search(rf"</{name}\s*>|<{name}\b[^<>]*/>", text[-65_536:]):
        line += 0 if opened else text.count("\n", counted)
        skip(Message("The file is cut short: what was whole before this line was read."))


def _checked_text(source: Source) -> str:
    if len(source.data) > MAX_MB * 1_000_000:
        problem = Message("It is larger than {limit} MB. Split it.", limit=MAX_MB)
        raise file_error(source.path, None, problem)
    text = _ASIDE.sub(
        lambda aside: html.escape(aside[1]) if aside[1] else "\n" * aside[0].count("\n"),
        source.text,
    )
    if (place := text.find("<!ENTITY")) >= 0:
        problem = Message("It declares XML entities, which are never expanded, for safety.")
        raise file_error(source.path, text.count("\n", 0, place) + 1, problem)
    return text


def _wrapper(source: Source, text: str) -> str:
    """An opening tag that gives a record the prefixes which its ancestors declared."""
    prefixes = set(_DECLARED.findall(text)) - {"xml", "xmlns"}
    if len(prefixes) > MAX_PREFIXES:
        problem = Message("It declares more than {limit} XML namespaces.", limit=MAX_PREFIXES)
        raise file_error(source.path, None, problem)
    return "<record" + "".join(f' xmlns:{name}="urn:prefix:{name}"' for name in prefixes) + ">"


def _parser() -> Any:
    from lxml import etree

    return etree.XMLParser(resolve_entities=False, no_network=True, remove_pis=True)


def _parse(source: Source, text: str, parser: Any, line: int, notes: list[Note]) -> Any:
    from lxml import etree

    try:
        return etree.fromstring(f"{text}</record>".encode(errors="replace"), parser)[0]
    except etree.XMLSyntaxError as error:
        at = line + max(error.lineno or 1, 1) - 1
        if "Excessive depth" in str(error):
            problem = Message("It is nested more than {limit} levels deep.", limit=MAX_NESTING)
            raise file_error(source.path, at, problem) from None
        message = Message("The XML is damaged, in the element that starts on line {n}.", n=line)
        notes.append(Note(source.path, at, message, skipped=True))
        return None
