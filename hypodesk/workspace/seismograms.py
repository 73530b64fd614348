"""An event's traces, made ready to draw. It reads and computes: call it from a worker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.picks import Pick
from hypodesk.catalog.solutions import Hypocentre
from hypodesk.messages import HypodeskError, Message
from hypodesk.waveforms import archive, pickers, processing
from hypodesk.waveforms.envelope import Pyramid
from hypodesk.waveforms.records import Orientations, Trace
from hypodesk.waveforms.sensors import orientations_from
from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.inputs import Inputs
from hypodesk.workspace.trace_picks import Site, pick_of, site_of
from hypodesk.workspace.waveform_files import WaveformFiles, Window


@dataclass(frozen=True, eq=False)
class Recording:
    traces: tuple[Trace, ...] = ()
    orientations: Orientations = field(default_factory=dict)
    problems: tuple[Message, ...] = ()
    window: Window | None = None

    def by_site(self) -> dict[Site, list[Trace]]:
        groups: dict[Site, list[Trace]] = {}
        for trace in self.traces:
            groups.setdefault(site_of(trace), []).append(trace)
        return groups


@dataclass(frozen=True)
class Prediction:
    distance_km: float
    back_azimuth_deg: float
    times_s: Mapping[str, float]  # of the first P and S; NaN without an origin time


def read_event(attachment: Attachment, event: str, picks: Sequence[Pick]) -> Recording:
    files = WaveformFiles.of(attachment)
    window = files.windows.get(event) or (archive.event_window(picks) if picks else None)
    if window is None:
        return Recording()
    traces, problems = archive.load(files.spans, *window)
    return Recording(traces, orientations_from(files.epochs), problems, window)


def prepare(
    recording: Recording,
    band: tuple[float, float] | None,
    back_azimuths_deg: Mapping[Site, float] | None,
) -> list[Pyramid]:
    """Filtered, and with back azimuths rotated. A station that cannot be rotated says why."""
    rows = []
    for site, traces in recording.by_site().items():
        if back_azimuths_deg is not None:
            traces = _rotated(traces, back_azimuths_deg.get(site), recording.orientations)
        for trace in sorted(traces, key=_channel_order):
            rows.append(Pyramid(processing.filtered(trace, band)))
    return rows


def _channel_order(trace: Trace) -> tuple[str, str, int]:
    return trace.location, trace.channel[:-1], "ZNE12RT".find(trace.channel[-1:])


def _rotated(traces: list[Trace], angle: float | None, orientations: Orientations) -> list[Trace]:
    if angle is None:
        reason = Message("It needs the station's position and a hypocentre.")
    else:
        try:
            return list(processing.rotated(traces, angle, orientations))
        except HypodeskError as error:
            reason = error.message
    remark = Message("Not rotated. {reason}", reason=reason)
    return [replace(trace, remarks=(*trace.remarks, remark)) for trace in traces]


class Predictor:
    """First arrivals at every station with a trace, picked or not."""

    def __init__(self, inputs: Inputs, sites: Sequence[Site]) -> None:
        found = {site: inputs.stations.find(site[1], site[0]) for site in sites}
        self._stations = {site: station for site, station in found.items() if station}
        probes = (Pick(code, w, 0.0, network=net) for net, code in self._stations for w in "PS")
        self._inputs = replace(inputs, picks=tuple(probes), solved=None)

    def at(self, source: Hypocentre) -> dict[Site, Prediction]:
        if not self._stations:
            return {}
        from hypodesk.earth.ray_kernels import TIME

        problem = self._inputs.given_problem
        times_s = source.time_s + problem.table(source)[:, TIME] + problem.readings.delay_s
        stations = self._stations.values()
        distances, angles = distance_azimuth(
            [station.latitude for station in stations],
            [station.longitude for station in stations],
            source.latitude,
            source.longitude,
        )
        return {
            site: Prediction(float(km), float(angle) % 360, {"P": float(p), "S": float(s)})
            for site, km, angle, (p, s) in zip(
                self._stations, distances, angles, times_s.reshape(-1, 2), strict=True
            )
        }


def suggest(
    recording: Recording, picks: Sequence[Pick], expected: Mapping[Site, Mapping[str, float]]
) -> list[Pick]:
    """For the stations that lack a P or an S."""
    return [
        pick
        for site, traces in recording.by_site().items()
        if any(pick_of(picks, site, wave) is None for wave in "PS")
        for pick in pickers.suggest(traces, expected.get(site))
    ]
