"""The changes that give an event another name."""

from dataclasses import replace

from hypodesk.messages import HypodeskError, Message
from hypodesk.workspace.changes import Change, Contents, RenameEvent, SetAttachment
from hypodesk.workspace.waveform_files import ATTACHMENT, WaveformFiles


def renaming(contents: Contents, old: str, new: str) -> list[Change]:
    if not new or not new.isprintable():
        raise HypodeskError(Message("An event needs a name, on one line."))
    if new in contents.events:
        raise HypodeskError(Message('Another event is called "{name}".', name=new))
    changes: list[Change] = [RenameEvent(old, new)]
    waveforms = contents.attachments.get(ATTACHMENT)
    if waveforms is not None and old in waveforms.values["windows"]:
        files = WaveformFiles.of(waveforms)
        windows = {new if name == old else name: span for name, span in files.windows.items()}
        changes.append(SetAttachment(ATTACHMENT, replace(files, windows=windows).attachment()))
    return changes
