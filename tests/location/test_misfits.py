"""Norms, weights, constraints and the error model, against independent calculations."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from hypodesk import HypodeskError, Settings, half_space, load_example, locate
from support.forward import distance_km, offset
from support.synthetic import CENTRE, CRUST, ORIGIN_S, exact_picks, locate_all, miss_km, network
from support.trials import with_noise

STATIONS = network(10)
SOURCE = (-12.1, -76.42, 14.0)
EXACT = exact_picks(CRUST, SOURCE, STATIONS)
NOISY = with_noise([EXACT], 7)[0][0]
WEIGHTS = np.array([1 / pick.uncertainty_s for pick in NOISY])
L2 = Settings(norm="l2", model_error=0)


def shifted(picks, **seconds):
    """By station, or by station and wave as S03_P."""
    return [
        replace(
            p, time_s=p.time_s + seconds.get(p.station, seconds.get(f"{p.station}_{p.phase}", 0))
        )
        for p in picks
    ]


def predicted_s(x):
    trial = exact_picks(CRUST, (*offset(SOURCE, *x[:2]), x[2]), STATIONS, origin_s=x[3])
    return np.array([pick.time_s for pick in trial])


def least(misfit, picks):
    """The source that minimises a function of the residuals, by the simplex method."""
    observed = np.array([pick.time_s - ORIGIN_S for pick in picks])
    simplex = np.array([0, 0, 14, 0]) + np.vstack([np.zeros(4), np.diag([0.5, 0.5, 1, 0.1])])
    options = {"initial_simplex": simplex, "xatol": 1e-3, "fatol": 1e-4}
    x = minimize(
        lambda x: misfit(observed - predicted_s(x)),
        simplex[0],
        method="Nelder-Mead",
        options=options,
    ).x
    return *offset(SOURCE, *x[:2]), x[2]


@pytest.mark.parametrize(("norm", "power"), [("l1", 1), ("1.25", 1.25)])
def test_lp_norms_reach_their_own_minimum(norm, power):
    picks = shifted(NOISY, S03_P=2.0)
    peer = least(lambda r: np.sum(np.abs(WEIGHTS * r) ** power), picks)
    assert (
        miss_km(locate(picks, STATIONS, CRUST, replace(L2, norm=norm)).solution.hypocentre, peer)
        < 0.1
    )
    assert miss_km(locate(picks, STATIONS, CRUST, L2).solution.hypocentre, peer) > 1


def test_an_outlier_is_named_and_leaves_the_rest_to_least_squares():
    solution = locate(shifted(NOISY, S03_P=-4.1), STATIONS, CRUST).solution
    rest = locate(NOISY[:6] + NOISY[7:], STATIONS, CRUST, L2).solution.hypocentre
    assert miss_km(solution.hypocentre, (rest.latitude, rest.longitude, rest.depth_km)) < 0.005
    assert (solution.outliers, solution.n_phases) == ("S03 P", 19)
    own_s = EXACT[6].time_s - NOISY[6].time_s
    assert solution.arrivals[6].residual_s == pytest.approx(-4.1 - own_s, abs=0.1)
    assert f"S03 P is {-solution.arrivals[6].residual_s:.1f} s early" in str(solution.notes[0])


@pytest.mark.parametrize("error_s", [-6, 20, 60])
def test_a_blunder_in_lima_spoils_neither_the_place_nor_the_fitted_vp(error_s):
    lima = load_example("lima-2003")
    picks = shifted(lima.dataset.picks.picks(0), GUA=error_s)
    location = locate(
        picks, lima.dataset.stations, lima.model, replace(lima.settings, norm="robust")
    )
    assert location.solution.outliers == "GUA P"
    assert location.model.half_space_vp == pytest.approx(7.4, abs=0.03)


def test_weights_fall_with_distance():
    solution = locate(NOISY, STATIONS, CRUST, replace(L2, distance_weighting=True)).solution
    at = solution.hypocentre
    reach = [distance_km((at.latitude, at.longitude), (s.latitude, s.longitude)) for s in STATIONS]
    weights = WEIGHTS / (1 + np.repeat(reach, 2) / 100)
    assert [arrival.weight for arrival in solution.arrivals] == pytest.approx(weights, rel=1e-3)
    assert miss_km(at, least(lambda r: np.sum((weights * r) ** 2), NOISY)) < 0.01


def test_the_cut_off_leaves_out_far_stations_or_says_that_too_few_remain():
    far = {s.code for s in STATIONS if distance_km(SOURCE, (s.latitude, s.longitude)) > 45}
    picks = shifted(EXACT, **dict.fromkeys(far, 0.4))
    solution = locate(picks, STATIONS, CRUST, replace(L2, max_distance_km=45)).solution
    assert {a.pick.station for a in solution.arrivals if not a.weight} == far != set()
    assert miss_km(solution.hypocentre, SOURCE) < 0.005
    with pytest.raises(HypodeskError, match="beyond the greatest distance"):
        locate(picks, STATIONS, CRUST, replace(L2, max_distance_km=2))


@pytest.mark.parametrize(
    "settings", [L2, Settings(), Settings(method="posterior"), Settings(norm="l1")]
)
def test_a_bad_clocks_error_changes_nothing(settings):
    settings = replace(settings, bad_clocks=["S00", "S04"])
    right, wrong = (
        locate(shifted(NOISY, S00=s, S04=-s / 7), STATIONS, CRUST, settings).solution
        for s in (0, -3600)
    )
    at = right.hypocentre
    assert miss_km(wrong.hypocentre, (at.latitude, at.longitude, at.depth_km)) < 0.01
    assert wrong.ellipse.major_km == pytest.approx(right.ellipse.major_km, rel=0.01)
    assert (wrong.n_phases, wrong.rms_s) == (20, pytest.approx(right.rms_s, abs=1e-3))


def test_a_bad_clock_counts_as_s_minus_p():
    def misfit(r):
        return np.sum((WEIGHTS[2:] * r[2:]) ** 2) + (r[1] - r[0]) ** 2 / (0.08**2 + 0.16**2)

    at = locate(NOISY, STATIONS, CRUST, replace(L2, bad_clocks=["S00"])).solution.hypocentre
    assert miss_km(at, least(misfit, NOISY)) < 0.01
    alone = locate(NOISY[1:], STATIONS, CRUST, replace(L2, bad_clocks=["S00"])).solution.arrivals[0]
    assert (alone.weight, "bad clock" in str(alone.remark)) == (0, True)


@pytest.mark.parametrize("method", ["geiger", "posterior"])
def test_a_fixed_epicentre_or_origin_time_holds(method):
    settings = replace(L2, method=method, fix_epicentre=SOURCE[:2])
    held = locate(EXACT[:4], STATIONS, CRUST, settings).solution
    assert distance_km((held.hypocentre.latitude, held.hypocentre.longitude), SOURCE) < 1e-6
    assert held.depth_low_km < 14 < held.depth_high_km
    assert held.ellipse.major_km < 1e-6
    late = locate(
        EXACT, STATIONS, CRUST, replace(L2, method=method, fix_time_s=ORIGIN_S + 0.3)
    ).solution
    assert (late.hypocentre.time_s, late.time_error_s) == (ORIGIN_S + 0.3, 0)
    assert late.hypocentre.depth_km < 13


def test_model_error_is_propagated_through_the_generalized_inverse():
    at = np.array([0, 0, 14.0, 0])
    design = (
        np.array([predicted_s(at + h) - predicted_s(at - h) for h in 1e-3 * np.eye(4)]).T / 2e-3
    )
    places = np.repeat([(s.latitude, s.longitude) for s in STATIONS], 2, axis=0)
    apart_km = np.array([[distance_km(a, b) for a in places] for b in places])
    sigma_s = 0.03 * predicted_s(at)
    errors = 0.01 * np.eye(20) + np.outer(sigma_s, sigma_s) * np.exp(-apart_km / 25)
    covariance = np.linalg.pinv(design) @ errors @ np.linalg.pinv(design).T
    ours = locate(
        EXACT, STATIONS, CRUST, Settings(model_error=0.03, model_correlation_km=25)
    ).solution
    semi_axes = np.sqrt(4.605 * np.linalg.eigvalsh(covariance[:2, :2]))
    assert [ours.ellipse.minor_km, ours.ellipse.major_km] == pytest.approx(semi_axes, rel=0.002)
    assert ours.time_error_s == pytest.approx(1.645 * covariance[3, 3] ** 0.5, rel=0.002)


def test_model_error_widens_to_what_the_residuals_show():
    rng = np.random.default_rng(0)
    events = [
        [
            replace(p, time_s=ORIGIN_S + (p.time_s - ORIGIN_S) * factor)
            for p, factor in zip(EXACT, np.repeat(rng.normal(1, 0.06, 10), 2), strict=True)
        ]
        for _ in range(100)
    ]
    found = locate_all(events, STATIONS, CRUST, Settings(norm="l2", model_correlation_km=0.1))
    assert np.sqrt(np.mean(found.model_error**2)) == pytest.approx(0.06, rel=0.12)


@pytest.mark.parametrize(
    ("count", "place_km", "met"), [(12, 0, True), (9, 0, False), (12, 70, False)]
)
def test_gt5(count, place_km, met):
    stations, model = network(count), half_space(6)
    picks = exact_picks(model, (*offset(CENTRE, place_km, 0), 9), stations)
    assert locate(picks, stations, model).solution.gt5 is met
