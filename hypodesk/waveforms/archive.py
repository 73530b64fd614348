"""Finding what files of seismograms hold, and loading a stretch of time from them."""

import math
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hypodesk.messages import HypodeskError, Message
from hypodesk.os_errors import os_reason
from hypodesk.waveforms.decoding import decode, format_of, unreadable
from hypodesk.waveforms.records import Orientations, Span, Trace
from hypodesk.waveforms.samples import joined
from hypodesk.waveforms.sensors import (
    Epoch,
    Key,
    key_of,
    orientations_from,
    sac_epochs,
    stationxml_epochs,
)

if TYPE_CHECKING:
    from hypodesk.catalog.picks import Pick

_BEFORE_S, _AFTER_S = 30.0, 60.0
_STRAY_S = 1800.0  # a pick this far from the others has a wrong hour or date
_SUFFIXES = {".mseed", ".miniseed", ".msd", ".seed", ".sac", ".gse", ".gse2", ".gcf"}


@dataclass(frozen=True)
class Scan:
    """`other_files` are those that hold no seismograms, StationXML among them."""

    spans: tuple[Span, ...] = ()
    orientations: Orientations = field(default_factory=dict)
    problems: tuple[Message, ...] = ()
    other_files: tuple[Path, ...] = ()


def scan(paths: Iterable[Path | str]) -> Scan:
    """The headers of these files, and of those in these folders at any depth."""
    spans: list[Span] = []
    epochs: list[tuple[Key, Epoch]] = []
    problems: list[Message] = []
    others = []
    for path in dict.fromkeys(_files(paths, problems)):
        try:
            # The suffix only decides whether a file that is not recognised counts as damaged.
            if format_of(path) is None and path.suffix.lower() not in _SUFFIXES:
                others.append(path)
                epochs += stationxml_epochs(path)
                continue
            traces, faults = decode(path, headonly=True)
            if not traces:
                raise unreadable(path, Message("it is damaged, or holds no seismograms"))
        except HypodeskError as error:
            problems.append(error.message)
            continue
        problems += faults
        for stats in (trace.stats for trace in traces):
            times_s = stats.starttime.timestamp, stats.endtime.timestamp
            spans.append(Span(str(path), *key_of(stats), *times_s))
            epochs += sac_epochs(stats)
    return Scan(tuple(spans), orientations_from(epochs), tuple(problems), tuple(others))


def load(
    spans: Iterable[Span], start_s: float, end_s: float
) -> tuple[tuple[Trace, ...], tuple[Message, ...]]:
    """One trace for each channel that recorded between these times, and what went wrong."""
    wanted: dict[str, list[Span]] = {}
    for span in spans:
        if span.start_s <= end_s and span.end_s >= start_s:
            wanted.setdefault(span.path, []).append(span)
    pieces: dict[Key, list[Trace]] = {}
    problems: list[Message] = []
    for path, held in wanted.items():
        try:
            found, faults = _read(Path(path), held, start_s, end_s)
        except HypodeskError as error:
            found, faults = [], [error.message]
        problems += faults
        for piece in found:
            pieces.setdefault(key_of(piece), []).append(piece)
    traces = []
    for key in sorted(pieces):
        try:
            traces.append(joined(pieces[key]))
        except HypodeskError as error:
            problems.append(error.message)
    return tuple(traces), tuple(problems)


def event_window(picks: Iterable["Pick"]) -> tuple[float, float]:
    """From some noise before the first pick to the coda after the last."""
    times_s = sorted(pick.time_s for pick in picks)
    if not times_s:
        raise HypodeskError(Message("The event has no picks to find its seismograms by."))
    middle_s = times_s[len(times_s) // 2]
    near = [time_s for time_s in times_s if abs(time_s - middle_s) <= _STRAY_S]
    return near[0] - _BEFORE_S, near[-1] + _AFTER_S + (near[-1] - near[0])


def _files(paths: Iterable[Path | str], problems: list[Message]) -> Iterator[Path]:
    def refused(error: OSError) -> None:
        problems.append(unreadable(error.filename, os_reason(error)).message)

    for path in (Path(given).absolute() for given in paths):
        if not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where access is denied
            yield path
            continue
        for folder, folders, names in os.walk(path, onerror=refused):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            yield from (Path(folder, name) for name in sorted(names) if not name.startswith("."))


def _read(
    path: Path, spans: list[Span], start_s: float, end_s: float
) -> tuple[list[Trace], list[Message]]:
    window = {}
    if format_of(path) == "MSEED":  # of a day's file, only the records needed are unpacked
        from obspy import UTCDateTime

        window = {
            "starttime": UTCDateTime(max(start_s, min(span.start_s for span in spans)) - 1),
            "endtime": UTCDateTime(min(end_s, max(span.end_s for span in spans)) + 1),
        }
    traces, problems = decode(path, **window)
    keys = {key_of(span) for span in spans}
    if keys - {key_of(trace.stats) for trace in traces}:
        problems.append(
            Message('The file "{path}" no longer holds all that it did.', path=str(path))
        )
    cuts = [_cut(trace, start_s, end_s) for trace in traces if key_of(trace.stats) in keys]
    return [cut for cut in cuts if len(cut.samples)], problems


def _cut(trace: Any, start_s: float, end_s: float) -> Trace:
    stats, count = trace.stats, len(trace.data)
    rate_hz, first_s = float(stats.sampling_rate), stats.starttime.timestamp
    first = math.ceil(np.clip((start_s - first_s) * rate_hz - 1e-3, 0, count))
    last = math.floor(np.clip((end_s - first_s) * rate_hz + 1e-3, -1, count))
    with np.errstate(over="ignore", invalid="ignore"):
        samples = np.array(trace.data[first : last + 1], dtype=np.float32)
    samples[~np.isfinite(samples)] = np.nan
    return Trace(
        network=stats.network,
        station=stats.station,
        location=stats.location,
        channel=stats.channel,
        start_s=first_s + first / rate_hz,
        rate_hz=rate_hz,
        samples=samples,
    )
