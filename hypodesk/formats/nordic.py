"""SEISAN's Nordic and Nordic2: S-files, select.out and compact catalogues."""

from collections.abc import Iterator
from urllib.parse import unquote

from hypodesk.formats.dataset import Dataset
from hypodesk.formats.event_reader import EventReader
from hypodesk.formats.nordic_origins import HEADER, read_origins, read_time
from hypodesk.formats.nordic_picks import has_time, read_pick, time_end
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.picks_table import event_name
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

# Comments that our own export writes, for what the format has no field for.
NAME_COMMENT = " EVENT NAME: "
LEVEL_COMMENT = " ERRORS ON TYPE E LINES ARE AT 90% CONFIDENCE"

_TITLES = (" STAT SP ", " STAT COM ")
_UNUSED_TYPES = frozenset("2567FMPS")
_Lines = list[tuple[int, str]]


def recognises(source: Source) -> bool:
    lines = [line.ljust(80) for line in source.head[:400]]
    return any(
        (line.startswith(_TITLES) and " IPHAS" in line)
        or (_is_header(line) and (line[79] == "1" or line[21] in "LRD"))
        for line in lines
    )


def read(source: Source, options: ReadOptions) -> Dataset:
    reader = EventReader(source.path)
    lines = [_padded(line) for line in source.lines]
    # A file cut inside the seconds would give a time that looks right and is not.
    last = source.lines[-1]
    if last.strip() and len(last) < (43 if _is_header(lines[-1]) else time_end(lines[-1])):
        reader.skip(len(lines), Message("The file ends in the middle of this line."))
        lines.pop()
    for event in _events(lines):
        _read_event(reader, event)
    return reader.dataset()


def _is_header(line: str) -> bool:
    return bool(HEADER.match(line)) and line[79] in " 1" and not line[80:].strip()


def _padded(line: str) -> str:
    """80 columns or more. SEISAN counts bytes, so UTF-8 accents move the type to the left."""
    if not line.isascii() and len(line) < 80 and len(line.encode(errors="replace")) == 80:
        return line[:-1].ljust(79) + line[-1]
    return line.ljust(80)


def _events(lines: list[str]) -> Iterator[_Lines]:
    """Blank lines part events; so does a header after phases, or in a file of headers alone."""
    filled = [index for index, line in enumerate(lines) if not line.isspace()]
    compact = (
        bool(filled)
        and filled[-1] - filled[0] == len(filled) - 1
        and sum(lines[index][79] == "1" for index in filled) > 0.9 * len(filled)
    )
    event: _Lines = []
    past_headers = False
    for at, line in enumerate(lines, 1):
        blank = line.isspace() or line.strip() == "0"
        if blank or compact or (past_headers and _is_header(line)):
            if event:
                yield event
            event, past_headers = [], False
        if not blank:
            past_headers = past_headers or (bool(event) and line[79] in " 4" and has_time(line))
            event.append((at, line))
    if event:
        yield event


def _read_event(reader: EventReader, lines: _Lines) -> None:
    start = next((i for i, (_, s) in enumerate(lines) if s[79] == "1" or _is_header(s)), 0)
    for at, _ in lines[:start]:
        reader.skip(at, Message("The line stands before its event's header."))
    (first, header), *body = lines[start:]
    try:
        day_s, clock_s = read_time(reader, first, header)
    except HypodeskError as error:
        message = Message(
            "Without a header, the event that ends at line {last} has no date. {why}",
            last=lines[-1][0],
            why=error.message,
        )
        reader.skip(first, message)
        return
    picks, origin_lines = [], [(first, header)]
    identifier, name, level_stated = "", "", False
    for at, line in body:
        kind = line[79]
        if kind == "3":
            level_stated = level_stated or line.startswith(LEVEL_COMMENT)
            if line.startswith(NAME_COMMENT):
                name += line[len(NAME_COMMENT) : 79].strip()
        elif kind in "1HE":
            origin_lines.append((at, line))
        elif kind == "I":
            if line[57:60] == "ID:":
                identifier = identifier or line[60:74].strip()
        elif kind not in _UNUSED_TYPES and not line.startswith(_TITLES):
            try:
                if pick := read_pick(reader, at, line, day_s, clock_s):
                    picks.append(pick)
            except HypodeskError as error:
                reader.skip(at, error.message)
    origins = read_origins(reader, origin_lines, ours=level_stated)
    if not level_stated and any(origin.ellipse for origin in origins):
        message = Message(
            "Errors were taken as SEISAN's, which span the 90% region of all unknowns together. "
            "They were narrowed to a 90% ellipse and a 90% depth interval."
        )
        reader.note_once(first, message)
    name = unquote(name) or identifier or event_name(day_s + (clock_s or 0.0))
    reader.add(first, name, picks, origins)
