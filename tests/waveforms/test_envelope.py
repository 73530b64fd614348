import numpy as np
import pytest

from hypodesk.waveforms.envelope import Pyramid
from hypodesk.waveforms.records import Trace


@pytest.mark.parametrize("columns", [50, 1000, 40_000])
def test_a_spike_and_a_gap_survive_every_zoom(columns):
    samples = np.zeros(10_000, dtype=np.float32)
    samples[3111], samples[6000:7000] = 9, np.nan
    names = {"network": "", "station": "A", "location": "", "channel": "Z"}
    trace = Trace(**names, start_s=0.0, rate_hz=100.0, samples=samples)
    low, high = Pyramid(trace).envelope(0.0, 100.0, columns)
    assert np.nanmax(high) == 9 and np.nanmin(low) == 0
    assert np.nanargmax(high) == pytest.approx(0.3111 * columns, abs=1.5)
    assert np.isnan(high[round(0.65 * columns)])
    assert np.isnan(Pyramid(trace).envelope(200.0, 50.0, columns)).all()
