"""Looking at what a reader gave."""

from hypodesk.catalog.times import format_time


def readings(dataset, event=0):
    picks = dataset.picks.picks(event)
    return [(p.station, p.phase, format_time(p.time_s)[:-1], p.weight) for p in picks]


def skipped_lines(dataset):
    return [note.line for note in dataset.notes if note.skipped]


def said(dataset, text):
    return sum(text in str(note) for note in dataset.notes)
