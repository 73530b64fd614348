"""hypoDD: the phase file that ph2dt reads, and station.dat.

# year month day hour minute second latitude longitude depth magnitude EH EZ RMS id
station travel_time weight phase
"""

import re

from hypodesk.catalog.stations import Station
from hypodesk.formats import paper_stations
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.fixed_columns import is_number, number
from hypodesk.formats.locator_file import LocatorFile, first_lines, seconds
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_HEADER = re.compile(r"\s*#\s*(\d\d){1,2}(\s+\d\d?){4}(\s+[-+]?[\d.]+){4}(\s|$)")
_PICK = re.compile(r"\s*\S+\s+-?\d*\.\d+\s+-?[\d.]+\s+[PS]")
# A code of digits alone needs finer coordinates, or a row of a model would pass for a station.
_STATION = re.compile(
    r"\s*((?=\S*[A-Za-z])[\w.-]+(\s+[-+]?\d+\.\d+){2}|\d+(\s+[-+]?\d+\.\d{4,}){2})(\s+-?[\d.]+)?"
)


def recognises(source: Source) -> bool:
    lines = first_lines(source)[:200]
    if _has_events(lines):
        return True
    rows = [line for line in lines if not line.startswith("#")]
    return (
        sum(bool(_STATION.fullmatch(row)) for row in rows) > len(rows) / 2
        and re.search(r"\d\.\d", rows[0]) is not None  # else it is the header of a table
        and not paper_stations.recognises(source)
    )


def read(source: Source, options: ReadOptions) -> Dataset:
    file = LocatorFile(source, options)
    file.each_line(_read_phase_line if _has_events(first_lines(source)[:200]) else _read_station)
    return file.dataset()


def _has_events(lines: list[str]) -> bool:
    headers = [line for line in lines if line.lstrip().startswith("#")]
    fitting = sum(bool(_HEADER.match(line) or _PICK.fullmatch(line)) for line in lines)
    return bool(headers) and fitting >= len(lines) / 2


def _read_phase_line(file: LocatorFile, line: str) -> None:
    words = line.replace(",", " ").split()
    if not words:
        return
    if words[0].startswith("#") or len(words) > 8:
        fields = " ".join(words).removeprefix("#").split()
        if any(map(is_number, fields)):  # else it is a comment
            _read_header(file, fields)
        return
    if len(words) < 4 or not words[3][0].isalpha():
        raise HypodeskError(Message("A pick needs a station, travel time, weight and phase."))
    weight = number(words[2])
    file.add_travel_time(words[0], words[3], words[1], min(abs(weight), 1.0))
    if weight < 0:
        file.assume(
            Message("A negative weight tells ph2dt to keep a pick. Its size is the pick's weight.")
        )
    if abs(weight) > 1:
        file.count(Message("Weights above 1 were read as 1"))


def _read_header(file: LocatorFile, words: list[str]) -> None:
    event = file.begin_event()
    if len(words) < 9:
        raise HypodeskError(Message("An event needs a date, time, latitude, longitude and depth."))
    time_s = file.minute_s(*words[:5]) + seconds(number(words[5]))
    latitude, longitude, depth_km = map(number, words[6:9])
    # The format has no blank: a figure that is not known is written as 0.
    figures = [float(word) if is_number(word) else 0.0 for word in words[9:13]]
    magnitude, _, _, rms_s = (*figures, 0.0, 0.0, 0.0, 0.0)[:4]
    event.solution = file.solution(
        latitude, longitude, depth_km, time_s, magnitude=magnitude or None, rms_s=rms_s or None
    )
    event.name = words[13] if len(words) > 13 else ""


def _read_station(file: LocatorFile, line: str) -> None:
    words = line.split()
    if not words or words[0].startswith("#"):
        return
    if len(words) not in (3, 4):
        raise HypodeskError(Message("A station needs a code, a latitude and a longitude."))
    file.stations.append(Station(words[0], *map(number, words[1:])))
    file.assume(
        Message("With no header, it was read as code, latitude, longitude, elevation in m.")
    )
    if len(words) == 3:
        file.count(Message("Stations without an elevation were put at sea level"))
