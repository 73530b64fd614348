from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.path import Path

from hypodesk.catalog.solutions import Hypocentre
from hypodesk.workspace.density import MAP, SHARES, SOUTH_NORTH, WEST_EAST, density


def posterior_about(*peaks, spread=(0.01, 0.01, 1.0), count=2000):
    random = np.random.default_rng(1)
    samples = np.concatenate([random.normal(at, spread, (count // len(peaks), 3)) for at in peaks])
    samples[:, 1] = (samples[:, 1] + 180) % 360 - 180
    peaks = tuple((Hypocentre(*at), 1 / len(peaks)) for at in peaks)
    return SimpleNamespace(samples=samples, maximum=peaks[0][0], peaks=peaks)


def area(ring, plane):
    x, y = (ring - ring[0])[:, plane].T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


@pytest.mark.parametrize("longitude", [-77, 180])
def test_a_gaussians_contour_has_the_area_of_its_90_percent_ellipse(longitude):
    rings = density(posterior_about((-12, longitude, 30), spread=(0.2, 0.001, 1)), MAP).bands[0]
    expected = np.pi * 0.2 * 0.001 * -2 * np.log(0.1)
    assert sum(area(ring, MAP) for ring in rings) == pytest.approx(expected, rel=0.08)


@pytest.mark.parametrize(("plane", "parts"), [(MAP, 2), (SOUTH_NORTH, 2), (WEST_EAST, 1)])
def test_distant_peaks_stay_apart_and_each_band_holds_its_share(plane, parts):
    posterior = posterior_about((-12, -77, 30), (-14, -77, 30))
    found = density(posterior, plane)
    assert len(found.bands[1]) == parts
    for share, rings in zip(SHARES, found.bands, strict=True):
        inside = sum(Path(r[:, plane]).contains_points(posterior.samples[:, plane]) for r in rings)
        assert np.mean(inside % 2) == pytest.approx(share, abs=0.02)


def test_no_contour_passes_the_ground_or_leaves_a_fixed_depth():
    posterior = posterior_about((-12, -77, 0))
    posterior.samples[:, 2] = np.abs(posterior.samples[:, 2])
    assert np.concatenate(density(posterior, WEST_EAST).bands[0])[:, 2].min() >= 0
    posterior.samples[:, 2] = 10
    assert set(np.concatenate(density(posterior, WEST_EAST).bands[0])[:, 2]) == {10}
