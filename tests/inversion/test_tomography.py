from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from hypodesk.earth.layers import half_space
from hypodesk.earth.named import named_model
from hypodesk.inversion.checkerboard import checkerboard
from hypodesk.inversion.tomography import stopped_tomography, tomography
from hypodesk.inversion.tomography_records import TomographySettings
from hypodesk.inversion.trade_off import trade_off
from hypodesk.location.settings import Settings
from hypodesk.location.solve import finish
from hypodesk.messages import HypodeskError
from support import anomalies
from support.synthetic import layers

COARSE = TomographySettings(block_km=(20, 20, 15))


def centres(model):
    return anomalies.local(*model.grid.centres())


def test_a_checkerboard_is_recovered():
    def pattern(east, north, depth):
        return np.sin(np.pi * east / 44) * np.sin(np.pi * north / 44)

    sites, sources = (
        anomalies.scattered(40, 60, (-1, 0), 1),
        anomalies.scattered(800, 55, (2, 38), 2),
    )
    times_s = anomalies.straight_times(lambda *at: 6 + 0.3 * pattern(*at), sources, sites, 30)
    waves = {"P": times_s, "S": 1.73 * times_s}
    study = anomalies.study_of(waves, sites, half_space(6.0), Settings(), 0.05)
    found = finish(tomography(study, TomographySettings(block_km=(10, 10, 10), rays="straight")))
    dense = found.model.ray_counts[0] >= 50
    correlation = np.corrcoef(found.model.velocity[0][dense], pattern(*centres(found.model))[dense])
    miss_km = np.median(anomalies.misses_km(found.inversion.solutions, sources))
    assert correlation[0, 1] >= 0.85
    assert miss_km < 0.35
    assert np.median(found.resolution[0][dense]) > 0.5
    assert np.isnan(found.model.velocity[0][found.model.ray_counts[0] == 0]).all()


def test_bent_rays_recover_a_slow_body_in_layers_from_eikonal_picks():
    crust = layers([0, 5, 15, 25], [5.0, 6.0, 6.6, 7.9])

    def body(east, north, depth):
        return -0.08 * np.exp(-((east - 8) ** 2 + (north + 6) ** 2) / 288 - (depth - 10) ** 2 / 72)

    def speed(east, north, depth):
        layered = np.array(crust.vp)[np.searchsorted(crust.top_km[1:], depth)]
        return layered * (1 + body(east, north, depth))

    sites = 2 * np.rint(anomalies.scattered(24, 44, (0, 0), 3) / 2)
    sources = anomalies.scattered(200, 40, (2, 28), 4)
    times_s = anomalies.eikonal_times(speed, sources, sites, 46, 32, (2, 2, 0.5))
    study = anomalies.study_of({"P": times_s}, sites, crust, Settings(), 0.03)
    found = finish(tomography(study, TomographySettings(block_km=(10, 10, 5))))
    dense = found.model.ray_counts[0] >= 50
    true, change = 100 * body(*centres(found.model))[dense], found.model.change_percent[0][dense]
    miss_km = np.median(anomalies.misses_km(found.inversion.solutions, sources))
    assert np.corrcoef(true, change)[0, 1] > 0.85
    assert change[true < -5].mean() == pytest.approx(true[true < -5].mean(), rel=0.25)
    assert miss_km < 0.35


@pytest.fixture(scope="module")
def small():
    """Vp is 4% fast in the east, and Vs 4% slow in the north."""
    sites, sources = anomalies.scattered(14, 38, (0, 0), 5), anomalies.scattered(60, 35, (3, 28), 6)
    speeds = {
        "P": lambda east, north, depth: 6 * (1 + 0.04 * np.tanh(east / 15)),
        "S": lambda east, north, depth: 3.5 * (1 - 0.04 * np.tanh(north / 15)),
    }
    times_s = {wave: anomalies.straight_times(v, sources, sites) for wave, v in speeds.items()}
    return anomalies.study_of(times_s, sites, half_space(6.0, 6 / 3.5), Settings(), 0.03)


def test_vs_is_found_apart_from_vp_and_the_same_rays_are_tested(small):
    found = finish(tomography(small, replace(COARSE, with_s=True)))
    (east, north, _), dense = centres(found.model), found.model.ray_counts[0] >= 50
    for change, true in zip(found.model.change_percent, (east, -north), strict=True):
        assert np.corrcoef(change[dense], np.tanh(true[dense] / 15))[0, 1] > 0.9
    test = finish(checkerboard(small, found))
    assert test.recovered.model.grid == found.model.grid
    assert np.unique(test.true.change_percent.round(6)).tolist() == [-5, 5]
    assert test.correlation > 0.85
    assert 0 < test.mislocation_km < 0.5


def test_less_damping_buys_fit_with_a_larger_model(small):
    curve = finish(trade_off(replace(small, settings=Settings(phases="P")), COARSE))
    most, *between, least = curve.points
    assert most.rms_s > 1.2 * least.rms_s
    assert most.model_percent < curve.knee.model_percent < least.model_percent
    assert curve.knee in between


def test_a_stopped_run_keeps_its_last_iteration(small):
    stages = list(islice(tomography(small, COARSE), 2))
    found = stopped_tomography(small, COARSE, stages)
    assert np.array_equal(found.model.anomaly, stages[-1].model.anomaly)
    assert found.model.ray_counts.max() > 50
    assert not found.inversion.converged
    assert np.isnan(found.resolution).all()


def test_what_cannot_be_done_is_explained(small):
    only_p = replace(small, settings=Settings(phases="P"))
    for study, settings, cause in (
        (replace(only_p, picks=small.picks.take([0, 1])), COARSE, "Too few events"),
        (small, replace(COARSE, origin=(10.0, 10.0)), "No ray passes"),
        (only_p, replace(COARSE, with_s=True), "no S ray"),
        (replace(small, model=named_model("ak135")), COARSE, "flat layers"),
    ):
        with pytest.raises(HypodeskError, match=cause):
            finish(tomography(study, settings))
