"""Locating from one station's files, for the command line and the API."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hypodesk.catalog.stations import Delays, StationSet, station_label
from hypodesk.catalog.times import format_time
from hypodesk.earth.model import VelocityModel
from hypodesk.location.settings import Settings
from hypodesk.messages import HypodeskError, Message
from hypodesk.waveforms import archive
from hypodesk.waveforms.p_window import LONGEST_S
from hypodesk.waveforms.records import Span
from hypodesk.waveforms.single_station import Reading, SingleStation, components, locate_single

_MARGIN_S = 60.0  # in which a filter settles


def locate_files(
    paths: Sequence[Path],
    station: str | None,
    reading: Reading,
    stations: StationSet,
    model: VelocityModel,
    settings: Settings,
    delays: Delays,
) -> SingleStation:
    """`paths` are waveforms, and any StationXML that orients them."""
    for path in paths:
        if not path.exists():
            raise HypodeskError(Message('There is no file "{path}".', path=str(path)))
    scan = archive.scan(paths)
    if not scan.spans:
        files = ", ".join(path.name for path in paths)
        none = Message("There are no waveforms in {files}.", files=files)
        raise HypodeskError(scan.problems[0] if scan.problems else none)
    spans = _of_station(scan.spans, station, reading.p_s)
    start_s, end_s = (reading.p_s + end_s for end_s in reading.window_s or (0, LONGEST_S))
    lead_s = max(_MARGIN_S, 10 / reading.band_hz[0]) if reading.band_hz else _MARGIN_S
    traces, problems = archive.load(spans, start_s - lead_s, end_s + _MARGIN_S)
    if problems and not traces:
        raise HypodeskError(problems[0])
    zne = components(traces, scan.orientations, reading.band_hz)
    found = locate_single(zne, reading, stations, model, settings, delays)
    return replace(found, notes=(*scan.problems, *problems, *found.notes))


def _of_station(spans: Sequence[Span], wanted: str | None, p_s: float) -> list[Span]:
    def label(span: Span) -> str:
        return station_label(span.station, span.network)

    chosen = [span for span in spans if wanted in (None, span.station, label(span))]
    if not chosen:
        raise HypodeskError(
            Message(
                'There are no waveforms of "{station}", only of {names}.',
                station=wanted,
                names=", ".join(sorted(set(map(label, spans)))),
            )
        )
    names = sorted({label(span) for span in chosen if span.start_s <= p_s <= span.end_s})
    if not names:
        raise HypodeskError(
            Message(
                "No record holds the P time, {time}. The waveforms run from {start} to {end}.",
                time=format_time(p_s),
                start=format_time(min(span.start_s for span in chosen)),
                end=format_time(max(span.end_s for span in chosen)),
            )
        )
    if names[1:]:
        raise HypodeskError(
            Message("Choose one of these stations: {names}.", names=", ".join(names))
        )
    return [span for span in chosen if label(span) == names[0]]
