"""Lines of fixed-column formats, built by column number as their specifications count."""

from pathlib import Path

from hypodesk.formats.options import ReadOptions
from hypodesk.formats.source import Source


def card(fields):
    """`fields` maps a first column, counted from 1, to its text."""
    line = ""
    for column, text in sorted(fields.items()):
        assert len(line) < column, "fields overlap"
        line = line.ljust(column - 1) + text
    return line


def read_lines(module, *lines, end="\n", **options):
    source = Source(Path("input"), ("\n".join(lines) + end).encode())
    assert module.recognises(source)
    return module.read(source, ReadOptions(**options))


def skipped_lines(dataset):
    return [note.line for note in dataset.notes if note.skipped]


def said(dataset):
    return " ".join(map(str, dataset.notes))
