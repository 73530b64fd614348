from dataclasses import replace

import numpy as np
import pytest

from hypodesk import HypodeskError, Settings, Station, half_space, load_example, locate
from hypodesk.catalog.stations import StationSet
from support.command import locate_csv, locate_json
from support.forward import east_north_km, offset
from support.synthetic import (
    CENTRE,
    CRUST,
    ORIGIN_S,
    exact_picks,
    locate_all,
    miss_km,
    network,
    sources,
)
from support.trials import with_noise

POSTERIOR = Settings(method="posterior", norm="l2", model_error=0)
UNIFORM = half_space(6)


def brute_force(picks, stations, centre, reach_km, model_error=0.0, log_prior=lambda z: 0):
    """Mean and standard deviations on a grid, by straight rays in a plane about `centre`."""
    by_code = {
        s.code: (*east_north_km(centre, (s.latitude, s.longitude)), -s.elevation_m / 1e3)
        for s in stations
    }
    ends = np.array([by_code[pick.station] for pick in picks])
    speeds = np.array([UNIFORM.vp[0] if pick.phase == "P" else UNIFORM.vs[0] for pick in picks])
    level = np.linspace(-reach_km, reach_km, 70)
    grid = np.stack(np.meshgrid(level, level, np.arange(0.25, 50, 0.5)), axis=-1).reshape(-1, 3)
    times_s = np.linalg.norm(grid[:, None] - ends, axis=2) / speeds
    sigma_s = model_error * np.linalg.norm(ends - (0, 0, centre[2]), axis=1) / speeds
    shared = np.exp(-np.linalg.norm(ends[:, None, :2] - ends[:, :2], axis=2) / 40)
    errors = np.diag([p.uncertainty_s**2 for p in picks]) + np.outer(sigma_s, sigma_s) * shared
    late_s = np.array([pick.time_s - picks[0].time_s for pick in picks]) - times_s
    misfit = np.sum(late_s @ np.linalg.inv(errors + 1e6) * late_s, axis=1)
    shares = np.exp(log_prior(grid[:, 2]) - (misfit - misfit.min()) / 2)
    mean = np.average(grid, axis=0, weights=shares)
    return mean, np.sqrt(np.average((grid - mean) ** 2, axis=0, weights=shares))


@pytest.mark.parametrize(
    ("east_km", "waves", "reach_km", "more"),
    [
        (10, "PS", 2, {}),
        (110, "PS", 7, {}),
        (60, "P", 25, {}),
        (80, "PS", 14, {"model_error": 0.02}),
        (110, "PS", 7, {"prior_depth_km": (20, 3)}),
    ],
)
def test_moments_match_a_brute_force_grid(east_km, waves, reach_km, more):
    stations, source = network(7), (*offset(CENTRE, east_km, 5), 8.0)
    picks = with_noise([exact_picks(UNIFORM, source, stations, waves)], 3)[0][0]
    settings = replace(POSTERIOR, min_depth_km=0, max_depth_km=50, **more)
    prior = (lambda z: -(((z - 20) / 3) ** 2) / 2) if settings.prior_depth_km else lambda z: 0
    mean, sigmas = brute_force(picks, stations, source, reach_km, settings.model_error, prior)
    location = locate(picks, stations, UNIFORM, settings)
    at = location.solution.hypocentre
    ours = np.array([*east_north_km(source, (at.latitude, at.longitude)), at.depth_km])
    assert np.all(np.abs(ours - mean) < 0.1 * sigmas)
    assert location.posterior.sigmas_km == pytest.approx(sigmas, rel=0.08)
    curve = location.posterior
    assert np.sum(curve.depth_density) * np.diff(curve.depths_km)[0] == pytest.approx(1, abs=0.01)


MOVES = [(0, -40), (1, -15), (-1, 10), (1, 25), (0, 45)]
LINE = [Station(str(move), *offset(CENTRE, *move)) for move in MOVES]
BESIDE = (*offset(CENTRE, 50, 0), 10.0)
MIRRORED = [replace(pick, uncertainty_s=0.8) for pick in exact_picks(UNIFORM, BESIDE, LINE)]


def test_two_minima_show_as_two_peaks():
    location = locate(MIRRORED, LINE, UNIFORM, replace(POSTERIOR, max_depth_km=20))
    (first, share), (second, _) = location.posterior.peaks
    assert miss_km(first, BESIDE) < 3
    assert miss_km(second, (*offset(CENTRE, -50, 0), 10)) < 3
    assert 0.5 < share < 0.9
    assert "separate peaks" in str(location.solution.notes[0])


def test_a_straight_line_of_stations_gives_both_sides_equally():
    line = [Station(str(km), *offset(CENTRE, 0, km)) for km in (-60, -20, 5, 30, 70)]
    settings = replace(POSTERIOR, prior_depth_km=(12, 5))
    location = locate(exact_picks(UNIFORM, BESIDE, line), line, UNIFORM, settings)
    assert [share for _, share in location.posterior.peaks] == pytest.approx([0.5, 0.5], abs=0.05)
    assert any("either side" in str(note) for note in location.solution.notes)


def test_geiger_names_a_mirror_image_that_fits_nearly_as_well():
    notes = locate(MIRRORED, LINE, UNIFORM, Settings(model_error=0, fix_depth_km=10)).solution.notes
    assert any("fits nearly as well, 100 km away" in str(note) for note in notes)


def test_a_prior_region_chooses_a_side_or_is_said_to_exclude_the_event():
    west = replace(POSTERIOR, max_depth_km=20, prior_region=(-13, -11, -78, CENTRE[1]))
    location = locate(MIRRORED, LINE, UNIFORM, west)
    assert location.posterior.samples[:, 1].max() < CENTRE[1]
    assert len(location.posterior.peaks) == 1
    with pytest.raises(HypodeskError, match="outside the prior"):
        locate(MIRRORED, LINE, UNIFORM, replace(west, prior_region=(10, 11, 20, 21)))


def test_a_catalogue_gives_the_same_posterior_and_keeps_a_failed_row():
    stations = network(7)
    picks = with_noise([exact_picks(CRUST, (-12.9, -77.2, 20), stations)], 1)[0][0]
    table = locate_all([picks[:2], picks], stations, CRUST, Settings(method="posterior"))
    alone = locate(picks, stations, CRUST, Settings(method="posterior"))
    assert "Too few" in table.status[0]
    assert table.depth_km[1] == pytest.approx(alone.solution.hypocentre.depth_km, abs=1e-3)
    assert table.best_depth_km[1] == pytest.approx(alone.posterior.maximum.depth_km, abs=1e-3)


def test_limas_depth_is_poorly_known():
    lima = load_example("lima-2003")
    settings = replace(lima.settings, method="posterior")
    solution = locate(lima.dataset.picks, lima.dataset.stations, lima.model, settings).solution
    assert solution.depth_low_km < 20 < 43 < solution.depth_high_km  # IGP's and NEIC's
    assert "trades against the fitted Vp" in " ".join(map(str, solution.notes))


def test_the_command_gives_the_maximum_beside_the_mean():
    arguments = ("--example", "lima-2003", "--method", "posterior", "--prior-depth", 30, 5)
    row, record = locate_csv(*arguments)[0], locate_json(*arguments)[0]
    assert float(row["best_latitude"]) == pytest.approx(record["best_latitude"], abs=1e-3)
    assert float(row["sd_depth_km"]) == pytest.approx(5, abs=0.5)
    assert row["best_time"].startswith("2003-05-28T21:26:")


def test_the_origin_time_error_holds_about_the_time_that_is_reported():
    """Picks with the very errors that the posterior assumes, mostly from far stations."""
    stations = [*network(4, 25), *(replace(s, code=f"F{s.code}") for s in network(9, 300, seed=4))]
    truth, rng = sources(200, (0, 15), (3, 25)), np.random.default_rng(5)
    settings = Settings(method="posterior", norm="l2")
    places = np.array([east_north_km(CENTRE, (s.latitude, s.longitude)) for s in stations])
    apart_km = np.linalg.norm(places[:, None] - places, axis=2)
    root = np.linalg.cholesky(np.exp(-apart_km / settings.model_correlation_km))
    events = []
    for source in truth:
        slower = np.repeat(1 + settings.model_error * root @ rng.normal(size=len(stations)), 2)
        events.append(
            [
                replace(p, time_s=ORIGIN_S + (p.time_s - ORIGIN_S) * factor + rng.normal(0, 0.1))
                for p, factor in zip(exact_picks(CRUST, source, stations), slower, strict=True)
            ]
        )
    found = locate_all(events, StationSet(stations), CRUST, settings)
    held = np.mean(np.abs(found.time_s - ORIGIN_S) <= found.time_error_s)
    assert 0.85 <= held <= 0.99
