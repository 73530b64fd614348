"""The waveforms' part in opening files. It reads: call it from a worker."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from hypodesk.catalog.picks import PickTable
from hypodesk.formats.source import files_under
from hypodesk.messages import HypodeskError, Message
from hypodesk.waveforms import archive
from hypodesk.waveforms.sensors import Epoch
from hypodesk.workspace.changes import AddEvents, SetAttachment
from hypodesk.workspace.events import Events
from hypodesk.workspace.waveform_files import ATTACHMENT, WaveformFiles, match_events

if TYPE_CHECKING:
    from hypodesk.workspace.opening import Opening


def set_apart(paths: Sequence[Path]) -> tuple[archive.Scan, list[Path]]:
    """What the paths hold of waveforms and orientations, and the paths left for other readers."""
    listed: dict[Path, list[Path]] = {}
    for path in map(Path, paths):
        try:
            listed[path] = files_under(path)
        except HypodeskError:  # said by the reader that it is left to
            listed[path] = [path]
    readable = [file.absolute() for files in listed.values() for file in files if file.is_file()]
    scan = archive.scan(readable)
    taken, others = set(readable).difference(scan.other_files), []
    for path, files in listed.items():
        rest = [file for file in files if file.absolute() not in taken]
        others += [path] if rest == files else rest
    return scan, others


def add(opening: "Opening", events: Events, scan: archive.Scan) -> None:
    if not scan.spans and not scan.orientations:
        return
    old = WaveformFiles.of(opening.base.attachments.get(ATTACHMENT))
    # Files that have moved are opened again from their new place, which replaces the old.
    paths, held = {s.path for s in scan.spans}, {replace(s, path="") for s in scan.spans}
    kept = (s for s in old.spans if s.path not in paths and replace(s, path="") not in held)
    windows = dict(old.windows)
    if scan.spans:
        covered, made, notes = match_events(scan.spans, events, windows)
        read = Message(
            "Waveform files: {files}. Events that they cover: {events}.",
            files=len(paths),
            events=len(covered),
        )
        opening.notes += notes or ([] if opening.first_event else [read])
        if opening.first_event not in covered:
            opening.first_event = covered[0]
        if made:
            windows |= made
            opening.changes.append(AddEvents(PickTable.from_events(dict.fromkeys(made, ()))))
    epochs = [
        (key, epoch)
        for key, mounting in scan.orientations.items()
        for epoch in getattr(mounting, "epochs", [Epoch(*mounting)])
    ]
    # The newer file goes first, so that it corrects the older.
    new = WaveformFiles((*kept, *scan.spans), tuple(dict.fromkeys([*epochs, *old.epochs])), windows)
    if new != old or scan.spans:  # the same files too: they may have been missing until now
        opening.changes.append(SetAttachment(ATTACHMENT, new.attachment()))
