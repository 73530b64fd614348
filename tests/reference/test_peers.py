"""Real catalogues, against other programs' solutions. Run with -s to see the figures."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hypodesk import Settings, locate, locate_catalogue, read
from hypodesk.catalog.geodesy import from_local
from hypodesk.location.descent_kernels import MISFIT
from hypodesk.location.problem import Problem
from support.forward import distance_km
from support.synthetic import misses_km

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


def test_the_posterior_agrees_with_nonlinloc(shared):
    folder = shared / "data/calaveras"
    data = load(folder)
    settings = replace(L2, method="posterior", min_depth_km=0)
    ours = locate_catalogue(data.picks, data.stations, data.models[0], settings).set_index("event")
    theirs = table(folder / "nonlinloc_l2.csv").loc[ours.index]
    means = theirs[["mean_latitude", "mean_longitude", "mean_depth_km"]].to_numpy()
    apart_m = 1000 * np.median(misses_km(ours, means))
    names = ["sd_east_km", "sd_north_km", "sd_depth_km"]
    differences = (ours[names] / theirs[names] - 1).abs().median()
    print(f"means {apart_m:.0f} m apart; deviations differ by {differences.round(3).tolist()}")
    assert apart_m < 50
    assert differences.max() < 0.15


@pytest.mark.parametrize("event", [2, 40, 100, 200])
def test_the_posterior_agrees_with_a_brute_force_grid(shared, event):
    data = load(shared / "data/calaveras")
    picks, model = data.picks.picks(event), data.models[0]
    location = locate(picks, data.stations, model, replace(L2, method="posterior", min_depth_km=0))
    at, sigmas = location.solution.hypocentre, np.array(location.posterior.sigmas_km)
    moves = np.stack(np.meshgrid(*[np.linspace(-6, 6, 31)] * 3), axis=-1).reshape(-1, 3) * sigmas
    grid = np.column_stack(
        [*from_local(at.latitude, at.longitude, *moves.T[:2]), at.depth_km + moves[:, 2]]
    )
    batch = Problem(picks, data.stations, model, L2).batch.repeat(len(grid))
    misfit = np.where(grid[:, 2] >= 0, batch.score(grid)[:, MISFIT], np.inf)
    shares = np.exp((misfit.min() - misfit) / 2)
    mean = np.average(moves, axis=0, weights=shares)
    assert np.all(np.abs(mean) < 0.1 * sigmas)
    assert np.sqrt(np.average((moves - mean) ** 2, axis=0, weights=shares)) == pytest.approx(
        sigmas, rel=0.1
    )


def test_no_colombian_pick_beyond_the_greatest_distance_is_used(shared):
    data = load(shared / "data/colombia-2018")
    settings = Settings(max_distance_km=200, distance_weighting=True)
    with pytest.warns(UserWarning, match="not located"):
        ours = locate_catalogue(data.picks, data.stations, data.models[0], settings)
    located = np.flatnonzero(ours.status == "located")
    assert len(located) > 400
    for index in located[ours.gap_deg[located] > 180]:  # those that the cut moves most
        found = locate(data.picks.picks(index), data.stations, data.models[0], settings)
        assert max(each.distance_km for each in found.solution.arrivals if each.weight) <= 200
