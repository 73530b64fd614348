"""Writing NonLinLoc observations (NLLOC_OBS)."""

from collections.abc import Sequence
from typing import TextIO

from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Solution
from hypodesk.catalog.times import round_time
from hypodesk.formats.bulletin import Bulletin
from hypodesk.formats.locator_labels import some, station_labels, word
from hypodesk.messages import Message

_LONGEST_CODE = 6  # the specification's; recent versions take more
_PICK_ERROR_S = 0.1  # for events that no solution of ours gives a pick error
_ONSETS = {"impulsive": "i", "emergent": "e"}
_POLARITIES = {"up": "U", "down": "D"}


def write(bulletin: Bulletin, stream: TextIO) -> list[Message]:
    warnings: list[Message] = []
    labels = station_labels(bulletin.picks, _LONGEST_CODE, warnings)
    empty, renamed, errors_s = [], [], set()
    for name, picks, solutions in bulletin.events():
        if not picks:
            empty.append(name)
            continue
        public_id = "_".join(name.split())
        if public_id != name:
            renamed.append(public_id)
        stream.write(f"PUBLIC_ID {public_id or None}\n")
        error_s = _pick_error_s(solutions)
        for pick in picks:
            stream.write(_line(pick, labels[pick.station, pick.network], error_s))
            if pick.uncertainty_s is None:
                errors_s.add(error_s)
        stream.write("\n")
    if empty:
        warnings.append(Message("Events without picks were left out: {names}.", names=some(empty)))
    if renamed:
        warnings.append(
            Message("Blanks in event names became underscores: {names}.", names=some(renamed))
        )
    if errors_s:
        warnings.append(
            Message(
                "Picks without an uncertainty were given {error} s divided by their weight.",
                error=some([f"{error_s:g}" for error_s in sorted(errors_s)]),
            )
        )
    if any(bulletin.solutions.values()):
        warnings.append(Message("NonLinLoc observations hold no origins, which were left out."))
    return warnings


def _pick_error_s(solutions: Sequence[Solution]) -> float:
    settings = solutions[0].recipe.get("settings", {}) if solutions else {}
    return float(settings.get("pick_error_s", _PICK_ERROR_S))


def _line(pick: Pick, label: str, pick_error_s: float) -> str:
    moment = round_time(pick.time_s, 4)
    error_s = pick.uncertainty_s or pick_error_s / (pick.weight or 1.0)
    # The weight is already in the error, so the prior weight only switches a pick off.
    prior_weight = int(pick.used and pick.weight > 0)
    return (
        f"{label:<6} ?    {word(pick.channel) or '?':<4} {_ONSETS.get(pick.onset, '?')} "
        f"{word(pick.phase) or '?':<6} {_POLARITIES.get(pick.polarity, '?')} "
        f"{moment.year:04d}{moment:%m%d %H%M} {moment.second + moment.microsecond / 1e6:7.4f} "
        f"GAU {error_s:9.3e} -1.00e+00 -1.00e+00 -1.00e+00 {prior_weight:9.2e}\n"
    )
