"""Short commands, from start to exit."""

from statistics import median

from harness.commands import HYPODESK, measure


def run():
    for words in ("--help", "locate --example lima-2003"):
        # The first run may compile.
        _, *times_s = (measure(*HYPODESK, *words.split()).elapsed_s for _ in range(6))
        yield f"`hypodesk {words}`", median(times_s), "s"
