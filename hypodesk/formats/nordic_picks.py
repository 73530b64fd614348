"""The phase lines (type 4) of Nordic and Nordic2, told apart by where the time stands."""

import re

from hypodesk.catalog.picks import Pick
from hypodesk.formats.dates import DAY_S
from hypodesk.formats.event_reader import ONSETS, POLARITIES, EventReader, is_arrival
from hypodesk.messages import HypodeskError, Message

WEIGHTS = {" ": 1.0, "0": 1.0, "1": 0.75, "2": 0.5, "3": 0.25, "4": 0.0}
LAST_HOUR = 48

_CLOCK = r"([ \d]\d)([ \d]\d)"
# Seconds of 100 and over may spill into the free column after their field.
_TIME = re.compile(rf".{{18}}{_CLOCK}([-\d. ]{{6}}\d?)", re.ASCII)
_TIME_2 = re.compile(rf".{{24}}[ \d][^\d.]{_CLOCK}([-\d. ]{{7}})", re.ASCII)
_SECONDS = re.compile(r" *-?(?:\d{1,3}\.?\d*|\.\d+) *")
_DIGITS = "0123456789"
_NO_TIME = Message("The line is not a phase line with a time in its columns.")


def day_shift_s(clock_s: float, header_clock_s: float | None) -> float:
    """What to add to a pick whose clock is on the other side of midnight from its header's."""
    if header_clock_s is None:
        return 0.0
    if header_clock_s - clock_s > 20 * 3600:
        return DAY_S
    return -DAY_S if clock_s < DAY_S and clock_s - header_clock_s > 23 * 3600 else 0.0


def has_time(line: str) -> bool:
    return bool(_TIME_2.match(line) or _TIME.match(line))


def time_end(line: str) -> int:
    """The column in which the seconds end."""
    return 37 if _TIME_2.match(line) else 28


def read_pick(
    reader: EventReader, at: int, line: str, day_s: float, header_clock_s: float | None
) -> Pick | None:
    """The pick of a line of 80 columns, or None if it is another kind of reading."""
    if time := _TIME_2.match(line):
        channel, network, onset, phase = line[6:9], line[10:12], line[15], line[16:24].strip()
        code, flag, polarity = line[24], line[25], line[43]
    else:
        time = _TIME.match(line)
        channel, network, onset = line[6:8], "", line[9]
        phase, code, flag, polarity = _old_phase(reader, at, line)
        if line[8].isalpha():
            if line.startswith(" SPEC "):
                raise HypodeskError(Message("The line is part spectrum and part phase."))
            channel = line[6:9]
    station = line[1:6].strip()
    if not is_arrival(phase) and station and (time or line[18:28].isspace()):
        reader.other_readings += 1
        return None
    if not time or not _SECONDS.fullmatch(time[3]):
        raise HypodeskError(_NO_TIME)
    if not station or line[0] != " " or " " in phase:
        raise HypodeskError(Message("The station or the phase is not in its columns."))
    hour, minute, second = int(time[1]), int(time[2]), float(time[3])
    if hour > LAST_HOUR or minute > 60 or second >= 1000:
        raise HypodeskError(Message('"{text}" is not a time of day.', text="".join(time.groups())))
    clock_s = hour * 3600 + minute * 60 + second
    if shift_s := day_shift_s(clock_s, header_clock_s):
        message = Message("Picks across midnight from their origin were given the day next to it.")
        reader.note_once(at, message)
    if code not in WEIGHTS:
        message = Message(
            "Picks with weight codes 5 to 9 have no weight here. SEISAN uses those of code 9 "
            "only as S−P times."
        )
        reader.note_once(at, message)
    return Pick(
        station,
        phase,
        day_s + shift_s + clock_s,
        weight=WEIGHTS.get(code, 0.0),
        network=network.strip(),
        channel=channel.replace(" ", ""),
        onset=ONSETS.get(onset.upper(), ""),
        polarity=POLARITIES.get(polarity.upper(), ""),
        automatic=flag == "A",
    )


def _old_phase(reader: EventReader, at: int, line: str) -> tuple[str, str, str, str]:
    """Phase, weight code, automatic flag and polarity. A long name takes the last three's room."""
    early_code = line[8] if line[8] in _DIGITS else " "
    if line[14] != " " and line[14] not in _DIGITS:
        return line[10:18].strip(), early_code, " ", " "
    phase, code = line[10:14].strip(), early_code if line[14] == " " else line[14]
    if code == " " and line[12] == " " and line[13] in _DIGITS:
        reader.note_once(at, Message("Weight codes one column too far left were read as such."))
        phase, code = line[10:12].strip(), line[13]
    return phase, code, line[15], line[16]
