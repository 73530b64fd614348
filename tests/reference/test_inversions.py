"""Inversions of real catalogues. Run with -s to see the figures."""

from dataclasses import replace

import numpy as np
import pytest

from hypodesk import Settings, locate_catalogue, read
from hypodesk.inversion.crust import crust
from hypodesk.inversion.joint import joint
from hypodesk.inversion.records import Study
from hypodesk.location.solve import finish


def study_of(folder, **settings):
    data = read([folder / f"{name}.csv" for name in ("picks", "stations", "model")])
    return Study(data.picks, data.stations, data.models[0], Settings(**settings))


def test_calaveras_delays_fit_as_well_as_velests(shared):
    study = study_of(shared / "data/calaveras", phases="P", model_error=0)
    result = finish(joint(study))
    every_pick = replace(study.settings, norm="l2")
    again = locate_catalogue(
        study.picks, study.stations, study.model, every_pick, delays=result.delays
    )
    print(
        f"median RMS {result.solutions.rms_s.median():.4f} s; of all {again.rms_s.median():.4f} s"
    )
    assert max(result.solutions.rms_s.median(), again.rms_s.median()) <= 0.041


@pytest.mark.parametrize("half", [0, 1])
def test_colombias_crust_predicts_events_that_it_has_not_seen(shared, half):
    study = study_of(shared / "data/colombia-2018")
    seen, unseen = (study.picks.take(range(first, 443, 2)) for first in (half, 1 - half))
    result = finish(crust(replace(study, picks=seen)))
    before = locate_catalogue(unseen, study.stations, study.model)
    after = locate_catalogue(unseen, study.stations, result.model, delays=result.delays)
    cut = 1 - after.rms_s.median() / before.rms_s.median()
    print(
        f"cut {cut:.1%}; Vp {np.round(result.model.vp, 2)} ± {result.layers.errors[:, 0].round(2)}"
    )
    assert result.converged
    assert cut >= 0.08
    assert 4 < min(result.model.vp) < max(result.model.vp) < 8.8
    assert 1.7 < result.layers.vpvs < 1.85


def test_ninety_colombian_events_invent_no_slow_layers(shared):
    names = ("nordic/sgc_2018-02_select.out", "station0/sgc_STATION0.HYP")
    names += ("stations_csv/sgc_stations_noheader.csv",)
    for files in (names, names[:2]):
        data = read([shared / "formats" / name for name in files])
        result = finish(crust(Study(data.picks, data.stations, data.models[0], delays=data.delays)))
        unknown = ~result.layers.known[:, 0]
        assert result.converged
        assert unknown.any()
        changes = np.subtract(result.model.vp, data.models[0].vp)
        assert np.abs(changes[unknown]).max() < 0.005
        assert np.diff(result.model.vp).min() > -0.1


def test_the_bucaramanga_nest_tightens(shared):
    study = study_of(shared / "data/colombia-2018")
    result = finish(crust(study))
    before = locate_catalogue(study.picks, study.stations, study.model)
    nest = (np.hypot(before.latitude - 6.82, before.longitude + 73.15) < 0.25) & (
        before.depth_km > 120
    )
    spreads = []
    for table in (before, result.solutions):
        places = table[nest][["latitude", "longitude", "depth_km"]]
        spreads.append(np.linalg.norm((places - places.median()) * [111, 110, 1], axis=1))
        print(nest.sum(), places.median().round(3).tolist(), np.median(spreads[-1]).round(1))
    print(f"Vp/Vs {result.layers.vpvs:.3f} ± {result.layers.vpvs_error:.3f}")
    assert np.median(spreads[1]) < np.median(spreads[0])
