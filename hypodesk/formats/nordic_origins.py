"""The lines of a Nordic event that state its origins: types 1, H and E."""

import math
import re
from dataclasses import replace

from hypodesk.catalog.solutions import ELLIPSE_SIGMAS, INTERVAL_SIGMAS, Solution
from hypodesk.formats.dates import full_year, short_year_note
from hypodesk.formats.event_reader import EventReader, hypocentre, midnight_s, number, stated
from hypodesk.formats.locator_errors import with_errors
from hypodesk.messages import HypodeskError, Message

HEADER = re.compile(r" ([ \d]{2}\d\d) ([ \d]\d)([ \d]\d)[ A-Za-z]([ \d]{2})([ \d]{2})", re.ASCII)

# Half of the last digit that a type 1 line gives, and of that of a type H line.
_ROUNDING = {"latitude": 0.000505, "longitude": 0.000505, "depth_km": 0.0505, "time_s": 0.0505}
# SEISAN's errors span the joint 90% region of all four unknowns, or of three if the depth is fixed.
# These are the roots of chi-squared at 90%, which it nears as the picks grow in number.
_JOINT_SIGMAS = {4: 2.7892, 3: 2.5003}
_NO_ERROR_KM = 999.0  # SEISAN prints 999.9 where it could not tell


def read_time(reader: EventReader, at: int, line: str) -> tuple[float, float | None]:
    """The midnight that starts the line's day, and the time since then if it gives one."""
    match = HEADER.match(line)
    if not match:
        raise HypodeskError(Message("The line has no date and time in a header's columns."))
    year = int(match[1].replace(" ", "0"))
    if match[1].startswith("  "):
        year = full_year(year)
        reader.note_once(at, short_year_note())
    day_s = midnight_s(year, int(match[2]), int(match[3]))
    if line[11:20].isspace():
        return day_s, None
    hour, minute = (int(field.strip() or 0) for field in (match[4], match[5]))
    second = number(line[15:23] if line[79] == "H" else line[15:20]) or 0.0
    if hour > 24 or minute > 60 or abs(second) >= 1000:
        raise HypodeskError(Message('"{text}" is not a time of day.', text=line[11:20]))
    return day_s, hour * 3600 + minute * 60 + second


def read_origins(reader: EventReader, lines: list[tuple[int, str]], ours: bool) -> list[Solution]:
    """The located origins of an event's lines, the first of which is its main header.

    `ours` if hypodesk wrote them, with its own kind of errors.
    """
    origins: list[Solution] = []
    strays: list[Solution] = []
    described: set[int] = set()
    for index, (at, line) in enumerate(lines):
        try:
            if index == 0 or line[79] == "1":
                origins.append(_type_1(reader, at, line))
            elif line[79] == "H":
                strays += _refine(reader, at, line, origins)
            elif origins and (owner := _owner(origins, line[11:14])) not in described:
                described.add(owner)
                origins[owner] = _with_errors(reader, at, line, origins[owner], ours)
        except HypodeskError as error:
            reader.skip(at, error.message)
            if index == 0:  # the lines that describe it must not go to another origin
                origins.append(Solution(hypocentre=hypocentre("", "", "", math.nan)))
    return [o for o in (*_with_magnitude(origins), *strays) if _located(o)]


def _located(origin: Solution) -> bool:
    return not math.isnan(origin.hypocentre.latitude)


def _time_s(reader: EventReader, at: int, line: str) -> float:
    day_s, clock_s = read_time(reader, at, line)
    return math.nan if clock_s is None else day_s + clock_s


def _type_1(reader: EventReader, at: int, line: str) -> Solution:
    place = hypocentre(line[23:30], line[30:38], line[38:43], _time_s(reader, at, line))
    origin = Solution(hypocentre=place, agency=line[45:48].strip())
    try:
        magnitudes = (number(line[start : start + 4]) for start in (55, 63, 71))
        magnitude = next((m for m in magnitudes if m is not None), None)
        return replace(origin, rms_s=number(line[51:55]), magnitude=magnitude)
    except HypodeskError as error:
        reader.note(at, Message("The RMS and magnitude are left out. {why}", why=error.message))
        return origin


def _with_magnitude(origins: list[Solution]) -> list[Solution]:
    """A further header of the same agency, with no place, carries more of its magnitudes."""
    main = origins[0]
    for other in origins[1:]:
        if main.magnitude is None and other.agency == main.agency and not _located(other):
            main = replace(main, magnitude=other.magnitude)
    return [main, *origins[1:]]


def _owner(origins: list[Solution], agency: str) -> int:
    """The latest origin of the agency that an H or E line names; without one, the main origin."""
    agency = agency.strip()
    owners = [i for i, o in enumerate(origins) if agency and o.agency == agency and _located(o)]
    return owners[-1] if owners else 0


def _refine(reader: EventReader, at: int, line: str, origins: list[Solution]) -> list[Solution]:
    """Put a type H line's digits into the origin that rounds them, or return it as one apart."""
    place = hypocentre(line[23:32], line[33:43], line[44:52], _time_s(reader, at, line))
    rms_s = number(line[53:59])
    given = {name: v for name in _ROUNDING if not math.isnan(v := getattr(place, name))}
    owner = _owner(origins, line[60:63])
    for index in (owner, *range(len(origins))):
        rough = origins[index]
        if all(abs(v - getattr(rough.hypocentre, k)) <= _ROUNDING[k] for k, v in given.items()):
            origins[index] = replace(
                rough,
                hypocentre=replace(rough.hypocentre, **given),
                rms_s=rough.rms_s if rms_s is None else rms_s,
            )
            return []
    message = Message("The type H line disagrees with the header, and is kept as another origin.")
    reader.note(at, message)
    return [Solution(hypocentre=place, agency=origins[owner].agency, rms_s=rms_s)]


def _with_errors(reader: EventReader, at: int, line: str, origin: Solution, ours: bool) -> Solution:
    north_km, east_km, down_km = (stated(line[a:b]) for a, b in ((24, 30), (32, 38), (38, 43)))
    covariance_km2 = stated(line[43:55])
    # Where the time's error belongs, SEISAN writes a bound on the residuals.
    time_error_s = (number(line[14:20]) or None) if ours else None
    origin = replace(origin, gap_deg=number(line[5:8]), time_error_s=time_error_s)
    joint = _JOINT_SIGMAS[4 if down_km > 0 else 3]
    depth_km = origin.hypocentre.depth_km
    if 0 < down_km < _NO_ERROR_KM and not math.isnan(depth_km):
        reach_km = down_km if ours else down_km * INTERVAL_SIGMAS / joint
        origin = replace(
            origin, depth_low_km=depth_km - reach_km, depth_high_km=depth_km + reach_km
        )
    bounded = 0 < north_km < _NO_ERROR_KM and 0 < east_km < _NO_ERROR_KM
    if not bounded or math.isnan(covariance_km2):
        return origin
    sigmas = ELLIPSE_SIGMAS if ours else joint
    nn, ee, ne = (km2 / sigmas**2 for km2 in (north_km**2, east_km**2, covariance_km2))
    if with_ellipse := with_errors(origin, nn, ee, ne, zz=0.0):
        return with_ellipse
    reader.note(at, Message("The covariance is impossible, so the origin has no ellipse."))
    return origin
