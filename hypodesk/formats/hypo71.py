"""HYPO71: phase cards, station cards and model cards, alone or as a whole input deck.

A deck has HEAD and RESET cards, stations, a blank line, the model, a blank line, the control
card, and then events, each ended by an instruction card whose first four columns are blank.
"""

import re

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.stations import Station
from hypodesk.formats import hypo_cards, station0
from hypodesk.formats.dataset import Dataset
from hypodesk.formats.fixed_columns import field, is_number, optional, require_whole
from hypodesk.formats.locator_file import LocatorFile, first_lines, seconds
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError, Message

_PHASE = re.compile(r"(?! {4})[^,;\t]{4}[A-Za-z ?]{2}[^,;\t][ \d][^,;\t]([ \d]\d){5}[-\d. ]{5}")
_STATION = re.compile(r"[^,;\t]{6}[ \d]{4}[.\d][ \d]{2}[NSns ][ \d]{5}[.\d][ \d]{2}([EWew ]|$)")
# HYPOINVERSE's form of the card has it in column 78, where a card's serial number would not start.
_FIFTH_LETTER = re.compile(r"\S{4}.{72} [A-Za-z0-9](?!\d)")
_INSTRUCTION = re.compile(r" {4}|\s*\d{0,2}\s*$| ?[*$]{3}")
_LAYER_WIDTH = 7


def recognises(source: Source) -> bool:
    lines = first_lines(source)
    if any(map(_PHASE.match, lines)):
        return True
    # STATION0.HYP grew out of the deck, and has the same cards but for the star of no weight.
    if station0.recognises(source) and not any(line.startswith(" *") for line in lines):
        return False
    cards = [line for line in lines if not line.startswith(("HEAD", "RESET", "#"))]
    stations = [line for line in cards if _STATION.match(line) and "." in line[:22]]
    layers = [line for line in cards if hypo_cards.layer(line, _LAYER_WIDTH)]
    if stations:
        return len(stations) + len(layers) >= len(cards) / 2
    return cards[:1] == layers[:1] and hypo_cards.is_model(cards, _LAYER_WIDTH)


def read(source: Source, options: ReadOptions) -> Dataset:
    file, deck = LocatorFile(source, options), _Deck()
    file.each_line(deck.read_line)
    hypo_cards.add_model(file, deck.model_cards, _LAYER_WIDTH, deck.vpvs)
    hypo_cards.add_s_delays(file, deck.vpvs)
    return file.dataset()


class _Deck:
    """Follows the parts of a deck, any of which a file may lack."""

    def __init__(self) -> None:
        self.part = "stations"
        self.model_cards: list[tuple[int, str]] = []
        self.vpvs: float | None = None

    def read_line(self, file: LocatorFile, line: str) -> None:
        if line.startswith("#"):
            return
        if _PHASE.match(line):
            self.part = "phases"
            _read_phases(file, line)
        elif self.part == "phases":
            if not _INSTRUCTION.match(line):
                raise HypodeskError(Message("The line is not a HYPO71 phase card."))
            file.event = None
        elif not line.strip():
            if self.model_cards:
                self.part = "control"
            elif file.stations:
                self.part = "model"
        elif not line.startswith(("HEAD", "RESET")):
            self._read_heading_card(file, line)

    def _read_heading_card(self, file: LocatorFile, line: str) -> None:
        is_layer = hypo_cards.layer(line.rstrip(), _LAYER_WIDTH) is not None
        if _STATION.match(line):
            self.part = "stations"
            _read_station(file, line)
        elif self.part == "control" and not is_layer:
            self.part = "phases"
            self.vpvs = _vpvs(line)
        elif self.part == "model" or is_layer:
            self.part = "model"
            self.model_cards.append((file.line, line))
        else:
            raise HypodeskError(Message("The line is not a HYPO71 station or phase card."))


def _vpvs(control_card: str) -> float:
    """The fourth field, after the trial depth and the two distances of weighting."""
    for text in (field(control_card, 16, 20), *control_card.split()[3:4]):
        if is_number(text) and 1.2 < (ratio := float(text) / (1 if "." in text else 100)) < 4:
            return ratio
    raise HypodeskError(Message("The control card has no Vp/Vs in columns 16 to 20."))


def _read_station(file: LocatorFile, line: str) -> None:
    # Column 2 is a star for a station without weight, or the first of five letters.
    code = field(line, 2, 6).lstrip("*").strip()
    if not code:
        raise HypodeskError(Message("The station has no code."))
    latitude = hypo_cards.coordinate(file, line, "NS", (7, 9, 13, 14), 2)
    longitude = hypo_cards.coordinate(file, line, "EW", (15, 18, 22, 23), 2)
    elevation_m, delay_s = optional(line, 24, 27) or 0.0, optional(line, 28, 33, 2)
    if line[0] == "-":
        elevation_m = -abs(elevation_m)
    file.stations.append(Station(code, latitude, longitude, elevation_m))
    file.add_delay(code, "P", delay_s or 0.0)
    if line[1] == "*":
        file.count(Message("Stations marked to have less weight were read like the others"))


def _read_phases(file: LocatorFile, line: str) -> None:
    station = field(line, 1, 4)
    if _FIFTH_LETTER.match(line):
        station += line[77]
    minute_s = hypo_cards.minute_s(file, line, 10, 2) + _clock_correction_s(file, line)
    # Code 9 marks a station whose clock is unknown: only its S-P time holds.
    untimed = line[7] == "9"
    if untimed:
        file.count(Message("Readings of weight code 9, good only for S-P, were given no weight"))
    picks = []
    for wave, remark, first in (("P", line[4:8], 20), ("S", line[36:40], 32)):
        value = optional(line, first, first + 4, 2)
        named = remark[:2].strip()
        if value is None or (value == 0 and not named):
            continue
        if "." not in line[first - 1 : first + 4]:
            require_whole(line, first, first + 4)
        details = hypo_cards.remark_details(remark)
        if untimed:
            details["weight"] = 0.0
        phase = "S" if remark[1:2].upper() == "S" else wave
        picks.append(Pick(station, phase, minute_s + seconds(value), **details))
    for pick in picks:
        file.add_pick(pick)
    if not picks or field(line, 44, 47).strip("0."):
        file.count_other_reading()


def _clock_correction_s(file: LocatorFile, line: str) -> float:
    text = field(line, 66, 70)
    if not text.strip("0."):
        return 0.0
    # Kindred formats keep other things here, as whole numbers.
    if "." not in text or not is_number(text):
        file.count(Message("Columns 66 to 70 were ignored where they hold no clock correction"))
        return 0.0
    file.count(Message("Clock corrections in columns 66 to 70 were added to the times"))
    return seconds(float(text))
