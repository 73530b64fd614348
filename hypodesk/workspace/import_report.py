"""The import report: for each file its format, what was read, and what was skipped and why."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from hypodesk.messages import Message, tr
from hypodesk.workspace.spreadsheet_text import spreadsheet_text

if TYPE_CHECKING:
    from hypodesk.formats.dataset import Dataset, Note
    from hypodesk.workspace.loading import Loaded

HEADINGS = (
    Message("File"),
    Message("Format"),
    Message("Line"),
    Message("Outcome"),
    Message("Details"),
)
READ, NOT_READ = Message("Read"), Message("Not read")
SKIPPED, NOTE = Message("Skipped"), Message("Note")


class Entry(NamedTuple):
    """A row. Its sentence is put into words only when it is shown: there may be 100,000."""

    path: Path | None
    format: str
    line: int | None
    outcome: Message
    details: Message | tuple[Message, ...]
    source: Message | None = None  # of what came from no one file

    def cells(self) -> list[str]:
        parts = self.details if isinstance(self.details, tuple) else (self.details,)
        name = self.path.name if self.path else str(self.source or "")
        line = "" if self.line is None else str(self.line)
        return [name, self.format, line, str(self.outcome), " ".join(map(str, parts))]


def report_entries(loaded: "Loaded", remarks: Sequence[Message]) -> list[Entry]:
    """A row for each file, then the remarks on the whole opening, then each file's notes."""
    entries = []
    for file in loaded.files:
        if file.error is not None:
            entries.append(Entry(file.path, file.format, None, NOT_READ, file.error.message))
        else:
            held = counts(file.dataset) if file.dataset else Message("Drawn on the map.")
            entries.append(Entry(file.path, file.format, None, READ, held))
    scan = loaded.waveforms
    if scan is not None and not loaded.example:
        for path, count in Counter(span.path for span in scan.spans).items():
            held = Message("Traces: {count}.", count=count)
            entries.append(Entry(Path(path), tr("Waveforms"), None, READ, held))
        entries += [Entry(None, tr("Waveforms"), None, NOT_READ, why) for why in scan.problems]
    if not entries:
        from hypodesk.workspace.examples import example_titles

        title = example_titles().get(loaded.example)
        kind = tr("example") if title else loaded.service
        entries.append(Entry(None, kind, None, READ, counts(loaded.dataset), title))
    entries += [Entry(None, "", None, NOTE, remark) for remark in (*remarks, *_disputes(loaded))]
    return entries + [_note_entry(note) for note in loaded.dataset.notes]


def _disputes(loaded: "Loaded") -> list[Message]:
    """The stations that have picks come first."""
    from hypodesk.formats.station_checks import disagreements

    found = disagreements([(f.path, f.dataset.stations) for f in loaded.files if f.dataset])
    picked = set(loaded.dataset.picks.columns["station"].categories) if found else set()
    return [found[code] for code in sorted(found, key=lambda code: (code not in picked, code))]


def report_text(entries: Sequence[Entry]) -> str:
    return spreadsheet_text([map(str, HEADINGS), *(entry.cells() for entry in entries)])


def _note_entry(note: "Note") -> Entry:
    return Entry(note.path, "", note.line, SKIPPED if note.skipped else NOTE, note.message)


def counts(dataset: "Dataset") -> tuple[Message, ...]:
    sentences = (
        Message("Events: {count}.", count=len(dataset.picks.events)),
        Message("Picks: {count}.", count=dataset.picks.pick_count),
        Message("Picks with no event: {count}.", count=dataset.loose_picks.pick_count),
        Message("Solutions: {count}.", count=len(dataset.solutions) + len(dataset.other_origins)),
        Message("Stations: {count}.", count=len(dataset.stations)),
        Message("Models: {count}.", count=len(dataset.models)),
        Message("Delays: {count}.", count=len(dataset.delays)),
        Message("Skipped: {count}.", count=sum(note.skipped for note in dataset.notes)),
    )
    return tuple(m for m in sentences if m.values["count"]) or (Message("It holds no data."),)
