from hypodesk import Hypocentre, Pick, Solution, Station
from hypodesk.catalog.grouping import group_by_time
from hypodesk.catalog.matching import match_solutions
from hypodesk.catalog.picks import PickTable
from hypodesk.catalog.stations import StationSet

STATIONS = StationSet([Station("NNA", -12, -77)])
LOCAL = PickTable.from_events({"e": [Pick("NNA", "P", 1000), Pick("NNA", "S", 1007)]})


def origin(latitude, longitude, time_s):
    return Solution(hypocentre=Hypocentre(latitude, longitude, 20, time_s), agency="NEIC")


def test_an_earthquake_elsewhere_at_the_same_time_is_not_ours():
    ours, in_japan, in_chile = origin(-12.5, -77, 989), origin(38, 142, 998), origin(-20, -70, 995)
    assert match_solutions(LOCAL, [in_japan, ours, in_chile], STATIONS) == {"e": [ours]}
    assert match_solutions(LOCAL, [in_japan, in_chile], STATIONS) == {}


def test_a_distant_event_is_matched_by_its_travel_time_unless_s_shows_it_local():
    mexico = origin(17, -100, 1000 - 425)  # 37° away
    distant = PickTable.from_events({"e": [Pick("NNA", "P", 1000)]})
    assert match_solutions(distant, [mexico], STATIONS) == {"e": [mexico]}
    assert match_solutions(LOCAL, [mexico], STATIONS) == {}


def test_grouping_loses_no_pick_and_takes_no_name_twice():
    readings = [("C", 9), ("A", 0), ("A", 100), ("B", 4), ("A", 105), ("B", 106)]
    loose = PickTable.from_events({"": [Pick(code, "P", time_s) for code, time_s in readings]})
    events, rest = group_by_time(loose, gap_s=6, taken={"19700101-000000"})
    assert events.events == ["19700101-000000 (2)"]
    assert [pick.station for pick in events.picks(0)] == ["A", "B", "C"]
    assert [pick.time_s for pick in rest.picks(0)] == [100, 105, 106]
