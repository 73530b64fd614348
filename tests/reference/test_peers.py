"""Real catalogues, against other programs' solutions. Run with -s to see the figures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hypodesk import Settings, locate_catalogue, read
from support.forward import distance_km

L2 = Settings(norm="l2", model_error=0)


def load(folder):
    return read([folder / f"{name}.csv" for name in ("picks", "stations", "model")])


def table(path):
    return pd.read_csv(path, dtype={"event": str}).set_index("event")


def excess_ms(ours, folder):
    peers = [table(folder / f"{name}.csv") for name in ("hypoinverse", "nonlinloc_l2")]
    best_s = np.minimum(*(peer.rms_recomputed_s for peer in peers))
    return 1000 * (ours.set_index("event").rms_s - best_s)


def test_calaveras_fits_as_well_as_the_better_peer(shared):
    folder = shared / "data/calaveras"
    data = load(folder)
    ours = locate_catalogue(data.picks, data.stations, data.models[0], replace(L2, min_depth_km=0))
    excess = excess_ms(ours, folder)
    print(f"within 1 ms: {np.mean(excess <= 1):.1%}; range {excess.min():.2f}, {excess.max():.2f}")
    assert len(excess) == 308
    assert np.mean(np.abs(excess) <= 1) >= 0.99


def test_alaska_fits_no_worse_than_the_better_peer(shared):
    folder = shared / "data/alaska-2018"
    data = load(folder)
    equal = {
        event: [replace(pick, uncertainty_s=None) for pick in data.picks.picks(i)]
        for i, event in enumerate(data.picks.events)
    }
    ours = locate_catalogue(equal, data.stations, data.models[0], replace(L2, min_depth_km=-5))
    excess = excess_ms(ours, folder)
    print(f"excess in ms: {excess.round(2).tolist()}")
    assert list(excess <= 1) == [True] * 7


def test_colombia_agrees_with_the_agency(shared, recwarn):
    folder = shared / "data/colombia-2018"
    data = load(folder)
    ours = locate_catalogue(data.picks, data.stations, data.models[0], L2).set_index("event")
    theirs = table(folder / "sgc.csv").loc[ours.index]
    places = (frame[["latitude", "longitude"]].to_numpy() for frame in (ours, theirs))
    apart_km = np.median([distance_km(a, b) for a, b in zip(*places, strict=True)])
    deeper_km = np.median(np.abs(ours.depth_km - theirs.depth_km))
    print(f"median differences: epicentre {apart_km:.2f} km, depth {deeper_km:.2f} km")
    assert apart_km < 0.6
    assert deeper_km < 0.6
