"""Which phase names can be located with, and what they mean."""

from enum import IntEnum


class Branch(IntEnum):
    """The path that a phase name asks for."""

    FIRST = 0
    UPPER_CRUST = 1
    LOWER_CRUST = 2
    MANTLE = 3
    P_BOUNCE = 4  # pP: up as P, and reflected at the surface
    S_BOUNCE = 5  # sP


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
# Their case matters: PP and SP are other phases.
_DEPTH_NAMES = {Branch.P_BOUNCE: "pP", Branch.S_BOUNCE: "sP"}
_DEPTH_BRANCHES = {name: branch for branch, name in _DEPTH_NAMES.items()}
DEPTH_PHASES = frozenset(_DEPTH_NAMES)


def parse_phase(name: str) -> tuple[str, Branch] | None:
    """The arriving wave and branch of P, Sg, PN, pP and the like; None for PP, Lg, amplitudes."""
    if name in _DEPTH_BRANCHES:
        return "P", _DEPTH_BRANCHES[name]
    wave, suffix = name[:1].upper(), name[1:].lower()
    if wave in WAVES and suffix in _SUFFIXES:
        return wave, _SUFFIXES[suffix]
    return None


def phase_name(wave: str, branch: int) -> str:
    path = Branch(branch)
    return _DEPTH_NAMES[path] if path in DEPTH_PHASES else wave + _NAMES[path]
