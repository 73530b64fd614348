"""HYPOINVERSE: Y2000 archive, phase and summary files, station files, and layered models."""

import math
import re
from typing import Any

import numpy as np

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import Station, station_label
from hypodesk.formats import hypo_cards, model_table
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.fixed_columns import field, optional, require_whole, required
from hypodesk.formats.locator_errors import with_errors
from hypodesk.formats.locator_file import LocatorFile, first_lines, seconds
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_MINUTE = r"(?:1[89]|20)\d\d[ 01]\d[ 0-3]\d[ 0-2][ \d][ 0-6]\d"
_HEADER = re.compile(_MINUTE)
_SUMMARY = re.compile(_MINUTE + r"[ \d]{6}[NS ][ \d]{7}[EW ][ \d]{3}\d[- \d]{4}\d")
_PHASE = re.compile(r"\w[^,;\t]{11} [^,;\t]{3}[ \d]" + _MINUTE + r"[-\d. ]{5}")
_STATION = re.compile(
    r"\w[^,;\t]{4} .. [^,;\t]{4} .[ \d]\d [ \d]{2}\.[ \d]{4}[NSns ][ \d]{3} [ \d]{2}\.\d"
)
_OLD_STATION = re.compile(r"\w[^,;\t]{4}[ \d]\d [ \d]{2}\.\d\d[NSns ][ \d]{3} [ \d]{2}\.\d\d")
_BRANCHES = ("PN", "PG", "PB", "SN", "SG", "SB")
_LAYER_WIDTH = 5


def recognises(source: Source) -> bool:
    lines = first_lines(source)
    if _has_events(lines) or _has_stations(lines):
        return True
    # A model's first line is its name, which must not be the header of a table.
    return (
        hypo_cards.is_model(lines[1:], _LAYER_WIDTH)
        and hypo_cards.layer(lines[0], _LAYER_WIDTH) is None
        and not model_table.recognises(source)
    )


def read(source: Source, options: ReadOptions) -> Dataset:
    file, lines = LocatorFile(source, options), first_lines(source)
    if _has_events(lines):
        file.each_line(_read_archive_line)
    elif _has_stations(lines):
        file.each_line(_read_station)
        hypo_cards.add_s_delays(file)
    else:
        cards = [(n, line[:200]) for n, line in enumerate(source.lines, 1) if line.strip()]
        hypo_cards.add_model(file, cards[1:], _LAYER_WIDTH)
    return file.dataset()


def _has_events(lines: list[str]) -> bool:
    return any(_PHASE.match(line) or _SUMMARY.match(line) for line in lines[:200])


def _has_stations(lines: list[str]) -> bool:
    cards = [line for line in lines[:200] if not line.startswith("#")]
    count = sum(bool(_STATION.match(line) or _OLD_STATION.match(line)) for line in cards)
    return count > 0 and count >= len(cards) / 2


def _read_archive_line(file: LocatorFile, line: str) -> None:
    if line.startswith(("$", "#")):  # shadow cards repeat nothing that locates
        return
    if not line[:4].strip():
        if file.event and not file.event.name:
            file.event.name = field(line, 63, 72).lstrip("0")
        file.event = None
    elif _HEADER.match(line):
        _read_header(file, line)
    else:
        _read_phases(file, line)


def _read_header(file: LocatorFile, line: str) -> None:
    event = file.begin_event()
    event.name = field(line, 137, 146).lstrip("0")
    if not field(line, 17, 31).strip("0. NSEW"):
        return
    try:
        event.solution = _origin(file, line)
    except HypodeskError as error:
        file.assume(Message("The origin cannot be read. {reason}", reason=error.message))
        file.count(Message("Origins that cannot be read were left out, and their picks kept"))


def _origin(file: LocatorFile, line: str) -> Solution:
    time_s = hypo_cards.minute_s(file, line, 1, 4) + seconds(required(line, 13, 16, 2))
    latitude = hypo_cards.coordinate(file, line, "NS", (17, 20, 23, 19), 2)
    longitude = hypo_cards.coordinate(file, line, "EW", (24, 28, 31, 27), 2)
    depth_km = optional(line, 32, 36, 2)
    if field(line, 169) == "M" and field(line, 175, 179):
        depth_km = required(line, 175, 179, 2)
        file.assume(Message("Depths are those below sea level, not those below the model's top."))
    # The preferred magnitude, else those from duration and from amplitude; 0 stands for none.
    magnitudes = (optional(line, first, first + 2, 2) for first in (148, 71, 37))
    n_phases = int(optional(line, 40, 42) or 0)
    solution = file.solution(
        latitude,
        longitude,
        math.nan if depth_km is None else depth_km,
        time_s,
        magnitude=next(filter(None, magnitudes), None),
        n_phases=n_phases or None,
        gap_deg=optional(line, 43, 45) or None,
        nearest_station_km=optional(line, 46, 48) if n_phases else None,
        rms_s=optional(line, 49, 52, 2) if n_phases else None,
    )
    if not n_phases:
        file.count(Message("Origins that state no number of phases may be only trial locations"))
    return _with_ellipsoid(solution, line) or solution


def _with_ellipsoid(solution: Solution, line: str) -> Solution | None:
    """The card has three standard errors, and the directions of the two larger."""
    sizes_km = [optional(line, first, first + 3, 2) or 0.0 for first in (58, 67, 77)]
    axes = []
    for first in (53, 62):
        azimuth = math.radians(optional(line, first, first + 2) or 0)
        dip = math.radians(optional(line, first + 3, first + 4) or 0)
        level = math.cos(dip)
        axes.append((level * math.cos(azimuth), level * math.sin(azimuth), math.sin(dip)))
    scaled = np.array([*axes, np.cross(axes[0], axes[1])]) * np.array(sizes_km)[:, None]
    (nn, ne, _), (_, ee, _), (_, _, zz) = (scaled.T @ scaled).tolist()
    return with_errors(solution, nn, ee, ne, zz) if all(sizes_km) else None


def _read_phases(file: LocatorFile, line: str) -> None:
    minute_s = hypo_cards.minute_s(file, line, 18, 4)
    codes = {"network": field(line, 6, 7), "channel": field(line, 10, 12) or field(line, 9)}
    picks = []
    for wave, remark, first in (("P", line[13:17], 30), ("S", line[46:50], 42)):
        name = remark[:2].strip().upper()
        if name and wave == "S" and not field(line, first, first + 4):
            continue  # a remark with no time is no reading
        if name:
            require_whole(line, first, first + 4)
            time_s = minute_s + seconds(required(line, first, first + 4, 2))
            phase = name.capitalize() if name in _BRANCHES else wave
            details: dict[str, Any] = hypo_cards.remark_details(remark) | codes
            picks.append(Pick(field(line, 1, 5), phase, time_s, **details))
        elif picks and field(line, first, first + 4).strip("0."):
            file.count_other_reading()
    for pick in picks:
        file.add_pick(pick)
    if not picks or field(line, 55, 61).strip("0."):
        file.count_other_reading()


def _read_station(file: LocatorFile, line: str) -> None:
    if not line.strip() or line.startswith("#"):
        return
    if _OLD_STATION.match(line):
        code, network, weight = field(line, 1, 4), "", field(line, 5)
        latitude = hypo_cards.coordinate(file, line, "NS", (6, 9, 13, 14), 2)
        longitude = hypo_cards.coordinate(file, line, "EW", (15, 19, 23, 24), 2)
        elevation_m, delay_s = optional(line, 25, 28) or 0.0, optional(line, 36, 40, 2)
    else:
        code, network, weight = field(line, 1, 5), field(line, 7, 8), field(line, 15)
        require_whole(line, 31, 37)
        latitude = hypo_cards.coordinate(file, line, "NS", (16, 19, 25, 26), 4)
        longitude = hypo_cards.coordinate(file, line, "EW", (27, 31, 37, 38), 4)
        # An elevation of -1000 m or less has its sign in column 86, or overflows by one column.
        overflows = re.fullmatch(r"-\d{4} ?", line[38:44])
        elevation_m = optional(line, 39, 43 if overflows else 42) or 0.0
        if field(line, 86) == "-":
            elevation_m = -abs(elevation_m)
        delay_s = optional(line, 50, 54, 2)
    if not code:
        raise HypodeskError(Message("The station has no code."))
    file.stations.append(Station(code, latitude, longitude, elevation_m, network=network))
    file.add_delay(station_label(code, network), "P", delay_s or 0.0)
    if weight == "*" or weight.isdigit():
        file.count(Message("Stations marked to have less weight were read like the others"))
