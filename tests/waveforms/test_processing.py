from dataclasses import replace

import numpy as np
import pytest
from obspy.signal.filter import bandpass
from obspy.signal.rotate import rotate_ne_rt

from hypodesk.messages import HypodeskError
from hypodesk.waveforms.pickers import suggest
from hypodesk.waveforms.processing import BANDS, filtered, rotated, three_components
from hypodesk.waveforms.synthetic import seismograms


def record(seed=0, **changes):
    values = {"start_s": 0, "p_s": 20, "s_s": 28, "back_azimuth_deg": 130, "incidence_deg": 35}
    values |= {"amplitude": 100, "noise": 2} | changes
    return seismograms(np.random.default_rng(seed), "A", **values)


def with_gap(trace, first, last):
    samples = trace.samples.copy()
    samples[first:last] = np.nan
    return replace(trace, samples=samples)


def test_the_filter_is_obspys_causal_one_and_keeps_gaps():
    z = record(noise=0)[0]
    result = filtered(with_gap(replace(z, samples=z.samples + 500), 100, 200), (1, 10)).samples
    assert np.flatnonzero(np.isnan(result)).tolist() == list(range(100, 200))
    assert result[200:] == pytest.approx(bandpass(z.samples, 1, 10, 100)[200:], abs=0.01)


def test_a_band_beyond_nyquist_is_explained():
    assert "high-passed" in str(filtered(record(rate_hz=20)[0], (1, 10)).remarks[0])
    assert "Not filtered" in str(filtered(record(rate_hz=1)[0], (1, 10)).remarks[0])
    for _, band in BANDS:
        assert np.isnan(filtered(with_gap(record()[0], 0, None), band).samples).all()


def test_rotation_agrees_with_obspy_and_leaves_no_p_on_the_transverse():
    z, n, e = record(noise=0)
    _, r, t = rotated([e, z, n], 130, {})
    expected = rotate_ne_rt(n.samples, e.samples, 130)
    assert np.array([r.samples, t.samples]) == pytest.approx(np.array(expected), abs=1e-3)
    assert np.abs(t.samples[:2800]).max() < 1e-3
    assert r.samples[2005] / z.samples[2005] == pytest.approx(np.tan(np.radians(35)))


def test_mixed_rates_keep_the_particle_motion():
    z = record(noise=0)[0]
    _, n, e = record(noise=0, rate_hz=40, start_s=0.013)
    up, r, _ = rotated([z, with_gap(n, 40, 80), e], 130, {})
    assert "rates differ" in str(up.remarks[0])
    assert np.isnan(r.samples).any() and not np.isnan(up.samples).any()
    slope = np.polyfit(up.samples[2000:2100], r.samples[2000:2100], 1)[0]
    assert slope == pytest.approx(np.tan(np.radians(35)), rel=0.02)


def test_refusals_name_their_cause():
    z, n, e = record()
    for traces, cause in [
        ([z, n], "missing"),
        ([z, n, replace(e, samples=0 * e.samples)], "HHE of A is dead"),
        ([z, replace(n, channel="HH1"), replace(e, channel="HH2")], "StationXML"),
        ([z, n, replace(e, start_s=500)], "do not overlap"),
        ([], "no seismograms"),
    ]:
        with pytest.raises(HypodeskError, match=cause):
            three_components(traces, {})
    with pytest.raises(HypodeskError, match="three different directions"):
        three_components([z, n, e], {("SY", "A", "", "HHE"): (0, 0)})


@pytest.mark.parametrize("expected", [None, {"P": 21, "S": 27}])
@pytest.mark.parametrize("seed", range(4))
def test_suggestions_are_near_the_onsets(seed, expected):
    p, s = suggest(record(seed, back_azimuth_deg=20 + 90 * seed), expected)
    assert (p.phase, s.phase, p.automatic, s.automatic) == ("P", "S", True, True)
    assert (p.time_s, s.time_s) == pytest.approx((20, 28), abs=0.05)


def test_nothing_is_suggested_where_no_onset_is_seen():
    assert not any(suggest(record(seed, amplitude=0), {"P": 20, "S": 28}) for seed in range(20))
    assert suggest([with_gap(trace, 1950, 2010) for trace in record(s_s=999)]) == ()
    assert [pick.phase for pick in suggest(record(s_s=999))] == ["P"]
    assert [pick.phase for pick in suggest(record()[:1])] == ["P"]
    assert suggest(record(duration_s=0.05)) == ()
