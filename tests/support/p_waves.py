"""A P wave of known direction, on three components."""

import numpy as np

from hypodesk.waveforms.records import Trace

START_S = 1_600_000_000.0
P_S, S_S = START_S + 10, START_S + 18


def p_wave(back_azimuth_deg, sign=1, axes=(("N", 0), ("E", 90))):
    """At 35° of incidence, with noise and an offset. `axes` are the horizontals' azimuths."""
    after_s = np.maximum(np.arange(3000) / 100 - 10, 0)
    pulse = sign * np.sin(2 * np.pi * 5 * after_s) * np.exp(-3 * after_s)
    incidence = np.radians(35)
    shares = {"Z": np.cos(incidence)} | {
        name: -np.sin(incidence) * np.cos(np.radians(back_azimuth_deg - azimuth_deg))
        for name, azimuth_deg in axes
    }
    noise = np.random.default_rng(round(back_azimuth_deg))
    return [
        Trace(
            network="XX", station="ONE", location="", channel="HH" + name, start_s=START_S,
            rate_hz=100.0, samples=(share * pulse + noise.normal(3, 0.015, 3000)).astype("f4"),
        )
        for name, share in shares.items()
    ]  # fmt: skip


def write_mseed(path, traces):
    import obspy

    def header(t):
        codes = {"network": t.network, "station": t.station, "channel": t.channel}
        return codes | {"starttime": obspy.UTCDateTime(t.start_s), "sampling_rate": t.rate_hz}

    obspy.Stream([obspy.Trace(t.samples, header(t)) for t in traces]).write(str(path), "MSEED")
    return path
