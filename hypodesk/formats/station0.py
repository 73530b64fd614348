"""SEISAN's STATION0.HYP: RESET lines, stations, a model and a control line."""

import math
import re
from dataclasses import replace
from itertools import groupby
from statistics import median

from hypodesk.catalog.stations import AMBIGUOUS, Station, StationSet
from hypodesk.earth.layers import DEFAULT_VPVS, LayeredModel
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.event_reader import EventReader, number, stated
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_STATION = re.compile(
    r"[- ](.{5})([ \d]{2})([ \d.]{5})([NSns ])([ \d]{3})([ \d.]{5})([EWew ])", re.ASCII
)
_LAYER = re.compile(r"\s*\d{1,2}\.\d*[\s\d]")
_RESET = re.compile(r"\s*RESET\b", re.IGNORECASE)
_DEPTH_FROM_SUMMIT = re.compile(r"\s*RESET +TEST *\(40\) *= *1", re.IGNORECASE)
# HYPO71's input starts in the same way, and goes on to phase cards.
_HYPO71 = re.compile(r"HEAD|.{4}[ IE]P.{3}[ \d]{9}\d[ \d.]{5}")
_Lines = list[tuple[int, str]]
_Delay = tuple[int, Station, str, float]  # line, station, wave and seconds


def recognises(source: Source) -> bool:
    lines = [line for line in source.head if line.strip() and not _RESET.match(line)]
    stations = [match for line in lines if (match := _station_line(line))]
    lettered = sum(match[4] != " " and match[7] != " " for match in stations)
    return (
        lettered > 0.5 * len(stations)
        and len(stations) > 0.5 * sum(not _LAYER.match(line) for line in lines) - 2
        and not any(_HYPO71.match(line) for line in lines)
    )


def read(source: Source, options: ReadOptions) -> Dataset:
    reader = EventReader(source.path)
    numbered = [(at, line.partition("!")[0]) for at, line in enumerate(source.lines, 1)]
    if at := next((at for at, line in numbered if _DEPTH_FROM_SUMMIT.match(line)), None):
        message = Message(
            "TEST(40) has SEISAN measure depths from the highest station. Here the model's "
            "depths are taken as below sea level."
        )
        reader.note(at, message)
    # A line that holds only a comment does not end a block, as a blank one does.
    kept = [(at, s) for at, s in numbered if s.strip() or "!" not in source.lines[at - 1]]
    blocks = [list(b) for filled, b in groupby(kept, lambda row: bool(row[1].strip())) if filled]
    split = next((i for i, block in enumerate(blocks) if _is_model(block)), len(blocks))
    after = [row for block in blocks[split + 1 :] for row in block]
    # The control line and the agency follow the model; anything more is read for stations.
    rows = [row for block in blocks[:split] for row in block] + after[2:]
    stations, delays = _stations(reader, [row for row in rows if not _RESET.match(row[1])])
    if _station_line(last := source.lines[-1]) and len(last) < 27:
        message = Message("The file ends in this line, whose elevation may be cut short.")
        reader.note(len(source.lines), message)
    models = []
    if split < len(blocks):
        try:
            model = _model(reader, blocks[split], after[0][1] if after else "", options)
            models.append(replace(model, name=source.path.stem))
        except HypodeskError as error:
            message = Message("The model cannot be used. {why}", why=error.message)
            reader.skip(blocks[split][0][0], message)
    return replace(reader.dataset(), stations=stations, models=tuple(models), delays=delays)


def _station_line(line: str) -> re.Match[str] | None:
    match = _STATION.match(line.ljust(23))
    if match and match[1].strip() and match[3].strip() and match[6].strip():
        return match if match[4] + match[7] != "  " else None
    return None


def _is_model(block: _Lines) -> bool:
    return any(_LAYER.match(s) for _, s in block) and not any(_station_line(s) for _, s in block)


def _stations(reader: EventReader, rows: _Lines) -> tuple[StationSet, dict[tuple[str, str], float]]:
    found: list[tuple[int, Station]] = []
    listed: list[_Delay] = []
    for at, line in rows:
        try:
            station, rest = _station(reader, at, line)
        except HypodeskError as error:
            reader.skip(at, error.message)
            continue
        found.append((at, station))
        try:
            given = {"P": number(rest[:6]), "S": number(rest[6:11])}
        except HypodeskError as error:
            reader.note(at, Message("The station's delays are left out. {why}", why=error.message))
            continue
        for wave, delay_s in given.items():
            if delay_s:
                listed.append((at, station, wave, delay_s))
    stations = StationSet(station for _, station in found)
    for code, at in {station.code: at for at, station in found}.items():
        if stations.index_of(code) == AMBIGUOUS:
            message = Message(
                "{station} is listed at two places. SEISAN takes the first; here its picks are "
                "not used until one is removed.",
                station=code,
            )
            reader.note(at, message)
    return stations, _delays(reader, listed)


def _delays(reader: EventReader, listed: list[_Delay]) -> dict[tuple[str, str], float]:
    delays: dict[tuple[str, str], float] = {}
    if _follow_elevation(listed):
        message = Message(
            "The station delays are in proportion to elevation, which is already in the travel "
            "times. They were left out so as not to count it twice."
        )
        reader.note(listed[0][0], message)
        return delays
    for at, station, wave, delay_s in listed:
        reader.note_once(at, Message("The file gives station delays as well as stations."))
        if delays.setdefault((station.code, wave), delay_s) != delay_s:
            message = Message(
                "An earlier line gives {station} another {wave} delay, which is the one kept.",
                station=station.code,
                wave=wave,
            )
            reader.note(at, message)
    return delays


def _follow_elevation(listed: list[_Delay]) -> bool:
    """Whether the P delays are heights over a crustal velocity, as lists made for HYPO71 have."""
    pairs = [
        (station.elevation_m / 1000, delay_s)
        for _, station, wave, delay_s in listed
        if wave == "P" and station.elevation_m > 0
    ]
    if len(pairs) < 5 or max(pairs)[0] - min(pairs)[0] < 0.5:
        return False
    slowness = median(delay_s / height_km for height_km, delay_s in pairs)
    close = sum(abs(delay_s - slowness * height_km) < 0.025 for height_km, delay_s in pairs)
    return 1 / 7 < slowness < 1 / 3 and close >= 0.8 * len(pairs)


def _station(reader: EventReader, at: int, line: str) -> tuple[Station, str]:
    """The station, and the rest of the line after its elevation."""
    match = _station_line(line)
    if not match:
        raise HypodeskError(Message('"{text}" is not a station line.', text=line.strip()[:40]))
    code = match[1].strip()
    if " " in (match[4], match[7]):
        raise HypodeskError(Message("{station} lacks its N, S, E or W.", station=code))
    angles = []
    for degrees, field, letter in (match.group(2, 3, 4), match.group(5, 6, 7)):
        # Minutes with no point have three decimals: SEISAN's high accuracy.
        minutes = stated(field) / (1 if "." in field else 1000)
        if minutes > 60:
            message = Message("{station} has over 60 minutes, read as they stand.", station=code)
            reader.note(at, message)
        angles.append(((number(degrees) or 0) + minutes / 60) * (-1 if letter in "SWsw" else 1))
    end = 27
    if (whole := re.match(r" *-?\d+(?![\d.])", line[23:])) and whole.end() == 5:
        end = 28
        message = Message(
            "The elevation of {station} runs past its columns. It was read whole, though SEISAN "
            "drops its last digit.",
            station=code,
        )
        reader.note(at, message)
    elevation_m = number(line[23:end])
    if elevation_m is None:
        reader.note_once(at, Message("Stations with no elevation were put at sea level."))
    elif line[0] == "-":  # the sign of an elevation that fills its four columns
        elevation_m = -abs(elevation_m)
    return Station(code, angles[0], angles[1], elevation_m or 0.0), " " * (end - 27) + line[end:]


def _model(reader: EventReader, rows: _Lines, control: str, options: ReadOptions) -> LayeredModel:
    tops, vps, vss = [], [], []
    marks = {}
    for _, line in rows:
        text = line.rstrip()
        mark = text[-1].upper() if text[-1] in "NBnb" else ""
        text = text[: -1 if mark else None]
        fields = text.split()
        if any(field.count(".") > 1 for field in fields):  # they touch
            fields = [text[:7], text[7:14], text[14:21]]
        values = [stated(field) for field in fields]
        if not 2 <= len(values) <= 3 or math.isnan(values[0] + values[1]):
            raise HypodeskError(Message('"{text}" is not a layer.', text=line.strip()[:40]))
        vps.append(values[0])
        tops.append(values[1])
        vss.append(values[2] if len(values) == 3 and values[2] > 0 else 0.0)
        marks[mark] = values[1]
    if not all(vss):
        vpvs = _vpvs(control) or options.vpvs or DEFAULT_VPVS
        if not _vpvs(control):
            message = Message("The file gives no Vp/Vs, so {ratio:g} was used.", ratio=vpvs)
            reader.note(rows[-1][0], message)
        vss = [vs or vp / vpvs for vp, vs in zip(vps, vss, strict=True)]
    return LayeredModel(tops, vps, vss, moho_km=marks.get("N"), conrad_km=marks.get("B"))


def _vpvs(control: str) -> float | None:
    """The fourth value of the control line: in columns 16 to 20, unless it was typed freely."""
    words = control.split()
    free = words[3:4] if all(word.count(".") <= 1 for word in words[:4]) else []
    ratios = (t for t in (*free, control[15:20].strip()) if re.fullmatch(r"[1-3]\.\d+", t))
    return next(map(float, ratios), None)
