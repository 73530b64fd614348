from dataclasses import astuple, replace

import pytest

from hypodesk.catalog.picks import Pick, PickTable
from hypodesk.catalog.solutions import Arrival, Hypocentre, Solution
from hypodesk.catalog.times import parse_time
from hypodesk.formats import nordic
from hypodesk.formats.bulletin import Bulletin
from support.fixed_columns import read_lines, skipped_lines
from support.nordic_bulletins import as_nordic, random_bulletin

NOON = parse_time("2020-03-04T12:00:00")


def round_trip(bulletin):
    text, warnings = as_nordic(bulletin)
    assert text.isascii()
    assert {len(line) for line in text.splitlines()} == {80}
    dataset = read_lines(nordic, text)
    assert not skipped_lines(dataset)
    return dataset, warnings


def one_event(picks, *origins, name="a"):
    return Bulletin(PickTable.from_events({name: picks}), {name: origins})


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_what_is_written_is_read_back(seed, wide):
    bulletin = random_bulletin(seed, wide)
    dataset, warnings = round_trip(bulletin)
    assert ("Nordic2" in warnings) == bool(warnings) == wide
    assert (dataset.picks.events, dataset.notes) == (bulletin.picks.events, ())
    for index, (_, picks, (origin,)) in enumerate(bulletin.events()):
        for found, pick in zip(dataset.picks.picks(index), picks, strict=True):
            assert found.time_s == pytest.approx(pick.time_s, abs=1e-5)
            assert replace(found, time_s=pick.time_s) == pick
        found = dataset.solutions[index]
        assert astuple(found.hypocentre) == pytest.approx(astuple(origin.hypocentre), abs=6e-4)
        assert astuple(found.ellipse) == pytest.approx(astuple(origin.ellipse), abs=0.05)


@pytest.mark.parametrize(
    ("origin", "pick"),
    [
        ("04T10:14:59.96", "04T10:15:00.000"),
        ("04T03:04:00", "04T03:04:05.06"),
        ("04T10:14:00", "04T10:14:59.9996"),
        ("04T23:59:59.97", "04T23:59:59.99"),
    ],
)
def test_times_at_the_edges_of_their_fields(origin, pick):
    origin_s, pick_s = parse_time(f"2020-03-{origin}"), parse_time(f"2020-03-{pick}")
    place = Hypocentre(-0.25, -0.25, -2, origin_s)
    dataset, _ = round_trip(one_event([Pick("A", "P", pick_s)], Solution(hypocentre=place)))
    assert dataset.picks.picks(0)[0].time_s == pytest.approx(pick_s, abs=5e-4)
    assert astuple(dataset.solutions[0].hypocentre) == pytest.approx(astuple(place), abs=1e-5)


def test_what_is_lost_is_named():
    picks = [
        Pick("ANDES1", "P", NOON, weight=0.05, uncertainty_s=0.1),
        Pick("ANDES2", "P", NOON, used=False),
        Pick("Ñ\nA", "S", NOON),
        Pick("LATE", "S", NOON + 3e5),
    ]
    name = "Junín\n<b> 100% " * 9
    dataset, warnings = round_trip(one_event(picks, name=name))
    assert (dataset.picks.events, dataset.solutions) == ([name], ())
    assert list(dataset.picks.columns["weight"]) == [0.25, 0, 1]
    for words in ("ANDES1, ANDES2 are all ANDES", "no origin", "LATE S", "rounded", "uncertainty"):
        assert words in warnings


@pytest.mark.parametrize("network", ["", "XA"])
def test_arrivals_and_further_origins(network):
    pick = Pick("ALTO", "P", NOON + 9, network=network)
    arrival = Arrival(
        pick=pick,
        residual_s=-12.34,
        weight=10,
        distance_km=1234.4,
        azimuth_deg=271,
        takeoff_deg=95,
        travel_time_s=9,
        branch="Pg",
        importance=1,
    )
    ours = Solution(hypocentre=Hypocentre(1, 2, 3, NOON), agency="hypodesk", arrivals=(arrival,))
    theirs = Solution(hypocentre=Hypocentre(4, 5, 6, NOON), agency="IGP", gap_deg=99, magnitude=4.5)
    bulletin = one_event([pick], ours, theirs)
    assert as_nordic(bulletin)[0].splitlines()[-2][63:79] == "-12.3101234. 271"
    dataset, _ = round_trip(bulletin)
    found = [(o.agency, o.gap_deg, o.magnitude) for o in dataset.solutions + dataset.other_origins]
    assert found == [("HDK", None, None), ("IGP", 99, 4.5)]
