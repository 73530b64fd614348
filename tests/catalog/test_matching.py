import math

import pytest

from hypodesk.catalog.matching import match_solutions
from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Hypocentre, Solution

PICKS = PickTable.from_events(
    {
        "late": [Pick("A", "P", 9000)],
        "empty": [],
        "a": [Pick("A", "P", 1000), Pick("B", "P", 0, used=False)],
        "b": [Pick("A", "P", 1030)],
    }
)


def solution(time_s, event="", agency="X"):
    return Solution(hypocentre=Hypocentre(0, 0, 0, time_s), event=event, agency=agency)


@pytest.mark.parametrize(
    ("time_s", "name", "events"),
    [
        (995, "", ["a"]),
        (1001, "", ["a"]),
        (1009, "", ["b"]),
        (995, "b", ["b"]),
        (8990, "a", ["late"]),
        (995, "us123", ["a"]),
        (math.nan, "b", ["b"]),
        (5, "empty", ["empty"]),
        (500, "", []),
        (math.nan, "", []),
    ],
)
def test_by_name_and_then_by_time(time_s, name, events):
    assert list(match_solutions(PICKS, [solution(time_s, name)])) == events


def test_each_agency_gives_its_nearest_solution():
    foreshock, ours, theirs = solution(920), solution(995), solution(990, agency="Y")
    assert match_solutions(PICKS, [foreshock, ours, theirs]) == {"a": [ours, theirs]}
