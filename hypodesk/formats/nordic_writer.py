"""Nordic, or Nordic2 where the picks need its wider fields."""

import math
import re
import string
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TextIO
from urllib.parse import quote

from hypodesk.catalog.bounds import wrap_longitude
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import OUR_AGENCY, Arrival, Solution
from hypodesk.catalog.times import from_datetime, round_time
from hypodesk.formats.bulletin import Bulletin
from hypodesk.formats.dates import DAY_S
from hypodesk.formats.nordic import LEVEL_COMMENT, NAME_COMMENT
from hypodesk.formats.nordic_picks import LAST_HOUR, WEIGHTS, day_shift_s
from hypodesk.messages import Message

_TITLE = " STAT SP IPHASW D HRMM SECON CODA AMPLIT PERI AZIMU VELO AIN AR TRES W  DIS CAZ7"
_TITLE_2 = " STAT COM NTLO IPHASE   W HHMM SS.SSS   PAR1  PAR2 AGA OPE  AIN  RES W  DIS CAZ7"
_ONSETS = {"impulsive": "I", "emergent": "E"}
_POLARITIES = {"up": "C", "down": "D"}
_UNPRINTABLE = re.compile("[^!-~]")
_NAME_SAFE = string.punctuation.replace("%", "")
_LISTED = 8


def write(bulletin: Bulletin, stream: TextIO) -> list[Message]:
    events = list(bulletin.events())
    writer = _Writer(
        wide=any(
            pick.network or len(pick.channel) > 2 or len(pick.phase) > 4
            for _, picks, _ in events
            for pick in picks
        )
    )
    for name, picks, solutions in events:
        stream.writelines(f"{line}\n" for line in writer.event(name, picks, solutions))
    return list(writer.warnings())


class _Writer:
    def __init__(self, wide: bool) -> None:
        self._wide = wide
        self._identifiers: set[str] = set()
        self._stations: dict[str, set[str]] = defaultdict(set)
        self._changed: dict[str, str] = {}
        self._unlocated: list[str] = []
        self._empty: list[str] = []
        self._far: list[str] = []
        self._weights_rounded = self._uncertainties_lost = False

    def event(self, name: str, picks: Sequence[Pick], found: Sequence[Solution]) -> Iterator[str]:
        origins = [s for s in found if math.isfinite(s.hypocentre.time_s + s.hypocentre.latitude)]
        if origins:
            time_s = origins[0].hypocentre.time_s
        elif picks:
            self._unlocated.append(name)
            time_s = math.floor(min(pick.time_s for pick in picks))
        else:
            self._empty.append(name)
            return
        for origin in origins:
            yield from self._origin(origin)
        if not origins:
            yield _line(f"{_date(time_s, 1)} L", "1")
        if any(origin.ellipse for origin in origins):
            yield _line(LEVEL_COMMENT, "3")
        encoded, room = quote(name, safe=_NAME_SAFE, errors="replace"), 79 - len(NAME_COMMENT)
        for start in range(0, len(encoded), room):
            yield _line(NAME_COMMENT + encoded[start : start + room], "3")
        action = " ACTION:NEW                OP:     STATUS:"
        yield _line(f"{action:57}ID:{self._identifier(name, time_s)}", "I")
        yield _TITLE_2 if self._wide else _TITLE
        day_s, header_clock_s = divmod(from_datetime(round_time(time_s, 1)), DAY_S)
        arrivals = {a.pick: a for a in reversed(origins[0].arrivals)} if origins else {}
        for pick in picks:
            if clock := _clock(pick.time_s - day_s * DAY_S, header_clock_s):
                yield self._pick(pick, clock, arrivals.get(pick))
            else:
                self._far.append(f"{name} {pick.station} {pick.phase}")
        yield " " * 80

    def warnings(self) -> Iterator[Message]:
        if self._wide:
            yield Message(
                "The file is Nordic2, to keep networks, channels and long phase names. "
                "It needs SEISAN 12 or later."
            )
        if self._changed:
            changes = [f"{old} → {new}" for old, new in self._changed.items()]
            yield Message("Codes were changed to fit Nordic: {codes}.", codes=_list(changes))
        for code, stations in self._stations.items():
            if len(stations) > 1:
                yield Message(
                    "Stations {stations} are all {code} in Nordic, and cannot be told apart.",
                    stations=_list(sorted(stations)),
                    code=code,
                )
        if self._unlocated:
            yield Message(
                "Events with no origin are dated by their first pick: {events}.",
                events=_list(self._unlocated),
            )
        if self._empty:
            yield Message(
                "Events with no picks and no origin were left out: {events}.",
                events=_list(self._empty),
            )
        if self._far:
            yield Message(
                "Picks too far from their event's date for Nordic were left out: {picks}.",
                picks=_list(self._far),
            )
        if self._weights_rounded:
            yield Message("Weights were rounded to Nordic's steps of a quarter.")
        if self._uncertainties_lost:
            yield Message("Nordic has no field for the uncertainty of a pick.")

    def _code(self, text: str, width: int) -> str:
        code = _UNPRINTABLE.sub("_", text)[:width]
        if code != text:
            self._changed[text] = code
        return code.ljust(width)

    def _identifier(self, name: str, time_s: float) -> str:
        """SEISAN names an S-file by this time, so that no two events may share it."""
        identifier = name if re.fullmatch("[0-9]{14}", name) else ""
        while not identifier or identifier in self._identifiers:
            moment = round_time(math.floor(time_s), 0)
            identifier = f"{moment.year:04d}{moment:%m%d%H%M%S}"
            time_s += 1
        self._identifiers.add(identifier)
        return identifier

    def _origin(self, origin: Solution) -> Iterator[str]:
        place = origin.hypocentre
        longitude = wrap_longitude(place.longitude)
        agency = "HDK" if origin.agency == OUR_AGENCY else self._code(origin.agency, 3)
        stations = len({(a.pick.network, a.pick.station) for a in origin.arrivals if a.weight > 0})
        magnitude = "" if origin.magnitude is None else f"{_real(origin.magnitude, 4, 1)} {agency}"
        yield _line(
            f"{_date(place.time_s, 1)} L {_real(place.latitude, 7, 3)}{_real(longitude, 8, 3)}"
            f"{_real(place.depth_km, 5, 1)}  {agency}{_real(stations or None, 3, 0)}"
            f"{_real(origin.rms_s, 4, 1)}{magnitude}",
            "1",
        )
        if origin.ellipse or origin.gap_deg is not None:
            yield _errors(origin, agency)
        yield _line(
            f"{_date(place.time_s, 3)} {_real(place.latitude, 9, 5)} {_real(longitude, 10, 5)} "
            f"{_real(place.depth_km, 8, 3)} {_real(origin.rms_s, 6, 3)} {agency}",
            "H",
        )

    def _pick(self, pick: Pick, clock: tuple[str, str], arrival: Arrival | None) -> str:
        station = self._code(pick.station, 5)
        self._stations[station.strip()].add(pick.station)
        weight = pick.weight if pick.used else 0.0
        code = str(min(round(4 - 4 * weight), 3) if weight else 4).replace("0", " ")
        self._weights_rounded |= WEIGHTS[code] != weight
        self._uncertainties_lost |= pick.uncertainty_s is not None
        onset, polarity = _ONSETS.get(pick.onset, " "), _POLARITIES.get(pick.polarity, " ")
        flag = "A" if pick.automatic else " "
        if self._wide:
            channel = self._code(pick.channel, 3)
            if len(pick.channel) == 2:  # instrument and direction, as SEISAN converts them
                channel = f"{channel[0]} {channel[1]}"
            text = (
                f" {station}{channel} {self._code(pick.network, 2)}   {onset}"
                f"{self._code(pick.phase, 8)}{code}{flag}{clock[0]} {clock[1]}      {polarity}"
            )
        else:
            text = (
                f" {station}{self._code(pick.channel, 2).strip():>2} {onset}"
                f"{self._code(pick.phase, 4)}{code}{flag}{polarity} {clock[0]}{clock[1]}"
            )
        if arrival:
            takeoff = _real(arrival.takeoff_deg, *((5, 1) if self._wide else (4, 0)))
            text = (
                f"{text.ljust(58 if self._wide else 56) + takeoff:63}"
                f"{_real(arrival.residual_s, 5, 2)}{round(10 * weight) if arrival.weight else 0:2}"
                f"{_real(arrival.distance_km, 5, 1)} {_real(arrival.azimuth_deg, 3, 0)}"
            )
        return _line(text, " ")


def _line(text: str, kind: str) -> str:
    return text.ljust(79) + kind


def _list(names: Sequence[str]) -> str:
    more = f" … (+{len(names) - _LISTED})" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + more


def _real(value: float | None, width: int, decimals: int) -> str:
    """As many of the decimals as fit; blank if the value is not known or too wide even so."""
    if value is not None and math.isfinite(value):
        for places in range(decimals, -1, -1):
            # Without its point, Fortran would scale the number by the field's decimals.
            text = f"{value:#{width}.{places}f}" if decimals else f"{value:{width}.0f}"
            if len(text) == width:
                return text
    return " " * width


def _date(time_s: float, decimals: int) -> str:
    t = round_time(time_s, decimals)
    seconds = f"{t.second + t.microsecond / 1e6:{decimals + 3}.{decimals}f}"
    return f" {t.year:04d} {t.month:2d}{t.day:2d} {t:%H%M} {seconds}"


def _clock(clock_s: float, header_clock_s: float) -> tuple[str, str] | None:
    """Hour and minute, and seconds, since the header's midnight; None if they would misread."""
    shift_s = -DAY_S if round(clock_s, 3) < 0 else 0.0
    minutes, milliseconds = divmod(round((clock_s - shift_s) * 1000), 60_000)
    if (
        not 0 <= minutes < LAST_HOUR * 60
        or day_shift_s(clock_s - shift_s, header_clock_s) != shift_s
    ):
        return None
    return f"{minutes // 60:02d}{minutes % 60:02d}", f"{milliseconds / 1000:6.3f}"


def _errors(origin: Solution, agency: str) -> str:
    north_km = east_km = depth_km = None
    covariance = ""
    if ellipse := origin.ellipse:
        angle = math.radians(ellipse.azimuth_deg)
        sine, cosine = math.sin(angle), math.cos(angle)
        north_km = math.hypot(ellipse.major_km * cosine, ellipse.minor_km * sine)
        east_km = math.hypot(ellipse.major_km * sine, ellipse.minor_km * cosine)
        covariance = f"{(ellipse.major_km**2 - ellipse.minor_km**2) * sine * cosine:12.4E}"
    if origin.depth_low_km is not None and origin.depth_high_km is not None:
        depth_km = (origin.depth_high_km - origin.depth_low_km) / 2
    return _line(
        f" GAP={_real(origin.gap_deg, 3, 0)}   {agency}{_real(origin.time_error_s, 6, 2)}    "
        f"{_real(north_km, 6, 3)}  {_real(east_km, 6, 3)}{_real(depth_km, 5, 2)}{covariance}",
        "E",
    )
