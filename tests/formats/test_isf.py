from dataclasses import astuple

import pytest

from hypodesk.catalog.times import format_time
from hypodesk.formats import isf
from support.fixed_columns import card, read_lines, said, skipped_lines
from support.garbling import assert_survives

START = "DATA_TYPE BULLETIN IMS1.0:short"
ORIGINS = "   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth"
PHASES = "Sta     Dist  EvAz Phase        Time      TRes"


def origin(time="2019/12/31 23:59:56.00", agency="LIM", identifier="1", axes="  4.0   2.0  30"):
    place = {37: "-17.1250 -172.3450", 56: axes, 72: "612.3", 79: " 2.0"}
    return card({1: time, 31: " 0.45", **place, 94: "120", 119: agency, 129: identifier})


def phase(name="P", time="00:00:04.125", identifier="7"):
    return card({1: "ANDE1", 20: name, 29: time, 100: "aci", 115: identifier})


def read(*lines, **options):
    return read_lines(isf, START, "A bulletin", *lines, **options)


def test_the_prime_origin_with_its_own_magnitude():
    dataset = read(
        *("Event 42 Tonga", ORIGINS, origin(), origin(agency="ISC", identifier="2"), " (#PRIME)"),
        "Magnitude  Err Nsta Author      OrigID",
        card({1: "ML     3.0", 31: "1"}),
        card({1: "mb     4.5", 31: "2"}),
    )
    (prime,), (other,) = dataset.solutions, dataset.other_origins
    assert (prime.event, prime.agency, prime.magnitude, other.magnitude) == ("42", "ISC", 4.5, 3)
    assert astuple(prime.hypocentre)[:3] == (-17.125, -172.345, 612.3)
    assert (astuple(prime.ellipse), prime.gap_deg, prime.rms_s) == ((4, 2, 30), 120, 0.45)
    assert (prime.depth_low_km, dataset.kinds) == (pytest.approx(610.3), ("solutions",))


def test_axes_given_short_one_first():
    dataset = read("Event 1", ORIGINS, origin(axes="  2.0   4.0 120"))
    assert astuple(dataset.solutions[0].ellipse) == (4, 2, 30)


@pytest.mark.parametrize("time", ["00:00:04.125", "24:00:04.125"])
def test_picks_past_midnight(time):
    (pick,) = read("Event 1", ORIGINS, origin(), PHASES, phase(time=time)).picks.picks(0)
    assert format_time(pick.time_s) == "2020-01-01T00:00:04.125Z"
    assert (pick.automatic, pick.polarity, pick.onset) == (True, "up", "impulsive")


def test_phase_information_and_isf_2_columns():
    dataset = read(
        *("Event 1", ORIGINS, origin(), card({1: PHASES, 127: "Agy   Deploy", 157: "PCh ACh"})),
        card({1: phase(identifier="6"), 127: "FDSN  XB", 157: "BHZ"}),
        phase("S"),
        "Net      Chan F Low_F HighF AuthPhas    Date     eTime",
        card({1: "XA", 11: "HHN", 49: " 0.200", 115: "7"}),
    )
    found = [(p.network, p.channel, p.uncertainty_s) for p in dataset.picks.picks(0)]
    assert found == [("XB", "BHZ", None), ("XA", "HHN", 0.2)]


def test_damage_costs_a_line_or_an_event():
    dataset = read(
        *("Event 1", ORIGINS, origin("2019/02/31 23:59:56.00"), PHASES, phase()),
        *("Event 2", ORIGINS, origin(), PHASES, phase(time="0x:00"), phase(), phase("AML")),
        *(ORIGINS, origin(), PHASES, phase(), phase()[:35]),
        end="",
    )
    assert sorted(skipped_lines(dataset)) == [3, 5, 12, 19]
    assert dataset.picks.events == ["2", "20191231-235956"]
    assert dataset.picks.pick_count == 2
    assert "left out: 1" in said(dataset)


def test_garbling(tmp_path):
    lines = [START, *["Event 1", ORIGINS, origin(), "", PHASES, phase(), phase("S"), ""] * 3]
    assert_survives(tmp_path / "bulletin.isf", "\n".join(lines).encode())
