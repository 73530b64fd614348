"""What HYPOINVERSE inherited from HYPO71: remarks, weight codes, coordinates and model cards."""

import re
from collections.abc import Sequence
from typing import Any

from hypodesk.earth.layers import MAX_VP
from hypodesk.formats.event_reader import ONSETS, POLARITIES
from hypodesk.formats.fixed_columns import field, is_number, optional, required, signed_degrees
from hypodesk.formats.locator_file import LocatorFile
from hypodesk.messages import HypodeskError, Message

_LAYER = re.compile(r" *\d{0,2}\.\d*[-\d. \t]+", re.ASCII)
_NORTH_WEST = Message("Coordinates without a hemisphere were read as north and west.")


def remark_details(remark: str) -> dict[str, Any]:
    """The fields of a pick from four columns such as IPU0: onset, phase, first motion, weight."""
    remark = remark.upper().ljust(4)
    if remark[3] not in " 0123456789":
        raise HypodeskError(Message('"{text}" is not a weight code.', text=remark[3]))
    return {
        "onset": ONSETS.get(remark[0], ""),
        "polarity": POLARITIES.get(remark[2], ""),
        "weight": max(0.0, 1 - int(remark[3].strip() or 0) / 4),
    }


def minute_s(file: LocatorFile, line: str, first: int, year_digits: int) -> float:
    """The date, hour and minute that start in column `first`."""
    month = first - 1 + year_digits
    rest = (line[start : start + 2] for start in range(month, month + 8, 2))
    return file.minute_s(line[first - 1 : month], *rest)


def coordinate(
    file: LocatorFile, line: str, letters: str, columns: tuple[int, int, int, int], decimals: int
) -> float:
    """`columns` are the first of the degrees, the first and last of the minutes, and the letter."""
    first, minutes_first, minutes_last, letter_column = columns
    digits = 2 if letters == "NS" else 3
    letter = field(line, letter_column)
    degrees = optional(line, first, first + digits - 1) or 0.0
    minutes = required(line, minutes_first, minutes_last, decimals)
    value = signed_degrees(degrees, minutes, letter or ("N" if digits == 2 else "W"), letters)
    if not letter:
        file.assume(_NORTH_WEST)
    return value


def layer(line: str, width: int) -> tuple[float, float] | None:
    """The velocity and top on a model card of two fields, or None if it is no such card."""
    if not _LAYER.fullmatch(line):
        return None
    # People let wide depths overflow the columns, so blanks decide where there are any.
    for words in (line.split(), [line[:width].strip(), line[width:].strip()]):
        if len(words) == 2 and all(map(is_number, words)) and 0 < float(words[0]) <= MAX_VP:
            return float(words[0]), float(words[1])
    return None


def is_model(lines: Sequence[str], width: int) -> bool:
    """Velocities, then tops that start at the surface: no table of two columns does that."""
    layers = [found for line in lines[:200] if (found := layer(line, width))]
    if not layers or len(layers) < len(lines[:200]) - 1:
        return False
    return layers[0][1] <= 0 or (len(layers) > 1 and layer(lines[0], width) is None)


def add_model(
    file: LocatorFile, cards: Sequence[tuple[int, str]], width: int, vpvs: float | None = None
) -> None:
    """`cards` have their line numbers. Without one of its layers a model is another model."""
    layers = []
    for number, line in cards:
        if (found := layer(line.rstrip(), width)) is None:
            file.skip(Message("The model has a line that is not a velocity and a depth."), number)
            return
        layers.append(found)
    if layers:
        vp, tops_km = zip(*layers, strict=True)
        ratio = file.vpvs(vpvs)
        file.add_model(tops_km, vp, [v / ratio for v in vp], cards[0][0])
        file.note(Message("The model's depths were read as km below sea level."), cards[0][0])


def add_s_delays(file: LocatorFile, vpvs: float | None = None) -> None:
    """Both programs delay S by Vp/Vs times the P delay."""
    for (station, _), delay_s in list(file.delays.items()):
        file.add_delay(station, "S", delay_s * file.vpvs(vpvs))
