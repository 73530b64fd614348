from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from hypodesk import HypodeskError, Settings
from hypodesk.catalog.picks import PickTable
from hypodesk.inversion import normal_equations
from hypodesk.inversion.joint import joint
from hypodesk.inversion.normal_equations import Equations
from hypodesk.inversion.records import Study
from hypodesk.inversion.results import stopped
from hypodesk.location.solve import finish
from support.crusts import FOUR_LAYERS, exact_events, noisy_table
from support.synthetic import misses_km

STATIONS, TRUTH, EVENTS = exact_events(FOUR_LAYERS, 210, 12, 120, 45)
_SIZES = np.random.default_rng(3).normal(0, 0.25, (12, 2)) * [1, 1.7]
_SIZES[4] += [2.5, 4.0]  # far beyond the scatter, yet no blunder
_SIZES -= _SIZES[:, 0].mean()
DELAYS = {
    (s.code, wave): _SIZES[i, k] for i, s in enumerate(STATIONS) for k, wave in enumerate("PS")
}
STUDY = Study(noisy_table(EVENTS, DELAYS, blunders=0.02), STATIONS, FOUR_LAYERS)


def test_known_delays_are_recovered_among_blunders():
    result = finish(joint(STUDY))
    assert result.converged
    assert result.delays == pytest.approx(DELAYS, abs=0.04)
    inside = [abs(result.delays[k] - DELAYS[k]) <= result.delay_support[k][1] for k in DELAYS]
    assert np.mean(inside) >= 0.75
    assert sum(result.delays[s.code, "P"] for s in STATIONS) == pytest.approx(0, abs=1e-4)
    assert np.median(misses_km(result.solutions, TRUTH)) < 0.5


def test_a_reference_station_has_no_delay():
    delays = finish(joint(STUDY, reference="S02")).delays
    assert delays == pytest.approx({k: s - DELAYS["S02", "P"] for k, s in DELAYS.items()}, abs=0.05)
    with pytest.raises(HypodeskError, match="NOWHERE is unknown"):
        finish(joint(STUDY, reference="NOWHERE"))


def test_a_bad_clock_keeps_its_s_minus_p_delay():
    drifting = [
        [replace(p, time_s=p.time_s + 0.5 * i * (p.station == "S07")) for p in picks]
        for i, picks in enumerate(EVENTS)
    ]
    study = Study(
        noisy_table(drifting, DELAYS), STATIONS, FOUR_LAYERS, Settings(bad_clocks=["S07"])
    )
    delays = finish(joint(study)).delays
    assert delays["S07", "S"] - delays["S07", "P"] == pytest.approx(np.diff(_SIZES[7])[0], abs=0.04)


def test_a_stopped_run_keeps_its_last_iteration():
    engine = joint(STUDY)
    stages = [next(engine) for _ in range(3)]
    result = stopped(STUDY, stages)
    assert stages[2].rms_s < stages[0].rms_s
    assert (result.delays, result.converged) == (stages[2].delays, False)
    assert len(result.solutions) == 210
    assert "stopped after iteration 2" in str(result.notes[0])


def test_a_stopped_run_still_names_what_it_left_out():
    thin = PickTable.from_events({"thin": STUDY.picks.picks(0)[:2]})
    study = replace(STUDY, picks=PickTable.concatenate([STUDY.picks.take(range(40)), thin]))
    notes = stopped(study, [next(joint(study))]).notes
    assert any("take no part" in str(note) and "thin" in str(note) for note in notes)


@pytest.mark.parametrize("count", [0, 2])
def test_too_few_events_are_refused(count):
    with pytest.raises(HypodeskError, match="Too few events"):
        finish(joint(replace(STUDY, picks=STUDY.picks.take(range(count)))))


def random_system(own):
    rng, offsets = np.random.default_rng(0), np.array([0, 7, 16, 22, 33])
    design = np.column_stack([np.ones(33), rng.normal(size=(33, own - 1))])
    return rng.normal(size=(33, 5)), rng.normal(size=33), design, rng.uniform(1, 9, 33), offsets


def eliminated(jacobian, residual, design, weight, offsets):
    groups = np.split(np.arange(len(weight)), offsets[1:-1])
    design, residual = design * weight[:, None], residual * weight
    for rows in groups:  # each event at its own minimum
        residual[rows] -= design[rows] @ np.linalg.lstsq(design[rows], residual[rows])[0]
    inverse = np.array([np.linalg.inv(design[rows].T @ design[rows]) for rows in groups])
    none = sparse.csr_array((1, 5))
    return Equations(
        jacobian * weight[:, None], residual, design, inverse, offsets, none, np.zeros(5)
    )


def test_eliminating_origin_times_equals_differencing_against_the_first_station():
    jacobian, residual, _, weight, offsets = system = random_system(1)
    differences = np.eye(33) - np.eye(33)[np.repeat(offsets[:-1], np.diff(offsets))]
    differences = np.delete(differences, offsets[:-1], axis=0)
    precision = np.linalg.inv(differences @ np.diag(weight**-2) @ differences.T)
    rows = differences @ jacobian
    expected = np.linalg.solve(
        rows.T @ precision @ rows, rows.T @ precision @ differences @ residual
    )
    np.testing.assert_allclose(eliminated(*system).solve(), expected, rtol=1e-8)


@pytest.mark.parametrize("most_dense", [0, 100])
def test_eliminating_events_equals_solving_for_everything(most_dense, monkeypatch):
    monkeypatch.setattr(normal_equations, "_MOST_DENSE", most_dense)
    jacobian, residual, design, weight, offsets = system = random_system(4)
    own = sparse.block_diag(np.split(design, offsets[1:-1])).toarray()
    whole = np.hstack([jacobian, own]) * weight[:, None]
    equations = eliminated(*system)
    expected = np.linalg.lstsq(whole, residual * weight)[0][:5]
    np.testing.assert_allclose(equations.solve(), expected, rtol=1e-3)
    np.testing.assert_allclose(equations.covariance(), np.linalg.inv(whole.T @ whole)[:5, :5])
