"""Damaging a file as disks, editors and downloads do."""

import io
import os
import random

from hypodesk.formats import table_writers
from hypodesk.formats.options import ReadOptions
from hypodesk.formats.reading import read_source
from hypodesk.formats.source import Source
from hypodesk.messages import HypodeskError

ROUNDS = int(os.environ.get("HYPODESK_GARBLE_ROUNDS", "6"))
JUNK = [b"", b" ", b"-", b".", b"9", b"*", b"\n", b",", b'"', b"nan", b"1e999", b"\xff", b"\x00"]
JUNK += [b"99999999999999999999", b"null", b"inf", b"<", b"\xc2\xb2"]


def garbled(data, rng):
    """One of: cut short, a block lost, lines shuffled, or characters overwritten."""
    kind, damaged = rng.randrange(5), bytearray(data)
    start = rng.randrange(len(data))
    if kind == 0:
        return data[:start]
    if kind == 1:
        return data[:start] + data[start + rng.randrange(1, 400) :]
    if kind == 2:
        lines = data.splitlines(keepends=True)
        head = lines[:12]
        rng.shuffle(head)
        return b"".join(head + lines[12:])
    for _ in range(rng.choice([1, 4, 30])):
        at, junk = rng.randrange(min(len(data), 6000)), rng.choice(JUNK)
        damaged[at : at + max(len(junk), 1)] = junk
    return bytes(damaged)


def assert_survives(path, data):
    """Each damaged copy is read, and can be written out again, or is refused with a sentence."""
    assert read_source(Source(path, data), ReadOptions()) is not None
    for seed in range(ROUNDS):
        source = Source(path, garbled(data, random.Random(f"{path.name}{seed}")))
        try:
            dataset = read_source(source, ReadOptions())
        except HypodeskError as error:
            assert path.name in str(error)
            continue
        assert all(path.name in str(note) for note in dataset.notes)
        table_writers.write_picks([dataset.picks, dataset.loose_picks], io.StringIO())
        table_writers.write_solutions(dataset.solutions, io.StringIO())
