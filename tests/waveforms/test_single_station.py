import math

import numpy as np
import pytest

import hypodesk
from hypodesk import HypodeskError, LayeredModel, Settings, Station, half_space
from hypodesk.catalog.geodesy import distance_azimuth
from hypodesk.catalog.stations import StationSet
from hypodesk.waveforms.single_station import Reading, components, locate_single
from hypodesk.waveforms.single_text import headline
from support.p_waves import P_S, S_S, p_wave

MODEL = half_space(6, 1.75)


def located(traces, model=MODEL, delays=None, **chosen):
    reading = Reading(**{"p_s": P_S, "s_s": S_S} | chosen)
    zne = components(traces, {}, reading.band_hz)
    stations = StationSet([Station("ONE", -12, -77)])
    return locate_single(zne, reading, stations, model, Settings(), delays or {})


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("azimuth", [0, 40, 130, 215, 310])
def test_direction_in_every_quadrant(azimuth, sign):
    found = located(p_wave(azimuth, sign))
    wave, at = found.polarization, found.hypocentre
    _, to_epicentre = distance_azimuth(-12, -77, at.latitude, at.longitude)
    for angle in (wave.back_azimuth_deg, wave.svd_back_azimuth_deg, to_epicentre):
        assert abs((angle - azimuth + 180) % 360 - 180) < 3
    assert wave.incidence_deg == pytest.approx(35, abs=3)
    assert wave.first_motion == ("up" if sign > 0 else "down")


@pytest.mark.parametrize("depth_km", [0, 10, 60])
def test_eight_seconds_are_64_km(depth_km):
    found = located(p_wave(40), depth_km=depth_km)
    assert found.hypocentral_distance_km == pytest.approx(64, abs=0.01)
    assert found.epicentral_distance_km == pytest.approx(math.sqrt(64**2 - depth_km**2), abs=0.01)
    assert found.hypocentre.time_s - P_S == pytest.approx(-64 / 6, abs=0.002)


def test_head_waves_and_delays():
    model = LayeredModel([0, 30], [6, 8], [6 / 1.75, 8 / 1.75])
    pn_s = 300 / 8 + 50 * math.sqrt(1 / 36 - 1 / 64)
    found = located(p_wave(40), model, {("ONE", "S"): 0.5}, s_s=P_S + 0.75 * pn_s + 0.5)
    assert found.epicentral_distance_km == pytest.approx(300, abs=0.1)


def test_a_near_event_is_assumed_shallower():
    found = located(p_wave(40), s_s=P_S + 1)
    assert found.hypocentre.depth_km == pytest.approx(4, abs=0.01)
    assert found.hypocentral_distance_km == pytest.approx(8, abs=0.01)


def test_a_global_model_agrees_with_taup():
    from obspy.taup import TauPyModel

    p, s = (TauPyModel("iasp91").get_travel_times(10, 40, [w])[0].time for w in "PS")
    found = located(p_wave(90), hypodesk.named_model("iasp91"), s_s=P_S + s - p)
    assert found.epicentral_distance_km == pytest.approx(40 * 111.19, rel=0.005)


@pytest.mark.parametrize(
    ("chosen", "cause"),
    [
        ({"s_s": P_S - 1}, "after P"),
        ({"depth_km": 70}, "64.0 km at most"),
        ({"window_s": (0, 50)}, "not within the record"),
        ({"window_s": (0, 0.01)}, "only 2 samples"),
        ({"s_s": P_S + 5000}, "beyond the reach"),
    ],
)
def test_refusals(chosen, cause):
    with pytest.raises(HypodeskError, match=cause):
        located(p_wave(40), **chosen)


def test_a_gap_in_the_window():
    traces = p_wave(40)
    traces[1].samples[1020:1030] = np.nan
    with pytest.raises(HypodeskError, match="gap in the P window"):
        located(traces)


def test_the_real_record_agrees_with_obspy(tmp_path):
    import obspy
    from obspy.signal.polarization import flinn

    stream = obspy.read()
    stream.write(str(tmp_path / "real.mseed"), "MSEED")
    p = stream[0].stats.starttime + 4.7
    azimuth, incidence, rectilinearity, planarity = flinn(
        [stream.select(component=c)[0].slice(p, p + 0.3).data for c in "ZNE"]
    )
    times = {"p_s": p.timestamp, "s_s": p.timestamp + 1.1, "window_s": (0, 0.3)}
    found = hypodesk.single_station(tmp_path / "real.mseed", [], MODEL, **times)
    assert found.back_azimuth_deg % 180 == pytest.approx(azimuth, abs=0.01)
    assert found.incidence_deg == pytest.approx(incidence, abs=0.01)
    assert found.polarization.rectilinearity == pytest.approx(rectilinearity, abs=1e-4)
    assert found.polarization.planarity == pytest.approx(planarity, abs=1e-4)


def test_the_default_window_takes_only_the_real_records_direct_p(tmp_path):
    import obspy

    obspy.read().write(str(path := tmp_path / "real.mseed"), "MSEED")
    p_s = hypodesk.parse_time("2009-08-24T00:20:07.7")
    fitted, long = (
        hypodesk.single_station(path, [], MODEL, p_s=p_s, s_s=p_s + 1.01, window_s=window_s)
        for window_s in (None, (0, 0.5))
    )
    assert fitted.window_s[1] < 0.1 and fitted.polarization.back_azimuth_error_deg < 20
    assert "km N of" in headline(fitted) and "poorly known" in headline(long)
    # The vertical falls by 170 counts before it rises by 600, and later by more.
    assert fitted.polarization.first_motion == long.polarization.first_motion == "down"


@pytest.mark.parametrize("azimuth", [40, 130, 215, 310])
def test_the_default_window_ends_before_scattered_waves(azimuth):
    traces = p_wave(azimuth)
    for trace, hz in zip(traces, (4, 6, 7), strict=True):
        trace.samples[1030:] += np.sin(2 * np.pi * hz * np.arange(1970) / 100)
    found = located(traces)
    assert 0.12 < found.window_s[1] < 0.4
    assert found.back_azimuth_deg == pytest.approx(azimuth, abs=5)
    assert located(p_wave(azimuth)).window_s == (0, 1)


@pytest.mark.parametrize(("lag_s", "least_s", "most_s"), [(30, 3, 6), (4, 1, 2)])
def test_the_default_window_grows_for_a_slow_wave_but_keeps_short_of_s(lag_s, least_s, most_s):
    traces = p_wave(40)
    for trace, share in zip(traces, (1, -0.5, -0.5), strict=True):
        trace.samples[1000:] = 3 + share * np.sin(2 * np.pi * np.arange(2000) / 600)
    assert least_s <= located(traces, s_s=P_S + lag_s).window_s[1] <= most_s


def test_delays_that_undo_s_minus_p_are_refused():
    with pytest.raises(HypodeskError, match="delays"):
        located(p_wave(40), delays={("ONE", "S"): 9.0})
