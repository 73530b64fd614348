import numpy as np
import pandas as pd
import pytest

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.location.wadati import wadati_points
from hypodesk.workspace.catalogue_figures import Profile, inside, pooled_wadati, wadati_pairs


def test_pairs_are_those_of_the_single_event_plot():
    random = np.random.default_rng(1)
    phases = ["P", "Pg", "Pn", "S", "Sg", "Sn", "pP", "IAML"]
    events = {
        str(event): [
            Pick(random.choice(list("ABCD")), random.choice(phases), time_s, used=time_s < 90)
            for time_s in random.uniform(0, 100, 14)
        ]
        for event in range(60)
    }
    expected = [
        (index, point.p_time_s, point.s_minus_p_s)
        for index, picks in enumerate(events.values())
        for point in wadati_points(picks)
    ]
    found = wadati_pairs(PickTable.from_events(events)).itertuples(index=False, name=None)
    assert sorted(found) == sorted(expected) != []


def test_the_pooled_line_finds_the_ratio_through_blunders_and_states_its_error():
    random, misses = np.random.default_rng(2), []
    for _ in range(40):
        event, travel_s = np.repeat(np.arange(50), 8), random.uniform(2, 30, 400)
        lag_s = 0.78 * travel_s + random.normal(0, 0.1, 400)
        lag_s[::50] += 8
        pairs = pd.DataFrame({"event": event, "p_s": 1e9 + 500 * event + travel_s, "lag_s": lag_s})
        line = pooled_wadati(pairs)
        assert line.outlier[::50].all()
        assert line.p_s == pytest.approx(travel_s, abs=0.3)
        misses.append((line.vpvs - 1.78) / line.vpvs_error)
    assert np.sqrt(np.mean(np.square(misses))) == pytest.approx(1, abs=0.3)


def test_there_is_no_line_without_pairs():
    assert pooled_wadati(wadati_pairs(PickTable.from_events({}))) is None


def test_a_profile_crosses_the_date_line():
    along_km, right_km = Profile((0, 179.5), (0, -179.5)).project(np.array([-0.1]), np.array([180]))
    assert (along_km[0], right_km[0]) == pytest.approx((55.66, 11.06), abs=0.01)


def test_a_concave_polygon_leaves_out_its_notch():
    corners = np.array([(0, 0), (4, 0), (4, 4), (2, 1), (0, 4)])
    points = np.array([(2, 0.5), (2, 3), (3.8, 3), (5, 1), (np.nan, 1)])
    assert inside(points, corners).tolist() == [True, False, True, False, False]
