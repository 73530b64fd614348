import math

import pytest

from hypodesk import HypodeskError, Settings, locate, locate_catalogue
from support.synthetic import CRUST, exact_picks, miss_km, network

STATIONS = network(6)
SOURCE = (-12.1, -76.42, 14.0)
PICKS = exact_picks(CRUST, SOURCE, STATIONS)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"picks": PICKS}, '"picks" .* given list'),
        ({"picks": {"a": [("S00", "P", 0.0)]}}, '"picks" .* given tuple'),
        ({"stations": {s.code: s for s in STATIONS}}, '"stations" .* given str'),
        ({"model": "ak135"}, '"model" .*named_model'),
        ({"settings": {"norm": "l2"}}, '"settings" .* given dict'),
        ({"starts": {"a": SOURCE}}, "takes Hypocentre"),
        ({"jobs": -1}, "jobs cannot be -1"),
    ],
)
def test_a_wrong_kind_of_argument_is_named(changes, cause):
    arguments = {"picks": {"a": PICKS}, "stations": STATIONS, "model": CRUST}
    with pytest.raises(HypodeskError, match=cause):
        locate_catalogue(**(arguments | changes))


def test_one_event_may_come_as_any_iterable_or_by_name():
    assert miss_km(locate(iter(PICKS), iter(STATIONS), CRUST).solution.hypocentre, SOURCE) < 0.01
    assert locate({"a": PICKS}, STATIONS, CRUST).solution.event == "a"
    with pytest.raises(HypodeskError, match="2 events"):
        locate({"a": PICKS, "b": PICKS}, STATIONS, CRUST)


@pytest.mark.parametrize("delays", [{"S01": 1.0}, {("S01", "Pn"): 1.0}, {("S01", "P"): math.nan}])
def test_a_delay_that_cannot_apply_is_named_at_the_callers_line(delays):
    with pytest.warns(UserWarning, match="not used: .*S01") as caught:
        solution = locate(PICKS, STATIONS, CRUST, delays=delays).solution
    assert caught[0].filename == __file__
    assert miss_km(solution.hypocentre, SOURCE) < 0.01


def test_an_empty_catalogue_has_its_methods_columns():
    settings = Settings(method="posterior")
    empty, full = (locate_catalogue(e, STATIONS, CRUST, settings) for e in ({}, {"a": PICKS}))
    assert list(empty.columns) == list(full.columns)
