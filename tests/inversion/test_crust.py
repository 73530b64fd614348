from dataclasses import replace

import numpy as np
import pytest

from hypodesk import HypodeskError, Settings, half_space, load_example
from hypodesk.catalog.picks import PickTable
from hypodesk.inversion.crust import crust
from hypodesk.inversion.events import choose_events
from hypodesk.inversion.layer_scan import scan_layers
from hypodesk.inversion.layer_unknowns import LayerUnknowns
from hypodesk.inversion.records import Study
from hypodesk.inversion.restarts import restarts
from hypodesk.location.solve import finish
from support.crusts import FOUR_LAYERS, NINE_LAYERS, SMOOTH_START, exact_events, noisy_table
from support.forward import travel_time
from support.synthetic import layers

STATIONS, TRUTH, EVENTS = exact_events(FOUR_LAYERS, 210, 12, 120, 45)
ROUGH = layers(FOUR_LAYERS.top_km, [5.5, 6.2, 6.5, 7.7], 1.7)
STUDY = Study(noisy_table(EVENTS), STATIONS, ROUGH)


def said(result):
    return " ".join(map(str, result.notes))


def test_mendozas_nine_layers_are_recovered_from_a_smooth_start():
    stations, _, events = exact_events(NINE_LAYERS, 600, 16, 150, 190)
    truth, inside = np.transpose([NINE_LAYERS.vp, NINE_LAYERS.vs]), []
    for seed in range(5):
        study = Study(noisy_table(events, seed=seed), stations, SMOOTH_START)
        result = finish(crust(study, delays=seed % 2 == 1))
        misses = np.abs(np.transpose([result.model.vp, result.model.vs]) - truth)
        print(f"Vp off by {misses[:, 0].round(3)}; Vp/Vs {result.layers.vpvs:.4f}")
        assert misses[:4].max() < 0.05
        assert misses[4:6].max() < 0.15
        assert result.layers.vpvs == pytest.approx(
            1.76, abs=min(0.02, 2 * result.layers.vpvs_error)
        )
        assert result.layers.moho_km == 40
        inside.append(np.all(misses <= result.layers.errors))
    # The bars claim to hold all 18 values at once nine times in ten.
    assert sum(inside) >= 4


def test_with_only_shallow_and_nest_events_the_mantle_layers_trade_off():
    stations, truth, events = exact_events(NINE_LAYERS, 600, 16, 150, 190)
    chosen = [e for e, at in zip(events, truth, strict=True) if at[2] < 25 or 145 < at[2] < 158]
    result = finish(crust(Study(noisy_table(chosen), stations, SMOOTH_START), delays=False))
    report = result.layers
    assert report.resolution[5:7, 0].max() < 0.9 < report.resolution[:2, 0].min()
    assert np.all(np.abs(np.subtract(result.model.vp, NINE_LAYERS.vp)) <= report.errors[:, 0])
    assert "not resolved" in said(result)


def test_derivatives_by_velocity_and_top_match_the_plain_forward_model():
    study = replace(STUDY, picks=STUDY.picks.take(range(4)), model=FOUR_LAYERS)
    cast, unknowns = choose_events(study, held=False), LayerUnknowns(FOUR_LAYERS, free_tops=True)

    def times_s(values):
        model = unknowns.model(values)
        return np.array(
            [travel_time(model, at, s, w) for at in cast.states for s in STATIONS for w in "PS"]
        )

    nudges = 1e-5 * np.eye(len(unknowns.start))
    expected = [(times_s(unknowns.start + h) - times_s(unknowns.start - h)) / 2e-5 for h in nudges]
    ours = unknowns.jacobian(unknowns.start, cast.batch, cast.states).toarray()
    np.testing.assert_allclose(ours, np.transpose(expected), rtol=5e-3, atol=0.01)


def test_an_unsampled_layer_is_called_so():
    deep = layers([*ROUGH.top_km, 300], [*ROUGH.vp, 8.6], 1.7)
    result = finish(crust(replace(STUDY, model=deep, settings=Settings(phases="P")), delays=False))
    assert "300 km is unsampled" in said(result)
    assert result.model.vp[-1] == pytest.approx(8.6)
    assert result.layers.known[:, 0].tolist() == [True] * 4 + [False]
    assert result.layers.vpvs is None
    assert np.divide(result.model.vp, result.model.vs) == pytest.approx([1.7] * 5, abs=0.01)


def test_a_layer_that_the_picks_do_not_fix_keeps_its_start_and_leads_the_notes():
    """A thin slow layer carries no head wave, and delays every ray that crosses it alike."""
    thin = layers([0, 5.7, 6, 17, 36], [5.2, 4.0, 6.2, 6.5, 7.7], 1.75)
    study = replace(STUDY, model=thin, picks=STUDY.picks.take(range(60)))
    result = finish(crust(study))
    report, rest = result.layers, [0, 2, 3, 4]
    assert result.converged
    assert report.rays[1].min() > 100
    assert not report.resolution[1].any()
    assert report.known.tolist() == [[layer in rest] * 2 for layer in range(5)]
    assert (result.model.vp[1], result.model.vs[1]) == pytest.approx((4, 4 / 1.75), abs=1e-3)
    assert str(result.notes[0]).endswith("keep their starting velocities: 5.7 km (Vp 4.00 km/s).")
    # The held layer is wrong, and the others' errors must allow for that.
    assert np.all(np.abs(np.take(result.model.vp, rest) - FOUR_LAYERS.vp) <= report.errors[rest, 0])
    assert [stage.number for stage in result.stages] == list(range(len(result.stages)))

    cut_short = finish(crust(study, max_iterations=2))
    assert len(cut_short.stages) == 3
    assert "what the last iteration left in them: 5.7 km" in said(cut_short)


def test_picks_that_fit_no_crust_give_no_confident_model():
    rng = np.random.default_rng(0)
    events = {
        str(i): [replace(pick, time_s=pick.time_s + rng.normal(0, 5)) for pick in picks]
        for i, picks in enumerate(EVENTS[:60])
    }
    result = finish(crust(replace(STUDY, picks=PickTable.from_events(events)), delays=False))
    assert "Do not trust" in said(result)
    assert not result.layers.known.any()
    assert result.layers.moho_km is None


def test_too_few_picks_for_the_unknowns_are_refused():
    few = replace(STUDY, picks=STUDY.picks.take(range(3)), settings=Settings(phases="P"))
    with pytest.raises(HypodeskError, match="24 picks to spare for 20 unknowns"):
        finish(crust(few))


def test_the_scan_finds_four_layers_and_their_tops():
    scan = finish(scan_layers(replace(STUDY, model=half_space(6)), most=6, delays=False))
    assert scan.best.count == 4
    assert scan.best.model.top_km == pytest.approx(FOUR_LAYERS.top_km, abs=0.5)
    assert scan.counts[2].held_out_rms_s > 1.1 * scan.best.held_out_rms_s


def test_restarts_agree_where_the_picks_fix_the_crust():
    runs = finish(restarts(STUDY, count=3, delays=False))
    assert np.ptp([run.start.vp for run in runs], axis=0).min() > 0.3
    np.testing.assert_allclose([run.model.vp for run in runs], [FOUR_LAYERS.vp] * 3, atol=0.08)


def test_events_with_too_few_picks_make_it_diverge_and_it_says_so():
    example = load_example("antofagasta-1964")
    data = example.dataset
    result = finish(crust(Study(data.picks, data.stations, example.model, example.settings)))
    assert not result.layers.known.any()
    assert "Do not trust" in said(result)
