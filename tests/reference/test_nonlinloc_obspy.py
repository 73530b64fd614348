"""NonLinLoc files, against ObsPy's reader and against NonLinLoc's own ellipse."""

import math
import warnings

import pytest

from hypodesk.formats.reading import read


def test_a_solution_and_its_picks(shared):
    path = shared / "formats/nlloc/alaska_20181130.172935.hyp"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (event,) = pytest.importorskip("obspy").read_events(path, format="NLLOC_HYP")
    data, origin = read(path), event.origins[0]
    for ours, theirs in zip(data.picks.picks(0), event.picks, strict=True):
        assert (ours.station, ours.phase) == (theirs.waveform_id.station_code, theirs.phase_hint)
        assert abs(ours.time_s - theirs.time.timestamp) < 1e-5
        assert ours.uncertainty_s == theirs.time_errors.uncertainty
    at, ellipse = data.solutions[0].hypocentre, data.solutions[0].ellipse
    assert (at.latitude, at.longitude) == (origin.latitude, origin.longitude)
    assert at.depth_km == pytest.approx(origin.depth / 1000)
    # NonLinLoc's ellipse is at a chi-square of 2.30, and one of 90% at 4.605.
    stated, scale = origin.origin_uncertainty, math.sqrt(4.605 / 2.30) / 1000
    assert ellipse.major_km == pytest.approx(stated.max_horizontal_uncertainty * scale, rel=1e-3)
    assert ellipse.minor_km == pytest.approx(stated.min_horizontal_uncertainty * scale, rel=1e-3)
    assert ellipse.azimuth_deg == pytest.approx(stated.azimuth_max_horizontal_uncertainty, abs=0.01)
