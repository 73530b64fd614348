"""VELEST: travel times (.cnv), stations with their delays, and models with P and S blocks."""

import re
from bisect import bisect_right
from itertools import pairwise

from hypodesk.catalog.stations import Station
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.fixed_columns import is_number, number, signed_degrees
from hypodesk.formats.locator_file import LocatorFile, first_lines, seconds
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_PLACE = r" *(-?\d*\.\d+)([NSns]) *(-?\d*\.\d+)([EWew])"
_HEADER = re.compile(
    r" ?((?:\d\d)?[ \d]?\d)([ \d]\d)([ \d]\d) ([ \d]\d) ?([ \d]\d) +(-?\d*\.\d+) "
    + _PLACE
    + r" *(-?\d*\.\d\d?)\d*(.*)"
)
_LIKE_HEADER = re.compile(r"[ \d]{6}|.*\.\d{3,}[NSEW]")
_READING = re.compile(r"(.+)([PSMpsm-])([ \d])( *-?\d*\.\d+)")
_FORMAT = re.compile(r"\s*\(\s*a(\d\d?)\s*,\s*f\d", re.IGNORECASE)
_STATION = re.compile(_PLACE + r" *(-?\d+\.?\d*)(.*)")
_COUNT = re.compile(r"\s*(\d{1,3})(\s+[^\d\s.-].*|\s*)")
_LAYER = re.compile(r"\s*(\d*\.\d+)\s+(-?\d*\.\d*)\s+\d*\.\d+.*")
_PHASES = {"P": "P", "S": "S", "M": "PmP"}


def recognises(source: Source) -> bool:
    lines = first_lines(source)[:200]
    return _has_events(lines) or _has_stations(lines) or _has_model(lines)


def read(source: Source, options: ReadOptions) -> Dataset:
    file, lines = LocatorFile(source, options), first_lines(source)[:200]
    if _has_events(lines):
        file.each_line(_read_cnv_line)
    elif _has_stations(lines):
        # The first line is the Fortran format of the others, and says how long a code is.
        stated = _FORMAT.match(lines[0])
        file.each_line(lambda _, line: _read_station(file, line, int(stated[1]) if stated else 4))
    else:
        _read_model(file)
    return file.dataset()


def _has_events(lines: list[str]) -> bool:
    if any(map(_HEADER.match, lines)):
        return True
    return any(len(line) >= 24 and all(map(_READING.fullmatch, _cells(line))) for line in lines[:9])


def _has_stations(lines: list[str]) -> bool:
    if lines and _FORMAT.match(lines[0]):
        return True
    rows = (_STATION.fullmatch(line[4:]) for line in lines[:20])
    return sum(bool(row and len(row[6].split()) >= 4) for row in rows) > len(lines[:20]) / 2


def _has_model(lines: list[str]) -> bool:
    return any(
        _COUNT.fullmatch(count) and _LAYER.fullmatch(layer) for count, layer in pairwise(lines[:3])
    )


def _cells(line: str) -> list[str]:
    """A line's readings. VELEST's own are 12 columns wide; builds for longer codes widen them."""
    cuts = [[line[i : i + width] for i in range(0, len(line), width)] for width in (12, 13, 14)]
    whole = (c for c in cuts if len(c[-1]) == len(c[0]) and all(map(_READING.fullmatch, c)))
    return next(whole, cuts[0])


def _read_cnv_line(file: LocatorFile, line: str) -> None:
    line = line.rstrip()
    if line.strip() in ("", "9999", "0"):
        file.event = None
    elif header := _HEADER.match(line):
        _read_header(file, header.groups())
    elif len(line) in (13, 14) and _READING.fullmatch(line):
        _read_reading(file, line)
    elif _LIKE_HEADER.match(line) and not any(map(_READING.fullmatch, _cells(line))):
        file.event = None  # so that its travel times do not count from the origin above
        raise HypodeskError(Message("An event needs a date, time, latitude, longitude and depth."))
    else:
        for cell in _cells(line):
            try:
                _read_reading(file, cell)
            except HypodeskError as error:
                file.skip(error.message)
                if file.event is None or file.event.solution is None:
                    return


def _read_header(file: LocatorFile, fields: tuple[str, ...]) -> None:
    event = file.begin_event()
    time_s = file.minute_s(*fields[:5]) + seconds(number(fields[5]))
    rest, _, name = fields[11].partition("EVID:")
    figures = [float(word) for word in rest.split() if is_number(word)]
    # VELEST's output adds the gap and the RMS to the magnitude.
    gap_deg, rms_s = figures[-2:] if len(figures) >= 3 else (0.0, 0.0)
    event.solution = file.solution(
        *_place(fields[6:10]),
        number(fields[10]),
        time_s,
        magnitude=(figures[0] or None) if figures else None,
        gap_deg=gap_deg or None,
        rms_s=rms_s or None,
    )
    event.name = name.strip()


def _place(fields: tuple[str, ...]) -> tuple[float, float]:
    latitude = signed_degrees(number(fields[0]), 0, fields[1], "NS")
    return latitude, signed_degrees(number(fields[2]), 0, fields[3], "EW")


def _read_reading(file: LocatorFile, cell: str) -> None:
    if len(cell) < 12 or not (reading := _READING.fullmatch(cell)):
        raise HypodeskError(
            Message('"{text}" is not a station, phase, weight class and travel time.', text=cell)
        )
    station, phase, weight_class, travel_text = (text.strip() for text in reading.groups())
    if phase == "-":
        file.count(Message("S-P times were left out"))
        return
    # VELEST weights a squared residual by 4 to the minus class.
    weight = 0.5 ** int(weight_class or 0) if int(weight_class or 0) < 4 else 0.0
    file.add_travel_time(station, _PHASES[phase.upper()], travel_text, weight)


def _read_station(file: LocatorFile, line: str, code_width: int) -> None:
    if not line.strip() or _FORMAT.match(line):
        return
    code, row = line[:code_width].strip(), _STATION.fullmatch(line[code_width:200])
    if not code or not row:
        raise HypodeskError(Message("A station needs a code, latitude, longitude and elevation."))
    # The model's number and the station's own come between the elevation and the delays.
    delays_s = [number(word) for word in row[6].split()[2:4]]
    file.stations.append(Station(code, *_place(row.groups()), number(row[5])))
    for wave, delay_s in zip("PS", delays_s, strict=False):
        file.add_delay(code, wave, delay_s)


def _read_model(file: LocatorFile) -> None:
    try:
        blocks = _blocks(file)
    except HypodeskError as error:
        file.skip(error.message)
        return
    if len(blocks) > 2:
        file.note(Message("Only the first two blocks of the model, P and S, were read."))
    # The two blocks need not share their tops.
    tops_km = sorted({top_km for block in blocks[:2] for top_km in block})
    velocities = []
    for block in blocks[:2]:
        own_tops = list(block)
        above = (own_tops[max(bisect_right(own_tops, top_km) - 1, 0)] for top_km in tops_km)
        velocities.append([block[top_km] for top_km in above])
    vp = velocities[0]
    file.add_model(tops_km, vp, velocities[1] if blocks[1:] else [v / file.vpvs() for v in vp], 1)


def _blocks(file: LocatorFile) -> list[dict[float, float]]:
    """Velocity by top, for each block: a count of layers, then that many lines."""
    rows = [(n, line[:200]) for n, line in enumerate(file.source.lines, 1) if line.strip()]
    if _COUNT.fullmatch(rows[1][1]) or not _COUNT.fullmatch(rows[0][1]):
        rows = rows[1:]  # the title
    blocks: list[dict[float, float]] = []
    missing = 0
    for file.line, line in rows:
        if not missing and (count := _COUNT.fullmatch(line)) and int(count[1]):
            missing = int(count[1])
            blocks.append({})
            continue
        if not missing:
            raise HypodeskError(Message("The model has more lines than its count of layers."))
        if len(words := line.split()) < 2:
            break
        velocity, top_km = map(number, words[:2])
        if blocks[-1] and top_km <= next(reversed(blocks[-1])):
            raise HypodeskError(Message("The tops of a model's layers must increase with depth."))
        blocks[-1][top_km] = velocity
        missing -= 1
    if missing:
        raise HypodeskError(Message("The model has fewer lines than its count of layers."))
    return blocks
