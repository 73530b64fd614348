"""Filtering seismograms, and turning a station's channels to the directions wanted."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from hypodesk.messages import HypodeskError, Message
from hypodesk.waveforms.records import Orientations, Trace
from hypodesk.waveforms.samples import DEAD, is_flat, resampled, runs, sample_count
from hypodesk.waveforms.sensors import Epoch, epoch_of

Band = tuple[float, float]
Components = tuple[Trace, Trace, Trace]

BANDS: tuple[tuple[Message, Band | None], ...] = (
    (Message("No filter"), None),
    (Message("1–10 Hz (local)"), (1.0, 10.0)),
    (Message("2–20 Hz (small and near)"), (2.0, 20.0)),
    (Message("0.5–5 Hz (regional)"), (0.5, 5.0)),
    (Message("0.5–2 Hz (distant)"), (0.5, 2.0)),
    (Message("0.02–0.1 Hz (long period)"), (0.02, 0.1)),
)
_ORDER = 4
_USABLE = 0.475  # of the sampling rate: just under the Nyquist frequency
_LEAST_VOLUME = 0.5  # spanned by the three axes: 1 if they are square to each other


def filtered(trace: Trace, band: Band | None) -> Trace:
    """Without its mean, through a causal Butterworth filter that starts anew after each gap."""
    samples, remarks = trace.samples.astype(float), trace.remarks
    known = np.isfinite(samples)
    if known.any():
        samples -= samples[known].mean()
    if band is not None:
        from scipy.signal import butter, sosfilt

        low_hz, high_hz = band
        if not 0 < low_hz < high_hz:
            raise HypodeskError(Message("A filter's corners must be above 0 Hz, the lower first."))
        sections, rate = None, trace.rate_hz
        if low_hz >= _USABLE * rate:
            remarks += (Message("Not filtered: {rate:g} Hz is too slow for this band.", rate=rate),)
        elif high_hz >= _USABLE * rate:
            sections = butter(_ORDER, low_hz, "highpass", fs=rate, output="sos")
            remarks += (
                Message("Only high-passed: {rate:g} Hz is too slow for this band.", rate=rate),
            )
        else:
            sections = butter(_ORDER, band, "bandpass", fs=rate, output="sos")
        if sections is not None:
            for run in runs(known):  # from the first value, so that no step rings the filter
                samples[run] = sosfilt(sections, samples[run] - samples[run.start])
    return replace(trace, samples=samples.astype(np.float32), remarks=remarks)


def sensors_of(traces: Iterable[Trace]) -> list[list[Trace]]:
    """A station's traces by sensor: seismometers before accelerometers, then the fastest."""
    groups: dict[tuple[str, ...], list[Trace]] = {}
    for trace in traces:
        name = trace.network, trace.station, trace.location, trace.channel[:-1]
        groups.setdefault(name, []).append(trace)
    return sorted(groups.values(), key=lambda g: (g[0].channel[1:2] == "N", -g[0].rate_hz))


def is_dead(trace: Trace) -> bool:
    return DEAD in trace.remarks or is_flat(trace.samples)


def three_components(traces: Iterable[Trace], orientations: Orientations) -> Components:
    """Up, north and east on one time base and at one gain, from the best complete sensor."""
    refusals = []
    for sensor in sorted(sensors_of(traces), key=lambda sensor: len(sensor) < 3):
        try:
            return _upright(sensor, orientations)
        except HypodeskError as error:
            refusals.append(error)
    raise refusals[0] if refusals else HypodeskError(Message("There are no seismograms."))


def rotated(
    traces: Iterable[Trace], back_azimuth_deg: float, orientations: Orientations
) -> Components:
    """Up, radial (away from the source) and transverse (90° clockwise from radial)."""
    up, north, east = three_components(traces, orientations)
    cos, sin = math.cos(math.radians(back_azimuth_deg)), math.sin(math.radians(back_azimuth_deg))
    return up, _mixed((north, east), (-cos, -sin), "R"), _mixed((north, east), (sin, -cos), "T")


def _upright(sensor: list[Trace], orientations: Orientations) -> Components:
    epochs = _mountings(sensor, orientations)
    azimuth, dip = np.radians([epoch[:2] for epoch in epochs]).T
    axes = np.column_stack(
        [-np.sin(dip), np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth)]
    )
    if not abs(np.linalg.det(axes)) >= _LEAST_VOLUME:
        raise HypodeskError(
            Message(
                "The orientations given for {station} are not three different directions.",
                station=sensor[0].station,
            )
        )
    aligned, remarks = _on_one_time_base(sensor)
    weights = np.linalg.inv(axes).round(12)
    gains = [epoch.gain for epoch in epochs if epoch.gain]
    if len(gains) == 3 and set(gains) != {abs(gains[0])}:
        weights *= np.median(np.abs(gains)) / np.array(gains)
        remarks.append(Message("The channels' different gains have been allowed for."))
    elif 0 < len(gains) < 3:
        remarks.append(Message("Not every channel's gain is known; they are taken as equal."))
    up, north, east = (
        _mixed(aligned, row, letter, remarks) for row, letter in zip(weights, "ZNE", strict=True)
    )
    return up, north, east


def _mountings(sensor: list[Trace], orientations: Orientations) -> list[Epoch]:
    station = sensor[0].station
    if len(sensor) != 3:
        channels = ", ".join(trace.channel for trace in sensor)
        raise HypodeskError(
            Message(
                "A component is missing at {station}: three are needed, and it has {channels}.",
                station=station,
                channels=channels,
            )
            if len(sensor) < 3
            else Message(
                "{station} has more than three components ({channels}). Open only three.",
                station=station,
                channels=channels,
            )
        )
    epochs = []
    for trace in sensor:
        if is_dead(trace):
            raise HypodeskError(
                Message(
                    "Channel {channel} of {station} is dead: it records no motion.",
                    channel=trace.channel,
                    station=station,
                )
            )
        if (epoch := epoch_of(trace, orientations)) is None:
            raise HypodeskError(
                Message(
                    "The orientation of channel {channel} of {station} is not known for this "
                    "date. Open the station's StationXML with the seismograms.",
                    channel=trace.channel,
                    station=station,
                )
            )
        epochs.append(epoch)
    return epochs


def _on_one_time_base(sensor: list[Trace]) -> tuple[list[Trace], list[Message]]:
    start_s, end_s = max(t.start_s for t in sensor), min(t.end_s for t in sensor)
    if end_s <= start_s:
        raise HypodeskError(
            Message(
                "The components of {station} do not overlap in time.", station=sensor[0].station
            )
        )
    slowest_hz, rate_hz = min(t.rate_hz for t in sensor), max(t.rate_hz for t in sensor)
    remarks = []
    if slowest_hz < 0.9 * rate_hz:
        # What only the faster channels can record would pull the particle motion toward them.
        limit_hz = 0.4 * slowest_hz
        sensor = [_low_passed(trace, limit_hz) for trace in sensor]
        remarks.append(
            Message(
                "The components' sampling rates differ; all are limited to {limit:g} Hz.",
                limit=limit_hz,
            )
        )
    count = sample_count(start_s, end_s, rate_hz)
    return [
        replace(t, start_s=start_s, rate_hz=rate_hz, samples=resampled(t, start_s, rate_hz, count))
        for t in sensor
    ], remarks


def _low_passed(trace: Trace, corner_hz: float) -> Trace:
    """With no phase shift, which would differ between sampling rates."""
    from scipy.signal import butter, sosfiltfilt

    sections = butter(2 * _ORDER, corner_hz, fs=trace.rate_hz, output="sos")
    samples = trace.samples.copy()
    for run in runs(np.isfinite(samples)):
        samples[run] = sosfiltfilt(sections, samples[run], padlen=min(50, run.stop - run.start - 1))
    return replace(trace, samples=samples)


def _mixed(
    traces: Sequence[Trace], weights: Iterable[float], letter: str, more: Sequence[Message] = ()
) -> Trace:
    """A weighted sum. A channel that takes no part passes on neither its gaps nor its remarks."""
    parts = [(t, float(w)) for t, w in zip(traces, weights, strict=True) if abs(w) > 1e-9]
    remarks = [remark for trace, _ in parts for remark in trace.remarks]
    return replace(
        traces[0],
        channel=traces[0].channel[:-1] + letter,
        samples=np.sum([w * trace.samples for trace, w in parts], axis=0, dtype=np.float32),
        remarks=tuple(dict.fromkeys([*remarks, *more])),
    )
