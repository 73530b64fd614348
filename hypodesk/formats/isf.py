"""Bulletins in IMS1.0 (short form) and its extensions ISF 1 and 2."""

import math
import re
from dataclasses import dataclass, field, replace

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Ellipse, Solution
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.dates import DAY_S
from hypodesk.formats.event_reader import (
    KM_PER_DEGREE,
    ONSETS,
    POLARITIES,
    EventReader,
    hypocentre,
    is_arrival,
    midnight_s,
    number,
    stated,
)
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.picks_table import event_name
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_DATA_TYPE = re.compile(r"DATA_TYPE +(?:BULLETIN|EVENT) +(?:IMS1|ISF)", re.IGNORECASE)
_TITLE = re.compile(
    r"(?P<event>EVENT(?: |$))|(?P<origins> +Date +Time +Err +RMS +Latitude)"
    r"|(?P<magnitudes>Magnitude +Err)|(?P<phases>Sta +Dist +EvAz)|(?P<details>Net +Chan)"
    r"|(?P<unused>Year +Volume|Effects )|(?P<end>STOP\s*$|BEGIN |DATA_TYPE )",
    re.IGNORECASE,
)
_DATE = re.compile(r"(\d{4})/(\d\d)/(\d\d) ", re.ASCII)
_CLOCK = re.compile(r"([ 01]\d|2[0-4]):([0-5]\d)(?::([ \d]\d(?:\.\d*)?))? *", re.ASCII)
_LINK = re.compile(r"</?(?:a|pre|b)\b[^<>]*>", re.IGNORECASE)  # in a page saved from the ISC
_WIDTH = 140


@dataclass
class _Event:
    line: int
    name: str = ""
    origins: list[Solution] = field(default_factory=list)
    origin_of_id: dict[str, int] = field(default_factory=dict)
    latest: int | None = None  # the origin that a comment would be about
    prime: int = 0
    picks: list[Pick] = field(default_factory=list)  # timed from midnight
    pick_of_id: dict[str, int] = field(default_factory=dict)


def recognises(source: Source) -> bool:
    return any(
        _DATA_TYPE.match(line) or ((title := _TITLE.match(line)) and title["origins"])
        for line in source.head[:200]
    )


def read(source: Source, options: ReadOptions) -> Dataset:
    reader = EventReader(source.path)
    events: list[_Event] = []
    block, heading = "end", ""
    for at, raw in enumerate(source.lines, 1):
        line = (_LINK.sub("", raw) if "<" in raw else raw).ljust(_WIDTH)
        if title := _TITLE.match(line):
            before, block, heading = block, str(title.lastgroup), line
            if block == "event":
                events.append(_Event(at, "".join(line.split()[1:2])))
            elif block != "end" and (before == "end" or (block == "origins" and before != "event")):
                events.append(_Event(at))  # its title line is lost
        elif block == "end" or line.isspace():
            continue
        elif line.lstrip().startswith("("):
            if line.lstrip().upper().startswith("(#PRIME") and events[-1].latest is not None:
                events[-1].prime = events[-1].latest
        elif at == len(source.lines) and len(raw) < {"phases": 40, "origins": 76}.get(block, 0):
            reader.skip(at, Message("The file ends in the middle of this line."))
        else:
            try:
                _read_line(reader, events[-1], block, heading, at, line)
            except HypodeskError as error:
                reader.skip(at, error.message)
    for event in events:
        _finish(reader, event)
    if not events:
        reader.skip(1, Message("The bulletin has no events."))
    return reader.dataset()


def _read_line(
    reader: EventReader, event: _Event, block: str, heading: str, at: int, line: str
) -> None:
    if block in ("origins", "event"):
        event.latest = None
        event.origins.append(_origin(reader, at, line))
        event.latest = event.origin_of_id[line[128:139].strip()] = len(event.origins) - 1
    elif block == "phases" or (line[30] == line[33] == ":" and block != "details"):
        _add_pick(reader, event, heading, line)
    elif block == "magnitudes":
        index = event.origin_of_id.get(line[30:41].strip(), 0 if len(event.origins) == 1 else None)
        if index is not None and event.origins[index].magnitude is None:
            event.origins[index] = replace(event.origins[index], magnitude=number(line[6:10]))
    elif block == "details" and (index := event.pick_of_id.get(_arrival_id(line))) is not None:
        pick, network = event.picks[index], line[:9].strip()
        event.picks[index] = replace(
            pick,
            network=network if 0 < len(network) <= 2 else pick.network,
            channel=line[10:13].strip(" ?") or pick.channel,
            uncertainty_s=number(line[48:54]) or None,
        )


def _clock_s(text: str) -> float:
    match = _CLOCK.fullmatch(text)
    if not match:
        raise HypodeskError(Message('"{text}" is not a time of day.', text=text.strip()))
    return int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3] or 0)


def _origin(reader: EventReader, at: int, line: str) -> Solution:
    date = _DATE.match(line)
    if not date:
        raise HypodeskError(Message("The line is not an origin that starts with a date."))
    time_s = midnight_s(*map(int, date.groups())) + _clock_s(line[11:22])
    place = hypocentre(line[36:44], line[45:54], line[71:76], time_s)
    origin = Solution(hypocentre=place, agency=line[118:127].strip())
    try:
        return _with_quality(origin, line)
    except HypodeskError as error:
        reader.note(at, Message("The origin's errors are left out. {why}", why=error.message))
        return origin


def _with_quality(origin: Solution, line: str) -> Solution:
    major_km, minor_km, azimuth_deg = stated(line[55:60]), stated(line[61:66]), number(line[67:70])
    ellipse = None
    if major_km > 0 and minor_km > 0 and (azimuth_deg is not None or major_km == minor_km):
        turn_deg = 90 if major_km < minor_km else 0  # some agencies give the short axis first
        minor_km, major_km = sorted((major_km, minor_km))
        ellipse = Ellipse(major_km, minor_km, ((azimuth_deg or 0.0) + turn_deg) % 180)
    depth_km, error_km = origin.hypocentre.depth_km, stated(line[77:82])
    if error_km > 0 and not math.isnan(depth_km):
        origin = replace(
            origin, depth_low_km=depth_km - error_km, depth_high_km=depth_km + error_km
        )
    phases, nearest_deg = number(line[83:87]), number(line[97:103])
    return replace(
        origin,
        rms_s=number(line[30:35]),
        ellipse=ellipse,
        n_phases=None if phases is None else int(phases),
        gap_deg=number(line[93:96]),
        nearest_station_km=None if nearest_deg is None else nearest_deg * KM_PER_DEGREE,
    )


def _arrival_id(line: str) -> str:
    return "".join(line[114:125].split()[:1])


def _under(heading: str, title: str, line: str, width: int) -> str:
    """A field that ISF 2 adds. Its versions differ in where they put it."""
    start = heading.find(f" {title} ") + 1
    return line[start : start + width].strip(" ?") if start else ""


def _add_pick(reader: EventReader, event: _Event, heading: str, line: str) -> None:
    station, phase, clock = line[:5].strip(), line[19:27].strip(), line[28:40]
    if not station or line[18] != " ":
        raise HypodeskError(Message("The station or the phase is not in its columns."))
    amplitude_only = clock.isspace() and not line[83:92].isspace()
    if amplitude_only or (not is_arrival(phase) and (clock.isspace() or _CLOCK.match(clock))):
        reader.other_readings += 1
        return
    fdsn = _under(heading, "Agy", line, 5) == "FDSN"
    event.picks.append(
        Pick(
            station,
            phase,
            _clock_s(clock),
            network=_under(heading, "Deploy", line, 8) if fdsn else "",
            channel=_under(heading, "PCh", line, 3),
            automatic=line[99] == "a",
            polarity=POLARITIES.get(line[100].upper(), ""),
            onset=ONSETS.get(line[101].upper(), ""),
        )
    )
    if identifier := _arrival_id(line):
        event.pick_of_id[identifier] = len(event.picks) - 1


def _finish(reader: EventReader, event: _Event) -> None:
    if not event.origins:
        message = Message(
            "The event has no origin to date it by (picks: {count}).", count=len(event.picks)
        )
        reader.skip(event.line, message)
        return
    prime = event.origins.pop(event.prime)
    origin_s = prime.hypocentre.time_s
    picks = [
        replace(pick, time_s=pick.time_s + DAY_S * round((origin_s - pick.time_s) / DAY_S))
        for pick in event.picks
    ]
    reader.add(event.line, event.name or event_name(origin_s), picks, [prime, *event.origins])
