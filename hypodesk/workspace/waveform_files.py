"""Where a project's waveform files are, and which events they cover. It reads no file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import count

import numpy as np

from hypodesk.catalog.times import format_time
from hypodesk.messages import Message
from hypodesk.waveforms.records import Span
from hypodesk.waveforms.sensors import Epoch, Key
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.events import Events

ATTACHMENT = "waveforms"
_LONGEST_WINDOW_S = 3600.0
_COLUMNS = tuple(column.name for column in fields(Span))

Window = tuple[float, float]


@dataclass(frozen=True)
class WaveformFiles:
    spans: tuple[Span, ...] = ()
    epochs: tuple[tuple[Key, Epoch], ...] = ()  # how each channel was mounted, and when
    # The times of the events that were made for waveforms, and so have no picks to tell them.
    windows: Mapping[str, Window] = field(default_factory=dict)

    @classmethod
    def of(cls, attachment: Attachment | None) -> "WaveformFiles":
        if attachment is None:
            return cls()
        arrays = attachment.arrays
        columns = (arrays[name].tolist() for name in _COLUMNS)
        mountings = zip(arrays["sensors"].tolist(), arrays["epochs"].tolist(), strict=True)
        return cls(
            tuple(Span(*row) for row in zip(*columns, strict=True)),
            tuple(
                (tuple(key), Epoch(azimuth, dip, gain or None, start_s, end_s))
                for key, (azimuth, dip, gain, start_s, end_s) in mountings
            ),
            {event: tuple(window) for event, window in attachment.values["windows"].items()},
        )

    def attachment(self) -> Attachment:
        arrays = {name: np.array([getattr(s, name) for s in self.spans]) for name in _COLUMNS}
        arrays["sensors"] = np.array([key for key, _ in self.epochs])
        arrays["epochs"] = np.array([e._replace(gain=e.gain or 0.0) for _, e in self.epochs])
        windows = {event: list(window) for event, window in self.windows.items()}
        return Attachment({"windows": windows}, arrays)


def has_waveforms(attachment: Attachment | None) -> bool:
    return attachment is not None and len(attachment.arrays["path"]) > 0


def match_events(
    spans: Sequence[Span], events: Events, windows: Mapping[str, Window]
) -> tuple[list[str], dict[str, Window], list[Message]]:
    """The events that the spans cover; or, if there are none, new events to pick on."""
    stretches = _stretches(spans)
    starts, ends = np.array(stretches).T
    covered, taken = [], np.zeros(len(stretches), dtype=bool)
    for name in events.names:
        times = windows.get(name) or events.pick_times_s(name)
        if len(times) and (hit := (starts <= max(times)) & (ends >= min(times))).any():
            covered.append(name)
            taken |= hit
    if covered:
        left = Message(
            "Stretches of waveforms that match no open event: {count}. They appear when their "
            "picks are opened.",
            count=int((~taken).sum()),
        )
        return covered, {}, [] if taken.all() else [left]
    new: dict[str, Window] = {}
    for start_s, end_s in stretches:
        stem = format_time(start_s, 1)[:19].replace("T", " ")
        names = (f"{stem} ({n})" if n > 1 else stem for n in count(1))
        name = next(name for name in names if name not in events and name not in new)
        new[name] = (start_s, min(end_s, start_s + _LONGEST_WINDOW_S))
    notes = [
        Message(
            "The waveforms match no open picks. New events to pick on: {count}.", count=len(new)
        )
    ]
    if (ends - starts).max() > _LONGEST_WINDOW_S:
        notes.append(Message("Without picks, only the first hour of a longer record is shown."))
    return list(new), new, notes


def _stretches(spans: Sequence[Span]) -> list[Window]:
    """The times covered, with spans less than a minute apart joined."""
    joined: list[Window] = []
    for start_s, end_s in sorted((span.start_s, span.end_s) for span in spans):
        if joined and start_s <= joined[-1][1] + 60:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end_s))
        else:
            joined.append((start_s, end_s))
    return joined
