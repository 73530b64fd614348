"""Which phase names can be located with, and what they mean."""

from enum import IntEnum


class Branch(IntEnum):
    """The path that a phase name asks for."""

    FIRST = 0
    UPPER_CRUST = 1
    LOWER_CRUST = 2
    MANTLE = 3


_SUFFIXES = {
    "": Branch.FIRST,
    "1": Branch.FIRST,
    "g": Branch.UPPER_CRUST,
    "b": Branch.LOWER_CRUST,
    "*": Branch.LOWER_CRUST,
    "n": Branch.MANTLE,
}
_NAMES = {Branch.FIRST: "", Branch.UPPER_CRUST: "g", Branch.LOWER_CRUST: "b", Branch.MANTLE: "n"}
WAVES = ("P", "S")


def parse_phase(name: str) -> tuple[str, Branch] | None:
    """The wave and branch of a name such as P, Sg or PN; None for PP, Lg, amplitudes and so on."""
    wave, suffix = name[:1].upper(), name[1:].lower()
    if wave in WAVES and suffix in _SUFFIXES:
        return wave, _SUFFIXES[suffix]
    return None


def phase_name(wave: str, branch: int) -> str:
    return wave + _NAMES[Branch(branch)]
