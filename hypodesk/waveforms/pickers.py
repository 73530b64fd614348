"""Suggested picks: ObsPy's STA/LTA finds an arrival, and its AIC picker times the onset."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hypodesk.catalog.picks import Pick
from hypodesk.waveforms.processing import filtered, is_dead, sensors_of
from hypodesk.waveforms.records import Trace
from hypodesk.waveforms.samples import resampled, runs

_BAND_HZ = (1.0, 20.0)
_STA_S, _LTA_S = 0.2, 3.0
_TRIGGER = 6.0  # STA/LTA of energy, which cannot pass _LTA_S / _STA_S
_REACH_S = 3.0  # around an expected time
_LEAST_S_MINUS_P_S, _MOST_S_MINUS_P_S = 0.3, 60.0
_LEAST_RISE = {"P": 3.0, "S": 2.0}  # of the amplitude across the onset
_LEAST_ERROR_S = {"P": 0.05, "S": 0.1}
_LEAST_RATE_HZ = 10.0


def suggest(
    traces: Iterable[Trace], expected: Mapping[str, float] | None = None
) -> tuple[Pick, ...]:
    """A station's P and S, near the `expected` times if given. An unclear onset gives no pick."""
    expected = expected or {}
    alive = [trace for trace in traces if trace.rate_hz >= _LEAST_RATE_HZ and not is_dead(trace)]
    for sensor in sensors_of(alive):
        sensor = [filtered(trace, _BAND_HZ) for trace in sensor]
        vertical = [trace for trace in sensor if trace.channel.endswith("Z")]
        horizontal = [trace for trace in sensor if trace not in vertical]
        p = _p_pick((vertical or horizontal)[0], expected)
        p_s = p.time_s if p else expected.get("P")
        s = _s_pick(horizontal, p_s, expected) if horizontal and p_s is not None else None
        if p or s:
            return tuple(pick for pick in (p, s) if pick)
    return ()


def _p_pick(trace: Trace, expected: Mapping[str, float]) -> Pick | None:
    from obspy.signal.trigger import classic_sta_lta

    short, long = round(_STA_S * trace.rate_hz), round(_LTA_S * trace.rate_hz)
    ratio = np.zeros(len(trace.samples))
    for run in runs(np.isfinite(trace.samples)):
        if run.stop - run.start > long:
            ratio[run] = np.nan_to_num(classic_sta_lta(trace.samples[run], short, long))
    times_s = trace.start_s + np.arange(len(ratio)) / trace.rate_hz
    if "P" in expected:
        ratio[np.abs(times_s - expected["P"]) > _REACH_S] = 0
    for run in runs(ratio > _TRIGGER):
        at_s = float(times_s[run.start])
        if pick := _onset([trace], "P", at_s - 2.0, at_s + 0.3):
            return pick
    return None


def _s_pick(horizontal: list[Trace], p_s: float, expected: Mapping[str, float]) -> Pick | None:
    """The onset that leads to the strongest horizontal motion after P."""
    first_s, last_s = p_s + _LEAST_S_MINUS_P_S, p_s + _MOST_S_MINUS_P_S
    if "S" in expected:
        first_s, last_s = max(first_s, expected["S"] - _REACH_S), expected["S"] + _REACH_S
    rate_hz = max(trace.rate_hz for trace in horizontal)
    count = round((last_s - first_s) * rate_hz)
    if count < 1:
        return None
    cuts = [resampled(trace, first_s, rate_hz, count).astype(float) for trace in horizontal]
    peak_s = first_s + int(np.nansum(np.square(cuts), axis=0).argmax()) / rate_hz
    # The later half only: the decay of P's coda is a change of variance too.
    return _onset(horizontal, "S", max(first_s, (p_s + peak_s) / 2 - 0.3), peak_s + 0.1)


def _onset(traces: Sequence[Trace], phase: str, first_s: float, last_s: float) -> Pick | None:
    from obspy.signal.trigger import aic_simple

    rate_hz = max(trace.rate_hz for trace in traces)
    first_s -= ((first_s - traces[0].start_s) * rate_hz % 1) / rate_hz
    count = round((last_s - first_s) * rate_hz)
    cuts = {t: resampled(t, first_s, rate_hz, count).astype(float) for t in traces}
    # An onset beside a gap may lie in it.
    cuts = {t: cut for t, cut in cuts.items() if count >= 10 and np.isfinite(cut).all()}
    if not cuts:
        return None
    criterion = np.sum([aic_simple(cut) for cut in cuts.values()], axis=0)
    at = 3 + int(np.nan_to_num(criterion[2:-3], nan=np.inf).argmin())
    trace = max(cuts, key=lambda t: cuts[t][at:].std())
    before, after = cuts[trace][:at], cuts[trace][at:]
    # A few samples can be quiet by chance, so the noise of the whole lead-in counts too.
    lead_in = trace.samples[: max(0, round((first_s - trace.start_s) * trace.rate_hz)) + at]
    just_before = lead_in[-round(_LEAST_S_MINUS_P_S * trace.rate_hz) :]
    noise = max(1.48 * np.nanmedian(np.abs(lead_in)), np.nanstd(just_before))
    if not after.std() > _LEAST_RISE[phase] * max(before.std(), noise):
        return None
    return Pick(
        trace.station,
        phase,
        first_s + at / rate_hz,
        uncertainty_s=max(_LEAST_ERROR_S[phase], 2 / rate_hz),
        network=trace.network,
        channel=trace.channel,
        automatic=True,
    )
