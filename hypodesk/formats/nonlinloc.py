"""NonLinLoc: observations (NLLOC_OBS), solutions with their picks (.hyp), and GTSRCE stations."""

import math
import re
from dataclasses import replace

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.stations import Station
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.event_reader import ONSETS, POLARITIES, is_arrival
from hypodesk.formats.fixed_columns import is_number, number, signed_degrees
from hypodesk.formats.locator_errors import with_errors
from hypodesk.formats.locator_file import LocatorFile, first_lines, seconds
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_PICK = re.compile(r"\s*(\S+\s+){6}\d{8}\s+\d{1,4}\s+\S+\s+(GAU|BOX|FIX|NON)\s")
_STATION = re.compile(r"\s*(GT|LOC)SRCE\s+\S+\s+(LATLON|XYZ)")
_SOLUTION = re.compile(r'NLLOC\s+"|GEOGRAPHIC\s+OT\s')
_COORDINATE_WORDS = {"LATLON": 1, "LATLONDM": 3, "LATLONDS": 4}
_NO_MAGNITUDE = -9


def recognises(source: Source) -> bool:
    return any(
        _PICK.match(line) or _STATION.match(line) or _SOLUTION.match(line)
        for line in first_lines(source)
    )


def read(source: Source, options: ReadOptions) -> Dataset:
    file, lines = LocatorFile(source, options), first_lines(source)
    if any(map(_STATION.match, lines)):
        file.each_line(_read_statement)
    else:
        reader = _Events()
        file.each_line(reader.read_line)
        reader.finish(file, ended=False)
    return file.dataset()


class _Events:
    """Blank lines part the events of an observation file; NLLOC and END_NLLOC those of a .hyp."""

    def __init__(self) -> None:
        self.summary: dict[str, list[str]] | None = None  # a solution's lines, by first word
        self.in_phases = False

    def read_line(self, file: LocatorFile, line: str) -> None:
        words = line.split()
        key = words[0] if words else ""
        if key.startswith("#"):
            return
        if _PICK.match(line):
            _read_pick(file, words)
        elif key == "NLLOC" or (key == "GEOGRAPHIC" and self._needs_new_event()):
            self.finish(file, ended=False)
            file.begin_event()
            self.summary = {key: words}
        elif key == "END_NLLOC":
            self.finish(file, ended=True)
        elif key == "PUBLIC_ID":
            event = file.event if self.summary and file.event else file.begin_event()
            event.name = "" if words[1:] == ["None"] else " ".join(words[1:])
        elif key in ("PHASE", "END_PHASE"):
            self.in_phases = key == "PHASE"
        elif key in ("", "!END_EVENT", "!END_FILE"):
            if self.summary is None and file.event and file.event.picks:
                file.event = None
        elif self.summary is None or self.in_phases:
            _read_pick(file, words)
        else:
            self.summary.setdefault(key, words)

    def _needs_new_event(self) -> bool:
        return self.summary is None or "GEOGRAPHIC" in self.summary

    def finish(self, file: LocatorFile, *, ended: bool) -> None:
        if self.summary is not None and (event := file.event):
            if not ended:
                file.note(Message("The event has no END_NLLOC, and may be cut short."), event.line)
            try:
                event.solution = _solution(file, self.summary, event.line)
            except HypodeskError as error:
                message = Message("The origin cannot be read. {reason}", reason=error.message)
                file.skip(message, event.line)
        self.summary, self.in_phases, file.event = None, False, None


def _read_pick(file: LocatorFile, words: list[str]) -> None:
    cut = words.index(">") if ">" in words else len(words)
    words, computed = words[:cut], words[cut + 1 :]
    if len(words) < 11 or len(words[6]) != 8:
        raise HypodeskError(Message("The line is not a NonLinLoc observation."))
    station, _, channel, onset, phase, polarity, date, clock = words[:8]
    if phase in ("?", "*") or not is_arrival(phase):
        file.count_other_reading()
        return
    clock = clock.zfill(4)
    minute_s = file.minute_s(date[:4], date[4:6], date[6:], clock[:2], clock[2:])
    error_s = number(words[10])
    prior_weight = number(words[14]) if len(words) > 14 else 1.0
    if error_s <= 0:
        file.assume(Message("Uncertainties of 0 s were read as not stated."))
    if not 0 <= prior_weight <= 1:
        file.count(Message("Prior weights outside 0 to 1 were read as 1"))
        prior_weight = 1.0
    # Without prior weights, a .hyp file does not say if it was switched off or only out of range.
    if prior_weight and computed[2:3] == ["0.0000"]:
        file.count(Message("Picks that NonLinLoc gave no weight were read like the others"))
    pick = Pick(
        station,
        phase,
        minute_s + seconds(number(words[8])),
        uncertainty_s=error_s if error_s > 0 else None,
        weight=prior_weight,
        channel="" if channel == "?" else channel,
        onset=ONSETS.get(onset.upper(), ""),
        polarity=POLARITIES.get(polarity.upper(), ""),
    )
    file.add_pick(pick)


def _after(words: list[str], key: str) -> float | None:
    """The number that follows a word."""
    following = words[words.index(key) + 1 :][:1] if key in words else []
    return float(following[0]) if following and is_number(following[0]) else None


def _solution(file: LocatorFile, summary: dict[str, list[str]], line: int) -> Solution:
    status, transform = summary.get("NLLOC", []), summary.get("TRANSFORM", [])
    if '"ABORTED"' in status or '"IGNORED"' in status:
        raise HypodeskError(Message("NonLinLoc did not locate this event."))
    if transform[1:2] == ["NONE"]:
        raise HypodeskError(Message("It is in grid coordinates, not latitude and longitude."))
    words = summary.get("GEOGRAPHIC", [])
    if len(words) < 14:
        raise HypodeskError(Message("An event needs a date, time, latitude, longitude and depth."))
    time_s = file.minute_s(*words[2:7]) + seconds(number(words[7]))
    quality = summary.get("QUALITY", [])
    magnitudes = (_after(quality, key) for key in ("Mamp", "Mdur"))
    solution = file.solution(
        number(words[9]),
        number(words[11]),
        number(words[13]),
        time_s,
        magnitude=next((m for m in magnitudes if m is not None and m > _NO_MAGNITUDE), None),
        rms_s=_after(quality, "RMS"),
        n_phases=int(_after(quality, "Nphs") or 0) or None,
        gap_deg=_after(quality, "Gap"),
        secondary_gap_deg=_after(summary.get("QML_OriginQuality", []), "secAzGap"),
        nearest_station_km=None if "GLOBAL" in transform else _after(quality, "Dist"),
    )
    if '"REJECTED"' in status:
        rejected = Message("NonLinLoc rejected this solution.")
        file.note(rejected, line)
        solution = replace(solution, notes=(rejected,))
    if "STATISTICS" not in summary:
        return solution
    bounded = _with_covariance(solution, summary["STATISTICS"], _after(transform, "RotCW") or 0.0)
    if bounded is None:
        file.note(Message("The covariance is not valid, so the solution has no ellipse."), line)
    return bounded or solution


def _with_covariance(solution: Solution, words: list[str], north_deg: float) -> Solution | None:
    """North lies `north_deg` clockwise from the grid's Y axis."""
    xx, yy, xy, zz = (_after(words, key) for key in ("CovXX", "YY", "XY", "ZZ"))
    if xx is None or yy is None or xy is None or zz is None:
        return None
    sine, cosine = math.sin(math.radians(north_deg)), math.cos(math.radians(north_deg))
    nn = xx * sine**2 + 2 * xy * sine * cosine + yy * cosine**2
    ne = (xx - yy) * sine * cosine + xy * (cosine**2 - sine**2)
    return with_errors(solution, nn, xx + yy - nn, ne, zz)


def _read_statement(file: LocatorFile, line: str) -> None:
    words = line.partition(" #")[0].split()
    if not words or words[0].startswith("#"):
        return
    if words[0] not in ("GTSRCE", "LOCSRCE"):
        file.count(Message("Statements other than GTSRCE were left out"))
        return
    if words[2:3] == ["XYZ"]:
        raise HypodeskError(Message("It is in grid coordinates, not latitude and longitude."))
    size = _COORDINATE_WORDS.get("".join(words[2:3]), 0)
    if not size or len(words) < 5 + 2 * size:
        raise HypodeskError(Message("A station needs a code, latitude, longitude and elevation."))
    latitude = _degrees(words[3 : 3 + size], "NS")
    longitude = _degrees(words[3 + size : 3 + 2 * size], "EW")
    depth_km, elevation_km = map(number, words[3 + 2 * size : 5 + 2 * size])
    elevation_m = round((elevation_km - depth_km) * 1000, 6)
    file.stations.append(Station(words[1], latitude, longitude, elevation_m))


def _degrees(words: list[str], letters: str) -> float:
    """Decimal degrees; or degrees, minutes, perhaps seconds, and a hemisphere."""
    if len(words) == 1:
        return number(words[0])
    degrees, minutes, *arc_seconds = map(number, words[:-1])
    return signed_degrees(degrees, minutes + sum(arc_seconds) / 60, words[-1], letters)
