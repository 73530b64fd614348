"""Names for the formats whose fields are parted by blanks, and have no place for a network."""

import re
from collections import defaultdict

from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import station_label
from hypodesk.messages import Message

# Blanks and commas end a field, as does a slash in Fortran; the others start a comment or a count.
_UNSAFE = re.compile(r"""[\s\x00-\x1f\x7f,;/'"#!>]|^\*|(?<=\d)\*""")


def word(text: str) -> str:
    """Text as one field."""
    return _UNSAFE.sub("_", text)


def some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (", …" if names[5:] else "")


def station_labels(
    picks: PickTable, longest: int, warnings: list[Message]
) -> dict[tuple[str, str], str]:
    """A distinct label for each code and network: the code alone, unless networks share it."""
    pairs = dict.fromkeys(zip(picks.columns["station"], picks.columns["network"], strict=True))
    networks = defaultdict(set)
    for code, network in pairs:
        networks[code].add(network)
    labels, taken = {}, set()
    for code, network in sorted(pairs, key=lambda pair: word(pair[0]) != pair[0]):
        shared = len(networks[code] - {""}) > 1
        label = word(station_label(code, network) if shared else code) or "_"
        if label != code:
            while label in taken or label in networks:
                label += "_"
        labels[code, network] = label
        taken.add(label)
    if renamed := [label for (code, _), label in labels.items() if label != code]:
        warnings.append(
            Message(
                "Station codes that two networks share, or that the format cannot hold, were "
                "changed to: {codes}.",
                codes=some(renamed),
            )
        )
    if long := sorted(label for label in taken if len(label) > longest):
        warnings.append(
            Message(
                "Codes were written in full, but the program may cut those longer than {longest} "
                "characters: {codes}.",
                longest=longest,
                codes=some(long),
            )
        )
    return labels
